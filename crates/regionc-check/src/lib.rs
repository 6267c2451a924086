//! The rules and their proofs. `docs/proofs.md` gives the argument; the modules follow it.
//!
//! - `search` walks boxes and sign assignments, and asks a rule about each.
//! - `prover` refutes an assignment with outward-rounded linear bounds, or finds a point that has it.
//! - `rules` says which assignments are faults, and `parts` finds the connected parts.
//! - `survey` puts all the rules, `causes` traces their faults to mistakes, and `report` puts
//!   those into words.
//! - `flat` drives all that for a geometry, and `rulings` orders the result.
//! - `cells` puts two of the rules to each universe of a particle transport model, and `boundary` to the whole.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod causes;
mod cells;
mod check;
mod context;
mod fault;
mod flat;
mod gauge;
mod nests;
mod options;
mod outcome;
mod outskirts;
mod parts;
mod prover;
mod relabelling;
mod report;
mod roster;
mod rules;
mod rulings;
mod search;
mod survey;
mod tidying;
mod waivers;

pub use check::check;
pub use context::DomainSource;
pub use flat::solids;
pub use options::Options;
pub use outcome::{Answer, Outcome};
pub use outskirts::Outskirts;
pub use relabelling::keeps_labels;
pub use roster::Roster;
