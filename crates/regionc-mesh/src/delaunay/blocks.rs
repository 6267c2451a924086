//! Partitions space by a k-d tree into blocks, whose points can be inserted in parallel without
//! locks.
//!
//! A block may replace only the tetrahedra whose nodes all lie in it; the node at infinity lies in
//! every block. Their neighbours share a face with them, so no other block can replace those, or
//! has a face on them. Blocks thus never see each other's work, and as they depend on the points
//! alone, the mesh is the same for any number of threads.

use nalgebra::{Quaternion, Rotation3, UnitQuaternion};
use rayon::prelude::*;
use regionc_math::{Bounds, Point, Vector};

use crate::NodeIndex;

/// The cuts are placed by about this many of the points.
const SAMPLES: usize = 4096;

/// The number of a block.
pub(super) type Block = u8;

/// The block of each node.
pub(super) struct Blocks {
    count: usize,
    of_node: Vec<Block>,
}

/// A splitting plane of the k-d tree. Points below `offset` along `normal` go to the first child.
#[derive(Clone, Copy, Default)]
struct Cut {
    normal: Vector,
    offset: f64,
}

impl Blocks {
    /// One block that holds everything.
    pub(super) fn whole() -> Self {
        Self { count: 1, of_node: Vec::new() }
    }

    /// `count` blocks, a power of two, with about as many of the `pending` points in each. The cuts
    /// of each `pass` lie askew to those of the others.
    pub(super) fn new(points: &[Point], pending: &[NodeIndex], count: usize, pass: u32) -> Self {
        // No trigonometry, so that the rotation is the same on every platform.
        let turn = Quaternion::from_parts(3.0, Vector::new(0.7, 0.9, 1.1) * f64::from(pass));
        let frame = Rotation3::from(UnitQuaternion::new_normalize(turn));
        let sample = pending.iter().step_by(pending.len().div_ceil(SAMPLES));
        let mut sample: Vec<_> = sample.map(|&node| frame * points[node as usize]).collect();
        // A binary tree whose root is at 1.
        let mut cuts = vec![Cut::default(); count];
        place_cuts(&mut cuts, 1, &mut sample, &frame);
        let block_of = |point: &Point| {
            let mut branch = 1;
            while let Some(cut) = cuts.get(branch) {
                branch = 2 * branch + usize::from(cut.normal.dot(&point.coords) >= cut.offset);
            }
            (branch - count) as Block
        };
        Self { count, of_node: points.par_iter().map(block_of).collect() }
    }

    /// Whether `block` holds `node`.
    #[inline]
    pub(super) fn holds(&self, block: Block, node: NodeIndex) -> bool {
        self.of_node.get(node as usize).is_none_or(|&holder| holder == block)
    }

    /// Whether all of `nodes`, of which the first is finite, lie in one block other than `block`.
    #[inline]
    pub(super) fn is_foreign(&self, block: Block, nodes: &[NodeIndex]) -> bool {
        self.of_node.get(nodes[0] as usize).is_some_and(|&other| {
            other != block && nodes.iter().all(|&node| self.holds(other, node))
        })
    }

    /// The `nodes` of each block, in the order in which they are given.
    pub(super) fn share(&self, nodes: &[NodeIndex]) -> Vec<Vec<NodeIndex>> {
        let mut shares = vec![Vec::new(); self.count];
        for &node in nodes {
            shares[usize::from(self.of_node.get(node as usize).copied().unwrap_or(0))].push(node);
        }
        shares
    }
}

/// Builds the subtree at `branch` by cutting `sample` at its median along its longest side. The
/// sample has been rotated by `frame`.
fn place_cuts(cuts: &mut [Cut], branch: usize, sample: &mut [Point], frame: &Rotation3<f64>) {
    if branch >= cuts.len() || sample.is_empty() {
        return;
    }
    let axis = Bounds::around(sample.iter().copied()).size().imax();
    sample.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
    let (low, high) = sample.split_at_mut(sample.len() / 2);
    cuts[branch] = Cut { normal: frame.matrix().row(axis).transpose(), offset: high[0][axis] };
    place_cuts(cuts, 2 * branch, low, frame);
    place_cuts(cuts, 2 * branch + 1, high, frame);
}
