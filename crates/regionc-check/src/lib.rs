//! The rules and their proofs. `docs/proofs.md` gives the argument; the modules follow it.
//!
//! - `search` walks boxes and sign assignments, and asks a rule about each.
//! - `prover` refutes an assignment with outward-rounded linear bounds, or finds a point that has it.
//! - `rules` says which assignments are faults, and `parts` finds the connected parts.
//! - `report` puts faults into words.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod check;
mod fault;
mod nests;
mod outcome;
mod parts;
mod prover;
mod report;
mod roster;
mod rules;
mod search;
mod stage;

pub use check::{Options, check};
pub use outcome::{Answer, Outcome};
pub use roster::Roster;
pub use stage::DomainSource;
