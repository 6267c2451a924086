//! Sorts points into a biased randomised insertion order, or BRIO (Amenta, Choi and Rote, 2003).
//!
//! The points fall at random into rounds that grow eightfold, and each round is sorted along the
//! Morton curve. The rounds keep cavities small, and the curve keeps walks short.

use std::ops::Range;

use rayon::prelude::*;
use regionc_math::{Bounds, Point};

use crate::NodeIndex;
use crate::morton::MortonCurve;

pub(super) struct InsertionOrder {
    /// The nodes, in the order of insertion.
    pub nodes: Vec<NodeIndex>,
    /// The range of `nodes` that each round takes. The ranges follow each other without gaps.
    pub rounds: Vec<Range<NodeIndex>>,
}

impl InsertionOrder {
    pub(super) fn new(points: &[Point], chosen: &[NodeIndex], bounds: &Bounds) -> Self {
        let curve = MortonCurve::through(bounds);
        let key = |&node: &NodeIndex| {
            let round = u64::from(21 - hash(node).leading_zeros() / 3);
            (round << MortonCurve::CODE_BITS | curve.code(&points[node as usize]), node)
        };
        let mut keyed: Vec<_> = chosen.par_iter().map(key).collect();
        keyed.par_sort_unstable();
        let mut rounds = Vec::new();
        let mut start = 0;
        let round_of = |&(key, _): &(u64, NodeIndex)| key >> MortonCurve::CODE_BITS;
        for round in keyed.chunk_by(|a, b| round_of(a) == round_of(b)) {
            rounds.push(start..start + round.len() as NodeIndex);
            start += round.len() as NodeIndex;
        }
        Self { nodes: keyed.into_iter().map(|(_, node)| node).collect(), rounds }
    }
}

/// Bits that look random, but are the same in every run.
fn hash(node: NodeIndex) -> u64 {
    let mixed = u64::from(node + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xd6e8_feb8_6659_fd93)
}
