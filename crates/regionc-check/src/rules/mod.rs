//! Which sign assignments are faults. Each rule finds each of its faults once.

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

/// The formulas of a tape, as they are gathered.
#[derive(Default)]
struct Outputs(Vec<Formula>);

impl Outputs {
    /// Returns the keys that they get.
    fn add(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Range<u32> {
        let start = self.0.len() as u32;
        self.0.extend(formulas);
        start..self.0.len() as u32
    }

    fn add_zones(&mut self, zones: &[Zone]) -> Range<u32> {
        self.add(zones.iter().map(|zone| zone.formula))
    }
}

/// The girth of a fault with the assumed signs. If it is a volume, `inside` is true of the outputs
/// that hold within it. Otherwise it reaches to the nearest atom that it is off.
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
