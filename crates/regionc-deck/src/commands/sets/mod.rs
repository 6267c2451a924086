//! Named sets of nodes and cells.

mod common;
pub(crate) mod eltset;
pub(crate) mod pset;
