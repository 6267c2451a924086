//! Adding up what the cells round a node give to each of its edges.

use super::EDGE_OF;
use crate::NodeIndex;

/// A neighbour, and the sum of the shares toward it.
type Sum = (NodeIndex, f64);

const EMPTY: Sum = (NodeIndex::MAX, 0.0);
/// Among this many slots, a node's dozen or so neighbours seldom clash.
const LEAST_SLOTS: usize = 512;
/// 2³² over the golden ratio, which scatters the rows of a lattice.
const SCATTER: u32 = 0x9e37_79b9;

/// Room for the work on one node after another.
#[derive(Default)]
pub(super) struct Sums {
    /// A hash table, which is empty between nodes. With `FxHashMap` in its place, the measures of
    /// a mesh take about a fifth longer.
    slots: Vec<Sum>,
    taken: Vec<usize>,
    sorted: Vec<Sum>,
}

impl Sums {
    /// The sums by rising neighbour, for the node that has these `uses` among the corners of `cells`.
    pub(super) fn round<const N: usize>(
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
            let (nodes, shares) = (&cells[cell], &shares[cell]);
            for other in (1..N).map(|step| (corner + step) % N) {
                let node = nodes[other];
                let mut slot = (node.wrapping_mul(SCATTER) >> (u32::BITS - size.ilog2())) as usize;
                while slots[slot].0 != node {
                    if slots[slot].0 == EMPTY.0 {
                        slots[slot].0 = node;
                        self.taken.push(slot);
                        break;
                    }
                    slot = (slot + 1) & (size - 1);
                }
                slots[slot].1 += shares[EDGE_OF[corner][other]];
            }
        }
        self.sorted.clear();
        let take = |slot: usize| std::mem::replace(&mut slots[slot], EMPTY);
        self.sorted.extend(self.taken.drain(..).map(take));
        self.sorted.sort_unstable_by_key(|own| own.0);
        &self.sorted
    }
}
