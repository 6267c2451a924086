//! `regionc label`.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use regionc_csg::{Dialect, Kind, Label, Point};
use regionc_diagnostic::{Diagnostic, counted};
use regionc_io::npy::{self, PointStream};
use regionc_io::table::{self, Table};
use regionc_io::{Format, Output, read_file, write_file};
use regionc_mesh::{CellKind, Cells, Mesh, Subject};

use super::shared::Reading;
use super::{Status, console};
use crate::Error;
use crate::output::tables;

/// Points from a `.npy` file are labelled this many at a time.
const BATCH: usize = 1 << 21;

/// Label the nodes and cells of a mesh, or a table of points
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regionc label model.lgi grid.vtu -o labelled.vtu\n  regionc label model.lgi wells.csv -o wells.csv"
)]
pub(super) struct Args {
    /// A deck, region file or compiled file
    deck: PathBuf,
    /// A mesh (.vtu, .vtk, .inp, .msh, .stl, .obj) or points (.csv, .tsv, .txt, .xyz, .npy)
    input: PathBuf,
    /// The file to write, which may be the input
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Table,
    Array,
    Mesh(Format),
}

impl Form {
    fn of(
        path: &Path,
        mesh_format: fn(&Path) -> Result<Format, Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "csv" | "tsv" | "txt" | "xyz" | "dat" => Ok(Self::Table),
            "npy" => Ok(Self::Array),
            // Devices such as /dev/stdout have no extension.
            "" => Ok(Self::Table),
            _ => mesh_format(path)
                .map(Self::Mesh)
                .map_err(|error| error.note("points can also be `.csv` or `.npy`")),
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let (from, to) =
        (Form::of(&args.input, Format::for_reading)?, Form::of(&args.output, Format::for_writing)?);
    let deck = args.reading.open(&args.deck)?;
    let geometry = deck.labelled_geometry()?;
    let mut job = Job {
        args,
        to,
        subject: Subject { geometry, regions: geometry.zones(Kind::Region) },
        counts: Vec::new(),
    };
    let summary = match from {
        Form::Mesh(format) => job.mesh(format.read(&args.input)?),
        Form::Table => job.table(&read_file(&args.input, Table::parse)?),
        Form::Array => job.stream(PointStream::open(&args.input)?),
    }?;
    let summary = format!("wrote {}: {summary}", args.output.display());
    if args.output.is_file() && args.output.extension().is_some() {
        console::out(&summary)
    } else {
        console::err(&summary)
    }
    Ok(Status::Done)
}

/// Each way of labelling returns its summary.
struct Job<'a> {
    args: &'a Args,
    to: Form,
    subject: Subject<'a>,
    /// How many points have each label, of the kind that the summary shows.
    counts: Vec<usize>,
}

impl Job<'_> {
    fn mesh(&mut self, mut mesh: Mesh) -> Result<String, Diagnostic> {
        let Form::Mesh(format) = self.to else {
            return self.all_at_once(mesh.points);
        };
        regionc_mesh::label(&mut mesh, self.subject);
        format.write(&mesh, &self.args.output)?;
        let (nodes, cells) =
            (counted(mesh.points.len(), "node"), counted(mesh.cells.len(), "cell"));
        Ok(format!("{nodes} and {cells}\n\n{}", tables::volumes(&mesh)))
    }

    fn table(&mut self, table: &Table) -> Result<String, Diagnostic> {
        self.check_heights(table.has_z())?;
        if self.to != Form::Table {
            return self.all_at_once(table.points.clone());
        }
        let [regions, materials] = self.labels(&table.points);
        write_file(&self.args.output, |out| table.write(out, &regions, &materials))?;
        Ok(self.summary())
    }

    fn stream(&mut self, mut stream: PointStream) -> Result<String, Diagnostic> {
        self.check_heights(stream.has_z())?;
        self.points(stream.rows(), |batch| stream.read(batch, BATCH))
    }

    fn all_at_once(&mut self, mut points: Vec<Point>) -> Result<String, Diagnostic> {
        self.points(points.len(), |batch| {
            *batch = std::mem::take(&mut points);
            Ok(())
        })
    }

    fn check_heights(&self, has_z: bool) -> Result<(), Diagnostic> {
        if has_z || self.subject.geometry.model().dialect == Dialect::Algebra {
            return Ok(());
        }
        Err(Diagnostic::error(format!(
            "`{}` has no z column, and a deck's regions need one",
            self.args.input.display()
        )))
    }

    /// Labels `count` points that `next` gives in batches, the last of which is empty.
    fn points(
        &mut self,
        count: usize,
        mut next: impl FnMut(&mut Vec<Point>) -> Result<(), Diagnostic> + Send,
    ) -> Result<String, Diagnostic> {
        let (mut batch, mut ahead) = (Vec::new(), Vec::new());
        if matches!(self.to, Form::Mesh(_)) {
            regionc_mesh::check_fits(count as f64, 100.0, "points")?;
            while next(&mut ahead).map(|()| !ahead.is_empty())? {
                batch.append(&mut ahead);
            }
            return self.mesh(Mesh::new(
                batch,
                Cells::uniform(CellKind::Point, (0..count as u32).collect()),
            ));
        }
        let mut output = Output::create(&self.args.output)?;
        output.write(|out| {
            if self.to == Form::Array {
                npy::write_labels_header(out, count)
            } else {
                table::write_header(out)
            }
        })?;
        next(&mut batch)?;
        while !batch.is_empty() {
            let label_and_write = || {
                let [regions, materials] = self.labels(&batch);
                output.write(|out| match self.to {
                    Form::Array => npy::write_labels(out, &regions, &materials),
                    _ => table::write_points(out, &batch, &regions, &materials),
                })
            };
            let (written, read) = rayon::join(label_and_write, || next(&mut ahead));
            written.and(read)?;
            std::mem::swap(&mut batch, &mut ahead);
        }
        output.finish().map(|()| self.summary())
    }

    fn shown_kind(&self) -> Kind {
        if self.subject.regions.is_empty() { Kind::Material } else { Kind::Region }
    }

    /// The regions and the materials of some points, which are counted.
    fn labels(&mut self, points: &[Point]) -> [Vec<Label>; 2] {
        let labels = [Kind::Region, Kind::Material].map(|kind| self.subject.labels(kind, points));
        let bins = self.subject.zones(self.shown_kind()).len() + 1;
        let count = |labels: &[Label]| {
            let mut counts = vec![0; bins];
            labels.chunk_by(|a, b| a == b).for_each(|run| counts[run[0] as usize] += run.len());
            counts
        };
        self.counts.resize(bins, 0);
        for counts in
            labels[self.shown_kind() as usize].par_chunks(1 << 18).map(count).collect::<Vec<_>>()
        {
            self.counts.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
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
        let count = |label: Label| self.counts.get(label as usize).copied().unwrap_or(0);
        let rows = names
            .chain((count(0) > 0).then_some((0, "(none)")))
            .map(|(label, name)| vec![format!("{label} {name}"), count(label).to_string()]);
        let rows: Vec<_> =
            [vec![kind.noun().into(), "points".into()]].into_iter().chain(rows).collect();
        format!("{}\n\n{}", counted(self.counts.iter().sum(), "point"), tables::aligned(&rows, 1))
    }
}
