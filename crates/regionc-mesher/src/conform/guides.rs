//! Cuts that come before those along the geometry's own atoms: the walls of a clipped domain, and
//! short planes that put nodes on the tips of cones and the creases of sheets.

use regionc_csg::{Atom, AtomId, Bounds, BoxTree, Plane, Point, Sign, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cut::Cutter;
use super::features::{Guide, along_axis, corners_of, creases};
use super::quality::Quality;
use super::states::States;
use super::tets::{AtomIndex, CellIndex, Tet, Tets};
use crate::Domain;
use regionc_mesh::NodeIndex;

/// The parts of surfaces between which edges must stay sharp.
#[derive(Default)]
pub(super) struct Patches {
    /// For a sheet with creases, the number of the smooth part that each triangle is in.
    by_triangle: FxHashMap<AtomIndex, Vec<u32>>,
    /// The first of the six atoms that clip the domain, if it is clipped.
    pub first_wall: Option<AtomIndex>,
    first_guide: AtomIndex,
}

impl Patches {
    /// Whether an atom only served to place nodes, and bounds nothing.
    pub(super) fn is_guide(&self, atom: AtomIndex) -> bool {
        atom >= self.first_guide
    }

    /// The smooth part of an atom that is nearest to `point`.
    pub(super) fn at(&self, tets: &Tets, atom: AtomIndex, point: &Point) -> u32 {
        let (Atom::Sheet(sheet), Some(numbers)) =
            (&tets.atoms[atom as usize], self.by_triangle.get(&atom))
        else {
            return 0;
        };
        numbers[sheet.nearest(point).0.triangle().index()]
    }
}

pub(super) fn prepare(tets: &mut Tets, states: &mut States, domain: Domain) -> Patches {
    let mut patches = Patches {
        first_wall: domain.clips.then(|| clip(tets, &domain.bounds)),
        ..Patches::default()
    };
    patches.first_guide = tets.atoms.len() as AtomIndex;
    let has_features = |atom: &&AtomId| match &states.geometry[**atom] {
        Atom::Quadric(quadric) => quadric.tip().is_some(),
        other => matches!(other, Atom::Sheet(_)),
    };
    let mut near = std::collections::BTreeMap::<_, Vec<_>>::new();
    for tet in &tets.cells {
        for &atom in states.tape(tet.tag).atoms().iter().filter(has_features) {
            near.entry(atom).or_default().push(*tet);
        }
    }

    // All tips and corners get their nodes while the mesh is still good.
    let mut guides = Vec::new();
    for (atom, cells) in near {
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
                let (own, numbers) = creases(
                    sheet,
                    cells.iter().map(|tet| tets.size(tet.nodes[0])).fold(f64::INFINITY, f64::min),
                    size_near,
                );
                if !own.is_empty() {
                    patches.by_triangle.insert(atom.index() as AtomIndex, numbers);
                }
                let corners = corners_of(&own);
                (own, corners)
            }
            Atom::Plane(_) => continue,
        };
        for corner in corners {
            pin(tets, corner, seeds([corner; 2]));
        }
        guides.extend(own.into_iter().map(|guide| (seeds(guide.ends), guide)));
    }
    for (seeds, Guide { ends, normal }) in guides {
        let index = tets.add_atom(Atom::Plane(Plane { origin: ends[0], normal }));
        // Moving nodes may bring further cells onto the segment.
        for _ in 0..2 {
            let cells = touching(tets, ends, seeds.clone());
            Cutter::new(tets, index).cut(&cells);
        }
    }
    patches
}

/// Cuts along the walls of the domain, and returns the first of their atoms.
fn clip(tets: &mut Tets, bounds: &Bounds) -> AtomIndex {
    let first = tets.atoms.len() as AtomIndex;
    for (axis, (origin, outward)) in
        (0..3).flat_map(|axis| [(axis, (bounds.min, -1.0)), (axis, (bounds.max, 1.0))])
    {
        let wall = Plane { origin, normal: Vector::ith(axis, outward) };
        let index = tets.add_atom(Atom::Plane(wall));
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
    first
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
