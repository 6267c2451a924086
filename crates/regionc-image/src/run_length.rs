//! A run-length encoded mask, whose size follows the regions' outlines and not their area.

use std::hint::select_unpredictable;
use std::ops::Range;

use rayon::prelude::*;
use regionc_csg::{Csg, Labelling, Zone};
use regionc_model::{Kind, Label};

use crate::window::Window;

/// The index has about this many entries, over all rows.
const INDEX_ENTRIES: usize = 1 << 20;

/// Neighbouring pixels of a row that have one label.
#[derive(Clone, Copy)]
struct Run {
    /// The column just past the run, counted from the window's first column.
    end: u32,
    label: Label,
}

/// The runs of consecutive rows, with an index into them.
#[derive(Default)]
struct Rows {
    runs: Vec<Run>,
    /// For each row, the run that holds the first pixel of each block of columns.
    index: Vec<u32>,
}

/// The label of each pixel of an image. It is its region's place in the list, from 1, whatever number the
/// file gives that.
pub(crate) struct RunLengthMask {
    window: Window,
    /// The rows of the window, and then a sentinel with the label 0 that stands for all pixels outside it.
    rows: Rows,
    /// A block has two to the power of this many columns.
    block_bits: u32,
}

impl RunLengthMask {
    pub(crate) fn new(geometry: &Csg, size: [usize; 2]) -> Self {
        let window = Window::of(geometry, size);
        let regions = geometry.zones(Kind::Region).iter().zip(1..);
        let ranked: Vec<_> = regions.map(|(&zone, label)| Zone { label, ..zone }).collect();
        let labeller = geometry.labeller(Kind::Region, &ranked);
        let width = window.columns.len();
        let block_bits = (width * window.rows.len() / INDEX_ENTRIES).next_power_of_two().ilog2();
        let encode_band = |pixels: &mut Vec<Label>, first| {
            window.paint(&labeller, first, pixels);
            let mut band = Rows::default();
            pixels.chunks(width).for_each(|row| band.push(row, block_bits));
            band
        };
        let mut rows = Rows::default();
        for band in window.bands().map_init(Vec::new, encode_band).collect::<Vec<_>>() {
            rows.index.extend(band.index.iter().map(|run| run + rows.runs.len() as u32));
            rows.runs.extend(band.runs);
        }
        rows.push(&[0], block_bits);
        let mask = Self { window, rows, block_bits };
        debug_assert_eq!(mask.rows.index.len(), mask.window.rows.len() * mask.blocks_in_row() + 1);
        debug_assert!(mask.rows.index.is_sorted());
        mask
    }

    fn blocks_in_row(&self) -> usize {
        self.window.columns.len().div_ceil(1 << self.block_bits)
    }

    /// The labels of pixels that are given as a column and a row from 0. `None` gets the label 0.
    ///
    /// Each step is a separate loop, with hardly a branch, so that its cache misses overlap.
    pub(crate) fn labels(&self, pixels: impl Iterator<Item = Option<[usize; 2]>>) -> Vec<Label> {
        let Window { columns, rows } = &self.window;
        let Rows { runs, index } = &self.rows;
        let blocks = self.blocks_in_row();
        let block_and_column = |pixel: Option<[usize; 2]>| {
            let [x, y] = pixel.unwrap_or([usize::MAX; 2]);
            let (x, y) = (x.wrapping_sub(columns.start), y.wrapping_sub(rows.start));
            let block = y.wrapping_mul(blocks).wrapping_add(x >> self.block_bits);
            let is_inside = (x < columns.len()) & (y < rows.len());
            select_unpredictable(is_inside, (block as u32, x as u32), (index.len() as u32 - 1, 0))
        };
        // Each place is first a block and a column. The index turns the block into its first run.
        let mut places: Vec<_> = pixels.map(block_and_column).collect();
        for (place, _) in &mut places {
            *place = index[*place as usize];
        }
        // The run that holds a pixel is nearly always within two of the first in its block.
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
    pub(crate) fn in_row(&self, row: usize) -> impl Iterator<Item = (Label, Range<usize>)> {
        let Window { columns, rows } = &self.window;
        let start_of =
            |row: usize| self.rows.index[(row - rows.start) * self.blocks_in_row()] as usize;
        let of_row = if rows.contains(&row) { start_of(row)..start_of(row + 1) } else { 0..0 };
        let mut start = columns.start;
        let runs = self.rows.runs[of_row].iter().map(move |run| {
            let end = columns.start + run.end as usize;
            (run.label, std::mem::replace(&mut start, end)..end)
        });
        runs.filter(|&(label, _)| label > 0)
    }

    /// How many pixels have each label up to `highest`. The entry for the label 0 stays 0.
    pub(crate) fn areas(&self, highest: usize) -> Vec<u64> {
        let mut areas = vec![0; highest + 1];
        for (label, columns) in self.window.rows.clone().flat_map(|row| self.in_row(row)) {
            areas[label as usize] += columns.len() as u64;
        }
        areas
    }
}

impl Rows {
    /// Encodes one more row.
    fn push(&mut self, pixels: &[Label], block_bits: u32) {
        /// This many pixels are compared at once.
        const STRIDE: usize = 16;
        let first_block = self.index.len();
        let mut end = 0;
        while let Some(&label) = pixels.get(end) {
            let strides = pixels[end..].as_chunks::<STRIDE>().0.iter();
            let differences =
                |stride: &[Label]| stride.iter().fold(0, |bits, pixel| bits | (pixel ^ label));
            end += STRIDE * strides.take_while(|stride| differences(*stride) == 0).count();
            end += pixels[end..].iter().take_while(|&&pixel| pixel == label).count();
            self.index.resize(first_block + end.div_ceil(1 << block_bits), self.runs.len() as u32);
            self.runs.push(Run { end: end as u32, label });
        }
    }
}
