//! `regionc view`: draw the regions and their faults.

use std::path::PathBuf;

use super::shared::{Reading, Rules, positive};
use super::{Status, console};
use crate::Error;

/// Draw the regions and their faults, as a section or as a page with a 3D view
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc view model.lgi -o report.html
  regionc view model.lgi --slice z=0.5 -o section.png
  regionc view basin.lgi --stretch 10 -o section.png")]
pub(super) struct Args {
    /// A deck, region file or compiled file
    deck: PathBuf,
    /// The file to write: .png, .svg or .html
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The plane of a section, such as z=0.5 or x+2y=1 [default: through the first fault, else the middle]
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true)]
    slice: Option<String>,
    /// Draw heights this many times as large [default: enough to see a very flat model]
    #[arg(long, value_name = "FACTOR", value_parser = positive)]
    stretch: Option<f64>,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let spinner = console::Spinner::new();
    spinner.say("checking and drawing");
    let deck = args.rules.apply(args.reading.options()).open(&args.deck)?;
    let written = match args.stretch {
        Some(stretch) => deck.view_stretched(&args.output, args.slice.as_deref(), stretch),
        None => deck.view(&args.output, args.slice.as_deref()),
    }?;
    drop(spinner);
    console::written(&written);
    Ok(Status::Done)
}
