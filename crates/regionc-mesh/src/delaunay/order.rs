//! The order in which points go in: rounds that grow eightfold, each along a space-filling curve.
//! The rounds keep cavities small, and the curve keeps walks short (Amenta, Choi and Rote, 2003).

use rayon::prelude::*;
use regionc_csg::{Bounds, Point};

use crate::NodeIndex;

const BITS: u32 = 19;

pub(super) fn insertion_order(
    points: &[Point],
    chosen: &[NodeIndex],
    bounds: &Bounds,
) -> Vec<NodeIndex> {
    let scale = f64::from((1 << BITS) - 1) / bounds.size().max();
    let key = |&node: &NodeIndex| {
        let cell = ((points[node as usize] - bounds.min) * scale).map(|x| x as u64);
        let interleaved = (0..BITS)
            .rev()
            .fold(0, |code, bit| (0..3).fold(code, |code, axis| code << 1 | cell[axis] >> bit & 1));
        let round = u64::from(21 - scramble(node).leading_zeros() / 3);
        (round << (3 * BITS) | interleaved, node)
    };
    let mut keyed: Vec<_> = chosen.par_iter().map(key).collect();
    keyed.par_sort_unstable();
    keyed.into_iter().map(|(_, node)| node).collect()
}

/// Bits that look random, but are the same in every run.
fn scramble(node: NodeIndex) -> u64 {
    let mixed = u64::from(node + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xd6e8_feb8_6659_fd93)
}
