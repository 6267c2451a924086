//! Pairs the new faces that meet at each edge of a cavity's boundary, so that the new tetrahedra
//! can be made neighbours.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashMap;

use super::tets::Face;
use crate::NodeIndex;

/// A boundary with up to this many nodes, as nearly all have, keeps its edges in an [`EdgeTable`].
const WIDTH: usize = 64;

/// The last time stamp that a node was given. It is 0 at the start of a pass.
pub(super) type Stamp = AtomicUsize;

/// Numbers the nodes of one cavity's boundary from 0. The numbers are stored as rising time stamps,
/// so that those of earlier cavities need not be erased.
pub(super) struct Numbering<'a> {
    /// The stamp of each node. Blocks share these, and each uses only those of its nodes.
    stamps: &'a [Stamp],
    of_infinity: Stamp,
    first: usize,
    next: usize,
}

impl<'a> Numbering<'a> {
    pub(super) fn new(stamps: &'a [Stamp], first: usize) -> Self {
        Self { stamps, of_infinity: Stamp::new(0), first, next: first }
    }

    /// The number of a node, which gets the next if it has none.
    #[inline]
    pub(super) fn number(&mut self, node: NodeIndex) -> u32 {
        let slot = self.stamps.get(node as usize).unwrap_or(&self.of_infinity);
        let known = slot.load(Relaxed);
        let stamp = std::hint::select_unpredictable(known < self.first, self.next, known);
        self.next += usize::from(known < self.first);
        slot.store(stamp, Relaxed);
        (stamp - self.first) as u32
    }

    /// The first stamp for the next cavity.
    pub(super) fn next_stamp(&self) -> usize {
        self.next
    }
}

/// The new face at each directed edge of a cavity's boundary, by the numbers of the edge's ends.
pub(super) trait EdgeMap {
    fn put(&mut self, edge: [u32; 2], face: Face);
    fn get(&self, edge: [u32; 2]) -> Face;
}

/// A dense [`EdgeMap`]. It is never cleared, as each entry is written before it is read.
pub(super) struct EdgeTable([[Face; WIDTH]; WIDTH]);

impl EdgeTable {
    /// By Euler's formula, a triangulated sphere with this many faces has `WIDTH` nodes.
    pub(super) const MAX_FACES: usize = 2 * WIDTH - 4;

    pub(super) fn new() -> Self {
        Self([[Face::default(); WIDTH]; WIDTH])
    }
}

// The remainders change nothing, but spare the bounds checks.
impl EdgeMap for EdgeTable {
    #[inline]
    fn put(&mut self, [from, to]: [u32; 2], face: Face) {
        self.0[from as usize % WIDTH][to as usize % WIDTH] = face;
    }

    #[inline]
    fn get(&self, [from, to]: [u32; 2]) -> Face {
        self.0[from as usize % WIDTH][to as usize % WIDTH]
    }
}

impl EdgeMap for FxHashMap<[u32; 2], Face> {
    fn put(&mut self, edge: [u32; 2], face: Face) {
        self.insert(edge, face);
    }

    fn get(&self, edge: [u32; 2]) -> Face {
        self[&edge]
    }
}
