//! A simplicial complex of triangles or tetrahedra that can be edited locally.
//!
//! Its only adjacency is the *star* of each node: the cells that have it. The *shell* of an edge is
//! the cells that have both its ends, and its *ring* is their other nodes (the edge's link).

use regionc_math::Point;
use smallvec::SmallVec;

use crate::NodeIndex;

/// The place of a cell in [`Complex::cells`].
pub type CellIndex = u32;
/// The cells round a node or an edge, in no order.
pub type Star = SmallVec<[CellIndex; 26]>;

/// The corners at the ends of a tetrahedron's edges.
const TET_EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

/// A triangle or a tetrahedron, by the number of its nodes.
#[derive(Clone, Copy, Debug)]
pub struct Simplex<const N: usize> {
    /// Its nodes, in an order that gives it a positive size.
    pub nodes: [NodeIndex; N],
    /// A number for the caller's use, which cells made from this one inherit. `u32::MAX` is
    /// reserved for removed cells.
    pub tag: u32,
}

impl<const N: usize> Simplex<N> {
    const REMOVED: u32 = u32::MAX;

    /// Whether its place in the list is vacant.
    #[inline]
    pub fn is_removed(&self) -> bool {
        self.tag == Self::REMOVED
    }

    /// Whether `node` is one of its corners.
    #[inline]
    pub fn has(&self, node: NodeIndex) -> bool {
        self.nodes.contains(&node)
    }

    /// The same cell with the node `new` in place of `old`.
    #[inline]
    pub fn replacing(self, old: NodeIndex, new: NodeIndex) -> Self {
        Self { nodes: self.nodes.map(|node| if node == old { new } else { node }), ..self }
    }

    /// The ends of each edge.
    pub(crate) fn pairs(self) -> impl Iterator<Item = [NodeIndex; 2]> {
        TET_EDGES
            .into_iter()
            .filter(|edge| edge[1] < N)
            .map(move |edge| edge.map(|k| self.nodes[k]))
    }

    /// The nodes of the side opposite to `node`.
    pub(crate) fn without(self, node: NodeIndex) -> SmallVec<[NodeIndex; 3]> {
        self.nodes.into_iter().filter(|&other| other != node).collect()
    }

    /// The cells that a 2-2 or 2-3 flip makes of this one and its neighbour across the side
    /// opposite to `apex`. `far` is the neighbour's other node, and the new cells share the edge
    /// from `apex` to it.
    pub fn flipped(self, apex: NodeIndex, far: NodeIndex) -> impl Iterator<Item = Self> {
        let side = self.nodes.into_iter().filter(move |&node| node != apex);
        side.map(move |node| self.replacing(node, far))
    }
}

impl Simplex<4> {
    /// The nodes of the face opposite to one of them.
    #[inline]
    pub fn face_without(&self, node: NodeIndex) -> [NodeIndex; 3] {
        let corner = self.nodes.iter().position(|&other| other == node).unwrap_or(3);
        [0, 1, 2].map(|k| self.nodes[k + usize::from(k >= corner)])
    }

    /// The ends of each edge.
    #[inline]
    pub fn edges(&self) -> [[NodeIndex; 2]; 6] {
        TET_EDGES.map(|edge| edge.map(|corner| self.nodes[corner]))
    }
}

/// A mesh of simplices with `N` nodes each.
#[derive(Debug, Default)]
pub struct Complex<const N: usize> {
    /// The position of each node.
    pub points: Vec<Point>,
    /// The live cells round each node.
    pub stars: Vec<Star>,
    /// The cells. A removed cell leaves a vacant place, so that indices stay valid.
    pub cells: Vec<Simplex<N>>,
}

impl<const N: usize> Complex<N> {
    /// Where a node is.
    #[inline]
    pub fn point(&self, node: NodeIndex) -> Point {
        self.points[node as usize]
    }

    /// The cell at an index.
    #[inline]
    pub fn cell(&self, cell: CellIndex) -> Simplex<N> {
        self.cells[cell as usize]
    }

    /// Where a cell's nodes are.
    #[inline]
    pub fn corners(&self, cell: &Simplex<N>) -> [Point; N] {
        cell.nodes.map(|node| self.point(node))
    }

    /// Where an edge's nodes are.
    #[inline]
    pub fn ends(&self, edge: [NodeIndex; 2]) -> [Point; 2] {
        edge.map(|node| self.point(node))
    }

    /// The length of an edge.
    #[inline]
    pub fn length(&self, [a, b]: [NodeIndex; 2]) -> f64 {
        (self.point(a) - self.point(b)).norm()
    }

    /// The cells that have not been removed.
    pub fn live_cells(&self) -> Vec<CellIndex> {
        (0..self.cells.len() as CellIndex).filter(|&cell| !self.cell(cell).is_removed()).collect()
    }

    /// The cells round a node.
    #[inline]
    pub fn star(&self, node: NodeIndex) -> impl Iterator<Item = Simplex<N>> + Clone {
        regionc_diagnostic::checkpoint();
        self.stars[node as usize].iter().map(|&cell| self.cell(cell))
    }

    /// The cells round an edge.
    pub fn shell(&self, [a, b]: [NodeIndex; 2]) -> Star {
        self.stars[a as usize].iter().copied().filter(|&cell| self.cell(cell).has(b)).collect()
    }

    /// The nodes round an edge that has this `shell`.
    pub fn ring(&self, edge: [NodeIndex; 2], shell: &[CellIndex]) -> SmallVec<[NodeIndex; 16]> {
        let nodes = shell.iter().flat_map(|&cell| self.cell(cell).nodes);
        let mut ring: SmallVec<_> = nodes.filter(|node| !edge.contains(node)).collect();
        ring.sort_unstable();
        ring.dedup();
        ring
    }

    /// The cell across the side of `cell` that has the given nodes.
    #[inline]
    pub fn across(&self, cell: CellIndex, side: impl AsRef<[NodeIndex]>) -> Option<CellIndex> {
        let (first, rest) = side.as_ref().split_first()?;
        let has_side = |other: CellIndex| rest.iter().all(|&node| self.cell(other).has(node));
        self.stars[*first as usize].iter().copied().find(|&other| other != cell && has_side(other))
    }

    /// The cells that would fill an edge's `shell` if it were split, and the new node collapsed into
    /// `apex`.
    pub fn fan(
        &self,
        edge: [NodeIndex; 2],
        shell: &[CellIndex],
        apex: NodeIndex,
    ) -> impl Iterator<Item = Simplex<N>> {
        let far = shell.iter().map(|&cell| self.cell(cell)).filter(move |cell| !cell.has(apex));
        far.flat_map(move |cell| edge.map(|end| cell.replacing(end, apex)))
    }

    /// Adds a node that is in no cell yet.
    pub fn add_point(&mut self, point: Point) -> NodeIndex {
        self.points.push(point);
        self.stars.push(Star::new());
        self.points.len() as NodeIndex - 1
    }

    /// Adds a cell at the end.
    #[inline]
    pub fn add_cell(&mut self, new: Simplex<N>) -> CellIndex {
        regionc_diagnostic::checkpoint();
        let cell = self.cells.len() as CellIndex;
        self.cells.push(new);
        for node in new.nodes {
            self.stars[node as usize].push(cell);
        }
        cell
    }

    /// Leaves a cell's place vacant.
    pub fn remove_cell(&mut self, cell: CellIndex) {
        for node in self.cell(cell).nodes {
            self.unlink(node, cell);
        }
        self.cells[cell as usize].tag = Simplex::<N>::REMOVED;
    }

    /// Puts `new` into the place that a removed cell left vacant.
    pub fn restore_cell(&mut self, cell: CellIndex, new: Simplex<N>) {
        self.cells[cell as usize] = new;
        for node in new.nodes {
            self.stars[node as usize].push(cell);
        }
    }

    /// Whether the stars list exactly the live cells round each node.
    pub(crate) fn stars_match_cells(&self) -> bool {
        let is_sound = |(node, star): (NodeIndex, &Star)| {
            star.iter()
                .map(|&cell| self.cell(cell))
                .all(|cell| !cell.is_removed() && cell.has(node))
        };
        self.stars.len() == self.points.len()
            && (0..).zip(&self.stars).all(is_sound)
            && self.stars.iter().map(Star::len).sum::<usize>() == N * self.live_cells().len()
    }

    fn unlink(&mut self, node: NodeIndex, cell: CellIndex) {
        let star = &mut self.stars[node as usize];
        if let Some(place) = star.iter().position(|&other| other == cell) {
            star.swap_remove(place);
        }
    }

    /// Gives a cell the node `new` in place of `old`.
    pub fn rewire(&mut self, cell: CellIndex, old: NodeIndex, new: NodeIndex) {
        self.cells[cell as usize] = self.cell(cell).replacing(old, new);
        self.unlink(old, cell);
        self.stars[new as usize].push(cell);
    }

    /// Puts the unused node `middle` into an edge. Each cell round it keeps its index for the half
    /// at the edge's first node, and the other halves are added at the end.
    pub fn split_at(&mut self, edge @ [a, b]: [NodeIndex; 2], middle: NodeIndex) {
        for cell in self.shell(edge) {
            let whole = self.cell(cell);
            self.rewire(cell, b, middle);
            self.add_cell(whole.replacing(a, middle));
        }
    }
}
