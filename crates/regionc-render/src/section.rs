//! The pixels of a section: regions in colour, their outlines, and faults hatched.

use regionc_csg::{Formula, Geometry, Labeller, Labelling, Raster, Tape};
use regionc_diagnostic::Rule;
use regionc_math::{Bounds, Point};
use regionc_model::{Kind, Label};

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
        section.labels = section.paint(&scene.geometry.labeller(Kind::Region, scene.zones));
        if let Some(geometry) = scene.geometry.flat() {
            section.mark_volumes(geometry);
            section.mark_thin_faults(geometry);
        }
        debug_assert_eq!(section.labels.len(), section.faulty.len());
        section
    }

    pub(crate) fn has_hatching(&self) -> bool {
        self.faulty.contains(&true)
    }

    pub(crate) fn bitmap(&self) -> Bitmap {
        // The cells of a large lattice are so small that their outlines would hide them.
        let has_outlines = self.scene.geometry.flat().is_some();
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
    fn paint(&self, labeller: &Labeller) -> Vec<Label> {
        let mut labels = vec![0; self.faulty.len()];
        labeller.paint(&self.raster, &mut labels, std::convert::identity);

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
    fn mark_volumes(&mut self, geometry: &Geometry) {
        let scene = self.scene;
        for volume in scene.faults().filter_map(|(_, finding)| FaultVolume::of(scene, finding)) {
            let entries = [(Formula::EVERYWHERE, 1)]
                .into_iter()
                .chain(volume.exclusions().map(|formula| (formula, 0)));
            let inside = self.paint(&Labeller::Flat(geometry.classifier_for(entries)));
            self.mark(|index| inside[index] == 1);
        }
    }

    /// Follows the line between each two pixels of different regions through every surface, and
    /// marks a band wherever a point of it has two owners or none.
    fn mark_thin_faults(&mut self, geometry: &Geometry) {
        let scene = self.scene;

        let width = self.raster.width;
        let [has_gaps, has_overlaps] =
            [[Rule::Void, Rule::InterfaceUnowned], [Rule::Overlap, Rule::InterfaceShared]]
                .map(|rules| rules.iter().any(|&rule| scene.has_fault(rule)));
        let tape = scene.tape(scene.zones);
        let is_faulty = |tape: &Tape, from: Point, to: Point| {
            let direction = (to - from).normalize();
            let length = (to - from).norm();
            let is_wrong = |point: Point| match geometry.holding(tape, &point).len() {
                0 => has_gaps,
                owners => owners > 1 && has_overlaps,
            };
            // The last segment ends at the other pixel, and so has its label.
            geometry.segments(tape, from, direction, length).any(|segment| {
                (segment.end < length && is_wrong(segment.middle))
                    || (geometry.model().rules.surfaces_have_owners
                        && is_wrong(from + direction * segment.start))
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
