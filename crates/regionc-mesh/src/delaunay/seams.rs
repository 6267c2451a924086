//! Matching the new faces that meet at each edge of a cavity's wall.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashMap;

use super::tets::Face;
use crate::NodeIndex;

/// Walls with up to this many nodes, which are nearly all, have their edges in a table.
const WIDTH: usize = 64;

/// The last ticket that a node drew; 0 at the start of a pass.
pub(super) type Ticket = AtomicUsize;

/// Numbers the nodes of one wall from 0. They draw rising tickets, so that those of earlier walls
/// need not be erased.
pub(super) struct Numbering<'a> {
    /// By node. Blocks share these, and each uses those of its own nodes.
    tickets: &'a [Ticket],
    of_infinity: Ticket,
    first: usize,
    next: usize,
}

impl<'a> Numbering<'a> {
    pub(super) fn new(tickets: &'a [Ticket], first: usize) -> Self {
        Self { tickets, of_infinity: Ticket::new(0), first, next: first }
    }

    /// The number of a node, which gets the next if it has none.
    #[inline]
    pub(super) fn number(&mut self, node: NodeIndex) -> u32 {
        let slot = self.tickets.get(node as usize).unwrap_or(&self.of_infinity);
        let known = slot.load(Relaxed);
        let ticket = std::hint::select_unpredictable(known < self.first, self.next, known);
        self.next += usize::from(known < self.first);
        slot.store(ticket, Relaxed);
        (ticket - self.first) as u32
    }

    /// The first ticket for the next wall.
    pub(super) fn next_ticket(&self) -> usize {
        self.next
    }
}

/// The new face at each directed edge of a wall, by the numbers of its ends.
pub(super) trait Seams {
    fn put(&mut self, edge: [u32; 2], face: Face);
    fn get(&self, edge: [u32; 2]) -> Face;
}

pub(super) struct Table([[Face; WIDTH]; WIDTH]);

impl Table {
    /// A closed surface with this many triangles has `WIDTH` nodes.
    pub(super) const MAX_FACES: usize = 2 * WIDTH - 4;

    pub(super) fn new() -> Self {
        Self([[Face::default(); WIDTH]; WIDTH])
    }
}

// The remainders change nothing, but spare the bounds checks.
impl Seams for Table {
    #[inline]
    fn put(&mut self, [from, to]: [u32; 2], face: Face) {
        self.0[from as usize % WIDTH][to as usize % WIDTH] = face;
    }

    #[inline]
    fn get(&self, [from, to]: [u32; 2]) -> Face {
        self.0[from as usize % WIDTH][to as usize % WIDTH]
    }
}

impl Seams for FxHashMap<[u32; 2], Face> {
    fn put(&mut self, edge: [u32; 2], face: Face) {
        self.insert(edge, face);
    }

    fn get(&self, edge: [u32; 2]) -> Face {
        self[&edge]
    }
}
