//! Interprets LaGriT's input decks: builds the geometry that they define, and runs their mesh
//! commands.
//!
//! [`Script::expand`] turns a deck into a flat list of statements. [`load()`] runs only those that
//! the geometry depends on, and [`run()`] runs them all.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod args;
mod commands;
mod coordinates;
mod event;
mod expand;
mod load;
mod locate;
mod node_type;
mod object;
mod plan;
mod run;
mod scope;
mod session;
mod spacing;
mod table;
#[cfg(test)]
mod tests;
mod usage;

pub use event::Event;
pub use expand::Script;
pub use load::load;
pub use run::{OnFailure, lacking_commands, missing_input, run};
pub use table::command_names;
