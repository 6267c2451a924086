//! The rule `interface-unowned`, which looks for points that no region holds, with regions on all
//! sides.

use std::ops::Range;

use regionc_csg::{Formula, Truth, Zone};
use regionc_math::{Sign, Signs};
use rustc_hash::FxHashSet;

use super::{Outputs, fault_size};
use crate::fault::{Fault, SearchResult};
use crate::prover::{Prover, SignConstraint, Strictness};
use crate::search::{
    Assignment, BoxQuery, Collector, Exterior, Judgement, MustSplit, SignQuery, search,
};

/// The keys of the regions round an unowned place, in rising order.
type Keys = Vec<u32>;

/// The query for unowned interfaces.
struct Unowned<'a> {
    regions: &'a [Zone],
    /// The keys of the regions and of the excused formulas.
    owners: Range<u32>,
    /// For each exterior surface, the key of being on it.
    walls: Range<u32>,
}

/// Finds one unowned place for each set of regions that surrounds one. Points in the `excused`
/// formulas, which have no volume, count as owned.
pub(crate) fn unowned(prover: &Prover, regions: &[Zone], excused: Vec<Formula>) -> SearchResult {
    let geometry = prover.context.geometry;
    let mut outputs = Outputs::default();
    outputs.add_zones(regions);
    let owners = 0..outputs.add(excused).end;
    let walls = outputs.add(prover.context.walls(regions).map(|wall| prover.context.on_wall(wall)));
    let query = Unowned { regions, owners, walls };
    let SearchResult { found, doubt } = search(prover, geometry.tape(outputs.0), &query);
    let signatures: FxHashSet<_> = found.iter().map(|(keys, _)| keys.clone()).collect();
    let is_distinct =
        |(keys, _): &(Keys, Fault)| !is_edge_of(keys, |face| signatures.contains(face));
    SearchResult {
        found: found.into_iter().filter(is_distinct).map(|(_, fault)| fault).collect(),
        doubt,
    }
}

/// Whether a known fault has two of these regions round it, or all but one. The edge of an unowned
/// face has more regions round it than the face, but is the same fault.
fn is_edge_of(keys: &[u32], is_known: impl Fn(&Keys) -> bool) -> bool {
    let pairs = (0..keys.len()).flat_map(|b| (0..b).map(move |a| vec![keys[a], keys[b]]));
    let all_but_one = (0..keys.len()).map(|k| [&keys[..k], &keys[k + 1..]].concat());
    keys.len() > 2 && pairs.chain(all_but_one).any(|fewer| is_known(&fewer))
}

impl BoxQuery for Unowned<'_> {
    type Signature = Keys;
    type Item = (Keys, Fault);

    fn examine(
        &self,
        assignment: &mut Assignment,
        collector: &mut Collector<Keys, Self::Item>,
    ) -> Result<(), MustSplit> {
        assignment.explore(&mut Gaps { unowned: self, collector })
    }
}

/// The query for the points of one box that no region holds.
struct Gaps<'a, 'b> {
    unowned: &'a Unowned<'a>,
    collector: &'a mut Collector<'b, Keys, (Keys, Fault)>,
}

impl SignQuery for Gaps<'_, '_> {
    fn judge(&self, assignment: &mut Assignment) -> Judgement {
        let Unowned { owners, walls, .. } = self.unowned;
        assignment.evaluate();
        if assignment.any(Truth::Yes, owners) {
            return Judgement::Clear;
        }
        if let Some(test) = assignment.open_test(|key| owners.contains(&key), Exterior::Last) {
            return Judgement::by_test(test);
        }
        assignment.evaluate_beside();
        if !assignment.any(Truth::Maybe, owners) {
            return Judgement::Clear;
        }
        if assignment.is_ambiguous() {
            return Judgement::Suspect;
        }
        let undecided_neighbour =
            assignment.open_slot(|key| owners.contains(&key), Exterior::First);
        // An atom has volume on both sides. If one is in no region, this is the model's edge.
        for slot in
            (0..assignment.signs.len()).filter(|&slot| assignment.is_on(slot)).collect::<Vec<_>>()
        {
            for side in Signs::OFF.iter() {
                assignment.evaluate_with(
                    |other, signs| if other == slot { side.into() } else { signs.beside() },
                );
                if !assignment.any(Truth::Maybe, owners) {
                    return Judgement::Clear;
                }
            }
        }
        Judgement::by_signs(undecided_neighbour.or_else(|| {
            assignment.evaluate();
            assignment.open_slot(|key| walls.contains(&key), Exterior::First)
        }))
    }

    fn resolve(&mut self, assignment: &mut Assignment) -> Result<(), MustSplit> {
        let Unowned { regions, owners, walls } = self.unowned;
        if !assignment.is_possible() {
            return Ok(());
        }
        let neighbours = neighbours(assignment, owners)?;
        let mut keys: Keys = neighbours.iter().filter_map(|neighbour| neighbour.holder).collect();
        keys.sort_unstable();
        keys.dedup();
        assignment.evaluate();
        // A slit along an exterior surface, within one region, is meant.
        if keys.is_empty()
            || (keys.len() == 1 && assignment.any(Truth::Yes, walls))
            || self.collector.has_seen(&keys)
            || is_edge_of(&keys, |face| self.collector.has_seen(face))
        {
            return Ok(());
        }

        let mut outside =
            neighbours.iter().filter(|neighbour| neighbour.holder.is_none()).peekable();
        if outside.peek().is_some() {
            // An uncovered volume with a kernel point reaches every one of these points, so that
            // they are all at the model's edge.
            let allowed = assignment.prover.context.around(&assignment.bounds, 4.0);
            let reaches_all = outside.any(|neighbour| {
                assignment
                    .prover
                    .kernel_point(&assignment.bounds, &allowed, &neighbour.sides)
                    .is_some()
            });
            let is_settled = reaches_all
                || assignment
                    .prover
                    .candidate(&assignment.bounds, &assignment.constraints, Strictness::Exact)
                    .is_none();
            return if is_settled { Ok(()) } else { Err(MustSplit) };
        }
        assignment.settle(|witness| {
            let zones = keys.iter().map(|&key| regions[key as usize]).collect();
            let fault = Fault {
                zones,
                witness,
                size: fault_size(assignment, &witness, |_| false),
                face: None,
            };
            self.collector.record(keys.clone(), (keys, fault));
        })
    }
}

/// A volume that may lie beside the points with the assumed signs.
struct Neighbour {
    /// The volume's sides of the atoms that those points are on.
    sides: Vec<SignConstraint>,
    /// The last of the keys that hold it, or `None` if it is uncovered.
    holder: Option<u32>,
}

/// Enumerates the volumes beside the points with the assumed signs, as finely as the outputs `keys`
/// tell them apart. None is missed, but some may be empty. All other atoms that matter must have
/// been assumed.
fn neighbours(assignment: &Assignment, keys: &Range<u32>) -> Result<Vec<Neighbour>, MustSplit> {
    fn visit(
        assignment: &mut Assignment,
        keys: &Range<u32>,
        fixed: usize,
        neighbours: &mut Vec<Neighbour>,
    ) -> Result<(), MustSplit> {
        assignment.count_node()?;
        if !assignment.is_possible() {
            return Ok(());
        }
        assignment.evaluate_beside();
        let Some(slot) = assignment.open_slot(|key| keys.contains(&key), Exterior::Last) else {
            let holder = assignment.at_least(Truth::Yes, keys).last();
            neighbours.push(Neighbour { sides: assignment.constraints[fixed..].to_vec(), holder });
            return Ok(());
        };
        Signs::OFF.iter().try_for_each(|side| {
            assignment.assuming(slot, side, |assignment| visit(assignment, keys, fixed, neighbours))
        })
    }

    let mut beside = assignment.widened();
    for (slot, signs) in
        assignment.signs.iter().enumerate().filter(|(_, signs)| !signs.has(Sign::On))
    {
        beside.signs[slot] = *signs;
    }
    beside.constraints = assignment
        .constraints
        .iter()
        .copied()
        .filter(|constraint| !constraint.signs.has(Sign::On))
        .collect();
    let fixed = beside.constraints.len();
    let mut neighbours = Vec::new();
    visit(&mut beside, keys, fixed, &mut neighbours)?;
    Ok(neighbours)
}
