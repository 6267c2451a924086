//! Text to syntax trees. This crate knows no geometry.
//!
//! `deck` reads LaGriT, `algebra` the region files of funtools, DS9 and CIAO, and `openmc` and `mcnp`
//! those two. `halfspaces` reads the expressions of their cells.
//!
//! It is a part of `regionc`, whose library is the stable interface.

pub mod algebra;
pub mod deck;
mod expression;
mod foreign;
pub mod halfspaces;
pub mod mcnp;
pub mod openmc;
mod waiver;

pub use expression::{Expression, Operator};
pub use foreign::foreign_language;
use waiver::waived_rules;
