//! The meaning of region files, in pixels or on the sky: they become an ordinary model.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod doubts;
mod figure;
mod forms;
mod frame;
mod load;
mod place;
mod sky;

pub use frame::{Frame, PieZero};
pub use load::load;
pub use sky::Keywords;
