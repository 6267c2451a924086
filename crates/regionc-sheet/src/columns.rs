//! A grid over a terrain's footprint, which finds the triangle over a point without a search.

use regionc_math::{Bounds, Point};

use crate::{Sheet, TriangleId};

const TRIANGLES_PER_COLUMN: f64 = 2.0;
/// A grid does not suit a sheet whose triangles reach into more columns than this on average.
const MAX_ENTRIES_PER_TRIANGLE: usize = 16;
/// A column with more triangles than this is slower to try than the sheet's tree.
const CROWDED: usize = 48;

/// For each cell of a uniform grid in plan, the triangles whose boxes reach into it.
#[derive(Debug)]
pub(crate) struct Columns {
    /// The two axes of the plan.
    axes: [usize; 2],
    origin: Point,
    /// The number of columns in a unit of length, along each of `axes`.
    scales: [f64; 2],
    /// The number of columns along each of `axes`.
    counts: [usize; 2],
    /// Where each column's triangles start, and where those of the last end.
    starts: Vec<u32>,
    triangles: Vec<TriangleId>,
}

impl Columns {
    /// Builds the grid for a sheet whose heights lie along `axis`. Returns `None` if the sheet has
    /// too many long triangles.
    pub(crate) fn new(sheet: &Sheet, axis: usize) -> Option<Self> {
        let axes = [(axis + 1) % 3, (axis + 2) % 3];
        let [length, width] = axes.map(|axis| sheet.bounds.size()[axis]);
        let wanted = (sheet.triangles.len() as f64 / TRIANGLES_PER_COLUMN).max(1.0);
        let along = (wanted * length / width).sqrt().clamp(1.0, wanted).ceil();
        let across = (wanted / along).ceil();
        let mut columns = Self {
            axes,
            origin: sheet.bounds.min,
            scales: [along / length, across / width],
            counts: [along as usize, across as usize],
            starts: Vec::new(),
            triangles: Vec::new(),
        };
        let most = (MAX_ENTRIES_PER_TRIANGLE * sheet.triangles.len()).min(u32::MAX as usize / 2);
        let mut entries = Vec::new();
        for triangle in (0..sheet.triangles.len() as u32).map(TriangleId) {
            let bounds = Bounds::around(sheet.corners(triangle));
            let [left, bottom] = columns.place(&bounds.min);
            let [right, top] = columns.place(&bounds.max);
            for row in bottom..=top {
                let first = row * columns.counts[0];
                entries
                    .extend((first + left..=first + right).map(|column| (column as u32, triangle)));
            }
            if entries.len() > most {
                return None;
            }
        }
        columns.fill(&entries);
        Some(columns)
    }

    /// Groups the triangles by their columns, with a counting sort.
    fn fill(&mut self, entries: &[(u32, TriangleId)]) {
        self.starts = vec![0; self.counts[0] * self.counts[1] + 1];
        for &(column, _) in entries {
            self.starts[column as usize] += 1;
        }
        for column in 1..self.starts.len() {
            self.starts[column] += self.starts[column - 1];
        }
        self.triangles = vec![TriangleId(0); entries.len()];
        for &(column, triangle) in entries {
            let start = &mut self.starts[column as usize];
            *start -= 1;
            self.triangles[*start as usize] = triangle;
        }
    }

    /// The indices of the column that holds `point`. Even with rounding, neither falls as a
    /// coordinate rises, so a triangle's columns hold all of its points.
    #[inline]
    fn place(&self, point: &Point) -> [usize; 2] {
        let step = |k: usize| {
            let offset = point[self.axes[k]] - self.origin[self.axes[k]];
            ((offset * self.scales[k]) as usize).min(self.counts[k] - 1)
        };
        [step(0), step(1)]
    }

    /// A superset of the triangles that are over or under `point`, or `None` if there are too many.
    #[inline]
    pub(crate) fn at(&self, point: &Point) -> Option<&[TriangleId]> {
        let [step, row] = self.place(point);
        let column = row * self.counts[0] + step;
        let candidates =
            &self.triangles[self.starts[column] as usize..self.starts[column + 1] as usize];
        (candidates.len() <= CROWDED).then_some(candidates)
    }
}
