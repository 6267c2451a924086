//! Which planes bound something in a cell.
//!
//! A cell's nodes tell exactly which planes cross it. With its sides of all the others known, most of
//! those turn out to decide nothing there, and need not cut it.

use rayon::prelude::*;
use regionc_csg::{Atom, AtomId, Valuation};
use regionc_math::{Sign, Signs};
use regionc_mesh::{CellIndex, NodeIndex};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::tets::{Tet, Tets};
use crate::job::AtomIndex;
use crate::states::States;

/// A cell's side of a plane, or both. Of other atoms nothing is known.
#[inline]
fn sides(tets: &Tets, tet: &Tet, atom: AtomId) -> Signs {
    let Atom::Plane(plane) = &tets.atoms[atom.index()] else { return Signs::ANY };
    let (mut is_below, mut is_above) = (false, false);
    for node in tet.nodes {
        let distance = plane.distance(&tets.point(node));
        is_below |= distance < -tets.tolerance;
        is_above |= distance > tets.tolerance;
    }
    match (is_below, is_above) {
        (true, true) => Signs::OFF,
        (_, false) => Sign::Below.into(),
        (false, true) => Sign::Above.into(),
    }
}

/// For each of the cells that has one, the first of the `wanted` planes that may bound something in it.
pub(super) fn first_bounding(
    tets: &Tets,
    states: &States,
    cells: &[CellIndex],
    wanted: impl Fn(AtomId) -> bool + Sync,
) -> Vec<(CellIndex, AtomId)> {
    let first = |valuation: &mut Valuation, &cell: &CellIndex| {
        let tet = tets.cell(cell);
        let tape = states.tape(tet.tag);
        let signs: SmallVec<[_; 64]> =
            tape.atoms().iter().map(|&atom| sides(tets, &tet, atom)).collect();
        if !tape
            .atoms()
            .iter()
            .zip(&signs)
            .any(|(&atom, &signs)| signs == Signs::OFF && wanted(atom))
        {
            return None;
        }
        tape.evaluate(signs, valuation);
        let open = tape.open_tests(valuation, |_| true);
        let mut atoms = open.map(|((slot, _), _)| tape.atoms()[slot]);
        atoms.find(|&atom| is_plane(tets, atom) && wanted(atom)).map(|atom| (cell, atom))
    };
    cells.par_iter().with_min_len(256).map_init(Valuation::default, first).flatten().collect()
}

fn is_plane(tets: &Tets, atom: AtomId) -> bool {
    matches!(tets.atoms[atom.index()], Atom::Plane(_))
}

/// Those of the cells whose tapes have a plane.
pub(super) fn near(tets: &Tets, states: &States, mut cells: Vec<CellIndex>) -> Vec<CellIndex> {
    let has_plane = |state| states.tape(state).atoms().iter().any(|&atom| is_plane(tets, atom));
    let by_state: Vec<_> = states.all().map(has_plane).collect();
    cells.retain(|&cell| by_state[tets.cell(cell).tag as usize]);
    cells
}

/// Records the nodes that happen to lie on the planes near them, so that they stay there.
pub(super) fn hold_nodes(tets: &mut Tets, states: &States, cells: &[CellIndex]) {
    let on_planes = |&cell: &CellIndex| {
        let (tets, tet) = (&*tets, tets.cell(cell));
        let planes = states.tape(tet.tag).atoms().iter().filter(move |&&atom| is_plane(tets, atom));
        planes.flat_map(move |atom| {
            let index = atom.index() as AtomIndex;
            let is_new = move |&node: &NodeIndex| {
                tets.atoms[index as usize].distance(&tets.point(node)).abs() <= tets.tolerance
                    && !tets.nodes[node as usize].atoms.contains(&index)
            };
            tet.nodes.into_iter().filter(is_new).map(move |node| (node, index))
        })
    };
    for (node, atom) in cells.par_iter().flat_map_iter(on_planes).collect::<Vec<_>>() {
        tets.put_on(node, atom);
    }
}

/// Takes out of the cells' tapes the planes that they lie beside, apart from those that `wait`.
pub(super) fn decide(
    tets: &mut Tets,
    states: &mut States,
    cells: &[CellIndex],
    waits: impl Fn(AtomId) -> bool + Sync,
) {
    let mut known = FxHashMap::default();
    for cells in cells.chunks(1 << 16) {
        let own = |&cell: &CellIndex| {
            let tet = tets.cell(cell);
            let sides =
                |&atom: &AtomId| if waits(atom) { Signs::ANY } else { sides(tets, &tet, atom) };
            (tet.tag, states.tape(tet.tag).atoms().iter().map(sides).collect::<SmallVec<[_; 16]>>())
        };
        for (&cell, key) in cells.iter().zip(cells.par_iter().map(own).collect::<Vec<_>>()) {
            tets.cells[cell as usize].tag =
                *known.entry(key).or_insert_with_key(|(state, signs)| {
                    let mut signs = signs.iter().copied();
                    states.number(states.tape(*state).prune(|_| signs.next().unwrap_or(Signs::ANY)))
                });
        }
    }
}
