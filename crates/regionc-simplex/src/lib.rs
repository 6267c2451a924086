//! Small linear programmes in three dimensions, with answers that a proof can rely on.
//!
//! A [`LinearProgramme`] seeks the point of a box that meets linear conditions with the most slack. The
//! search is the dual simplex method (Lemke, 1954) in floating point, and may go wrong. All that is taken
//! from it is a set of multipliers that are not negative. By weak duality, the sum of the conditions with
//! any such multipliers bounds the slack, and that *dual bound* is worked out with outward rounding
//! (Neumaier and Shcherbina, 2004). A negative one is a Farkas certificate that no point meets the
//! conditions. A poor search therefore gives a weak bound, never a false one.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod lu;
mod programme;

pub use programme::{Basis, Checkpoint, Conditions, LinearProgramme, Optimum};
