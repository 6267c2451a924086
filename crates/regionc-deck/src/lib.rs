//! Gives statements their meaning: builds geometry, and runs mesh commands.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod algebra;
mod args;
mod attribute;
mod commands;
mod expand;
mod load;
mod locate;
mod node_type;
mod object;
mod plan;
mod run;
mod scope;
mod selection;
mod session;
mod spacing;
mod table;
mod usage;

pub use algebra::{Frame, PieZero, load_algebra};
pub use expand::Script;
pub use load::{Loaded, load};
pub use run::{Event, OnFailure, lacking_commands, run};
pub use table::command_names;
