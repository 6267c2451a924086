//! The rectangle of an image that regions can reach, which is labelled in bands of rows.

use std::convert::identity;
use std::ops::Range;

use rayon::prelude::*;
use regionc_csg::{Csg, Labeller, Raster};
use regionc_math::{Bounds, Point, Vector};
use regionc_model::{Kind, Label};

/// A thread labels one band at a time. A band has at most this many pixels.
const MAX_BAND_PIXELS: usize = 1 << 21;
const MAX_BAND_ROWS: usize = 32;

/// The columns and the rows, from 0, outside which no pixel is in a region.
pub(crate) struct Window {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Window {
    /// Trims from each side of the image the strip over which all formulas prune to false.
    pub(crate) fn of(geometry: &Csg, size: [usize; 2]) -> Self {
        // The formulas of universes hold in other frames than the image's.
        let Some(geometry) = geometry.flat() else {
            return Self { columns: 0..size[0], rows: 0..size[1] };
        };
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
            let start = largest_count(length, |count| is_clear(1, count));
            start
                ..length
                    - largest_count(length - start, |count| is_clear(length + 1 - count, length))
        });
        Self { rows: if columns.is_empty() { 0..0 } else { rows }, columns }
    }

    /// The first row of each band.
    pub(crate) fn bands(&self) -> impl IndexedParallelIterator<Item = usize> {
        self.rows.clone().into_par_iter().step_by(self.band_height())
    }

    fn band_height(&self) -> usize {
        (MAX_BAND_PIXELS / self.columns.len().max(1)).clamp(1, MAX_BAND_ROWS)
    }

    /// Fills `pixels` with the labels of the band that starts at the row `first`.
    pub(crate) fn paint(&self, labeller: &Labeller, first: usize, pixels: &mut Vec<Label>) {
        let raster = Raster {
            origin: Point::new(self.columns.start as f64 + 1.0, first as f64 + 1.0, 0.0),
            across: Vector::x(),
            along: Vector::y(),
            width: self.columns.len(),
        };
        pixels.resize(raster.width * self.band_height().min(self.rows.end - first), 0);
        labeller.paint(&raster, pixels, identity);
    }
}

/// Bisects for the largest count up to `limit` that `holds`. The result holds, or else it is 0.
fn largest_count(limit: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, limit);
    while low < high {
        let middle = (low + high).div_ceil(2);
        if holds(middle) { low = middle } else { high = middle - 1 }
    }
    low
}

/// Whether no pixel of an image is in a region.
pub(crate) fn is_blank(geometry: &Csg, labeller: &Labeller, size: [usize; 2]) -> bool {
    let window = Window::of(geometry, size);
    let is_blank = |pixels: &mut Vec<Label>, first| {
        window.paint(labeller, first, pixels);
        pixels.iter().all(|&label| label == 0)
    };
    window.bands().map_init(Vec::new, is_blank).all(identity)
}
