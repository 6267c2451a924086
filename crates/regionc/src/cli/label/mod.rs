//! `regionc label`.

mod job;

use std::path::{Path, PathBuf};

use regionc_csg::Kind;
use regionc_diagnostic::Diagnostic;
use regionc_io::npy::PointStream;
use regionc_io::table::Table;
use regionc_io::{Format, extension, read_file};
use regionc_mesh::Subject;

use self::job::Job;
use super::shared::Reading;
use super::{Status, console};
use crate::Error;

/// Label the nodes and cells of a mesh, or a table of points
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc label model.lgi grid.vtu -o labelled.vtu
  regionc label model.lgi wells.csv -o wells.csv")]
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
        match extension(path).as_str() {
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
    let from = Form::of(&args.input, Format::for_reading)?;
    let to = Form::of(&args.output, Format::for_writing)?;
    let deck = args.reading.open(&args.deck)?;
    let geometry = deck.labelled_geometry()?;
    let mut job = Job::new(args, to, Subject { geometry, regions: geometry.zones(Kind::Region) });
    let summary = match from {
        Form::Mesh(format) => job.mesh(format.read(&args.input)?),
        Form::Table => job.table(read_file(&args.input, Table::parse)?),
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
