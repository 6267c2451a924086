//! The tetrahedra, stored so that several threads can change different ones at once.
//!
//! Each hull triangle has a ghost tetrahedron on it, whose fourth node is at infinity, so the hull
//! needs no special cases. Within a pass, no thread reads what another writes (see `blocks`). The
//! atomics only tell the compiler so: all are relaxed, and cost what plain loads and stores do.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU32};

use rayon::prelude::*;

use crate::NodeIndex;

/// The node at infinity. It is always a ghost's last.
pub(super) const INFINITE: NodeIndex = NodeIndex::MAX;
/// For the face opposite each corner: the corners that make a positive tetrahedron with that one.
pub(super) const FACES: [[usize; 3]; 4] = [[1, 3, 2], [0, 2, 3], [0, 3, 1], [0, 1, 2]];

/// A place in [`Tets`].
pub(super) type TetIndex = u32;

/// A tetrahedron, and the corner that a face of it lies opposite to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Face(u32);

impl Face {
    #[inline]
    pub(super) fn new(tet: TetIndex, corner: usize) -> Self {
        Self(tet * 4 + corner as u32)
    }

    #[inline]
    pub(super) fn tet(self) -> TetIndex {
        self.0 / 4
    }

    #[inline]
    pub(super) fn corner(self) -> usize {
        self.0 as usize % 4
    }

    /// The corners that it has, as in [`FACES`].
    #[inline]
    pub(super) fn corners(self) -> [usize; 3] {
        // The remainders change nothing, but spare bounds checks where the corners are used.
        let [i, j, k] = FACES[self.corner()];
        [i % 4, j % 4, k % 4]
    }
}

/// What the insertion under way has found out about a tetrahedron.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mark(u8);

impl Mark {
    pub(super) const NONE: Self = Self(0);
    const VISITED: Self = Self(1);
    pub(super) const IN_CAVITY: Self = Self(3);

    /// The mark of a tetrahedron that has been tested for conflict.
    #[inline]
    pub(super) fn tested(conflicts: bool) -> Self {
        if conflicts { Self::IN_CAVITY } else { Self::VISITED }
    }
}

/// The nodes of a tetrahedron in positive order, and its neighbour opposite to each.
#[derive(Default)]
#[repr(align(32))]
pub(super) struct Tet {
    nodes: [AtomicU32; 4],
    across: [AtomicU32; 4],
}

impl Tet {
    #[inline]
    pub(super) fn node(&self, corner: usize) -> NodeIndex {
        self.nodes[corner].load(Relaxed)
    }

    #[inline]
    pub(super) fn nodes(&self) -> [NodeIndex; 4] {
        [self.node(0), self.node(1), self.node(2), self.node(3)]
    }

    #[inline]
    pub(super) fn set_node(&self, corner: usize, node: NodeIndex) {
        self.nodes[corner].store(node, Relaxed);
    }

    #[inline]
    pub(super) fn set_nodes(&self, nodes: [NodeIndex; 4]) {
        for (slot, node) in self.nodes.iter().zip(nodes) {
            slot.store(node, Relaxed);
        }
    }

    /// The face opposite to `corner`, as the neighbour across it knows it.
    #[inline]
    pub(super) fn across(&self, corner: usize) -> Face {
        Face(self.across[corner].load(Relaxed))
    }

    #[inline]
    pub(super) fn set_across(&self, corner: usize, face: Face) {
        self.across[corner].store(face.0, Relaxed);
    }

    #[inline]
    pub(super) fn is_ghost(&self) -> bool {
        self.node(3) == INFINITE
    }
}

/// Room for tetrahedra. The owner knows which places are in use.
pub(super) struct Store {
    tets: Vec<Tet>,
    marks: Vec<AtomicU8>,
}

impl Store {
    pub(super) fn with_capacity(count: usize) -> Self {
        Self { tets: Vec::with_capacity(count), marks: Vec::with_capacity(count) }
    }

    pub(super) fn len(&self) -> usize {
        self.tets.len()
    }

    pub(super) fn grow(&mut self, more: usize) {
        self.tets.par_extend((0..more).into_par_iter().map(|_| Tet::default()));
        self.marks.resize_with(self.tets.len(), AtomicU8::default);
    }

    pub(super) fn tets(&self) -> Tets<'_> {
        Tets { tets: &self.tets, marks: &self.marks }
    }
}

/// A view of the [`Store`] through which it can be read and changed.
#[derive(Clone, Copy)]
pub(super) struct Tets<'a> {
    tets: &'a [Tet],
    marks: &'a [AtomicU8],
}

impl<'a> Tets<'a> {
    #[inline]
    pub(super) fn get(self, tet: TetIndex) -> &'a Tet {
        &self.tets[tet as usize]
    }

    /// Makes two faces each other's neighbours.
    #[inline]
    pub(super) fn join(self, a: Face, b: Face) {
        self.get(a.tet()).set_across(a.corner(), b);
        self.get(b.tet()).set_across(b.corner(), a);
    }

    #[inline]
    pub(super) fn mark(self, tet: TetIndex) -> Mark {
        Mark(self.marks[tet as usize].load(Relaxed))
    }

    #[inline]
    pub(super) fn set_mark(self, tet: TetIndex, mark: Mark) {
        self.marks[tet as usize].store(mark.0, Relaxed);
    }

    /// Marks a tetrahedron as visited, and returns whether it had no mark before.
    #[inline]
    pub(super) fn visit(self, tet: TetIndex) -> bool {
        let before = self.mark(tet);
        self.set_mark(tet, Mark(before.0 | Mark::VISITED.0));
        before == Mark::NONE
    }
}
