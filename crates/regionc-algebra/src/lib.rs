//! The meaning of region files, in pixels or on the sky: they become an ordinary model.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod figure;
mod frame;
mod load;
mod place;
mod shapes;
mod sky;
mod warnings;

pub use frame::{Frame, PhysicalMap, PieZero};
pub use load::load;
pub use sky::Keywords;
