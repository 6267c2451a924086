//! The mesh type, and the ways to make and label one.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod cell;
mod conform;
mod delaunay;
mod domain;
mod field;
mod grid;
mod label;
mod measure;
mod memory;
mod mesh;
mod split;
mod topology;

pub use cell::{Cell, CellKind, Cells, NodeIndex};
pub use conform::{Progress, Sizing, conform};
pub use delaunay::{tetrahedralize, triangulate};
pub use domain::{Domain, Subject};
pub use field::{Field, Values};
pub use grid::{GridKind, grid, lattice_cells};
pub use label::label;
pub use measure::{Tally, dihedral_angles, tally};
pub use memory::check_fits;
pub use mesh::{COLOUR, Facet, Grouping, Mesh, SURFACE};
pub use split::{Split, split};
pub use topology::{Side, neighbours, skin};
