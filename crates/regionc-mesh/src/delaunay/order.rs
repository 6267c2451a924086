//! The order in which points go in: rounds that grow eightfold, each along a space-filling curve.
//! The rounds keep cavities small, and the curve keeps walks short (Amenta, Choi and Rote, 2003).

use std::ops::Range;

use rayon::prelude::*;
use regionc_csg::{Bounds, Point};

use crate::NodeIndex;
use crate::curve::Curve;

pub(super) struct Order {
    pub nodes: Vec<NodeIndex>,
    /// Places in `nodes`.
    pub rounds: Vec<Range<NodeIndex>>,
}

impl Order {
    pub(super) fn new(points: &[Point], chosen: &[NodeIndex], bounds: &Bounds) -> Self {
        let curve = Curve::through(bounds);
        let key = |&node: &NodeIndex| {
            let round = u64::from(21 - scramble(node).leading_zeros() / 3);
            (round << Curve::PLACE_BITS | curve.place(&points[node as usize]), node)
        };
        let mut keyed: Vec<_> = chosen.par_iter().map(key).collect();
        keyed.par_sort_unstable();
        let mut rounds = Vec::new();
        let mut start = 0;
        for round in keyed.chunk_by(|a, b| a.0 >> Curve::PLACE_BITS == b.0 >> Curve::PLACE_BITS) {
            rounds.push(start..start + round.len() as NodeIndex);
            start += round.len() as NodeIndex;
        }
        Self { nodes: keyed.into_iter().map(|(_, node)| node).collect(), rounds }
    }
}

/// Bits that look random, but are the same in every run.
fn scramble(node: NodeIndex) -> u64 {
    let mixed = u64::from(node + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xd6e8_feb8_6659_fd93)
}
