//! Merges the faces of one void into one fault.

use regionc_csg::Tape;
use regionc_math::{Point, UnionFind};
use rustc_hash::FxHashMap;

use crate::Roster;
use crate::context::Context;
use crate::fault::Fault;

/// Each witness is tested for a line of sight to at most this many witnesses of thicker faults.
const LOOKOUTS: usize = 20;

/// Faces are of one void if their witnesses have the same signs or see each other through nothing
/// but void, or if they part it from the same zone by the same atom. The thickest stands for all.
pub(super) fn merge(context: &Context, roster: &Roster, mut faults: Vec<Fault>) -> Vec<Fault> {
    let geometry = context.geometry;
    let tape = geometry.tape(roster.cover(geometry).iter().map(|zone| zone.formula));
    faults.sort_by(|a, b| b.size.thickness.total_cmp(&a.size.thickness));
    let mut groups = UnionFind::new(faults.len());
    let mut by_signs = FxHashMap::default();
    let mut by_side = FxHashMap::default();
    let mut lookouts: Vec<usize> = Vec::new();
    for (index, fault) in faults.iter().enumerate() {
        let sign = |&atom: &_| geometry[atom].sign(&fault.witness, context.tolerance);
        let signs: Vec<_> = tape.atoms().iter().map(sign).collect();
        let twin = *by_signs.entry(signs).or_insert(index);
        groups.join(index, twin);
        for side in fault.face.iter().flat_map(|face| &face.sides) {
            groups.join(index, *by_side.entry((*side, fault.zones[0].id)).or_insert(index));
        }
        if twin == index {
            let sees =
                |other: &&usize| sees(context, &tape, &fault.witness, &faults[**other].witness);
            for &other in lookouts.iter().filter(sees) {
                groups.join(index, other);
            }
            lookouts.extend((lookouts.len() < LOOKOUTS).then_some(index));
        }
    }

    let mut positions = FxHashMap::default();
    let mut merged: Vec<Fault> = Vec::new();
    for (index, fault) in faults.into_iter().enumerate() {
        let position = *positions.entry(groups.root(index)).or_insert(merged.len());
        match merged.get_mut(position).map(|void| &mut void.zones) {
            Some(zones) if zones.contains(&fault.zones[0]) => {}
            Some(zones) => zones.push(fault.zones[0]),
            None => merged.push(fault),
        }
    }
    merged
}

/// Whether the segment between two witnesses is uncovered throughout.
fn sees(context: &Context, cover: &Tape, from: &Point, to: &Point) -> bool {
    let length = (to - from).norm();
    let segments = context.geometry.segments(cover, *from, (to - from).normalize(), length);
    // The last segment ends at the other witness, and so is in a void too.
    let mut between = segments.filter(|segment| segment.end < length);
    between.all(|segment| context.geometry.holding(cover, &segment.middle).is_empty())
}
