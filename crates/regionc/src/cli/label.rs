//! `regionc label`: label a mesh, points or events.

use std::path::PathBuf;

use super::shared::Reading;
use super::{Status, console};
use crate::{Deck, Error};

/// Label the nodes and cells of a mesh, or a table of points or events
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc label model.lgi grid.vtu -o labelled.vtu
  regionc label model.lgi wells.csv -o wells.csv
  regionc label source.reg events.fits --inside -o source.fits")]
pub(super) struct Args {
    /// A deck or other geometry, or shapes of the region algebra
    deck: PathBuf,
    /// A mesh (.vtu, .vtk, .inp, .msh, .exo, .stl and others), points (.csv, .tsv, .txt, .xyz, .npy) or a FITS table
    input: PathBuf,
    /// The file to write, which may be the input if nothing would be lost
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Keep only the rows of a table that are in some region
    #[arg(long)]
    inside: bool,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let options = args.reading.options().for_input(&args.input);
    let shapes = args.deck.to_str().filter(|text| text.ends_with(')') && !args.deck.exists());
    let deck =
        shapes.map_or_else(|| options.open(&args.deck), |text| options.parse_regions(text))?;
    console::findings(deck.warnings());
    let label = if args.inside { Deck::label_inside } else { Deck::label_file };
    let written = label(&deck, &args.input, &args.output)?;
    console::findings(written.warnings());
    // The labels themselves may be going to standard output.
    let is_file = args.output.is_file() && args.output.extension().is_some();
    let print = if is_file { console::out } else { console::err };
    print(&format!("{written}\n"));
    Ok(Status::Done)
}
