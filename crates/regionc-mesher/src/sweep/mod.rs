//! Columns of cells on a plan, for models whose surfaces are upright or have one height at each place.
//!
//! The upright atoms are drawn on the plan. The others are `horizons`. `outcrops` adds the lines in
//! which two of those meet, so that they have one order in each triangle, and `stack` fills the space
//! between each and the next with layers. `polygons` does so with Voronoi cells.

mod horizons;
mod outcrops;
mod polygons;
mod slabs;
mod stack;

use regionc_diagnostic::Result;

use self::horizons::Horizons;
use crate::draft::Draft;
use crate::plan::{Canvas, Plan};
use crate::size::SizeField;
use crate::states::States;
use crate::{Job, voronoi};

/// The names of the axes.
pub const AXES: [&str; 3] = ["x", "y", "z"];

/// The cells of a swept mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filling {
    /// Three to a prism.
    Tets,
    /// On the plan's triangles.
    Prisms,
    /// On its Voronoi polygons.
    Voronoi,
}

pub(crate) fn build(job: &Job, axis: usize, filling: Filling, field: &SizeField) -> Result<Draft> {
    let mut states = States::new(job.subject, &field.formulas());
    let horizons = Horizons::new(job, axis, &states)?;
    let canvas = Canvas::new(job, axis, horizons.atoms());
    let mut plan = Plan::new(&canvas, field, &mut states)?;
    let tiles =
        (filling == Filling::Voronoi).then(|| voronoi::tiles(job, &plan, axis)).transpose()?;
    (job.progress)("stacking the layers");
    let heights = outcrops::draw(&mut plan, &canvas, &horizons);
    let slabs = slabs::Slabs::new(&plan, &horizons, &heights, &states, field);
    let draft = stack::stack(job, &plan, &horizons, &slabs, filling != Filling::Tets)?;
    match tiles {
        Some(tiles) => polygons::stack(job, draft, &tiles, &horizons, &slabs.layers),
        None => Ok(draft),
    }
}

/// An axis along which the model can be swept; z if that will do.
pub(crate) fn fitting_axis(job: &Job) -> Option<usize> {
    let states = States::new(job.subject, &[]);
    [2, 1, 0].into_iter().find(|&axis| Horizons::new(job, axis, &states).is_ok())
}
