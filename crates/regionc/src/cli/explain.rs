//! `regionc explain`: show why a point has its region.

use std::path::PathBuf;

use regionc_diagnostic::Diagnostic;

use super::shared::{Reading, numbers};
use super::{Status, console};
use crate::Error;

/// Show a point's side of each surface, the regions that hold it, and the winner
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regionc explain model.lgi 0.5,-0.25,0")]
pub(super) struct Args {
    /// A deck, region file or compiled file
    deck: PathBuf,
    /// The point; X,Y will do for a region file
    #[arg(value_name = "X,Y,Z", allow_hyphen_values = true)]
    point: String,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let deck = args.reading.open(&args.deck)?;
    let point = numbers(&args.point).map_err(Diagnostic::error)?;
    console::out(&(deck.explain(&point)? + "\n"));
    Ok(Status::Done)
}
