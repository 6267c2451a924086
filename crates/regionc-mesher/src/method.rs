//! Picking a mesher, and running it.

use regionc_csg::{Csg, Hierarchy};
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::{Mesh, Tallies};

use crate::accuracy::{fit, fit_converted};
use crate::draft::Draft;
use crate::size::SizeField;
use crate::tags::tagged;
use crate::{Filling, GridKind, Job, conform, grid, section, sweep, voronoi};

/// Without a size, about this many cubes or more fill the domain.
const USUAL_CUBES: f64 = 5000.0;
const USUAL_GRID_CUBES: f64 = 64_000.0;
/// Sweeping is worth advising if this share of the cells is stretched, or if narrow parts have
/// multiplied their number by so much.
const MANY_STRETCHED: f64 = 0.1;
const MUCH_REFINED: f64 = 4.0;

/// A way to mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Tetrahedra that follow the surfaces or, in a flat domain, triangles.
    Conforming,
    /// Columns of cells on a plan.
    Swept {
        /// The columns run along it.
        axis: usize,
        /// What they are made of.
        filling: Filling,
    },
    /// Cells for two-point fluxes.
    Voronoi,
    /// Stair steps.
    Grid(GridKind),
}

/// A finished mesh.
#[derive(Debug)]
pub struct Meshed {
    /// With its labels, facets and names.
    pub mesh: Mesh,
    /// Those of its regions and materials.
    pub tallies: Tallies,
    /// The overall size that was asked for or picked.
    pub size: f64,
    /// An axis along which sweeping would do much better.
    pub better_swept: Option<usize>,
}

/// Makes a mesh. All but a grid are refined until they have the accuracy, or gain no more.
pub fn mesh(job: &Job<Csg>, method: Method) -> Result<Meshed> {
    let cubes = if matches!(method, Method::Grid(_)) { USUAL_GRID_CUBES } else { USUAL_CUBES };
    let named = job.sizing.local.iter().map(|&(_, size)| size);
    let size =
        job.sizing.overall.unwrap_or_else(|| named.fold(job.domain.size_for(cubes), f64::max));
    match job.subject.geometry {
        Csg::Flat(geometry) => mesh_flat(&job.on(geometry), method, size),
        Csg::Nested(hierarchy) => mesh_nested(&job.on(hierarchy), method, size),
    }
}

/// Among universes the surfaces have no one place. So only a grid can be made, and it has no facets.
fn mesh_nested(job: &Job<Hierarchy>, method: Method, size: f64) -> Result<Meshed> {
    let Method::Grid(kind) = method else {
        return Err(Diagnostic::error(
            "the lattices have too many cells for a mesh that follows them all",
        )
        .hint("mesh a part with `--bounds X0,Y0,Z0,X1,Y1,Z1`, or all of it with `--grid hex`"));
    };
    if job.domain.flat_axis().is_some() {
        return Err(only_triangles());
    }
    let Draft { mut mesh, tallies, .. } =
        grid::Stairs::new(job, kind, size)?.into_draft(Vec::new());
    job.subject.name_in(&mut mesh);
    Ok(Meshed { mesh, tallies, size, better_swept: None })
}

fn only_triangles() -> Diagnostic {
    Diagnostic::error("the domain is flat, so it can only get triangles").hint(
        "leave out `--grid`, `--sweep` and `--voronoi`, or give `--bounds` a box that has depth",
    )
}

fn mesh_flat(job: &Job, method: Method, size: f64) -> Result<Meshed> {
    let field = || SizeField::new(job, size);
    let mut better_swept = None;
    let draft = match (method, job.domain.flat_axis()) {
        (Method::Conforming, Some(axis)) => {
            fit(job, field()?, |field| section::build(job, axis, field))
        }
        (_, Some(_)) => Err(only_triangles()),
        (Method::Grid(kind), None) => grid::build(job, kind, size),
        (Method::Swept { axis, filling }, None) => {
            fit(job, field()?, |field| sweep::build(job, axis, filling, field))
        }
        (Method::Conforming | Method::Voronoi, None) => {
            let build = |field: &SizeField| conform::build(job, field);
            let draft = match method {
                Method::Voronoi => {
                    fit_converted(job, field, build, |draft| voronoi::build(job, draft))
                }
                _ => fit(job, field()?, build),
            };
            if draft.as_ref().map_or(true, |draft| is_strained(job, draft, size)) {
                better_swept = sweep::fitting_axis(job);
            }
            draft.map_err(|error| match better_swept {
                Some(axis) => {
                    error.hint(format!("the model suits `--sweep {}`", sweep::AXES[axis]))
                }
                None => error,
            })
        }
    }?;
    (job.progress)("tagging the surfaces");
    Ok(Meshed { tallies: draft.tallies.clone(), mesh: tagged(job, draft), size, better_swept })
}

/// Whether thin or narrow parts have cost a mesh many cells, or their shape.
fn is_strained(job: &Job, draft: &Draft, size: f64) -> bool {
    let cells = draft.mesh.cells.len() as f64;
    draft.stretched as f64 > MANY_STRETCHED * cells
        || (job.sizing.local.is_empty()
            && cells > MUCH_REFINED * conform::plain_cells(job.domain, size))
}
