//! A uniform grid whose cells know the label, or the few atoms that decide it.

use fearless_simd::Simd;
use regionc_math::{Bounds, Point, Vector};

use rustc_hash::FxHashMap;

use super::blocks::{Bisection, Block};
use super::{Classifier, FAR};
use crate::Tape;

/// The grid spans this many sample points; the few that fall outside get the whole tape.
const SAMPLES: usize = 2048;
const POINTS_PER_CELL: usize = 128;
const MAX_CELLS: usize = 1 << 18;
/// A tape this short is quicker to run than to prune further.
const SHORT_TAPE: usize = 2;

/// What a cell of the grid holds: a label or, with the top bit set, the number of a tape.
#[derive(Clone, Copy)]
pub(super) struct Cell(pub u32);

impl Cell {
    const OPEN: u32 = 1 << 31;

    #[inline]
    pub(super) fn tape(self) -> Option<usize> {
        (self.0 >= Self::OPEN).then_some((self.0 & !Self::OPEN) as usize)
    }
}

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
            [bounds.min, bounds.max].map(|corner| corner.map(|x| x.clamp(-FAR / 8.0, FAR / 8.0))),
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
        for (block, tape) in grid.blocks(classifier) {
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

    /// The inner cells, in blocks that are each settled, simple or a single cell.
    fn blocks(&self, classifier: &Classifier) -> Vec<(Block, Tape)> {
        let corner = |index: [usize; 3]| {
            self.origin + self.step.component_mul(&Vector::from(index.map(|i| i as f64)))
        };
        let bounds_of = |block: &Block| {
            let bounds = Bounds {
                min: corner(block.each_ref().map(|range| range.start)),
                max: corner(block.each_ref().map(|range| range.end)),
            };
            // The margin covers the rounding in `look_up`.
            bounds.grown((self.step * 1e-9).add_scalar(4.0 * f64::EPSILON * bounds.magnitude()))
        };
        let bisection = Bisection {
            classifier,
            step: self.step,
            bounds_of: &bounds_of,
            is_small: &|cells, tape| cells == 1 || (cells <= 2 && tape.atoms().len() <= SHORT_TAPE),
            most_on_one_thread: 512,
        };
        let mut blocks = Vec::new();
        bisection.divide(self.counts.map(|count| 1..count - 1), &classifier.tape, &mut blocks);
        blocks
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
