//! The rules as queries for the search: each says which sign assignments are faults, and finds each
//! of its faults once.

pub(crate) mod pairs;
pub(crate) mod unowned;
pub(crate) mod void;
pub(crate) mod volume;

use std::ops::Range;

use regionc_csg::{Formula, Zone};
use regionc_math::Point;

use crate::gauge::FaultSize;
use crate::prover::SignConstraint;
use crate::search::Assignment;

/// Gathers the formulas that will be the outputs of a tape. The *key* of an output is its index
/// here.
#[derive(Default)]
struct Outputs(Vec<Formula>);

impl Outputs {
    /// Appends formulas, and returns their keys.
    fn add(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Range<u32> {
        let start = self.0.len() as u32;
        self.0.extend(formulas);
        start..self.0.len() as u32
    }

    fn add_zones(&mut self, zones: &[Zone]) -> Range<u32> {
        self.add(zones.iter().map(|zone| zone.formula))
    }
}

/// Estimates the size of a fault that has the assumed signs. If it is a volume, `inside` tells from
/// the keys that hold a point whether that is within it. Otherwise the fault reaches to the nearest
/// atom that it is off.
fn fault_size(
    assignment: &Assignment,
    witness: &Point,
    inside: impl Fn(&[u32]) -> bool,
) -> FaultSize {
    let Assignment { prover, tape, constraints, .. } = assignment;
    prover.spend(tape.cost());
    if constraints.iter().any(SignConstraint::is_on) {
        FaultSize::new(prover.context, tape, witness, 2.0 * prover.clearance(witness, constraints))
    } else {
        FaultSize::of_volume(prover.context, tape, witness, inside)
    }
}
