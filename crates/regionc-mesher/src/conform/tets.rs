//! A tetrahedral mesh that can be changed locally: each node knows the cells round it.

use regionc_csg::{Atom, Directions, Point, Vector};
use smallvec::SmallVec;

use super::quality::Quality;
use regionc_mesh::NodeIndex;

/// The place of a cell in [`Tets::cells`].
pub(super) type CellIndex = u32;
/// The place of an atom in [`Tets::atoms`]: the geometry's own come first, then walls and guides.
pub(super) type AtomIndex = u32;
pub(super) type Star = SmallVec<[CellIndex; 26]>;
pub(super) type AtomSet = SmallVec<[AtomIndex; 4]>;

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
}

#[derive(Default)]
pub(super) struct Tets {
    pub points: Vec<Point>,
    pub nodes: Vec<Node>,
    pub stars: Vec<Star>,
    pub cells: Vec<Tet>,
    pub atoms: Vec<Atom>,
    pub tolerance: f64,
}

impl Tets {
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

    /// Puts a new node at `point` into an edge. Each cell round it keeps its index for the half at
    /// the edge's first node, and the other halves are added at the end.
    pub(super) fn split(
        &mut self,
        edge @ [a, b]: [NodeIndex; 2],
        point: Point,
        atoms: AtomSet,
    ) -> NodeIndex {
        let size = self.nodes[a as usize].size.midpoint(self.nodes[b as usize].size);
        let middle = self.add_node(point, Node { atoms, size, pinned: false });
        for cell in self.shell(edge) {
            let tet = self.cell(cell);
            self.cells[cell as usize] = tet.replacing(b, middle);
            self.unlink(b, cell);
            self.stars[middle as usize].push(cell);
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

    /// A point on all the atoms, within `reach` of `start`, by Newton's method.
    pub(super) fn project(&self, start: Point, atoms: &[AtomIndex], reach: f64) -> Option<Point> {
        let mut point = start;
        for _ in 0..24 {
            let mut step = Vector::zeros();
            let mut miss = 0.0f64;
            let mut normals = Directions::default();
            for &atom in atoms {
                let (distance, gradient) = self.atoms[atom as usize].measure(&point);
                miss = miss.max(distance.abs());
                if let Some(new) = normals.add(gradient, 1e-5) {
                    step -= new * ((distance + gradient.dot(&step)) / gradient.dot(&new));
                }
            }
            point += step;
            if miss <= self.tolerance || (point - start).norm() > reach {
                return ((point - start).norm() <= reach).then_some(point);
            }
        }
        None
    }
}
