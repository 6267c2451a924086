//! `interface-unowned`: points that no region holds, with regions on all sides.

use std::ops::Range;

use regionc_csg::{Signs, Truth, Zone};

use super::{Fault, Findings, neighbours};
use crate::prover::{Contact, Prover};
use crate::search::{Judgement, Place, Question, Resolution, search};

struct Unowned<'a> {
    regions: &'a [Zone],
    keys: Range<u32>,
    faults: Vec<Fault>,
}

pub(crate) fn unowned(prover: &Prover, regions: &[Zone]) -> Findings {
    let mut question = Unowned { regions, keys: 0..regions.len() as u32, faults: Vec::new() };
    let doubt = search(
        prover,
        prover.stage.geometry.tape(regions.iter().map(|zone| zone.formula)),
        &mut question,
    );
    Findings { faults: question.faults, doubt }
}

/// The edge of an unowned face has more regions round it, but is the same fault.
fn includes(more: &[Zone], fewer: &[Zone]) -> bool {
    fewer.iter().all(|zone| more.contains(zone)) && (fewer.len() > 1 || more.len() == 1)
}

impl Question for Unowned<'_> {
    fn judge(&self, place: &mut Place) -> Judgement {
        place.evaluate();
        if place.any(Truth::Yes, &self.keys) {
            return Judgement::Clear;
        }
        let undecided_owner = place.pick(place.open_slots(|_| true), false);
        place.evaluate_beside(None);
        if !place.any(Truth::Maybe, &self.keys) {
            return Judgement::Clear;
        }
        let undecided_neighbour = place.pick(place.open_slots(|_| true), false);
        // An atom has volume on both sides. If one is in no region, this is the model's edge.
        for slot in (0..place.signs.len()).filter(|&slot| place.is_on(slot)).collect::<Vec<_>>() {
            for side in Signs::OFF.iter() {
                place.evaluate_beside(Some((slot, side)));
                if !place.any(Truth::Maybe, &self.keys) {
                    return Judgement::Clear;
                }
            }
        }
        undecided_owner
            .or(undecided_neighbour)
            .map_or(Judgement::Suspect, |slot| Judgement::Branch(slot, Signs::ANY))
    }

    fn resolve(&mut self, place: &mut Place) -> Resolution {
        let Some(neighbours) = neighbours(place, &self.keys) else { return Resolution::Unknown };
        let mut keys: Vec<_> =
            neighbours.iter().filter_map(|neighbour| neighbour.holders.last().copied()).collect();
        keys.sort_unstable();
        keys.dedup();
        let zones: Vec<_> = keys.into_iter().map(|key| self.regions[key as usize]).collect();
        // A slit along an exterior surface, within one region, is meant.
        let is_walled = || {
            place
                .demands
                .iter()
                .any(|demand| demand.is_on() && place.prover.stage.is_exterior(demand.atom))
        };
        if zones.is_empty()
            || (zones.len() == 1 && is_walled())
            || self.faults.iter().any(|fault| includes(&zones, &fault.zones))
        {
            return Resolution::Cleared;
        }

        let mut outside =
            neighbours.iter().filter(|neighbour| neighbour.holders.is_empty()).peekable();
        if outside.peek().is_some() {
            // With a hub, an uncovered volume reaches every one of these points.
            let arena = place.prover.stage.around(&place.bounds, 4.0);
            let reaches_all = outside.any(|neighbour| {
                place.prover.hub(&place.bounds, &arena, &neighbour.sides).is_some()
            });
            let cleared = reaches_all
                || place.prover.candidate(&place.bounds, &place.demands, Contact::Exact).is_none();
            return if cleared { Resolution::Cleared } else { Resolution::Unknown };
        }
        place.settle(|witness| {
            self.faults.retain(|fault| !includes(&fault.zones, &zones));
            self.faults.push(Fault { zones, witness, wall: None });
            Resolution::Cleared
        })
    }
}
