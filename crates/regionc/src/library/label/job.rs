//! Labelling a mesh, a table or an array, and writing it as any of the three. An event list is
//! labelled by `regionc-image`, and stays an event list.

use std::path::Path;

use rayon::prelude::*;
use regionc_csg::{Csg, Labelling};
use regionc_diagnostic::{Diagnostic, counted, listed};
use regionc_image::{Coordinates, EventList, PixelGrid};
use regionc_io::npy::{self, PointStream};
use regionc_io::table::{self, Delimiter, Table};
use regionc_io::{FileMesh, Output, extension, is_same_file, write_file};
use regionc_math::Point;
use regionc_mesh::{CellKind, Cells, Mesh, Subject};
use regionc_model::{Kind, Label};
use rustc_hash::FxHashMap;

use super::kind::FileKind;
use crate::library::tables;

/// Points from a `.npy` file are labelled this many at a time.
const BATCH: usize = 1 << 21;

/// A mesh with a cell for each point.
fn point_cloud(points: Vec<Point>) -> Mesh {
    let cells = Cells::uniform(CellKind::Point, (0..points.len() as u32).collect());
    Mesh::new(points, cells)
}

/// The labelling of one file. It has a method for each kind of input, which writes the output and
/// returns a summary of it.
pub(super) struct Job<'a> {
    pub input: &'a Path,
    pub output: &'a Path,
    output_kind: FileKind,
    pub subject: Subject<'a, Csg>,
    /// Whether the rows in no region are left out.
    pub keeps_inside_only: bool,
    /// How many points have each label, of the kind that the summary shows.
    counts: FxHashMap<Label, usize>,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        input: &'a Path,
        output: &'a Path,
        output_kind: FileKind,
        subject: Subject<'a, Csg>,
    ) -> Self {
        Self {
            input,
            output,
            output_kind,
            subject,
            keeps_inside_only: false,
            counts: FxHashMap::default(),
            warnings: Vec::new(),
        }
    }

    pub(super) fn mesh(&mut self, mut file: FileMesh) -> Result<String, Diagnostic> {
        if !matches!(self.output_kind, FileKind::Mesh(_)) {
            return self.all_at_once(file.mesh.points);
        }
        regionc_mesh::label(&mut file.mesh, &file.extras.cell_groups(), self.subject);
        crate::Mesh::imported(file, Default::default()).store(
            self.output,
            self.is_in_place(),
            &mut self.warnings,
        )
    }

    pub(super) fn table(&mut self, table: Table) -> Result<String, Diagnostic> {
        self.check_heights(table.has_z())?;
        for warning in table.warnings() {
            self.warnings.push(Diagnostic::warning(format!("{}: {warning}", self.input.display())));
        }
        match self.output_kind {
            FileKind::Table | FileKind::Events => {}
            FileKind::Array => return self.all_at_once(table.points),
            FileKind::Mesh(_) => {
                let (node_fields, texts) = table.other_columns();
                if !texts.is_empty() {
                    let message =
                        format!("a mesh holds numbers only, so it lacks {}", listed(texts, "and"));
                    let warning = Diagnostic::warning(message).hint("write a table to keep text");
                    self.warnings.push(warning);
                }
                return self.mesh(Mesh { node_fields, ..point_cloud(table.points) }.into());
            }
        }
        let [regions, materials] = self.labels(&table.points);
        write_file(self.output, |out| {
            table.write(out, self.delimiter(), &regions, &materials, self.keeps_inside_only)
        })?;
        Ok(self.summary())
    }

    pub(super) fn stream(&mut self, mut stream: PointStream) -> Result<String, Diagnostic> {
        self.check_heights(stream.has_z())?;
        if self.is_in_place() {
            let message = format!(
                "`{}` now holds the labels, in the place of its points",
                self.output.display()
            );
            self.warnings.push(Diagnostic::warning(message));
        }
        self.points(stream.rows(), &mut |batch| stream.read(batch, BATCH))
    }

    /// Labels a FITS event list. `grid` is the image that the regions were read for.
    pub(super) fn events(&mut self, grid: Option<&PixelGrid>) -> Result<String, Diagnostic> {
        let uses_z = !self.subject.geometry.model().rules.is_planar;
        let coordinates = if uses_z { Coordinates::Spatial } else { Coordinates::Planar(grid) };
        let events = EventList::open(self.input, coordinates, &mut self.warnings)?;
        self.check_heights(events.has_z())?;
        let labeller = self.subject.geometry.labeller(Kind::Region, self.subject.regions);
        self.counts = events.write_labelled(
            self.output,
            &labeller,
            self.keeps_inside_only,
            &mut self.warnings,
        )?;

        Ok(self.summary())
    }

    fn is_in_place(&self) -> bool {
        self.replaces(self.input)
    }

    fn replaces(&self, path: &Path) -> bool {
        is_same_file(path, self.output)
    }

    /// Fails if the output is one of the `pieces` of the input.
    pub(super) fn check_pieces(&self, pieces: &[std::path::PathBuf]) -> Result<(), Diagnostic> {
        if pieces.iter().any(|piece| self.replaces(piece)) {
            let message = format!("`{}` is a piece of the input", self.output.display());
            return Err(Diagnostic::error(message).hint("write to another file"));
        }
        Ok(())
    }

    fn all_at_once(&mut self, mut points: Vec<Point>) -> Result<String, Diagnostic> {
        self.points(points.len(), &mut |batch| {
            *batch = std::mem::take(&mut points);
            Ok(())
        })
    }

    /// Fails if the input has no z coordinates and the geometry needs them.
    fn check_heights(&self, has_z: bool) -> Result<(), Diagnostic> {
        if has_z || self.subject.geometry.model().rules.is_planar {
            return Ok(());
        }
        Err(Diagnostic::error(format!(
            "`{}` has no z column, and a deck's regions need one",
            self.input.display()
        )))
    }

    /// Labels `count` points that `next` gives in batches, the last of which is empty.
    fn points(
        &mut self,
        count: usize,
        next: &mut (dyn FnMut(&mut Vec<Point>) -> Result<(), Diagnostic> + Send),
    ) -> Result<String, Diagnostic> {
        let (mut batch, mut ahead) = (Vec::new(), Vec::new());
        if matches!(self.output_kind, FileKind::Mesh(_)) {
            regionc_mesh::check_fits(count as f64, 100.0, "points")?;
            while next(&mut ahead).map(|()| !ahead.is_empty())? {
                batch.append(&mut ahead);
            }
            return self.mesh(point_cloud(batch).into());
        }
        let delimiter = self.delimiter();
        let mut output = Output::create(self.output)?;
        output.write(|out| {
            if self.output_kind == FileKind::Array {
                npy::write_labels_header(out, count)
            } else {
                table::write_header(out, delimiter)
            }
        })?;
        next(&mut batch)?;
        while !batch.is_empty() {
            let label_and_write = || {
                let [regions, materials] = self.labels(&batch);
                output.write(|out| match self.output_kind {
                    FileKind::Array => npy::write_labels(out, &regions, &materials),
                    _ => table::write_points(out, delimiter, &batch, &regions, &materials),
                })
            };
            let (written, read) = rayon::join(label_and_write, || next(&mut ahead));
            written.and(read)?;
            std::mem::swap(&mut batch, &mut ahead);
        }
        output.finish().map(|()| self.summary())
    }

    /// A table keeps its delimiter, unless the output's extension asks for another.
    fn delimiter(&self) -> Delimiter {
        match extension(self.output).as_str() {
            written if written == extension(self.input) => Delimiter::AsRead,
            "csv" => Delimiter::Comma,
            "tsv" => Delimiter::Tab,
            _ => Delimiter::AsRead,
        }
    }

    /// The summary counts regions, or materials if there are no regions.
    fn shown_kind(&self) -> Kind {
        if self.subject.regions.is_empty() { Kind::Material } else { Kind::Region }
    }

    /// The region labels and the material labels of some points. It also adds them to the counts.
    fn labels(&mut self, points: &[Point]) -> [Vec<Label>; 2] {
        let labels = [Kind::Region, Kind::Material].map(|kind| self.subject.labels(kind, points));
        debug_assert!(labels.iter().all(|labels| labels.len() == points.len()));
        let count = |labels: &[Label]| {
            let mut counts = FxHashMap::<_, usize>::default();
            for run in labels.chunk_by(|a, b| a == b) {
                *counts.entry(run[0]).or_default() += run.len();
            }
            counts
        };
        let chunks = labels[self.shown_kind() as usize].par_chunks(1 << 18).map(count);
        for (label, count) in chunks.collect::<Vec<_>>().into_iter().flatten() {
            *self.counts.entry(label).or_default() += count;
        }
        labels
    }

    fn summary(&self) -> String {
        let kind = self.shown_kind();
        let names = self
            .subject
            .zones(kind)
            .iter()
            .map(|zone| (zone.label, self.subject.geometry.name(zone)));
        let count = |label: Label| self.counts.get(&label).copied().unwrap_or(0);
        let rows = names
            .chain((count(0) > 0).then_some((0, "(none)")))
            .map(|(label, name)| vec![format!("{label} {name}"), count(label).to_string()]);
        let rows: Vec<_> =
            [vec![kind.noun().into(), "points".into()]].into_iter().chain(rows).collect();
        let total: usize = self.counts.values().sum();
        let kept = if self.keeps_inside_only {
            format!("{} of ", total - count(0))
        } else {
            String::new()
        };
        format!("{kept}{}\n\n{}", counted(total, "point"), tables::aligned(&rows, 1))
    }
}
