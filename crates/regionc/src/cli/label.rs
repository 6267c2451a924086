//! `regionc label`.

use std::path::PathBuf;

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
    /// A mesh (.vtu, .vtk, .inp, .msh, .exo, .stl and others) or points (.csv, .tsv, .txt, .xyz, .npy)
    input: PathBuf,
    /// The file to write, which may be the input if nothing would be lost
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let written = args.reading.open(&args.deck)?.label_file(&args.input, &args.output)?;
    console::findings(written.warnings());
    // The labels themselves may be going to standard output.
    let is_file = args.output.is_file() && args.output.extension().is_some();
    let print = if is_file { console::out } else { console::err };
    print(&format!("{written}\n"));
    Ok(Status::Done)
}
