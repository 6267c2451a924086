//! Whether zones have a volume outside certain others: `empty-region` and `material-gap`.

use regionc_csg::{Signs, Truth, Zone};

use super::{Fault, Findings};
use crate::prover::Prover;
use crate::search::{Judgement, Place, Question, Resolution, search};

struct Volumes<'a> {
    zones: &'a [Zone],
    /// The keys of what to avoid, which follow those of the zones.
    avoided: std::ops::Range<u32>,
    found: Vec<bool>,
    faults: Vec<Fault>,
}

/// A point in each of `zones` that has a volume outside all of `avoided`.
pub(crate) fn volumes(prover: &Prover, zones: &[Zone], avoided: &[Zone]) -> Findings {
    let keys = zones.len() as u32..(zones.len() + avoided.len()) as u32;
    let mut question =
        Volumes { zones, avoided: keys, found: vec![false; zones.len()], faults: Vec::new() };
    let doubt = search(
        prover,
        prover.stage.geometry.tape(zones.iter().chain(avoided).map(|zone| zone.formula)),
        &mut question,
    );
    Findings { faults: question.faults, doubt }
}

impl Volumes<'_> {
    fn next_zone(&self, place: &mut Place) -> Option<u32> {
        place.evaluate();
        let own = 0..self.avoided.start;
        let unfound = |truth| place.at_least(truth, &own).find(|&key| !self.found[key as usize]);
        unfound(Truth::Yes)
            .or_else(|| unfound(Truth::Maybe))
            .filter(|_| !place.any(Truth::Yes, &self.avoided))
    }
}

impl Question for Volumes<'_> {
    fn judge(&self, place: &mut Place) -> Judgement {
        let Some(zone) = self.next_zone(place) else { return Judgement::Clear };
        let own = place.pick(place.open_slots(|key| key == zone), false);
        let slot =
            own.or_else(|| place.pick(place.open_slots(|key| self.avoided.contains(&key)), false));
        slot.map_or(Judgement::Suspect, |slot| Judgement::Branch(slot, Signs::OFF))
    }

    fn resolve(&mut self, place: &mut Place) -> Resolution {
        let Some(zone) = self.next_zone(place) else { return Resolution::Cleared };
        place.settle(|witness| {
            self.found[zone as usize] = true;
            self.faults.push(Fault { zones: vec![self.zones[zone as usize]], witness, wall: None });
            Resolution::Recorded
        })
    }
}
