//! Cuts that come before those along the geometry's own atoms: the walls of a clipped domain, and
//! short planes that put nodes on the tips of cones and the creases of sheets.

use std::collections::{BTreeMap, BTreeSet};

use regionc_csg::{Atom, AtomId};
use regionc_math::{Bounds, BoxTree, Plane, Point, Sign};
use regionc_mesh::{CellIndex, NodeIndex};
use rustc_hash::FxHashSet;

use super::cut::Cutter;
use super::features::{along_axis, contacts, corners_of};
use super::patches::Patches;
use super::quality::Quality;
use super::tets::{Tet, Tets};
use crate::Job;
use crate::creases::{Guide, creases};
use crate::job::AtomIndex;
use crate::states::States;

pub(super) fn prepare(job: &Job, tets: &mut Tets, states: &States) -> Patches {
    if job.domain.clips {
        clip(job, tets);
    }
    let mut patches = Patches::default();
    // All tips, corners and contacts get their nodes while the mesh is still good.
    pin_contacts(tets, states);
    let has_features = |atom: &Atom| match atom {
        Atom::Quadric(quadric) => quadric.tip().is_some(),
        other => matches!(other, Atom::Sheet(_)),
    };
    let mut guides = Vec::new();
    for (atom, cells) in cells_near(tets, states, has_features) {
        let cells: Vec<_> = cells.into_iter().map(|cell| tets.cell(cell)).collect();
        let tree = BoxTree::new(cells.iter().map(|tet| Bounds::around(tets.corners(tet))));
        let seeds = |ends: [Point; 2]| {
            tree.meeting(Bounds::around(ends))
                .flat_map(|index| cells[index].nodes)
                .collect::<Vec<_>>()
        };
        let size_near = |ends| seeds(ends).into_iter().map(|node| tets.size(node)).reduce(f64::min);
        let (own, corners) = match &states.geometry[atom] {
            Atom::Quadric(cone) => along_axis(cone, size_near),
            Atom::Sheet(sheet) => {
                let sizes = cells.iter().map(|tet| tets.size(tet.nodes[0]));
                let (own, parts) = creases(sheet, sizes.fold(f64::INFINITY, f64::min), size_near);
                if !own.is_empty() {
                    patches.0.insert(atom.index() as AtomIndex, parts);
                }
                let corners = corners_of(&own);
                (own, corners)
            }
            Atom::Plane(_) | Atom::Polynomial(_) | Atom::Torus(_) => continue,
        };
        for corner in corners {
            pin(tets, corner, seeds([corner; 2]));
        }
        guides.extend(own.into_iter().map(|guide| (seeds(guide.ends), guide)));
    }
    let first = tets.atoms.len() as AtomIndex;
    tets.atoms.extend(guides.iter().map(|(_, Guide { ends, normal })| {
        Atom::Plane(Plane { origin: ends[0], normal: *normal })
    }));
    // Moving nodes may bring further cells onto a segment, so in the last pass they stay.
    for is_last in [false, false, true] {
        for (index, (seeds, guide)) in (first..).zip(&guides) {
            let cells = touching(tets, guide.ends, seeds.clone());
            let mut cutter = Cutter::new(tets, index);
            let crossings = cutter.crossings(&cells);
            if is_last { cutter.split_all(crossings) } else { cutter.follow(crossings) }
        }
    }
    patches
}

/// For each of the `wanted` atoms, the cells that it may cross.
pub(super) fn cells_near(
    tets: &Tets,
    states: &States,
    wanted: impl Fn(&Atom) -> bool,
) -> BTreeMap<AtomId, Vec<CellIndex>> {
    let own = |state| {
        let atoms = states.tape(state).atoms().iter().copied();
        atoms.filter(|&atom| wanted(&states.geometry[atom])).collect::<Vec<_>>()
    };
    let by_state: Vec<_> = states.all().map(own).collect();
    let mut near = BTreeMap::<_, Vec<_>>::new();
    for (cell, tet) in (0..).zip(&tets.cells).filter(|(_, tet)| !tet.is_removed()) {
        for &atom in &by_state[tet.tag as usize] {
            near.entry(atom).or_default().push(cell);
        }
    }
    near
}

fn pin_contacts(tets: &mut Tets, states: &States) {
    let by_state: Vec<_> =
        states.all().map(|state| contacts(states.geometry, states.tape(state))).collect();
    let mut found = BTreeMap::<_, (Point, BTreeSet<NodeIndex>)>::new();
    for tet in &tets.cells {
        for &point in &by_state[tet.tag as usize] {
            if Bounds::around(tets.corners(tet)).padded(tets.tolerance).contains(&point) {
                let place: [u64; 3] = point.map(f64::to_bits).into();
                found.entry(place).or_insert((point, BTreeSet::new())).1.extend(tet.nodes);
            }
        }
    }
    for (point, seeds) in found.into_values() {
        pin(tets, point, seeds.into_iter().collect());
    }
}

/// Cuts along the walls of the domain.
fn clip(job: &Job, tets: &mut Tets) {
    for (index, wall) in (job.wall(0, false)..).zip(job.domain.walls()) {
        let reaching = |tets: &Tets| {
            let reaches = |&cell: &CellIndex| {
                tets.corners(&tets.cell(cell))
                    .iter()
                    .any(|corner| wall.distance(corner) >= -tets.tolerance)
            };
            (0..tets.cells.len() as CellIndex).filter(reaches).collect::<Vec<_>>()
        };
        let mut cutter = Cutter::new(tets, index);
        cutter.cut(&reaching(cutter.tets));
        for cell in reaching(cutter.tets) {
            if cutter.side_of(cell) == Sign::Above {
                cutter.tets.cells[cell as usize].tag = States::OUTSIDE;
            }
        }
    }
}

/// Puts a node at `point` for good: the nearby one that is best moved there, or else a new one.
fn pin(tets: &mut Tets, point: Point, seeds: Vec<NodeIndex>) {
    for _ in 0..12 {
        let Some(&cell) = touching(tets, [point; 2], seeds.clone()).first() else { return };
        let tet = tets.cell(cell);
        let may_go = |node: NodeIndex| {
            let own = &tets.nodes[node as usize];
            let stays_on = own
                .atoms
                .iter()
                .all(|&atom| tets.atoms[atom as usize].distance(&point).abs() <= tets.tolerance);
            (tets.point(node) - point).norm() <= tets.tolerance || (!own.pinned && stays_on)
        };
        let options = tet
            .nodes
            .into_iter()
            .filter(|&node| may_go(node))
            .map(|node| (tets.star_quality(node, &point, Quality::FLAT), node));
        if let Some((_, node)) = options
            .filter(|option| option.0 > Quality::at(5.0))
            .max_by(|a, b| a.0.0.total_cmp(&b.0.0))
        {
            tets.points[node as usize] = point;
            tets.nodes[node as usize].pinned = true;
            return;
        }
        let edge = tet
            .edges()
            .into_iter()
            .max_by(|&a, &b| tets.length(a).total_cmp(&tets.length(b)))
            .expect("a cell has edges");
        tets.split(
            edge,
            tets.point(edge[0]) + (tets.point(edge[1]) - tets.point(edge[0])) / 2.0,
            tets.common_atoms(&edge),
        );
    }
}

/// The cells that a segment touches, among those that can be reached from the `seeds`.
fn touching(tets: &Tets, ends: [Point; 2], mut seeds: Vec<NodeIndex>) -> Vec<CellIndex> {
    let mut seen_nodes = FxHashSet::default();
    let mut seen_cells = FxHashSet::default();
    let mut found = Vec::new();
    let around = Bounds::around(ends).padded(tets.tolerance);
    while let Some(node) = seeds.pop() {
        if !seen_nodes.insert(node) {
            continue;
        }
        for &cell in &tets.stars[node as usize] {
            let tet = tets.cell(cell);
            if seen_cells.insert(cell)
                && Bounds::around(tets.corners(&tet)).meets(&around)
                && touches(tets, &tet, ends)
            {
                found.push(cell);
                seeds.extend(tet.nodes);
            }
        }
    }
    found
}

fn touches(tets: &Tets, tet: &Tet, ends: [Point; 2]) -> bool {
    let corners = tets.corners(tet);
    let (mut first, mut last) = (0.0f64, 1.0f64);
    for side in regionc_mesh::CellKind::Tet.sides() {
        let [a, b, c] = [0, 1, 2].map(|k| corners[side[k]]);
        let outward = (b - a).cross(&(c - a)).normalize();
        let [from, to] = ends.map(|end| outward.dot(&(end - a)) - tets.tolerance);
        match (from > 0.0, to > 0.0) {
            (true, true) => return false,
            (true, false) => first = first.max(from / (from - to)),
            (false, true) => last = last.min(from / (from - to)),
            (false, false) => {}
        }
    }
    first <= last
}
