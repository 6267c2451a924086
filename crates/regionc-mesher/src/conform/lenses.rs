//! Flat ellipsoids, as two thin layers on their middle plane.
//!
//! That plane is cut first, and is kept like a surface while its triangles are improved. The ellipsoid
//! waits for that, and then takes their nodes to both of its sides.

use regionc_csg::{Atom, AtomId};
use regionc_math::{Plane, Sign};
use rustc_hash::FxHashMap;

use super::cut::Cutter;
use super::guides::cells_near;
use super::tets::Tets;
use crate::job::AtomIndex;
use crate::size::SizeField;
use crate::states::States;

/// Cuts along the middle planes. Returns each ellipsoid with its guide.
pub(super) fn halve(
    field: &SizeField,
    tets: &mut Tets,
    states: &States,
) -> FxHashMap<AtomId, AtomIndex> {
    let middle = |atom: &Atom| match atom {
        Atom::Quadric(quadric) => field
            .flat_row(quadric)
            .map(|row| Plane { origin: quadric.centre, normal: quadric.rows[row].normalize() }),
        _ => None,
    };
    let mut guides = FxHashMap::default();
    let first_new = tets.cells.len();
    for (atom, mut cells) in cells_near(tets, states, |atom| middle(atom).is_some()) {
        let Some(plane) = middle(&states.geometry[atom]) else { continue };
        let is_near = |&cell: &u32| states.tape(tets.cell(cell).tag).atoms().contains(&atom);
        cells.extend((first_new as u32..tets.cells.len() as u32).filter(is_near));
        let guide = tets.add_atom(Atom::Plane(plane));
        Cutter::new(tets, guide).cut(&cells);
        guides.insert(atom, guide);
    }
    guides
}

/// Makes interfaces of the middle planes, by giving the cells above each a state of their own.
pub(super) fn part_halves(
    guides: &FxHashMap<AtomId, AtomIndex>,
    tets: &mut Tets,
    states: &mut States,
) {
    for (atom, cells) in cells_near(tets, states, |atom| matches!(atom, Atom::Quadric(_))) {
        let Some(&guide) = guides.get(&atom) else { continue };
        tets.kept_guides.push(guide);
        let (mut cutter, mut twins) = (Cutter::new(tets, guide), FxHashMap::default());
        for cell in cells {
            if cutter.side_of(cell) == Sign::Above {
                let tag = &mut cutter.tets.cells[cell as usize].tag;
                *tag = *twins.entry(*tag).or_insert_with(|| states.twin(*tag));
            }
        }
    }
    tets.kept_guides.sort_unstable();
}
