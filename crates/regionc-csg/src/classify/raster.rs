//! Labelling the pixels of an image, whose places need no looking up.

use std::ops::Range;

use rayon::prelude::*;

use super::Classifier;
use super::lanes::Lanes;
use crate::{Bounds, Label, Point, Tape, Vector};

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
        pixels.par_chunks_mut(BAND * raster.width).enumerate().for_each(|(band, pixels)| {
            let rows = band * BAND..band * BAND + pixels.len() / raster.width;

            let mut painter = Painter {
                classifier: self,
                raster,
                first_row: rows.start,
                pixels,
                encode: &encode,
                lanes: Lanes::default(),
                points: Vec::new(),
                labels: Vec::new(),
            };
            painter.block(&self.tape, 0..raster.width, rows);
        });
    }
}

struct Painter<'a, T, F> {
    classifier: &'a Classifier<'a>,
    raster: &'a Raster,
    first_row: usize,
    pixels: &'a mut [T],
    encode: &'a F,
    lanes: Lanes,
    points: Vec<Point>,
    labels: Vec<Label>,
}

impl<T: Copy, F: Fn(Label) -> T> Painter<'_, T, F> {
    fn block(&mut self, tape: &Tape, columns: Range<usize>, rows: Range<usize>) {
        let raster = self.raster;
        let corners = [rows.start, rows.end - 1]
            .map(|row| [columns.start, columns.end - 1].map(|column| raster.point(column, row)));
        let tape = self.classifier.prune(tape, &Bounds::around(corners.into_iter().flatten()));
        let start_of = |row: usize| (row - self.first_row) * raster.width + columns.start;
        if let Some(label) = self.classifier.settled(&tape) {
            return rows.for_each(|row| {
                self.pixels[start_of(row)..][..columns.len()].fill((self.encode)(label))
            });
        }
        if columns.len() * rows.len() > TILE {
            let halves = |range: &Range<usize>| {
                [
                    range.start..range.start.midpoint(range.end),
                    range.start.midpoint(range.end)..range.end,
                ]
            };
            if columns.len() > rows.len() {
                for half in halves(&columns) {
                    self.block(&tape, half, rows.clone());
                }
            } else {
                for half in halves(&rows) {
                    self.block(&tape, columns.clone(), half);
                }
            }
            return;
        }

        self.points.clear();
        for row in rows.clone() {
            self.points.extend(columns.clone().map(|column| raster.point(column, row)))
        }
        self.labels.resize(self.points.len(), 0);
        let indices: [u32; TILE] = std::array::from_fn(|index| index as u32);
        let indices = &indices[..self.points.len()];
        self.lanes.label(self.classifier, &tape, &self.points, indices, &mut self.labels);
        for (row, labels) in rows.zip(self.labels.chunks(columns.len())) {
            for (pixel, &label) in self.pixels[start_of(row)..].iter_mut().zip(labels) {
                *pixel = (self.encode)(label);
            }
        }
    }
}
