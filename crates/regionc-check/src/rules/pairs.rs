//! The rules `overlap` and `interface-shared`, which look for points that two zones both hold.

use std::cell::OnceCell;

use regionc_csg::{Formula, Truth, Zone};
use regionc_math::Signs;
use rustc_hash::FxHashSet;

use super::fault_size;
use crate::fault::{Fault, SearchResult};
use crate::prover::Prover;
use crate::search::{
    Assignment, BoxQuery, Collector, Exterior, Judgement, MustSplit, SignQuery, search,
};

/// The keys of two zones, the lower first.
type Keys = [u32; 2];

/// The query for pairs of zones that share a point.
struct Pairs<'a> {
    zones: &'a [Zone],
    /// The signs that a shared point may have: [`Signs::OFF`] to look at volumes only.
    signs: Signs,
    /// The pairs that are not to be searched.
    excused: FxHashSet<Keys>,
    /// The formulas whose points do not count. Their keys follow those of the zones.
    avoided: Vec<Formula>,
}

/// The pairs of zones that share a volume.
pub(crate) fn overlaps(prover: &Prover, zones: &[Zone]) -> SearchResult {
    Pairs { zones, signs: Signs::OFF, excused: FxHashSet::default(), avoided: Vec::new() }
        .find(prover)
}

/// The pairs of zones that share a point outside the `avoided` formulas.
pub(crate) fn shared_off(prover: &Prover, zones: &[Zone], avoided: Vec<Formula>) -> SearchResult {
    Pairs { zones, signs: Signs::ANY, excused: FxHashSet::default(), avoided }.find(prover)
}

/// The pairs of zones that share a volume, and the other pairs that share a point.
pub(crate) fn overlaps_and_shared(prover: &Prover, zones: &[Zone]) -> (SearchResult, SearchResult) {
    debug_assert!(zones.is_sorted_by_key(|zone| zone.id), "zones are in order of definition");
    let sharing = |excused| {
        prover.with_fresh_budget(|fresh| {
            Pairs { zones, signs: Signs::ANY, excused, avoided: Vec::new() }.find(fresh)
        })
    };
    // Zones that share no point share no volume, so one search does for a sound deck.
    let mut shared = sharing(FxHashSet::default());
    let overlapping = if shared.is_clear() {
        SearchResult::default()
    } else {
        prover.with_fresh_budget(|fresh| overlaps(fresh, zones))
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
    fn find(&self, prover: &Prover) -> SearchResult {
        let formulas =
            self.zones.iter().map(|zone| zone.formula).chain(self.avoided.iter().copied());
        search(prover, prover.context.geometry.tape(formulas), self)
    }
}

impl BoxQuery for Pairs<'_> {
    type Signature = Keys;
    type Item = Fault;

    const FEW_ATOMS: usize = 16;

    fn examine(
        &self,
        assignment: &mut Assignment,
        collector: &mut Collector<Keys, Fault>,
    ) -> Result<(), MustSplit> {
        let tape = assignment.tape;
        let keys: Vec<_> = tape.keys().filter(|&key| (key as usize) < self.zones.len()).collect();
        debug_assert!(keys.is_sorted(), "a tape gives its keys in rising order");
        // Two unions meet only where two of their terms do. Branching atom by atom would find each
        // term false in as many ways as it has atoms.
        let alternatives: Vec<_> = keys.iter().map(|_| OnceCell::new()).collect();
        let terms = |key: u32| {
            alternatives[keys.partition_point(|&other| other < key)]
                .get_or_init(|| tape.alternatives(key))
        };
        let mut with_partners = |assignment: &mut Assignment, first: u32| {
            assignment.evaluate();
            let later = first + 1..self.zones.len() as u32;
            let partners = assignment.at_least(Truth::Maybe, &later).map(|second| [first, second]);
            let pairs: Vec<_> = partners
                .filter(|keys| !self.excused.contains(keys) && !collector.has_seen(keys))
                .collect();
            let term_count: usize = pairs.iter().map(|&[_, second]| terms(second).len()).sum();
            if term_count > 2 && !assignment.is_possible() {
                return Ok(());
            }
            pairs.into_iter().try_for_each(|keys| {
                let mut pair = Pair { pairs: self, keys, collector };
                terms(keys[1]).iter().try_for_each(|term| {
                    assignment
                        .assuming_all(term, self.signs, |assignment| assignment.explore(&mut pair))
                })
            })
        };
        keys.iter().rev().skip(1).try_for_each(|&first| {
            terms(first).iter().try_for_each(|term| {
                assignment.count_node()?;
                assignment
                    .assuming_all(term, self.signs, |assignment| with_partners(assignment, first))
            })
        })
    }
}

/// The query for whether one pair of zones shares a point of a box.
struct Pair<'a, 'b> {
    pairs: &'a Pairs<'a>,
    keys: Keys,
    collector: &'a mut Collector<'b, Keys, Fault>,
}

impl SignQuery for Pair<'_, '_> {
    fn judge(&self, assignment: &mut Assignment) -> Judgement {
        assignment.evaluate();
        let is_possible = |key: u32| assignment.any(Truth::Maybe, &(key..key + 1));
        let avoided = self.pairs.zones.len() as u32..u32::MAX;
        if !self.keys.into_iter().all(is_possible)
            || self.collector.has_seen(&self.keys)
            || (!self.pairs.avoided.is_empty() && assignment.any(Truth::Yes, &avoided))
        {
            return Judgement::Clear;
        }
        // An interior atom is the likeliest to keep them apart.
        match assignment
            .open_test(|key| self.keys.contains(&key) || avoided.contains(&key), Exterior::Last)
        {
            test if self.pairs.signs == Signs::OFF => {
                Judgement::by_sides(test.map(|(slot, _)| slot))
            }
            test => test.map_or(Judgement::Suspect, Judgement::by_test),
        }
    }

    fn resolve(&mut self, assignment: &mut Assignment) -> Result<(), MustSplit> {
        if self.collector.has_seen(&self.keys) {
            return Ok(());
        }
        assignment.settle(|witness| {
            let zones = self.keys.map(|key| self.pairs.zones[key as usize]).to_vec();
            let size = fault_size(assignment, &witness, |held| {
                self.keys.iter().all(|key| held.contains(key))
            });
            self.collector.record(self.keys, Fault { zones, witness, size, face: None });
        })
    }
}
