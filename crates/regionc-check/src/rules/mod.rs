//! Which sign assignments are faults. Each rule finds each of its faults once.

pub(crate) mod pairs;
pub(crate) mod unowned;
pub(crate) mod void;
pub(crate) mod volume;

use std::ops::Range;

use regionc_csg::{Formula, Zone};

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
