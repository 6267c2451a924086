//! `overlap` and `interface-shared`: points that two zones both hold.

use std::cell::OnceCell;

use regionc_csg::{Formula, Truth, Zone};
use regionc_math::Signs;
use rustc_hash::FxHashSet;

use super::girth;
use crate::fault::{Fault, Findings};
use crate::prover::Prover;
use crate::search::{Inquiry, Judgement, Ledger, Place, Question, search};

type Keys = [u32; 2];

struct Pairs<'a> {
    zones: &'a [Zone],
    /// [`Signs::OFF`] to look at volumes only.
    signs: Signs,
    /// The pairs that need no look.
    excused: FxHashSet<Keys>,
    /// The points that need none. Their keys follow those of the zones.
    avoided: Vec<Formula>,
}

/// The pairs of zones that share a volume.
pub(crate) fn overlaps(prover: &Prover, zones: &[Zone]) -> Findings {
    Pairs { zones, signs: Signs::OFF, excused: FxHashSet::default(), avoided: Vec::new() }
        .find(prover)
}

/// The pairs of zones that share a point outside the `avoided` formulas.
pub(crate) fn shared_off(prover: &Prover, zones: &[Zone], avoided: Vec<Formula>) -> Findings {
    Pairs { zones, signs: Signs::ANY, excused: FxHashSet::default(), avoided }.find(prover)
}

/// The pairs of zones that share a volume, and the other pairs that share a point.
pub(crate) fn overlaps_and_shared(prover: &Prover, zones: &[Zone]) -> (Findings, Findings) {
    let sharing = |excused| {
        prover.apart(|fresh| {
            Pairs { zones, signs: Signs::ANY, excused, avoided: Vec::new() }.find(fresh)
        })
    };
    // Zones that share no point share no volume, so one search does for a sound deck.
    let mut shared = sharing(FxHashSet::default());
    let overlapping = if shared.is_clear() {
        Findings::default()
    } else {
        prover.apart(|own| overlaps(own, zones))
    };
    let keys = |fault: &Fault| {
        [0, 1].map(|k| zones.partition_point(|other| other.id < fault.zones[k].id) as u32)
    };
    let excused: FxHashSet<_> = overlapping.found.iter().map(keys).collect();
    shared.found.retain(|fault| !excused.contains(&keys(fault)));
    if shared.doubt.is_some() && !excused.is_empty() {
        shared = sharing(excused);
    }
    (overlapping, shared)
}

impl Pairs<'_> {
    fn find(&self, prover: &Prover) -> Findings {
        let formulas =
            self.zones.iter().map(|zone| zone.formula).chain(self.avoided.iter().copied());
        search(prover, prover.stage.geometry.tape(formulas), self)
    }
}

impl Question for Pairs<'_> {
    type Mark = Keys;
    type Find = Fault;

    const FEW_ATOMS: usize = 16;

    fn examine(&self, place: &mut Place, ledger: &mut Ledger<Keys, Fault>) -> bool {
        let tape = place.tape;
        let keys: Vec<_> = tape.keys().filter(|&key| (key as usize) < self.zones.len()).collect();
        // Two unions meet only where two of their terms do. Branching atom by atom would find each term
        // false in as many ways as it has atoms.
        let alternatives: Vec<_> = keys.iter().map(|_| OnceCell::new()).collect();
        let terms = |key: u32| {
            alternatives[keys.partition_point(|&other| other < key)]
                .get_or_init(|| tape.alternatives(key))
        };
        let mut with_partners = |place: &mut Place, first: u32| {
            place.evaluate();
            let later = first + 1..self.zones.len() as u32;
            let partners = place.at_least(Truth::Maybe, &later).map(|second| [first, second]);
            let pairs: Vec<_> = partners
                .filter(|keys| !self.excused.contains(keys) && !ledger.knows(keys))
                .collect();
            (pairs.iter().map(|&[_, second]| terms(second).len()).sum::<usize>() > 2
                && !place.is_possible())
                || pairs.into_iter().all(|keys| {
                    let mut pair = Pair { pairs: self, keys, ledger };
                    terms(keys[1]).iter().all(|term| {
                        place.granting(term, self.signs, |place| place.explore(&mut pair))
                            != Some(false)
                    })
                })
        };
        keys.iter().rev().skip(1).all(|&first| {
            terms(first).iter().all(|term| {
                place.may_go_on()
                    && place.granting(term, self.signs, |place| with_partners(place, first))
                        != Some(false)
            })
        })
    }
}

/// Whether two zones share a point of a box.
struct Pair<'a, 'b> {
    pairs: &'a Pairs<'a>,
    keys: Keys,
    ledger: &'a mut Ledger<'b, Keys, Fault>,
}

impl Inquiry for Pair<'_, '_> {
    fn judge(&self, place: &mut Place) -> Judgement {
        place.evaluate();
        let is_possible = |key: u32| place.any(Truth::Maybe, &(key..key + 1));
        let avoided = self.pairs.zones.len() as u32..u32::MAX;
        if !self.keys.into_iter().all(is_possible)
            || self.ledger.knows(&self.keys)
            || (!self.pairs.avoided.is_empty() && place.any(Truth::Yes, &avoided))
        {
            return Judgement::Clear;
        }
        // An interior atom is the likeliest to keep them apart.
        match place.open_test(|key| self.keys.contains(&key) || avoided.contains(&key), false) {
            test if self.pairs.signs == Signs::OFF => Judgement::by_sides(test.map(|test| test.0)),
            test => test.map_or(Judgement::Suspect, Judgement::by_test),
        }
    }

    fn resolve(&mut self, place: &mut Place) -> bool {
        if self.ledger.knows(&self.keys) {
            return true;
        }
        place.settle(|witness| {
            let zones = self.keys.map(|key| self.pairs.zones[key as usize]).to_vec();
            let girth =
                girth(place, &witness, |held| self.keys.iter().all(|key| held.contains(key)));
            self.ledger.record(self.keys, Fault { zones, witness, girth, face: None });
        })
    }
}
