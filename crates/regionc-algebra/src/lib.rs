//! The meaning of region files: they become an ordinary model.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod figure;
mod forms;
mod frame;
mod load;

pub use frame::{Frame, PieZero};
pub use load::load;
