//! Proves the rules of a geometry, or finds points that break them. `docs/proofs.md` gives the
//! argument, and the modules follow it.
//!
//! - `context` fixes the domain and the margins of a check.
//! - `search` is branch and prune over boxes, with a backtracking search over the signs of atoms in
//!   each.
//! - `prover` refutes a set of sign constraints with a linear programme, or finds a witness that
//!   meets them.
//! - `rules` says which sign assignments are faults, and `parts` finds the connected parts.
//! - `survey` runs all the rules, `causes` traces their faults to mistakes, and `report` puts those
//!   into words.
//! - `flat` drives all that for a geometry with one frame, and `rulings` orders the result.
//! - `cells` checks `overlap` and `void` for each universe of a particle transport model, and
//!   `boundary` for the whole.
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
pub use parts::{Contact, Opening, Part, Topology};
pub use relabelling::keeps_labels;
pub use roster::Roster;
