//! Defines the kinds of cell, their sides and edges, and a compact list of cells.

/// The index of a node among a mesh's points, from 0.
pub type NodeIndex = u32;

/// The shape of a cell. Nodes are ordered as in Gmsh and Exodus: the base first, anticlockwise
/// when seen from the rest of the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs, reason = "the names say it")]
pub enum CellKind {
    Point,
    Line,
    Triangle,
    Quad,
    Tet,
    Pyramid,
    Prism,
    Hex,
}

impl CellKind {
    /// Every kind, in the order of declaration.
    pub const ALL: [Self; 8] = [
        Self::Point,
        Self::Line,
        Self::Triangle,
        Self::Quad,
        Self::Tet,
        Self::Pyramid,
        Self::Prism,
        Self::Hex,
    ];

    /// How many nodes it has.
    #[inline]
    pub fn node_count(self) -> usize {
        [1, 2, 3, 4, 4, 5, 6, 8][self as usize]
    }

    /// Its topological dimension, from 0 for a point to 3 for a solid.
    pub fn dimension(self) -> usize {
        [0, 1, 2, 2, 3, 3, 3, 3][self as usize]
    }

    /// The corners of each side, anticlockwise from outside, in the order of Exodus.
    #[inline]
    pub fn sides(self) -> &'static [&'static [usize]] {
        match self {
            Self::Point => &[],
            Self::Line => &[&[0], &[1]],
            Self::Triangle => &[&[0, 1], &[1, 2], &[2, 0]],
            Self::Quad => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
            Self::Tet => &[&[0, 1, 3], &[1, 2, 3], &[0, 3, 2], &[0, 2, 1]],
            Self::Pyramid => &[&[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[0, 4, 3], &[0, 3, 2, 1]],
            Self::Prism => &[&[0, 1, 4, 3], &[1, 2, 5, 4], &[0, 3, 5, 2], &[0, 2, 1], &[3, 4, 5]],
            Self::Hex => &[
                &[0, 1, 5, 4],
                &[1, 2, 6, 5],
                &[2, 3, 7, 6],
                &[0, 4, 7, 3],
                &[0, 3, 2, 1],
                &[4, 5, 6, 7],
            ],
        }
    }

    /// The places among [`sides`](Self::sides) in LaGriT's order: a solid's base and top come first,
    /// and each side of a simplex has the number of the corner opposite.
    pub fn sides_from_base(self) -> impl Iterator<Item = usize> + Clone {
        let order: &[usize] = match self {
            Self::Triangle => &[1, 2, 0],
            Self::Tet => &[1, 2, 0, 3],
            Self::Pyramid => &[4, 0, 1, 2, 3],
            Self::Prism => &[3, 4, 0, 1, 2],
            Self::Hex => &[4, 5, 0, 1, 2, 3],
            _ => &[0, 1, 2, 3][..self.sides().len()],
        };
        order.iter().copied()
    }

    /// The kind of a side that has so many nodes.
    pub fn of_side(nodes: usize) -> Self {
        Self::ALL[nodes - 1]
    }

    /// The plural noun by which messages name cells of this kind.
    pub fn plural(self) -> &'static str {
        ["points", "lines", "triangles", "quads", "tetrahedra", "pyramids", "prisms", "hexahedra"]
            [self as usize]
    }

    /// The pair of corners at the ends of each edge. No edge is listed twice.
    pub fn edges(self) -> impl Iterator<Item = [usize; 2]> {
        let rings: &[&[usize]] = if self == Self::Line { &[&[0, 1]] } else { self.sides() };
        let around = |ring: &'static &'static [usize]| {
            let count = if ring.len() == 2 { 1 } else { ring.len() };
            (0..count).map(|k| [ring[k], ring[(k + 1) % ring.len()]])
        };
        rings.iter().flat_map(around).filter(move |[a, b]| self.dimension() < 3 || a < b)
    }
}

/// One cell of [`Cells`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell<'a> {
    /// Its shape.
    pub kind: CellKind,
    /// Its nodes, in the order that [`CellKind`] describes.
    pub nodes: &'a [NodeIndex],
}

impl<'a> Cell<'a> {
    /// The nodes of a side.
    #[inline]
    pub fn side(self, side: usize) -> impl ExactSizeIterator<Item = NodeIndex> + Clone + 'a {
        self.kind.sides()[side].iter().map(move |&corner| self.nodes[corner])
    }
}

/// A list of cells of any kinds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cells {
    kinds: Vec<CellKind>,
    ends: Vec<u32>,
    nodes: Vec<NodeIndex>,
}

impl Cells {
    /// Cells of one kind, whose nodes follow each other in `nodes`.
    pub fn uniform(kind: CellKind, nodes: Vec<NodeIndex>) -> Self {
        let count = nodes.len() / kind.node_count();
        let ends = (1..=count).map(|cell| (cell * kind.node_count()) as u32).collect();
        Self { kinds: vec![kind; count], ends, nodes }
    }

    /// Adds a cell.
    pub fn push(&mut self, kind: CellKind, nodes: impl IntoIterator<Item = NodeIndex>) {
        let start = self.nodes.len();
        self.nodes.extend(nodes);
        assert_eq!(self.nodes.len() - start, kind.node_count());
        self.kinds.push(kind);
        self.ends.push(self.nodes.len() as u32);
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.kinds.is_empty()
    }

    /// The cell at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> Cell<'_> {
        Cell { kind: self.kinds[index], nodes: &self.nodes[self.places(index)] }
    }

    /// Where the cell at `index` stands in [`nodes`](Self::nodes).
    #[inline]
    pub(crate) fn places(&self, index: usize) -> std::ops::Range<usize> {
        let end = self.ends[index] as usize;
        end - self.kinds[index].node_count()..end
    }

    /// The nodes of the cell at `index`, to be changed.
    pub fn nodes_of_mut(&mut self, index: usize) -> &mut [NodeIndex] {
        let places = self.places(index);
        &mut self.nodes[places]
    }

    /// All cells in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cell<'_>> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The kind of each cell.
    pub fn kinds(&self) -> &[CellKind] {
        &self.kinds
    }

    /// The nodes of all cells, one cell after another.
    pub fn nodes(&self) -> &[NodeIndex] {
        &self.nodes
    }

    /// Like [`nodes`](Self::nodes), to be renumbered.
    pub fn nodes_mut(&mut self) -> &mut [NodeIndex] {
        &mut self.nodes
    }

    /// Their kind, if all are triangles or all tetrahedra.
    pub fn simplex_kind(&self) -> Option<CellKind> {
        let first =
            self.kinds.first().filter(|kind| matches!(kind, CellKind::Triangle | CellKind::Tet));
        first.copied().filter(|first| self.kinds.iter().all(|kind| kind == first))
    }

    /// Turns the cell at `index` inside out or, if it is flat, over.
    pub fn mirror(&mut self, index: usize) {
        let kind = self.kinds[index];
        let nodes = self.nodes_of_mut(index);
        match kind {
            CellKind::Prism | CellKind::Hex => nodes.rotate_left(kind.node_count() / 2),
            CellKind::Pyramid => nodes.swap(1, 3),
            CellKind::Line => nodes.swap(0, 1),
            _ => nodes[1..].reverse(),
        }
    }

    /// The highest dimension of a cell. This takes time linear in the number of cells.
    pub fn dimension(&self) -> usize {
        self.kinds.iter().max().map_or(0, |kind| kind.dimension())
    }
}

impl<'a> Extend<Cell<'a>> for Cells {
    fn extend<I: IntoIterator<Item = Cell<'a>>>(&mut self, cells: I) {
        for cell in cells {
            self.push(cell.kind, cell.nodes.iter().copied());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_and_sides_satisfy_euler() {
        for kind in CellKind::ALL.into_iter().filter(|kind| kind.dimension() == 3) {
            assert_eq!(kind.node_count() + kind.sides().len(), kind.edges().count() + 2);
        }
    }
}
