//! A tetrahedral mesh that can be changed locally: each node knows the cells round it.

use regionc_csg::{Atom, Point};
use smallvec::SmallVec;

use super::quality::Quality;
use crate::job::AtomIndex;
use crate::place::project;
use crate::states::States;
use regionc_mesh::NodeIndex;

/// The place of a cell in [`Tets::cells`].
pub(super) type CellIndex = u32;
pub(super) type Star = SmallVec<[CellIndex; 26]>;
pub(super) type AtomSet = SmallVec<[AtomIndex; 4]>;

/// An edge under this part of the size, between nodes of a layer, goes across it.
const SPAN: f64 = 0.15;

pub(super) const EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

#[derive(Clone, Copy, Debug)]
pub(super) struct Tet {
    /// In an order that gives a positive volume.
    pub nodes: [NodeIndex; 4],
    /// While cutting, the number of its tape; afterwards, that of its pair of labels.
    pub tag: u32,
}

impl Tet {
    const REMOVED: u32 = u32::MAX;

    pub(super) fn is_removed(&self) -> bool {
        self.tag == Self::REMOVED
    }

    #[inline]
    pub(super) fn has(&self, node: NodeIndex) -> bool {
        self.nodes.contains(&node)
    }

    #[inline]
    pub(super) fn replacing(self, old: NodeIndex, new: NodeIndex) -> Self {
        Self { nodes: self.nodes.map(|node| if node == old { new } else { node }), ..self }
    }

    /// The nodes of the face opposite to one of them.
    pub(super) fn face_without(&self, node: NodeIndex) -> [NodeIndex; 3] {
        let own = self.nodes.iter().position(|&own| own == node).unwrap_or(3);
        [0, 1, 2].map(|k| self.nodes[k + usize::from(k >= own)])
    }

    pub(super) fn edges(&self) -> [[NodeIndex; 2]; 6] {
        EDGES.map(|edge| edge.map(|corner| self.nodes[corner]))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    /// The atoms that it has been put on.
    pub atoms: AtomSet,
    /// The wanted length of its edges.
    pub size: f32,
    /// Whether it marks a tip or a corner, or the outside of the lattice, and must stay.
    pub pinned: bool,
    /// In a thin layer or a sleeve, the quality that its cells can be expected to have. It is left
    /// where it is unless they are worse.
    pub excuse: Option<f32>,
}

pub(super) struct Tets {
    pub points: Vec<Point>,
    pub nodes: Vec<Node>,
    pub stars: Vec<Star>,
    pub cells: Vec<Tet>,
    /// Those of the job, and then the guides.
    pub atoms: Vec<Atom>,
    first_guide: AtomIndex,
    /// Guides that count as surfaces for now, in rising order.
    pub kept_guides: Vec<AtomIndex>,
    pub tolerance: f64,
    /// Of the nodes before this one, those that are on no atom and not pinned have never moved.
    pub regular_nodes: usize,
}

impl Tets {
    pub(super) fn new(atoms: Vec<Atom>, tolerance: f64) -> Self {
        let (points, nodes, stars, cells, kept_guides) = Default::default();
        Self {
            points,
            nodes,
            stars,
            cells,
            kept_guides,
            first_guide: atoms.len() as AtomIndex,
            atoms,
            tolerance,
            regular_nodes: 0,
        }
    }

    /// Whether an atom only serves to place nodes, and bounds nothing.
    pub(super) fn is_guide(&self, atom: AtomIndex) -> bool {
        atom >= self.first_guide
    }

    /// The atoms other than guides that all the nodes are on.
    pub(super) fn common_surfaces(&self, nodes: &[NodeIndex]) -> AtomSet {
        let mut atoms = self.common_atoms(nodes);
        atoms.retain(|atom| !self.is_guide(*atom) || self.kept_guides.binary_search(atom).is_ok());
        atoms
    }

    pub(super) fn put_on(&mut self, node: NodeIndex, atom: AtomIndex) {
        let atoms = &mut self.nodes[node as usize].atoms;
        if !atoms.contains(&atom) {
            atoms.push(atom);
        }
    }

    /// Whether a cell is flat or long for a reason: all its nodes have an excuse, or it spans a layer.
    pub(super) fn is_stretched(&self, tet: &Tet) -> bool {
        let node = |node: NodeIndex| &self.nodes[node as usize];
        let spans = |edge @ [a, b]: [NodeIndex; 2]| {
            edge.iter().all(|&end| node(end).excuse.is_some())
                && node(a).atoms != node(b).atoms
                && self.length(edge) < SPAN * self.size(a)
        };
        match tet.nodes.iter().filter(|&&own| node(own).excuse.is_some()).count() {
            0 | 1 => false,
            count => count == 4 || tet.edges().into_iter().any(spans),
        }
    }

    /// The cells that may be other than the lattice or its bisection made them, in rising order.
    pub(super) fn disturbed_cells(&self) -> Vec<CellIndex> {
        let mut marks = vec![false; self.cells.len()];
        for (index, (node, star)) in self.nodes.iter().zip(&self.stars).enumerate() {
            if index >= self.regular_nodes || node.pinned || !node.atoms.is_empty() {
                star.iter().for_each(|&cell| marks[cell as usize] = true);
            }
        }
        (0..).zip(marks).filter_map(|(cell, mark)| mark.then_some(cell)).collect()
    }

    /// Those that have not been removed.
    pub(super) fn live_cells(&self) -> Vec<CellIndex> {
        (0..self.cells.len() as CellIndex).filter(|&cell| !self.cell(cell).is_removed()).collect()
    }

    /// Gives each cell the tag that `new` has for its own.
    pub(super) fn retag(&mut self, new: &[u32]) {
        for tet in self.cells.iter_mut().filter(|tet| !tet.is_removed()) {
            tet.tag = new[tet.tag as usize];
        }
    }

    /// Removes the cells whose state is that of no zone.
    pub(super) fn remove_outside(&mut self) {
        for cell in 0..self.cells.len() as CellIndex {
            if self.cell(cell).tag == States::OUTSIDE {
                self.remove_cell(cell);
            }
        }
    }

    #[inline]
    pub(super) fn point(&self, node: NodeIndex) -> Point {
        self.points[node as usize]
    }

    #[inline]
    pub(super) fn cell(&self, cell: CellIndex) -> Tet {
        self.cells[cell as usize]
    }

    #[inline]
    pub(super) fn corners(&self, tet: &Tet) -> [Point; 4] {
        tet.nodes.map(|node| self.point(node))
    }

    #[inline]
    pub(super) fn quality(&self, tet: &Tet) -> Quality {
        Quality::of(&self.corners(tet))
    }

    pub(super) fn ends(&self, edge: [NodeIndex; 2]) -> [Point; 2] {
        edge.map(|node| self.point(node))
    }

    pub(super) fn length(&self, [a, b]: [NodeIndex; 2]) -> f64 {
        (self.point(a) - self.point(b)).norm()
    }

    pub(super) fn size(&self, node: NodeIndex) -> f64 {
        self.nodes[node as usize].size.into()
    }

    pub(super) fn star(&self, node: NodeIndex) -> impl Iterator<Item = Tet> + Clone {
        self.stars[node as usize].iter().map(|&cell| self.cell(cell))
    }

    /// The cells round an edge, in no order.
    pub(super) fn shell(&self, [a, b]: [NodeIndex; 2]) -> Star {
        self.stars[a as usize].iter().copied().filter(|&cell| self.cell(cell).has(b)).collect()
    }

    /// The cell across the face of `cell` that has the given nodes.
    pub(super) fn across(&self, cell: CellIndex, [a, b, c]: [NodeIndex; 3]) -> Option<CellIndex> {
        self.stars[a as usize]
            .iter()
            .copied()
            .find(|&other| other != cell && self.cell(other).has(b) && self.cell(other).has(c))
    }

    /// The worst quality round `node` if it were at `place`. Once that is below `floor`, it stops.
    pub(super) fn star_quality(&self, node: NodeIndex, place: &Point, floor: Quality) -> Quality {
        let mut worst = Quality::BEST;
        for tet in self.star(node) {
            worst = worst.min(Quality::of(
                &tet.nodes.map(|other| if other == node { *place } else { self.point(other) }),
            ));
            if worst < floor {
                break;
            }
        }
        worst
    }

    pub(super) fn add_atom(&mut self, atom: Atom) -> AtomIndex {
        self.atoms.push(atom);
        self.atoms.len() as AtomIndex - 1
    }

    pub(super) fn add_node(&mut self, point: Point, node: Node) -> NodeIndex {
        self.points.push(point);
        self.nodes.push(node);
        self.stars.push(Star::new());
        self.points.len() as NodeIndex - 1
    }

    pub(super) fn add_cell(&mut self, tet: Tet) -> CellIndex {
        let cell = self.cells.len() as CellIndex;
        self.cells.push(tet);
        for node in tet.nodes {
            self.stars[node as usize].push(cell);
        }
        cell
    }

    pub(super) fn remove_cell(&mut self, cell: CellIndex) {
        for node in self.cell(cell).nodes {
            self.unlink(node, cell);
        }
        self.cells[cell as usize].tag = Tet::REMOVED;
    }

    /// Puts a removed cell back.
    pub(super) fn restore_cell(&mut self, cell: CellIndex, tet: Tet) {
        self.cells[cell as usize] = tet;
        for node in tet.nodes {
            self.stars[node as usize].push(cell);
        }
    }

    fn unlink(&mut self, node: NodeIndex, cell: CellIndex) {
        let star = &mut self.stars[node as usize];
        if let Some(place) = star.iter().position(|&other| other == cell) {
            star.swap_remove(place);
        }
    }

    /// Gives a cell the node `new` in place of `old`.
    pub(super) fn rewire(&mut self, cell: CellIndex, old: NodeIndex, new: NodeIndex) {
        self.cells[cell as usize] = self.cell(cell).replacing(old, new);
        self.unlink(old, cell);
        self.stars[new as usize].push(cell);
    }

    /// Puts a new node at `point` into an edge. Each cell round it keeps its index for the half at
    /// the edge's first node, and the other halves are added at the end.
    pub(super) fn split(
        &mut self,
        edge @ [a, b]: [NodeIndex; 2],
        point: Point,
        atoms: AtomSet,
    ) -> NodeIndex {
        let [first, second] = edge.map(|node| &self.nodes[node as usize]);
        let (size, excuse) = (first.size.midpoint(second.size), first.excuse.zip(second.excuse));
        let excuse = excuse.map(|(first, second)| first.max(second));
        let middle = self.add_node(point, Node { atoms, size, pinned: false, excuse });
        for cell in self.shell(edge) {
            let tet = self.cell(cell);
            self.rewire(cell, b, middle);
            self.add_cell(tet.replacing(a, middle));
        }
        middle
    }

    /// The atoms that all the nodes are on.
    pub(super) fn common_atoms(&self, nodes: &[NodeIndex]) -> AtomSet {
        let is_common = |atom: &AtomIndex| {
            nodes[1..].iter().all(|&node| self.nodes[node as usize].atoms.contains(atom))
        };
        self.nodes[nodes[0] as usize].atoms.iter().copied().filter(is_common).collect()
    }

    /// A point on all the atoms, within `reach` of `start`.
    pub(super) fn project(&self, start: Point, atoms: &[AtomIndex], reach: f64) -> Option<Point> {
        project(start, atoms.iter().map(|&atom| &self.atoms[atom as usize]), self.tolerance, reach)
    }
}
