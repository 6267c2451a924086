//! `interface-unowned`: points that no region holds, with regions on all sides.

use std::ops::Range;

use regionc_csg::{Formula, Truth, Zone};
use regionc_math::{Sign, Signs};
use rustc_hash::FxHashSet;

use super::{Outputs, girth};
use crate::fault::{Fault, Findings};
use crate::prover::{Contact, Demand, Prover};
use crate::search::{Inquiry, Judgement, Ledger, Place, Question, search};

/// The regions round an unowned place, in rising order.
type Keys = Vec<u32>;

struct Unowned<'a> {
    regions: &'a [Zone],
    /// The keys of the regions, and of being on an exterior surface.
    owners: Range<u32>,
    walls: Range<u32>,
}

/// Points in the `excused` formulas, which have no volume, count as owned.
pub(crate) fn unowned(prover: &Prover, regions: &[Zone], excused: Vec<Formula>) -> Findings {
    let geometry = prover.stage.geometry;
    let mut outputs = Outputs::default();
    outputs.add_zones(regions);
    let owners = 0..outputs.add(excused).end;
    let walls = outputs.add(prover.stage.walls(regions).map(|wall| prover.stage.on_wall(wall)));
    let question = Unowned { regions, owners, walls };
    let Findings { found, doubt } = search(prover, geometry.tape(outputs.0), &question);
    let marks: FxHashSet<_> = found.iter().map(|(keys, _)| keys.clone()).collect();
    let is_own = |(keys, _): &(Keys, Fault)| !is_edge_of(keys, |face| marks.contains(face));
    Findings { found: found.into_iter().filter(is_own).map(|(_, fault)| fault).collect(), doubt }
}

/// The edge of an unowned face has more regions round it, but is the same fault.
fn is_edge_of(keys: &[u32], is_known: impl Fn(&Keys) -> bool) -> bool {
    let pairs = (0..keys.len()).flat_map(|b| (0..b).map(move |a| vec![keys[a], keys[b]]));
    let triples = (0..keys.len()).map(|k| [&keys[..k], &keys[k + 1..]].concat());
    keys.len() > 2 && pairs.chain(triples).any(|fewer| is_known(&fewer))
}

impl Question for Unowned<'_> {
    type Mark = Keys;
    type Find = (Keys, Fault);

    fn examine(&self, place: &mut Place, ledger: &mut Ledger<Keys, Self::Find>) -> bool {
        place.explore(&mut Gaps { unowned: self, ledger })
    }
}

/// The points of a box that no region holds.
struct Gaps<'a, 'b> {
    unowned: &'a Unowned<'a>,
    ledger: &'a mut Ledger<'b, Keys, (Keys, Fault)>,
}

impl Inquiry for Gaps<'_, '_> {
    fn judge(&self, place: &mut Place) -> Judgement {
        let Unowned { owners, walls, .. } = self.unowned;
        place.evaluate();
        if place.any(Truth::Yes, owners) {
            return Judgement::Clear;
        }
        if let Some(test) = place.open_test(|key| owners.contains(&key), false) {
            return Judgement::by_test(test);
        }
        place.evaluate_beside();
        if !place.any(Truth::Maybe, owners) {
            return Judgement::Clear;
        }
        if place.is_vague() {
            return Judgement::Suspect;
        }
        let undecided_neighbour = place.open_slot(|key| owners.contains(&key), true);
        // An atom has volume on both sides. If one is in no region, this is the model's edge.
        for slot in (0..place.signs.len()).filter(|&slot| place.is_on(slot)).collect::<Vec<_>>() {
            for side in Signs::OFF.iter() {
                place.evaluate_with(
                    |own, signs| if own == slot { side.into() } else { signs.beside() },
                );
                if !place.any(Truth::Maybe, owners) {
                    return Judgement::Clear;
                }
            }
        }
        Judgement::by_signs(undecided_neighbour.or_else(|| {
            place.evaluate();
            place.open_slot(|key| walls.contains(&key), true)
        }))
    }

    fn resolve(&mut self, place: &mut Place) -> bool {
        let Unowned { regions, owners, walls } = self.unowned;
        if !place.is_possible() {
            return true;
        }
        let Some(neighbours) = neighbours(place, owners) else { return false };
        let mut keys: Keys = neighbours.iter().filter_map(|neighbour| neighbour.holder).collect();
        keys.sort_unstable();
        keys.dedup();
        place.evaluate();
        // A slit along an exterior surface, within one region, is meant.
        if keys.is_empty()
            || (keys.len() == 1 && place.any(Truth::Yes, walls))
            || self.ledger.knows(&keys)
            || is_edge_of(&keys, |face| self.ledger.knows(face))
        {
            return true;
        }

        let mut outside = neighbours.iter().filter(|own| own.holder.is_none()).peekable();
        if outside.peek().is_some() {
            // With a hub, an uncovered volume reaches every one of these points.
            let arena = place.prover.stage.around(&place.bounds, 4.0);
            let reaches_all = outside.any(|neighbour| {
                place.prover.hub(&place.bounds, &arena, &neighbour.sides).is_some()
            });
            return reaches_all
                || place.prover.candidate(&place.bounds, &place.demands, Contact::Exact).is_none();
        }
        place.settle(|witness| {
            let zones = keys.iter().map(|&key| regions[key as usize]).collect();
            let fault =
                Fault { zones, witness, girth: girth(place, &witness, |_| false), face: None };
            self.ledger.record(keys.clone(), (keys, fault));
        })
    }
}

/// A volume that may lie beside the points with the assumed signs.
struct Neighbour {
    /// Its sides of the atoms that those points are on.
    sides: Vec<Demand>,
    /// The last of the keys that hold it.
    holder: Option<u32>,
}

/// Includes every volume beside the points with the assumed signs, as `keys` see them. All other
/// atoms that matter must have been assumed. `None` if the box's allowance runs out.
fn neighbours(place: &Place, keys: &Range<u32>) -> Option<Vec<Neighbour>> {
    fn visit(
        place: &mut Place,
        keys: &Range<u32>,
        fixed: usize,
        found: &mut Vec<Neighbour>,
    ) -> Option<()> {
        if !place.may_go_on() {
            return None;
        }
        if !place.is_possible() {
            return Some(());
        }
        place.evaluate_beside();
        let Some(slot) = place.open_slot(|key| keys.contains(&key), false) else {
            let holder = place.at_least(Truth::Yes, keys).last();
            found.push(Neighbour { sides: place.demands[fixed..].to_vec(), holder });
            return Some(());
        };
        Signs::OFF.iter().try_for_each(|side| {
            place.assuming(slot, side, |place| visit(place, keys, fixed, found))
        })
    }

    let mut beside = place.widened();
    for (slot, signs) in place.signs.iter().enumerate().filter(|(_, signs)| !signs.has(Sign::On)) {
        beside.signs[slot] = *signs;
    }
    beside.demands = place.demands.iter().copied().filter(|own| !own.signs.has(Sign::On)).collect();
    let (fixed, mut found) = (beside.demands.len(), Vec::new());
    visit(&mut beside, keys, fixed, &mut found).map(|()| found)
}
