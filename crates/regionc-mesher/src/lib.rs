//! From a geometry to a mesh: grids, conforming tetrahedra, swept meshes, Voronoi cells and sections.
//!
//! Each mesher turns a `Job` and a `SizeField` into a `Draft`. `accuracy` repeats that until the
//! volumes are right, and `tags` names the surfaces of the result.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod accuracy;
mod conform;
mod creases;
mod domain;
mod draft;
mod folds;
mod grid;
mod job;
mod method;
mod place;
mod plan;

mod section;
mod size;
mod states;
mod sweep;
mod tags;
mod voronoi;

pub use domain::Domain;
pub use grid::GridKind;
pub use job::{Job, Sizing};
pub use method::{Meshed, Method, mesh};
pub use sweep::{AXES, Filling};
