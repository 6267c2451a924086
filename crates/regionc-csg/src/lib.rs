//! A model lowered to Boolean [`Formula`]s over the signs of [`Atom`]s, and ways to evaluate those.
//!
//! A [`Geometry`] has one frame, and is all that the prover and the meshers deal with. A [`Hierarchy`] has
//! universes in local frames. It labels points, and copies its parts into a `Geometry` for all else.
//! What the two share is [`Lowered`], and a [`Csg`] is either.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod atom;
mod builder;
mod classify;
mod csg;
mod domain;
mod enclose;
mod formula;
mod geometry;
mod hierarchy;
mod labeller;
mod lower;
mod lowered;
mod merge;
mod plain;
mod polynomial;
mod principal;
mod profile;
mod pruning;
mod quadric;
mod ray;
mod scope;
mod sketch;
mod tape;
mod torus;

pub use atom::{Atom, AtomId};
pub use builder::Sides;
pub use classify::{Classifier, Raster};
pub use csg::{Csg, Loaded};
pub use domain::FURTHEST;
pub use formula::Formula;
use formula::Formulas;
pub use geometry::{Geometry, Segment};
pub use hierarchy::{
    Descent, Excerpt, Face, Footprint, Hierarchy, Level, Overlay, Unrolling, Workspace,
};
pub use labeller::{Labeller, Labelling};
pub use lowered::{Lowered, Settings, Zone};
pub use plain::PlainEvaluator;
pub use polynomial::Polynomial;
pub use pruning::for_boxes;
pub use quadric::Quadric;
pub use sketch::{TOLERANCE_REACH, rough_bounds};
pub use tape::{Requirements, Tape, Truth, Valuation};
pub use torus::{Linearised, Torus};
