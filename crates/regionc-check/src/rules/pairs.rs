//! `overlap` and `interface-shared`: points that two zones both hold.

use regionc_csg::{Signs, Truth, Zone};
use rustc_hash::FxHashSet;

use super::{Fault, Findings};
use crate::prover::Prover;
use crate::search::{Judgement, Place, Question, Resolution, search};

struct Pairs<'a> {
    zones: &'a [Zone],
    /// [`Signs::OFF`] to look at volumes only.
    signs: Signs,
    /// The pairs of keys that need no further look.
    known: FxHashSet<[u32; 2]>,
    faults: Vec<Fault>,
}

/// The pairs of zones that share a volume.
pub(crate) fn overlaps(prover: &Prover, zones: &[Zone]) -> Findings {
    run(prover, Pairs { zones, signs: Signs::OFF, known: FxHashSet::default(), faults: Vec::new() })
}

/// The pairs of zones that share a point, other than those that `overlaps` has found.
pub(crate) fn shared(prover: &Prover, zones: &[Zone], overlaps: &[Fault]) -> Findings {
    let key = |zone: &Zone| zones.partition_point(|other| other.id < zone.id) as u32;
    let known = overlaps.iter().map(|fault| [key(&fault.zones[0]), key(&fault.zones[1])]).collect();
    run(prover, Pairs { zones, signs: Signs::ANY, known, faults: Vec::new() })
}

fn run(prover: &Prover, mut pairs: Pairs) -> Findings {
    let doubt = search(
        prover,
        prover.stage.geometry.tape(pairs.zones.iter().map(|zone| zone.formula)),
        &mut pairs,
    );
    Findings { faults: pairs.faults, doubt }
}

impl Pairs<'_> {
    /// A new pair that the assumed signs allow, and if possible one that they imply.
    fn next_pair(&self, place: &mut Place) -> Option<[u32; 2]> {
        place.evaluate();
        let all = 0..self.zones.len() as u32;
        let (sure, possible): (Vec<_>, Vec<_>) = (
            place.at_least(Truth::Yes, &all).collect(),
            place.at_least(Truth::Maybe, &all).collect(),
        );
        [(&sure, &sure), (&sure, &possible), (&possible, &possible)].into_iter().find_map(
            |(firsts, seconds)| {
                let mut pairs = firsts.iter().flat_map(|&a| {
                    seconds.iter().filter(move |&&b| a != b).map(move |&b| [a.min(b), a.max(b)])
                });
                pairs.find(|pair| !self.known.contains(pair))
            },
        )
    }
}

impl Question for Pairs<'_> {
    fn judge(&self, place: &mut Place) -> Judgement {
        let Some(pair) = self.next_pair(place) else { return Judgement::Clear };
        let [first, second] =
            pair.map(|own| place.open_slots(|key| key == own).collect::<Vec<_>>());
        let (fewer, more) =
            if second.is_empty() || (!first.is_empty() && first.len() < second.len()) {
                (first, second)
            } else {
                (second, first)
            };
        // An interior atom that both depend on is the likeliest to keep them apart.
        let rank = |&slot: &usize| {
            (place.prover.stage.is_exterior(place.atom(slot)), more.binary_search(&slot).is_err())
        };
        fewer
            .into_iter()
            .min_by_key(rank)
            .map_or(Judgement::Suspect, |slot| Judgement::Branch(slot, self.signs))
    }

    fn resolve(&mut self, place: &mut Place) -> Resolution {
        if self.next_pair(place).is_none() {
            return Resolution::Cleared;
        }
        let holders: Vec<_> = place.at_least(Truth::Yes, &(0..self.zones.len() as u32)).collect();
        place.settle(|witness| {
            let before = self.faults.len();
            for (index, &later) in holders.iter().enumerate() {
                place.prover.spend(index);
                for &earlier in &holders[..index] {
                    if !place.prover.is_spent() && self.known.insert([earlier, later]) {
                        let zones = [earlier, later].map(|key| self.zones[key as usize]).to_vec();
                        self.faults.push(Fault { zones, witness, wall: None });
                    }
                }
            }
            if self.faults.len() > before { Resolution::Recorded } else { Resolution::Unknown }
        })
    }
}
