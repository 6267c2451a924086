//! Bisecting a regular array of cells, and pruning a tape for each part.

use std::ops::Range;

use regionc_math::{Bounds, Vector};

use super::Classifier;
use crate::Tape;

/// The cells within a range of indices along each axis.
pub(super) type Block = [Range<usize>; 3];

/// How an array of cells lies in space, and how far it is worth dividing.
pub(super) struct Bisection<'a> {
    pub classifier: &'a Classifier<'a>,
    /// The sides of a cell, by which a block's longest axis is chosen.
    pub step: Vector,
    /// A box round all the points that a block stands for.
    pub bounds_of: &'a (dyn Fn(&Block) -> Bounds + Sync),
    /// Whether a block of so many cells is best left to run this tape. It must be true of one cell.
    pub is_small: &'a (dyn Fn(usize, &Tape) -> bool + Sync),
    /// The halves of a block with more cells than this go to different threads.
    pub most_on_one_thread: usize,
}

impl Bisection<'_> {
    /// Adds to `leaves` the parts of a block that are small or have no atoms left, each with its tape.
    pub(super) fn divide(&self, block: Block, tape: &Tape, leaves: &mut Vec<(Block, Tape)>) {
        let tape = self.classifier.prune(tape, &(self.bounds_of)(&block));
        let cells: usize = block.iter().map(Range::len).product();
        if tape.atoms().is_empty() || (self.is_small)(cells, &tape) {
            return leaves.push((block, tape));
        }
        let axis =
            Vector::from_fn(|axis, _| (block[axis].len() - 1) as f64 * self.step[axis]).imax();
        let middle = block[axis].start.midpoint(block[axis].end);
        let mut low = block.clone();
        let mut high = block;
        low[axis].end = middle;
        high[axis].start = middle;
        if cells > self.most_on_one_thread {
            let mut later = Vec::new();
            rayon::join(
                || self.divide(low, &tape, leaves),
                || self.divide(high, &tape, &mut later),
            );
            leaves.append(&mut later);
        } else {
            self.divide(low, &tape, leaves);
            self.divide(high, &tape, leaves);
        }
    }
}
