//! A uniform grid whose cells know the label, or the few atoms that decide it.

use std::ops::Range;

use fearless_simd::Simd;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Classifier, FAR};
use crate::{Bounds, Point, Tape, Vector};

/// The grid spans this many sample points; the few that fall outside get the whole tape.
const SAMPLES: usize = 2048;
const POINTS_PER_CELL: usize = 128;
const MAX_CELLS: usize = 1 << 18;
/// A tape this short is quicker to run than to prune further.
const SHORT_TAPE: usize = 2;

/// A label, or the number of a tape with the top bit set.
#[derive(Clone, Copy)]
pub(super) struct Cell(pub u32);

impl Cell {
    const OPEN: u32 = 1 << 31;

    #[inline]
    pub(super) fn tape(self) -> Option<usize> {
        (self.0 >= Self::OPEN).then_some((self.0 & !Self::OPEN) as usize)
    }
}

type Block = [Range<usize>; 3];

pub(super) struct Grid {
    /// The corner of the outer layer of cells, which stand for all the space beyond.
    origin: Point,
    step: Vector,
    counts: [usize; 3],
    cells: Vec<u32>,
    tapes: Vec<Tape>,
}

impl Grid {
    pub(super) fn over(classifier: &Classifier, points: &[Point]) -> Self {
        // The golden ratio keeps the samples out of step with any lattice.
        let sample = |k: usize| {
            points[((k as f64 * 0.618_033_988_749_895).fract() * points.len() as f64) as usize]
        };
        let bounds = match points.len() {
            count if count <= 16 * SAMPLES => Bounds::around(points.iter().copied()),
            count => Bounds::around((0..SAMPLES).map(sample).chain([points[count - 1]])),
        };
        let bounds = Bounds::around(
            [bounds.min, bounds.max].map(|own| own.map(|x| x.clamp(-FAR / 8.0, FAR / 8.0))),
        );
        let least = 1e-6 * bounds.size().max() + 1e-12 * bounds.magnitude() + 1e-100;
        let bounds = bounds.grown((bounds.size() * 0.005).add_scalar(least));

        let mut inner = Vector::repeat(1.0);
        while inner.product() < (points.len() / POINTS_PER_CELL).min(MAX_CELLS) as f64 {
            let axis = bounds.size().component_div(&inner).imax();
            inner[axis] = (inner[axis] * 1.1).ceil();
        }
        let step = bounds.size().component_div(&inner);
        let counts = [0, 1, 2].map(|axis| inner[axis] as usize + 2);
        let cells = vec![Cell::OPEN; counts.iter().product()];
        let mut grid = Self { origin: bounds.min - step, step, counts, cells, tapes: Vec::new() };

        let mut numbers = FxHashMap::from_iter([(classifier.tape.clone(), 0)]);
        for (block, tape) in
            grid.divide(classifier, counts.map(|count| 1..count - 1), &classifier.tape)
        {
            let next = numbers.len() as u32;
            let cell = classifier
                .settled(&tape)
                .unwrap_or_else(|| Cell::OPEN | *numbers.entry(tape).or_insert(next));
            for z in block[2].clone() {
                for y in block[1].clone() {
                    grid.cells[(z * counts[1] + y) * counts[0]..][block[0].clone()].fill(cell);
                }
            }
        }
        grid.tapes = vec![Tape::default(); numbers.len()];
        for (tape, number) in numbers {
            grid.tapes[number as usize] = tape;
        }
        grid
    }

    /// Splits a block of cells until each part is settled, simple or a single cell.
    fn divide(&self, classifier: &Classifier, block: Block, tape: &Tape) -> Vec<(Block, Tape)> {
        let corner = |index: [usize; 3]| {
            self.origin + self.step.component_mul(&Vector::from(index.map(|i| i as f64)))
        };
        let bounds = Bounds {
            min: corner(block.clone().map(|r| r.start)),
            max: corner(block.clone().map(|r| r.end)),
        };
        // The margin covers the rounding in `look_up`.
        let margin = (self.step * 1e-9).add_scalar(4.0 * f64::EPSILON * bounds.magnitude());
        let tape = classifier.prune(tape, &bounds.grown(margin));
        let cells: usize = block.iter().map(Range::len).product();
        if tape.atoms().is_empty() || cells == 1 || (cells <= 2 && tape.atoms().len() <= SHORT_TAPE)
        {
            return vec![(block, tape)];
        }
        let axis =
            Vector::from_fn(|axis, _| (block[axis].len() - 1) as f64 * self.step[axis]).imax();
        let (mut low, mut high) = (block.clone(), block.clone());
        low[axis].end = block[axis].start.midpoint(block[axis].end);
        high[axis].start = low[axis].end;
        let divide = |half| self.divide(classifier, half, &tape);
        if cells > 512 {
            [low, high].into_par_iter().flat_map_iter(divide).collect()
        } else {
            [low, high].into_iter().flat_map(divide).collect()
        }
    }

    pub(super) fn tapes(&self) -> &[Tape] {
        &self.tapes
    }

    /// Writes each point's [`Cell`]. The first loop has no branches, so that it is vectorised.
    #[inline(always)]
    pub(super) fn look_up<S: Simd>(&self, _: S, points: &[Point], cells: &mut [u32]) {
        /// Adding this leaves a small whole number in the low bits.
        const TO_BITS: f64 = (1u64 << 52) as f64;
        let scale = self.step.map(f64::recip);
        let counts = self.counts.map(|count| count as f64);
        for (point, cell) in points.iter().zip(&mut *cells) {
            let index = |axis: usize| {
                let place = (point[axis] - self.origin[axis]) * scale[axis];
                let place = if place > 0.0 { place } else { 0.0 };
                (if place < counts[axis] - 1.0 { place } else { counts[axis] - 1.0 }).floor()
            };
            *cell = ((index(2) * counts[1] + index(1)) * counts[0] + index(0) + TO_BITS).to_bits()
                as u32;
        }
        for cell in cells.iter_mut() {
            *cell = self.cells[*cell as usize];
        }
    }
}
