//! Adds up the shares that the cells round a node give to the Voronoi face of each of its edges.

use super::EDGE_OF;
use crate::NodeIndex;

/// A neighbour, and the sum of the shares toward it.
#[derive(Clone, Copy)]
pub(super) struct Sum {
    pub node: NodeIndex,
    pub share: f64,
}

const EMPTY: Sum = Sum { node: NodeIndex::MAX, share: 0.0 };
/// Among this many slots, a node's dozen or so neighbours seldom clash.
const LEAST_SLOTS: usize = 512;
/// The multiplier of Fibonacci hashing, 2³² over the golden ratio. It scatters the rows of a
/// lattice.
const SCATTER: u32 = 0x9e37_79b9;

/// Scratch space that is reused from one node to the next.
#[derive(Default)]
pub(super) struct EdgeSums {
    /// A hash table with linear probing, which is empty between nodes. With `FxHashMap` in its
    /// place, the measures of a mesh take about a fifth longer.
    slots: Vec<Sum>,
    taken: Vec<usize>,
    sorted: Vec<Sum>,
}

impl EdgeSums {
    /// The sums by rising neighbour, for the node that has these `uses` among the corners of `cells`.
    pub(super) fn around<const N: usize>(
        &mut self,
        uses: &[u32],
        cells: &[[NodeIndex; N]],
        shares: &[[f64; 6]],
    ) -> &[Sum] {
        // Each use brings fewer than `N` neighbours, so a search always meets an empty slot.
        let size = (N * uses.len()).next_power_of_two().max(LEAST_SLOTS);
        self.slots.resize(size.max(self.slots.len()), EMPTY);
        let slots = &mut self.slots[..size];
        for &at in uses {
            let (cell, corner) = (at as usize / N, at as usize % N);
            let nodes = &cells[cell];
            let shares = &shares[cell];
            for other in (1..N).map(|step| (corner + step) % N) {
                let node = nodes[other];
                let mut slot = (node.wrapping_mul(SCATTER) >> (u32::BITS - size.ilog2())) as usize;
                while slots[slot].node != node {
                    if slots[slot].node == EMPTY.node {
                        slots[slot].node = node;
                        self.taken.push(slot);
                        break;
                    }
                    slot = (slot + 1) & (size - 1);
                }
                slots[slot].share += shares[EDGE_OF[corner][other]];
            }
        }
        self.sorted.clear();
        let take = |slot: usize| std::mem::replace(&mut slots[slot], EMPTY);
        self.sorted.extend(self.taken.drain(..).map(take));
        self.sorted.sort_unstable_by_key(|sum| sum.node);
        debug_assert!(self.sorted.is_sorted_by(|a, b| a.node < b.node));
        &self.sorted
    }
}
