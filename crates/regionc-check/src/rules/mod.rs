//! Which sign assignments are faults. Each rule finds each of its faults once.

pub(crate) mod pairs;
pub(crate) mod unowned;
pub(crate) mod void;
pub(crate) mod volume;

use std::ops::Range;

use regionc_csg::{Formula, Zone};
use regionc_math::Point;

use crate::gauge::Girth;
use crate::prover::Demand;
use crate::search::Place;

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
fn girth(place: &Place, witness: &Point, inside: impl Fn(&[u32]) -> bool) -> Girth {
    let Place { prover, tape, demands, .. } = place;
    prover.spend(tape.cost());
    if demands.iter().any(Demand::is_on) {
        Girth::new(prover.stage, tape, witness, 2.0 * prover.clearance(witness, demands))
    } else {
        Girth::of_volume(prover.stage, tape, witness, inside)
    }
}
