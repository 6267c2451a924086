//! The working mesh: tetrahedra, with the size at each node and the atoms that it is on.

use std::ops::{Deref, DerefMut};

use regionc_csg::Atom;
use regionc_math::Point;
use regionc_mesh::{CellIndex, Complex, NodeIndex, Simplex};
use smallvec::SmallVec;

use super::quality::Quality;
use crate::job::AtomIndex;
use crate::place::project;
use crate::states::States;

/// While cutting, its tag is the number of its tape; afterwards, that of its pair of labels.
pub(super) type Tet = Simplex<4>;
pub(super) type AtomSet = SmallVec<[AtomIndex; 4]>;

/// An edge under this part of the size, between nodes of a layer, goes across it.
const SPAN: f64 = 0.15;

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
    pub complex: Complex<4>,
    pub nodes: Vec<Node>,
    /// Those of the job, and then the guides.
    pub atoms: Vec<Atom>,
    first_guide: AtomIndex,
    /// Guides that count as surfaces for now, in rising order.
    pub kept_guides: Vec<AtomIndex>,
    pub tolerance: f64,
    /// Of the nodes before this one, those that are on no atom and not pinned have never moved.
    pub regular_nodes: usize,
}

impl Deref for Tets {
    type Target = Complex<4>;

    fn deref(&self) -> &Complex<4> {
        &self.complex
    }
}

impl DerefMut for Tets {
    fn deref_mut(&mut self) -> &mut Complex<4> {
        &mut self.complex
    }
}

impl Tets {
    pub(super) fn new(atoms: Vec<Atom>, tolerance: f64) -> Self {
        let (complex, nodes, kept_guides) = Default::default();
        Self {
            complex,
            nodes,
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
    pub(super) fn quality(&self, tet: &Tet) -> Quality {
        Quality::of(&self.corners(tet))
    }

    pub(super) fn size(&self, node: NodeIndex) -> f64 {
        self.nodes[node as usize].size.into()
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
        self.nodes.push(node);
        self.add_point(point)
    }

    /// Puts a new node at `point` into an edge, as [`Complex::split_at`] does.
    pub(super) fn split(
        &mut self,
        edge: [NodeIndex; 2],
        point: Point,
        atoms: AtomSet,
    ) -> NodeIndex {
        let [first, second] = edge.map(|node| &self.nodes[node as usize]);
        let (size, excuse) = (first.size.midpoint(second.size), first.excuse.zip(second.excuse));
        let excuse = excuse.map(|(first, second)| first.max(second));
        let middle = self.add_node(point, Node { atoms, size, pinned: false, excuse });
        self.split_at(edge, middle);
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
