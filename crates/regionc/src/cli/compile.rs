//! `regionc compile`: store a geometry as a `.ron` file.

use std::path::PathBuf;

use super::shared::Reading;
use super::{Status, console};
use crate::Error;

/// Store a deck's geometry, with its sheets, in one file that can stand in for the deck
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regionc compile model.lgi -o model.ron")]
#[command(mut_arg("bounds", |arg| arg.hide(true)), mut_arg("tolerance", |arg| arg.hide(true)))]
pub(super) struct Args {
    /// A deck, region file or compiled file
    deck: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "OUT.ron")]
    output: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    console::written(&args.reading.open(&args.deck)?.compile(&args.output)?);
    Ok(Status::Done)
}
