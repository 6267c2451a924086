//! Thin layers with matching triangles on their two sides.
//!
//! A node that is held on one atom cannot move to a second that runs close beside it. It is doubled
//! instead. The cells on that side go with the copy, and a new cell stands on each triangle that they
//! leave. When all three nodes of a triangle have been doubled, its three cells make a prism. The
//! chords of the two sides then stray together, so the layer has its volume however thin it is.

use rayon::prelude::*;
use regionc_csg::Atom;
use regionc_math::{Point, Sign, Vector};
use regionc_mesh::{CellIndex, NodeIndex, Star};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::cut::{Crossing, Cutter, ROUNDING};
use super::quality::Quality;
use super::tets::{AtomSet, Node, Tet};
use crate::place::{between, normal};

/// Atoms run side by side where the cosine between them is above this. Planes are cut exactly in any
/// case, so two of them must be nearer to parallel.
const PARALLEL: f64 = 0.95;
const PARALLEL_PLANES: f64 = 0.9999;
/// A layer is thin under this part of the size, or under so many sags of the chords on it.
const THIN: f64 = 0.12;
const SAGS: f64 = 10.0;
/// It never is above this part of the size, where the copy would have no room.
const THICKEST: f64 = 0.5;
/// The sine of the worst angle in a layer is about this many times its thickness over the size.
const LEAST_SINE: f64 = 0.12;
/// A new cell's height must be this part of the layer's thickness, and a cell that goes with the copy
/// must keep this part of its own.
const LEAST_HEIGHT: f64 = 0.2;
const LEAST_KEPT: f64 = 0.02;

/// A node to be doubled.
pub(super) struct Lift {
    node: NodeIndex,
    /// The atoms that it is on and that the copy leaves.
    holders: AtomSet,
    /// About where the copy goes, from the node.
    step: Vector,
}

impl Cutter<'_> {
    /// The nodes across a thin layer from the atom.
    pub(super) fn lifts(&self, crossings: &[Crossing]) -> Vec<Lift> {
        let tets = &*self.tets;
        let ends = crossings.iter().flat_map(|own| {
            let place = between(tets.ends(own.edge), own.fraction);
            own.edge.map(|node| (node, (place - tets.point(node)).norm(), place))
        });
        let mut ends: Vec<_> =
            ends.filter(|end| !tets.nodes[end.0 as usize].atoms.is_empty()).collect();
        ends.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        ends.dedup_by_key(|end| end.0);
        ends.par_iter()
            .with_min_len(256)
            .filter_map(|&(node, _, place)| self.lift_of(node, place))
            .collect()
    }

    /// `place` is the node's nearest crossing.
    fn lift_of(&self, node: NodeIndex, place: Point) -> Option<Lift> {
        let tets = &*self.tets;
        let (point, size, direction) =
            (tets.point(node), tets.size(node), normal(&self.atom, &place));
        let gap = direction.dot(&(place - point));
        let least = if matches!(self.atom, Atom::Sheet(_)) { ROUNDING * size } else { 0.0 };
        if gap.abs() > THICKEST * size || gap.abs() <= least {
            return None;
        }
        let mut holders = tets.nodes[node as usize].atoms.clone();
        holders.retain(|atom| {
            let holder = &tets.atoms[*atom as usize];
            let are_planes = matches!((holder, &self.atom), (Atom::Plane(_), Atom::Plane(_)));
            normal(holder, &point).dot(&direction).abs()
                > if are_planes { PARALLEL_PLANES } else { PARALLEL }
        });
        let holder = *holders.first()?;
        let sags = tets.star(node).flat_map(|tet| tet.nodes).filter_map(|other| {
            let is_on = other != node && tets.nodes[other as usize].atoms.contains(&holder);
            is_on.then(|| {
                tets.atoms[holder as usize].distance(&between(tets.ends([node, other]), 0.5)).abs()
            })
        });
        let is_in_sleeve = tets.nodes[node as usize].excuse == Some(0.0);
        let is_thin = is_in_sleeve || tets.is_guide(holder) || gap.abs() < THIN * size || { sags }
            .any(|sag| gap.abs() < SAGS * sag);
        is_thin.then_some(Lift { node, holders, step: direction * gap })
    }

    /// Doubles the nodes of thin layers, and leaves the crossings that remain.
    pub(super) fn build_layers(&mut self, crossings: &mut Vec<Crossing>) {
        let mut failed = FxHashSet::default();
        // A layer may lie on either side of the atom, and the atom on both sides of a node.
        for _ in 0..3 {
            let mut lifts = self.lifts(crossings);
            lifts.retain(|lift| !failed.contains(&lift.node));
            let below = lifts.iter().filter(|lift| self.signs[&lift.node] == Sign::Below).count();
            let side = if 2 * below >= lifts.len() { Sign::Below } else { Sign::Above };
            lifts.retain(|lift| self.signs[&lift.node] == side);
            if lifts.is_empty() {
                return;
            }
            // Where the layer pinches out, a node can slide to the line in which its sides meet.
            let thin: FxHashSet<_> = lifts.iter().map(|lift| lift.node).collect();
            let mut along = crossings.clone();
            along.retain(|own| !self.tets.common_atoms(&own.edge).is_empty());
            self.snap_ends(&along, |node| thin.contains(&node));
            for lift in lifts {
                if self.signs[&lift.node] == side && self.double(&lift).is_none() {
                    failed.insert(lift.node);
                }
            }
            crossings.retain(|&Crossing { edge: edge @ [a, b], .. }| {
                self.crosses(edge) && self.tets.star(a).any(|tet| tet.has(b))
            });
        }
    }

    fn double(&mut self, lift @ &Lift { node, step, .. }: &Lift) -> Option<()> {
        let start = self.tets.point(node);
        let mut atoms = self.tets.nodes[node as usize].atoms.clone();
        atoms.retain(|atom| !lift.holders.contains(atom));
        atoms.push(self.index);
        let reach = (3.0 * step.norm()).max(THIN * self.tets.size(node));
        let place = self.tets.project(start + step, &atoms, reach)?;

        // The copy takes the cells with an edge that crosses the atom on its side of the holder.
        let holder = self.tets.atoms[lift.holders[0] as usize].clone();
        let (side, toward) = (self.sign(node), holder.sign(&place, 0.0));
        let mut others: SmallVec<[_; 128]> =
            self.tets.star(node).flat_map(|tet| tet.nodes).collect();
        others.sort_unstable();
        others.dedup();
        others.retain(|&mut other| {
            self.sign(other) == -side
                && !self.tets.nodes[other as usize]
                    .atoms
                    .iter()
                    .any(|own| lift.holders.contains(own))
                && holder.sign(&self.tets.point(other), 0.0) == toward
        });
        let mut going = self.tets.stars[node as usize].clone();
        going.retain(|cell| others.iter().any(|&other| self.tets.cell(*cell).has(other)));
        let standing = self.outline(lift, &atoms, &place, &mut going)?;
        let has_room = |&cell: &CellIndex| {
            let tet = self.tets.cell(cell);
            self.height(&tet, node, &place) > LEAST_KEPT * self.height(&tet, node, &start)
        };
        if standing.is_empty() || !going.iter().all(has_room) {
            return None;
        }

        let own = &mut self.tets.nodes[node as usize];
        let excuse = (LEAST_SINE * (place - start).norm() / f64::from(own.size)).powi(2) as f32;
        let excuse = Some(own.excuse.map_or(excuse, |old| if old > 0.0 { excuse } else { old }));
        own.excuse = own.excuse.into_iter().chain(excuse).reduce(f32::min);
        let copy = Node { atoms, size: own.size, pinned: false, excuse };
        let copy = self.tets.add_node(place, copy);
        self.signs.insert(copy, Sign::On);
        for cell in going {
            self.tets.rewire(cell, node, copy);
        }
        for (tet, apex) in standing {
            self.tets.add_cell(tet.replacing(apex, copy));
        }
        Some(())
    }

    /// Adds to the cells that are `going` with the copy, until a good cell can stand on each triangle
    /// that they leave. Returns the cell on each such triangle, and its fourth node.
    fn outline(
        &self,
        Lift { node, holders, step }: &Lift,
        atoms: &AtomSet,
        place: &Point,
        going: &mut Star,
    ) -> Option<Vec<(Tet, NodeIndex)>> {
        let tets = &*self.tets;
        let mut standing = Vec::new();
        let mut next = 0;
        while let Some(&cell) = going.get(next) {
            let tet = tets.cell(cell);
            next += 1;
            for apex in tet.face_without(*node) {
                let face = tet.face_without(apex);
                let common = tets.common_atoms(&face);
                let other = tets.across(cell, face);
                let is_left = common.iter().any(|atom| holders.contains(atom));
                let is_kept = !is_left && common.iter().any(|atom| atoms.contains(atom));
                let is_interface =
                    is_left && other.is_none_or(|other| tets.cell(other).tag != tet.tag);
                let least = step.norm() * if is_interface { LEAST_KEPT } else { LEAST_HEIGHT };
                match other {
                    _ if !is_kept && self.height(&tet, apex, place) > least => {
                        standing.push((tet, apex, other, is_interface));
                    }
                    _ if is_interface => return None,
                    Some(other) if !going.contains(&other) => going.push(other),
                    None if !is_kept => return None,
                    _ => {}
                }
            }
        }
        let is_inner = |other: Option<CellIndex>| other.is_some_and(|other| going.contains(&other));
        if standing.iter().any(|own| own.3 && is_inner(own.2)) {
            return None;
        }
        Some(
            standing.into_iter().filter(|own| !is_inner(own.2)).map(|own| (own.0, own.1)).collect(),
        )
    }

    /// The height that a cell would have over the face opposite to `node`, if that were at `place`.
    /// It is 0 if the cell would be flat or inverted.
    fn height(&self, tet: &Tet, node: NodeIndex, place: &Point) -> f64 {
        let corners = tet.nodes.map(|own| if own == node { *place } else { self.tets.point(own) });
        let [a, b, c] = tet.face_without(node).map(|own| self.tets.point(own));
        let height = (b - a).cross(&(c - a)).normalize().dot(&(place - a)).abs();
        if Quality::of(&corners) > Quality::FLAT { height } else { 0.0 }
    }
}
