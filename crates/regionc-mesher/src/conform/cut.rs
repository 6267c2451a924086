//! Making the mesh follow one atom.

use rayon::prelude::*;
use regionc_csg::Atom;
use regionc_math::{Point, Sign};
use regionc_mesh::{CellIndex, NodeIndex};
use rustc_hash::FxHashMap;

use super::quality::Quality;
use super::tets::Tets;
use crate::job::AtomIndex;

/// A node is moved onto an atom that crosses one of its edges within this fraction of its length.
const SNAP_FRACTION: f64 = 0.36;
/// It may go this many times as far as that crossing, so as to stay on its other atoms.
const SNAP_DETOUR: f64 = 1.6;
/// A move may bring a cell down to this angle, in degrees.
const SNAP_ANGLE: f64 = 16.0;
/// A node that cannot move counts as on a sheet or a guide that crosses within this fraction of an
/// edge from it. Their planes come from rounded digits, and miss each other by about so much.
pub(super) const ROUNDING: f64 = 1e-5;

/// An edge from a node below the atom to one above.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub edge: [NodeIndex; 2],
    /// How far along it the atom lies.
    pub fraction: f64,
}

/// One cut.
pub(super) struct Cutter<'a> {
    pub tets: &'a mut Tets,
    pub index: AtomIndex,
    pub atom: Atom,
    pub signs: FxHashMap<NodeIndex, Sign>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(tets: &'a mut Tets, index: AtomIndex) -> Self {
        Self { atom: tets.atoms[index as usize].clone(), tets, index, signs: FxHashMap::default() }
    }

    /// Afterwards no part of these cells has nodes on both sides.
    pub(super) fn cut(&mut self, cells: &[CellIndex]) {
        let crossings = self.crossings(cells);
        self.follow(crossings);
    }

    pub(super) fn crossings(&mut self, cells: &[CellIndex]) -> Vec<Crossing> {
        let mut edges = Vec::new();
        for &cell in cells {
            let tet = self.tets.cell(cell);
            let signs = tet.nodes.map(|node| self.sign(node));
            for (below, above) in (0..4)
                .filter(|&k| signs[k] == Sign::Below)
                .flat_map(|k| (0..4).map(move |other| (k, other)))
            {
                if signs[above] == Sign::Above {
                    edges.push([tet.nodes[below], tet.nodes[above]]);
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();
        let crossing = |&edge| Crossing { edge, fraction: self.root(edge) };
        edges.par_iter().with_min_len(512).map(crossing).collect()
    }

    /// Does away with the crossings, by moving a node or splitting the edge.
    pub(super) fn follow(&mut self, crossings: Vec<Crossing>) {
        self.snap_ends(&crossings, |_| true);
        self.split_all(crossings);
    }

    pub(super) fn split_all(&mut self, mut crossings: Vec<Crossing>) {
        // Splitting the longest edges first leaves the better cells.
        crossings.retain(|own| self.crosses(own.edge));
        crossings.sort_by(|a, b| self.tets.length(b.edge).total_cmp(&self.tets.length(a.edge)));
        if matches!(self.atom, Atom::Sheet(_)) || self.tets.is_guide(self.index) {
            for Crossing { edge, fraction } in &crossings {
                let end = edge[usize::from(*fraction > 0.5)];
                // An edge that grazes the sheet crosses it far from an end that is all but on it.
                let gap = self.atom.distance(&self.tets.point(end)).abs();
                if fraction.min(1.0 - fraction) < ROUNDING || gap < ROUNDING * self.tets.size(end) {
                    self.put_on(end);
                }
            }
        }
        for crossing in crossings {
            if self.crosses(crossing.edge) {
                self.split(crossing);
            }
        }
    }

    /// Moves those of the `wanted` nodes that are near a crossing, for the length of its edge. The
    /// nearest go first.
    pub(super) fn snap_ends(&mut self, crossings: &[Crossing], wanted: impl Fn(NodeIndex) -> bool) {
        let mut moves: Vec<_> = crossings
            .iter()
            .map(|&Crossing { edge, fraction: t }| (t.min(1.0 - t), edge, usize::from(t > 0.5)))
            .filter(|&(fraction, edge, end)| fraction < SNAP_FRACTION && wanted(edge[end]))
            .collect();
        moves.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (fraction, edge, end) in moves {
            if self.crosses(edge) {
                self.snap(edge[end], SNAP_DETOUR * fraction * self.tets.length(edge));
            }
        }
    }

    /// The side of a cell that has been cut.
    pub(super) fn side_of(&mut self, cell: CellIndex) -> Sign {
        let tet = self.tets.cell(cell);
        tet.nodes
            .into_iter()
            .map(|node| self.sign(node))
            .find(|&sign| sign != Sign::On)
            .unwrap_or_else(|| {
                let [a, b, c, d] = self.tets.corners(&tet);
                if self.atom.distance(&(a + ((b - a) + (c - a) + (d - a)) / 4.0)) <= 0.0 {
                    Sign::Below
                } else {
                    Sign::Above
                }
            })
    }

    pub(super) fn sign(&mut self, node: NodeIndex) -> Sign {
        if let Some(&known) = self.signs.get(&node) {
            return known;
        }
        let sign = self.atom.sign(&self.tets.point(node), self.tets.tolerance);
        self.signs.insert(node, sign);
        if sign == Sign::On {
            self.put_on(node);
        }
        sign
    }

    pub(super) fn put_on(&mut self, node: NodeIndex) {
        self.signs.insert(node, Sign::On);
        self.tets.put_on(node, self.index);
    }

    pub(super) fn crosses(&self, edge: [NodeIndex; 2]) -> bool {
        edge.iter().all(|node| self.signs[node] != Sign::On)
    }

    /// How far along an edge from below to above the atom lies, by the Illinois method.
    fn root(&self, [below, above]: [NodeIndex; 2]) -> f64 {
        let from = self.tets.point(below);
        let to = self.tets.point(above);
        let mut ends = [(0.0, self.atom.distance(&from)), (1.0, self.atom.distance(&to))];
        let (mut t, mut last_moved) = (0.5, None);
        for _ in 0..60 {
            let [(low, at_low), (high, at_high)] = ends;
            t = Some((low * at_high - high * at_low) / (at_high - at_low))
                .filter(|t| low < *t && *t < high)
                .unwrap_or(low.midpoint(high));
            let distance = self.atom.distance(&(from + (to - from) * t));
            if distance.abs() <= self.tets.tolerance / 16.0 || high - low < 1e-14 {
                break;
            }
            let moved = usize::from(distance > 0.0);
            ends[moved] = (t, distance);
            if last_moved.replace(moved) == Some(moved) {
                ends[1 - moved].1 /= 2.0;
            }
        }
        t
    }

    fn snap(&mut self, node: NodeIndex, reach: f64) {
        let own = &self.tets.nodes[node as usize];
        let start = self.tets.point(node);
        let mut atoms = own.atoms.clone();
        atoms.push(self.index);
        let Some(place) = self.tets.project(start, &atoms, reach).filter(|_| !own.pinned) else {
            return;
        };
        let floor = self
            .tets
            .star_quality(node, &start, Quality::FLAT)
            .scaled(0.8)
            .min(Quality::at(SNAP_ANGLE));
        if self.tets.star_quality(node, &place, floor) > floor {
            self.tets.points[node as usize] = place;
            self.put_on(node);
        }
    }

    fn split(&mut self, Crossing { edge, fraction }: Crossing) {
        let from = self.tets.point(edge[0]);
        let to = self.tets.point(edge[1]);
        let place: Point = from + (to - from) * fraction;
        let mut atoms = self.tets.common_atoms(&edge);
        let is_chord = atoms.iter().any(|&atom| {
            self.tets.atoms[atom as usize].distance(&place).abs() > self.tets.tolerance
        });
        atoms.push(self.index);
        let node = self.tets.split(edge, place, atoms.clone());
        self.signs.insert(node, Sign::On);
        // The edge was a chord of a curved atom. If the node cannot go onto that now, it will later.
        if let Some(exact) =
            is_chord.then(|| self.tets.project(place, &atoms, (to - from).norm() / 2.0)).flatten()
        {
            let floor = self.tets.star_quality(node, &place, Quality::FLAT).scaled(0.1);
            if self.tets.star_quality(node, &exact, floor) > floor {
                self.tets.points[node as usize] = exact;
            }
        }
    }
}
