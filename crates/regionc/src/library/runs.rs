//! A mask held as runs of equal labels, so that its size follows its outlines and not its area.

use std::convert::identity;
use std::hint::select_unpredictable;
use std::ops::Range;

use rayon::prelude::*;
use regionc_csg::{Bounds, Classifier, Geometry, Kind, Label, Point, Raster, Vector};

/// A thread paints at most this many pixels at a time, and this many rows.
const BAND: (usize, usize) = (1 << 21, 32);
/// The rows together have about this many entries in their indices.
const INDEX_ENTRIES: usize = 1 << 20;

#[derive(Clone, Copy)]
struct Run {
    /// The column after its last, from the window's first.
    end: u32,
    label: Label,
}

/// Some rows of a mask.
#[derive(Default)]
struct Rows {
    runs: Vec<Run>,
    /// For each row, the run that holds the first pixel of each block of columns.
    index: Vec<u32>,
}

/// The columns and the rows, from 0, outside which no pixel is in a region.
struct Window {
    columns: Range<usize>,
    rows: Range<usize>,
}

impl Window {
    fn of(geometry: &Geometry, size: [usize; 2]) -> Self {
        let tape = geometry.tape(geometry.zones(Kind::Region).iter().map(|zone| zone.formula));
        let [columns, rows] = [0, 1].map(|axis| {
            let is_clear = |first: usize, last: usize| {
                let mut corners = [[1.0, 1.0, 0.0], [size[0] as f64, size[1] as f64, 0.0]];
                (corners[0][axis], corners[1][axis]) = (first as f64, last as f64);
                geometry
                    .prune(&tape, &Bounds::around(corners.map(Point::from)))
                    .keys()
                    .next()
                    .is_none()
            };
            let length = size[axis];
            let start = most(length, |count| is_clear(1, count));
            start..length - most(length - start, |count| is_clear(length + 1 - count, length))
        });
        Self { rows: if columns.is_empty() { 0..0 } else { rows }, columns }
    }

    /// The first row of each band.
    fn bands(&self) -> impl IndexedParallelIterator<Item = usize> {
        self.rows.clone().into_par_iter().step_by(self.band_height())
    }

    fn band_height(&self) -> usize {
        (BAND.0 / self.columns.len().max(1)).clamp(1, BAND.1)
    }

    fn paint(&self, classifier: &Classifier, first: usize, pixels: &mut Vec<Label>) {
        let raster = Raster {
            origin: Point::new(self.columns.start as f64 + 1.0, first as f64 + 1.0, 0.0),
            across: Vector::x(),
            along: Vector::y(),
            width: self.columns.len(),
        };
        pixels.resize(raster.width * self.band_height().min(self.rows.end - first), 0);
        classifier.paint(&raster, pixels, identity);
    }
}

/// By bisection, a count up to `limit` that `holds`, or else 0.
fn most(limit: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, limit);
    while low < high {
        let middle = (low + high).div_ceil(2);
        if holds(middle) { low = middle } else { high = middle - 1 }
    }
    low
}

/// Whether no pixel of an image is in a region.
pub(super) fn is_blank(geometry: &Geometry, classifier: &Classifier, size: [usize; 2]) -> bool {
    let window = Window::of(geometry, size);
    let is_blank = |pixels: &mut Vec<Label>, first| {
        window.paint(classifier, first, pixels);
        pixels.iter().all(|&label| label == 0)
    };
    window.bands().map_init(Vec::new, is_blank).all(identity)
}

/// The label of each pixel of an image.
pub(super) struct Runs {
    window: Window,
    /// Those of the window, and one more with the label 0 that stands for all outside it.
    rows: Rows,
    /// A block has two to the power of this many columns.
    block_bits: u32,
}

impl Runs {
    pub(super) fn new(geometry: &Geometry, size: [usize; 2]) -> Self {
        let window = Window::of(geometry, size);
        let classifier = geometry.classifier(geometry.zones(Kind::Region));
        let width = window.columns.len();
        let block_bits = (width * window.rows.len() / INDEX_ENTRIES).next_power_of_two().ilog2();
        let band = |pixels: &mut Vec<Label>, first| {
            window.paint(&classifier, first, pixels);
            let mut band = Rows::default();
            pixels.chunks(width).for_each(|row| band.push(row, block_bits));
            band
        };
        let mut rows = Rows::default();
        for band in window.bands().map_init(Vec::new, band).collect::<Vec<_>>() {
            rows.index.extend(band.index.iter().map(|run| run + rows.runs.len() as u32));
            rows.runs.extend(band.runs);
        }
        rows.push(&[0], block_bits);
        Self { window, rows, block_bits }
    }

    fn blocks_in_row(&self) -> usize {
        self.window.columns.len().div_ceil(1 << self.block_bits)
    }

    /// The labels of pixels, each a column and a row from 0. `None` is in no region.
    ///
    /// Each step is a loop of its own, with hardly a branch, so that its cache misses overlap.
    pub(super) fn labels(&self, pixels: impl Iterator<Item = Option<[usize; 2]>>) -> Vec<Label> {
        let (Window { columns, rows }, Rows { runs, index }) = (&self.window, &self.rows);
        let blocks = self.blocks_in_row();
        let block_and_column = |pixel: Option<[usize; 2]>| {
            let [x, y] = pixel.unwrap_or([usize::MAX; 2]);
            let (x, y) = (x.wrapping_sub(columns.start), y.wrapping_sub(rows.start));
            let block = y.wrapping_mul(blocks).wrapping_add(x >> self.block_bits);
            let is_inside = (x < columns.len()) & (y < rows.len());
            select_unpredictable(is_inside, (block as u32, x as u32), (index.len() as u32 - 1, 0))
        };
        let mut places: Vec<_> = pixels.map(block_and_column).collect();
        for (place, _) in &mut places {
            *place = index[*place as usize];
        }
        // Two steps are nearly always enough.
        for _ in 0..2 {
            for (run, column) in &mut places {
                *run += u32::from(runs[*run as usize].end <= *column);
            }
        }
        let label = |&(first, column): &(u32, u32)| {
            runs[first as usize..].iter().find(|run| run.end > column).map_or(0, |run| run.label)
        };
        places.iter().map(label).collect()
    }

    /// The runs of a row that are in a region, each with its columns.
    pub(super) fn in_row(&self, row: usize) -> impl Iterator<Item = (Label, Range<usize>)> {
        let Window { columns, rows } = &self.window;
        let start_of =
            |row: usize| self.rows.index[(row - rows.start) * self.blocks_in_row()] as usize;
        let own = if rows.contains(&row) { start_of(row)..start_of(row + 1) } else { 0..0 };
        let mut start = columns.start;
        let runs = self.rows.runs[own].iter().map(move |run| {
            let end = columns.start + run.end as usize;
            (run.label, std::mem::replace(&mut start, end)..end)
        });
        runs.filter(|&(label, _)| label > 0)
    }

    /// The pixels of each label up to `highest`. Those of 0 are not counted.
    pub(super) fn areas(&self, highest: usize) -> Vec<u64> {
        let mut areas = vec![0; highest + 1];
        for (label, columns) in self.window.rows.clone().flat_map(|row| self.in_row(row)) {
            areas[label as usize] += columns.len() as u64;
        }
        areas
    }
}

impl Rows {
    fn push(&mut self, pixels: &[Label], block_bits: u32) {
        /// Pixels that are compared at once.
        const STRIDE: usize = 16;
        let (first_block, mut end) = (self.index.len(), 0);
        while let Some(&label) = pixels.get(end) {
            let strides = pixels[end..].as_chunks::<STRIDE>().0.iter();
            let differences =
                |stride: &[Label]| stride.iter().fold(0, |all, own| all | (own ^ label));
            end += STRIDE * strides.take_while(|stride| differences(*stride) == 0).count();
            end += pixels[end..].iter().take_while(|&&own| own == label).count();
            self.index.resize(first_block + end.div_ceil(1 << block_bits), self.runs.len() as u32);
            self.runs.push(Run { end: end as u32, label });
        }
    }
}
