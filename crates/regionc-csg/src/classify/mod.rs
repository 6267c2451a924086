//! Labelling many points quickly.
//!
//! A grid over the points holds, for each cell, either the label of the whole cell or a tape pruned
//! to the atoms that cross it. Points are looked up in it, grouped by tape, and tested in SIMD
//! lanes. The cost of a point thus follows the surfaces near it, whatever order points come in.

mod blocks;
mod grid;
mod lanes;
mod raster;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;
use regionc_math::{Bounds, Point};
use regionc_model::Label;

use self::grid::{Cell, Grid};
pub(crate) use self::lanes::{BATCH, Lanes, each_lane};
pub use self::raster::Raster;
use crate::{Formula, Lowered, Tape};

/// Points that one thread takes at a time. They stay in its cache while they are grouped.
const CHUNK: usize = 1 << 14;
/// A group is split further if it has more points than this, and its tape more than
/// `CROWDED_ATOMS` atoms.
const CROWDED_POINTS: usize = 32;
const CROWDED_ATOMS: usize = 12;
/// With no more atoms than this, some thousand points do not repay a grid.
const FEW_ATOMS: usize = 128;
/// Nothing is pruned for a box that reaches further, where squares could overflow.
const FAR: f64 = 1e60;

/// Gives each point the label of the last formula that holds it, or 0.
#[derive(Clone, Debug)]
pub struct Classifier<'a> {
    lowered: &'a Lowered,
    tape: Tape,
    labels: Vec<Label>,
}

impl<'a> Classifier<'a> {
    /// A classifier for formulas that hold in one frame, each with its label.
    pub(crate) fn new(
        lowered: &'a Lowered,
        entries: impl IntoIterator<Item = (Formula, Label)>,
    ) -> Self {
        let (formulas, labels): (Vec<_>, _) = entries.into_iter().unzip();
        Self { lowered, tape: lowered.tape(formulas), labels }
    }

    /// The label of each point, exactly as the plain evaluator gives it. Coordinates must be finite.
    pub fn labels(&self, points: &[Point]) -> Vec<Label> {
        let mut labels = vec![0; points.len()];
        self.label_into(points, &mut labels);
        labels
    }

    /// Like [`labels`](Self::labels), into a slice of the same length.
    pub fn label_into(&self, points: &[Point], labels: &mut [Label]) {
        assert_eq!(points.len(), labels.len());
        if points.is_empty() || self.tape.keys().next().is_none() {
            return labels.fill(0);
        }
        let grid = Grid::over(self, points);
        points
            .par_chunks(CHUNK)
            .zip(labels.par_chunks_mut(CHUNK))
            .for_each_init(Workspace::default, |workspace, (points, labels)| {
                self.label_chunk(&grid, points, labels, workspace)
            });
    }

    /// Its tape, if that is quicker to run whole on some thousand points than to prune for them.
    pub(crate) fn short_tape(&self) -> Option<&Tape> {
        Some(&self.tape).filter(|tape| tape.atoms().len() <= FEW_ATOMS)
    }

    fn label_chunk(
        &self,
        grid: &Grid,
        points: &[Point],
        labels: &mut [Label],
        work: &mut Workspace,
    ) {
        regionc_diagnostic::checkpoint();
        // First each label holds its point's cell, which for most points is the answer already.
        dispatch!(Level::new(), simd => grid.look_up(simd, points, labels));
        work.open.resize(points.len() + 1, 0);
        let mut count = 0;
        for (index, &cell) in (0..).zip(&*labels) {
            work.open[count] = index;
            count += usize::from(Cell(cell).tape().is_some());
        }
        // A counting sort groups the other points by their tapes.
        let open = &work.open[..count];
        let tape_of = |index: u32| Cell(labels[index as usize]).tape().unwrap_or_default();

        work.ends.clear();
        work.ends.resize(grid.tapes().len() + 1, 0);
        for &index in open {
            work.ends[tape_of(index) + 1] += 1;
        }
        for tape in 1..work.ends.len() {
            work.ends[tape] += work.ends[tape - 1];
        }
        work.grouped.resize(count, 0);
        for &index in open {
            let next = &mut work.ends[tape_of(index)];
            work.grouped[*next as usize] = index;
            *next += 1;
        }

        let mut start = 0;
        for (tape, &end) in grid.tapes().iter().zip(&work.ends) {
            if start < end as usize {
                self.label_group(
                    tape,
                    points,
                    &mut work.grouped[start..end as usize],
                    labels,
                    &mut work.lanes,
                );
            }
            start = end as usize;
        }
    }

    /// Labels the points at `indices`. Where the grid was too coarse, it halves them until few
    /// atoms are left.
    fn label_group(
        &self,
        tape: &Tape,
        points: &[Point],
        indices: &mut [u32],
        labels: &mut [Label],
        lanes: &mut Lanes,
    ) {
        if indices.len() <= CROWDED_POINTS || tape.atoms().len() <= CROWDED_ATOMS {
            return lanes.label(self, tape, points, indices, labels);
        }
        let around =
            |indices: &[u32]| Bounds::around(indices.iter().map(|&index| points[index as usize]));
        let axis = around(indices).size().imax();
        let middle = indices.len() / 2;
        indices.select_nth_unstable_by(middle, |&a, &b| {
            points[a as usize][axis].total_cmp(&points[b as usize][axis])
        });
        let (low, high) = indices.split_at_mut(middle);
        for half in [low, high] {
            self.label_group(&self.prune(tape, &around(half)), points, half, labels, lanes);
        }
    }

    fn prune(&self, tape: &Tape, bounds: &Bounds) -> Tape {
        if bounds.magnitude() > FAR {
            return tape.clone();
        }
        tape.prune_to_last(|atom| self.lowered[atom].signs_over(bounds, self.lowered.tolerance()))
    }

    /// The label everywhere, if the tape has no atoms left.
    fn settled(&self, tape: &Tape) -> Option<Label> {
        let label = || tape.keys().next_back().map_or(0, |key| self.labels[key as usize]);
        tape.atoms().is_empty().then(label)
    }
}

/// Buffers that a thread keeps between chunks.
#[derive(Default)]
struct Workspace {
    open: Vec<u32>,
    ends: Vec<u32>,
    grouped: Vec<u32>,
    lanes: Lanes,
}
