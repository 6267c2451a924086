//! From a geometry to a mesh: grids, and tetrahedra that conform to the surfaces.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod conform;
mod domain;
mod grid;

pub use conform::{Progress, Sizing, conform};
pub use domain::Domain;
pub use grid::{GridKind, grid};
