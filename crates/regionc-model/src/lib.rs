//! A model as its file defines it: named surfaces, Boolean expressions over their sides, and universes.
//!
//! Every language builds a [`Model`], and says in its [`Rules`] what that language means by a sound one.
//! Nothing is evaluated here.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod id;
mod model;
mod primitive;
mod promises;
mod rules;
mod shape;
mod tiling;
mod universe;

pub use id::{DefinitionId, Label, SurfaceId, TermId};
pub use model::{Boundary, Definition, Kind, Model, Relation, Surface, Term};
pub use primitive::{Placed, Primitive};
pub use promises::Promises;
pub use rules::{Rules, SurfaceNames, Vocabulary, Winner};
pub use shape::Shape;
pub use tiling::{TileIndex, Tiling};
pub use universe::{
    Cell, Fill, Lattice, Layout, MAX_DEPTH, Site, Universe, UniverseId, check_order,
};
