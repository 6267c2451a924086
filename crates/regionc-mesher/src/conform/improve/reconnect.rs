//! Changes of connectivity: collapsing an edge, removing one by flips, and flipping a face.

use regionc_mesh::{CellIndex, NodeIndex, Star};
use smallvec::SmallVec;

use super::Improver;
use super::change::{Change, Kind};
use super::faces::atoms_of;
use crate::conform::quality::Quality;
use crate::conform::tets::{Node, Tet};

/// A change must raise the quality by this factor.
const GAIN: f64 = 1.02;

impl Improver<'_> {
    /// Makes the best change that does away with a cell, if there is one.
    pub(super) fn reconnect(&mut self, cell: CellIndex) -> bool {
        let tet = self.tets.cell(cell);
        let mut changes = Vec::new();
        for node in tet.nodes {
            changes.extend(self.flip(cell, node));
            if self.is_held(node) {
                continue;
            }
            let floor = self.worst(&self.tets.stars[node as usize]).scaled(GAIN);
            changes.extend(
                tet.nodes
                    .into_iter()
                    .filter(|&other| other != node)
                    .filter_map(|other| self.collapse([node, other], floor)),
            );
        }
        for edge in tet.edges().into_iter().filter(|&edge| !self.is_held_edge(edge)) {
            let shell = self.tets.shell(edge);
            let floor = self.worst(&shell).scaled(GAIN);
            changes.extend(
                self.tets
                    .ring(edge, &shell)
                    .into_iter()
                    .filter_map(|apex| self.fan(edge, &shell, apex, floor)),
            );
        }
        self.make_best(changes)
    }

    pub(super) fn collapse_short(&mut self, [a, b]: [NodeIndex; 2]) {
        if !self.tets.shell([a, b]).is_empty() {
            let floor = |node: NodeIndex| {
                self.worst(&self.tets.stars[node as usize]).min(Quality::at(22.0))
            };
            self.make_best(
                [[a, b], [b, a]]
                    .into_iter()
                    .filter_map(|edge| self.collapse(edge, floor(edge[0])))
                    .collect(),
            );
        }
    }

    /// Tries changes that are bad at first and good once a node has been smoothed: a new node in an
    /// edge of the cell, or two of its nodes made one.
    pub(super) fn insert_or_merge(&mut self, cell: CellIndex) {
        let mut edges = self.tets.cell(cell).edges();
        edges.sort_by(|&a, &b| self.tets.length(a).total_cmp(&self.tets.length(b)));
        if edges[..3].iter().any(|&[a, b]| self.merge([a, b]) || self.merge([b, a])) {
            return;
        }
        for edge in edges.into_iter().rev() {
            if self.insert(edge) {
                return;
            }
        }
    }

    fn merge(&mut self, edge @ [from, to]: [NodeIndex; 2]) -> bool {
        let before = self
            .worst(&self.tets.stars[from as usize])
            .min(self.worst(&self.tets.stars[to as usize]));
        let Some(change) =
            self.collapse(edge, Quality::FLAT).filter(|change| self.is_allowed(change))
        else {
            return false;
        };
        self.keep_if_smoothing_helps(&change.old, &change.new, to, before)
    }

    fn insert(&mut self, edge @ [a, b]: [NodeIndex; 2]) -> bool {
        let is_short = self.tets.length(edge) < 0.4 * self.tets.size(a).min(self.tets.size(b));
        if is_short || self.is_held_edge(edge) {
            return false;
        }
        let shell = self.tets.shell(edge);
        let mut faces = self.interfaces().around(a);
        faces.retain(|face| face.others.contains(&b));
        let atoms = atoms_of(&faces);
        let middle = self.tets.point(a) + (self.tets.point(b) - self.tets.point(a)) / 2.0;
        let Some(place) = self.tets.project(middle, &atoms, self.tets.length(edge) / 3.0) else {
            return false;
        };
        let atoms = if faces.is_empty() { atoms } else { self.tets.common_atoms(&edge) };
        let node = self.tets.add_node(
            place,
            Node { atoms, size: self.tets.nodes[a as usize].size, ..Node::default() },
        );
        let new: Vec<_> = shell
            .iter()
            .flat_map(|&cell| edge.map(|end| self.tets.cell(cell).replacing(end, node)))
            .collect();
        new.iter().all(|tet| self.tets.quality(tet) > Quality::FLAT)
            && self.keep_if_smoothing_helps(&shell, &new, node, self.worst(&shell))
    }

    /// Replaces cells, smooths a node, and takes it all back unless its cells are better than `before`.
    fn keep_if_smoothing_helps(
        &mut self,
        old: &[CellIndex],
        new: &[Tet],
        node: NodeIndex,
        before: Quality,
    ) -> bool {
        let (saved, first_new): (Vec<_>, _) =
            (old.iter().map(|&cell| self.tets.cell(cell)).collect(), self.tets.cells.len());
        for &cell in old {
            self.tets.remove_cell(cell);
        }
        for &tet in new {
            self.tets.add_cell(tet);
        }
        let start = self.tets.point(node);
        let place = self.better_place(node).unwrap_or(start);
        let helps = self.tets.star_quality(node, &place, before) > before.scaled(1.1);
        if helps {
            self.tets.points[node as usize] = place;
            self.mark(self.tets.star(node).flat_map(|tet| tet.nodes).collect::<Vec<_>>());
        } else {
            for cell in first_new..self.tets.cells.len() {
                self.tets.remove_cell(cell as CellIndex);
            }
            self.tets.cells.truncate(first_new);
            for (&cell, tet) in old.iter().zip(saved) {
                self.tets.restore_cell(cell, tet);
            }
        }
        helps
    }

    fn worst(&self, cells: &[CellIndex]) -> Quality {
        cells
            .iter()
            .map(|&cell| self.tets.quality(&self.tets.cell(cell)))
            .fold(Quality::BEST, Quality::min)
    }

    /// The change to the `new` cells, if all are better than `floor`.
    fn rated(
        &self,
        old: &Star,
        new: impl Iterator<Item = Tet>,
        floor: Quality,
        kind: Kind,
    ) -> Option<Change> {
        let (mut kept, mut quality) = (SmallVec::new(), Quality::BEST);
        for tet in new {
            quality =
                Some(quality.min(self.tets.quality(&tet))).filter(|&quality| quality > floor)?;
            kept.push(tet);
        }
        Some(Change { old: old.clone(), new: kept, quality, kind })
    }

    fn collapse(&self, edge @ [from, to]: [NodeIndex; 2], floor: Quality) -> Option<Change> {
        let own = &self.tets.nodes[from as usize];
        let other = &self.tets.nodes[to as usize];
        if own.pinned
            || self.is_held(from)
            || (other.atoms.is_empty() && !self.interfaces().around(from).is_empty())
        {
            return None;
        }
        let new =
            self.tets.star(from).filter(|tet| !tet.has(to)).map(|tet| tet.replacing(from, to));
        self.rated(&self.tets.stars[from as usize], new, floor, Kind::Collapse(edge))
    }

    /// As if the edge were split, and the new node collapsed into `apex`.
    fn fan(
        &self,
        edge: [NodeIndex; 2],
        shell: &Star,
        apex: NodeIndex,
        floor: Quality,
    ) -> Option<Change> {
        self.rated(shell, self.tets.fan(edge, shell, apex), floor, Kind::Fan(edge, apex))
    }

    /// Two cells become three, across the face opposite to `apex`.
    fn flip(&self, cell: CellIndex, apex: NodeIndex) -> Option<Change> {
        let tet = self.tets.cell(cell);
        let face = tet.face_without(apex);
        if face.iter().all(|&node| self.is_held(node)) {
            return None;
        }
        let other =
            self.tets.across(cell, face).filter(|&other| self.tets.cell(other).tag == tet.tag)?;
        let far = self.tets.cell(other).nodes.into_iter().find(|node| !face.contains(node))?;
        let old = Star::from_slice(&[cell, other]);
        self.rated(&old, tet.flipped(apex, far), self.worst(&old).scaled(GAIN), Kind::Flip)
    }

    fn make_best(&mut self, mut changes: Vec<Change>) -> bool {
        changes.sort_by(|a, b| b.quality.0.total_cmp(&a.quality.0));
        let Some(change) = changes.into_iter().find(|change| self.is_allowed(change)) else {
            return false;
        };
        for &cell in &change.old {
            self.tets.remove_cell(cell);
        }
        for &tet in &change.new {
            self.tets.add_cell(tet);
        }
        self.mark(change.new.iter().flat_map(|tet| tet.nodes));
        true
    }
}
