//! Columns of cells on a plan, for models whose surfaces are upright or have one height at each place.
//!
//! The upright atoms are drawn on the plan. The others are `horizons`. `outcrops` adds the lines in
//! which two of those meet, so that they have one order in each triangle, and `stack` fills the space
//! between each and the next with layers.

mod horizons;
mod outcrops;
mod slabs;
mod stack;

use regionc_diagnostic::Result;

use self::horizons::Horizons;
use crate::Job;
use crate::draft::Draft;
use crate::plan::{Canvas, Plan};
use crate::size::SizeField;
use crate::states::States;

/// The names of the axes.
pub const AXES: [&str; 3] = ["x", "y", "z"];

pub(crate) fn build(job: &Job, axis: usize, prisms: bool, field: &SizeField) -> Result<Draft> {
    let mut states = States::new(job.subject, &field.formulas());
    let horizons = Horizons::new(job, axis, &states)?;
    let canvas = Canvas::new(job, axis, horizons.atoms());
    let mut plan = Plan::new(&canvas, field, &mut states)?;
    (job.progress)("stacking the layers");
    let heights = outcrops::draw(&mut plan, &canvas, &horizons);
    let slabs = slabs::Slabs::new(&plan, &horizons, &heights, &states, field);
    stack::stack(job, &plan, &horizons, &slabs, prisms)
}

/// An axis along which the model can be swept; z if that will do.
pub(crate) fn fitting_axis(job: &Job) -> Option<usize> {
    let states = States::new(job.subject, &[]);
    [2, 1, 0].into_iter().find(|&axis| Horizons::new(job, axis, &states).is_ok())
}
