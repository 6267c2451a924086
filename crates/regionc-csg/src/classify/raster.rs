//! Labelling the pixels of an image, whose places need no looking up.

use rayon::prelude::*;
use regionc_math::{Bounds, Point, Vector};
use regionc_model::Label;

use super::Classifier;
use super::blocks::{Bisection, Block};
use super::lanes::Lanes;

/// Rows that one thread takes at a time.
const BAND: usize = 32;
/// A block with no more pixels than this is tested pixel by pixel.
const TILE: usize = 128;

/// Where the pixels of an image lie in space.
#[derive(Clone, Copy, Debug)]
pub struct Raster {
    /// The centre of the first pixel of the first row.
    pub origin: Point,
    /// From one pixel to the next in a row.
    pub across: Vector,
    /// From one row to the next.
    pub along: Vector,
    /// Pixels in a row.
    pub width: usize,
}

impl Raster {
    /// The centre of a pixel.
    #[inline]
    pub fn point(&self, column: usize, row: usize) -> Point {
        self.origin + self.across * column as f64 + self.along * row as f64
    }
}

impl Classifier<'_> {
    /// Fills whole rows of `pixels` with what `encode` makes of their labels.
    pub fn paint<T: Copy + Send>(
        &self,
        raster: &Raster,
        pixels: &mut [T],
        encode: impl Fn(Label) -> T + Sync,
    ) {
        let bounds_of = |[columns, rows, _]: &Block| {
            let corners = [rows.start, rows.end - 1].map(|row| {
                [columns.start, columns.end - 1].map(|column| raster.point(column, row))
            });
            Bounds::around(corners.into_iter().flatten())
        };
        let bisection = Bisection {
            classifier: self,
            step: Vector::repeat(1.0),
            bounds_of: &bounds_of,
            is_small: &|pixels, _| pixels <= TILE,
            most_on_one_thread: usize::MAX,
        };
        pixels.par_chunks_mut(BAND * raster.width).enumerate().for_each(|(band, pixels)| {
            let first_row = band * BAND;
            let whole = [0..raster.width, first_row..first_row + pixels.len() / raster.width, 0..1];
            let mut blocks = Vec::new();
            bisection.divide(whole, &self.tape, &mut blocks);

            let mut lanes = Lanes::default();
            let mut points = Vec::with_capacity(TILE);
            let mut labels = [0; TILE];
            let indices: [u32; TILE] = std::array::from_fn(|index| index as u32);
            for ([columns, rows, _], tape) in blocks {
                let start_of = |row: usize| (row - first_row) * raster.width + columns.start;
                if let Some(label) = self.settled(&tape) {
                    rows.for_each(|row| {
                        pixels[start_of(row)..][..columns.len()].fill(encode(label))
                    });
                    continue;
                }
                points.clear();
                for row in rows.clone() {
                    points.extend(columns.clone().map(|column| raster.point(column, row)))
                }
                lanes.label(self, &tape, &points, &indices[..points.len()], &mut labels);
                for (row, labels) in rows.zip(labels.chunks(columns.len())) {
                    for (pixel, &label) in pixels[start_of(row)..].iter_mut().zip(labels) {
                        *pixel = encode(label);
                    }
                }
            }
        });
    }
}
