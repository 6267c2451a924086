//! The pixels of a section: regions in colour, their outlines, and faults hatched.

use regionc_csg::{Bounds, Classifier, Dialect, Formula, Kind, Label, Point, Raster, Tape};
use regionc_diagnostic::Rule;

use crate::Scene;
use crate::bitmap::Bitmap;
use crate::fault::FaultVolume;
use crate::palette::{FAULT, INK, PAPER, colour};

/// A fault thinner than a pixel is widened by this many on each side.
const HALO: usize = 3;
/// Tapes are pruned for squares of this many pixels.
const TILE: usize = 32;

pub(crate) struct Section<'a> {
    scene: &'a Scene<'a>,
    raster: Raster,
    height: usize,
    /// The label of each pixel, row by row from the top.
    pub labels: Vec<Label>,
    /// Whether each pixel is hatched.
    faulty: Vec<bool>,
}

impl<'a> Section<'a> {
    pub(crate) fn new(scene: &'a Scene<'a>, raster: Raster, height: usize) -> Self {
        let mut section = Self {
            scene,
            raster,
            height,
            labels: Vec::new(),
            faulty: vec![false; raster.width * height],
        };
        if scene.geometry.is_nested() {
            let points: Vec<_> =
                (0..section.faulty.len()).map(|index| section.point(index)).collect();
            section.labels =
                section.clipped(scene.geometry.labels(Kind::Region, scene.zones, &points));
        } else {
            section.labels = section.paint(&scene.geometry.classifier(scene.zones));
            section.mark_volumes();
            section.mark_thin_faults();
        }
        debug_assert_eq!(section.labels.len(), section.faulty.len());
        section
    }

    pub(crate) fn has_hatching(&self) -> bool {
        self.faulty.contains(&true)
    }

    pub(crate) fn bitmap(&self) -> Bitmap {
        // The cells of a large lattice are so small that their outlines would hide them.
        let has_outlines = !self.scene.geometry.is_nested();
        let width = self.raster.width;
        let pixel = |index: usize| {
            let differs = |other: usize| {
                has_outlines
                    && self.labels.get(other).is_some_and(|&label| label != self.labels[index])
            };
            match (self.faulty[index], (index % width + index / width) % 7) {
                (true, 0..3) => FAULT,
                (true, _) => PAPER,
                _ if (index % width + 1 < width && differs(index + 1))
                    || differs(index + width) =>
                {
                    INK
                }
                _ => colour(self.labels[index]),
            }
        };
        Bitmap { width, pixels: (0..self.labels.len()).map(pixel).collect() }
    }

    fn point(&self, index: usize) -> Point {
        self.raster.point(index % self.raster.width, index / self.raster.width)
    }

    /// The label of each pixel, or 0 beyond the domain.
    fn paint(&self, classifier: &Classifier) -> Vec<Label> {
        let mut labels = vec![0; self.faulty.len()];
        classifier.paint(&self.raster, &mut labels, std::convert::identity);
        self.clipped(labels)
    }

    fn clipped(&self, mut labels: Vec<Label>) -> Vec<Label> {
        let domain = self.scene.domain.padded(self.scene.geometry.tolerance());
        for (_, label) in
            labels.iter_mut().enumerate().filter(|(index, _)| !domain.contains(&self.point(*index)))
        {
            *label = 0;
        }
        labels
    }

    fn mark(&mut self, chosen: impl Fn(usize) -> bool) {
        for (index, faulty) in self.faulty.iter_mut().enumerate() {
            *faulty |= chosen(index);
        }
    }

    /// Marks the pixels whose centres lie in a fault.
    fn mark_volumes(&mut self) {
        let scene = self.scene;
        for volume in scene.faults().filter_map(|(_, finding)| FaultVolume::of(scene, finding)) {
            let entries = [(Formula::EVERYWHERE, 1)]
                .into_iter()
                .chain(volume.exclusions().map(|formula| (formula, 0)));
            let inside = self.paint(&Classifier::new(scene.geometry, entries));
            self.mark(|index| inside[index] == 1);
        }
    }

    /// Follows the line between each two pixels of different regions through every surface, and
    /// marks a band wherever a point of it has two owners or none.
    fn mark_thin_faults(&mut self) {
        let scene = self.scene;
        let geometry = self.scene.geometry;
        let width = self.raster.width;
        let [has_gaps, has_overlaps] =
            [[Rule::Void, Rule::InterfaceUnowned], [Rule::Overlap, Rule::InterfaceShared]]
                .map(|rules| rules.iter().any(|&rule| scene.has_fault(rule)));
        let tape = scene.tape(scene.zones);
        let is_faulty = |tape: &Tape, from: Point, to: Point| {
            let direction = (to - from).normalize();
            let length = (to - from).norm();
            let mut stops = geometry.crossings(tape, &from, &direction);
            stops.retain(|&distance| distance < length);
            // Points on the surfaces of cells belong to no one.
            let on_surfaces =
                stops.iter().copied().filter(|_| geometry.model().dialect != Dialect::Cells);
            let mut places =
                stops.windows(2).map(|pair| pair[0].midpoint(pair[1])).chain(on_surfaces);
            places.any(|distance| {
                match geometry.holding(tape, &(from + direction * distance)).len() {
                    0 => has_gaps,
                    owners => owners > 1 && has_overlaps,
                }
            })
        };

        let mut thin_faults = Vec::new();
        let tiles = (0..self.height)
            .step_by(TILE)
            .flat_map(|top| (0..width).step_by(TILE).map(move |left| (left, top)));
        for (left, top) in tiles.filter(|_| has_gaps || has_overlaps) {
            let corners = [0, TILE]
                .into_iter()
                .flat_map(|dy| [0, TILE].map(|dx| self.raster.point(left + dx, top + dy)));
            let tape = geometry.prune(&tape, &Bounds::around(corners));
            for index in (top..(top + TILE).min(self.height - 1)).flat_map(|row| {
                (left..(left + TILE).min(width - 1)).map(move |column| row * width + column)
            }) {
                let is_boundary = |&other: &usize| {
                    self.labels[index] != self.labels[other]
                        && self.labels[index].min(self.labels[other]) > 0
                };
                let is_thin = |other: usize| {
                    !self.faulty[index]
                        && !self.faulty[other]
                        && is_faulty(&tape, self.point(index), self.point(other))
                };
                if [index + 1, index + width].into_iter().filter(is_boundary).any(is_thin) {
                    thin_faults.push(index);
                }
            }
        }
        for index in thin_faults {
            self.mark_around([index % width, index / width]);
        }
    }

    /// Marks the square of pixels round one, for a fault there that is too small to cover any.
    pub(crate) fn mark_around(&mut self, [column, row]: [usize; 2]) {
        let width = self.raster.width;
        let columns = column.saturating_sub(HALO).min(width)..(column + HALO + 1).min(width);
        for row in row.saturating_sub(HALO)..(row + HALO + 1).min(self.height) {
            self.faulty[row * width..][columns.clone()].fill(true);
        }
    }
}
