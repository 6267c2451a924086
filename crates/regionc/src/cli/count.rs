//! `regionc count`: count events or sum pixels by region.

use std::path::PathBuf;

use super::shared::{Conventions, open_regions};
use super::{Status, console};
use crate::{Error, Options};

/// Count the events, or sum the pixels, in each region
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc count sources.reg events.fits
  regionc count rings.reg image.fits --background blank.reg -o profile.csv")]
pub(super) struct Args {
    /// Shapes, or a file of them; put `--` before a leading `-`
    regions: String,
    /// A FITS image or event table; `FILE[NAME]` or `FILE[2]` picks an extension
    data: PathBuf,
    /// Shapes, or a file of them, whose counts are scaled by area and taken from each region's
    #[arg(long, value_name = "REGIONS", allow_hyphen_values = true)]
    background: Option<String>,
    /// The .csv file to write [default: print a table]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    conventions: Conventions,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let options = args.conventions.apply(Options::new().image_like(&args.data));
    let regions = open_regions(&args.regions, &options)?;
    let background =
        args.background.as_ref().map(|shapes| open_regions(shapes, &options)).transpose()?;
    if let Some(path) = &args.output {
        background.iter().chain([&regions]).try_for_each(|deck| deck.check_output(path))?;
    }
    let counts = regions.count(background.as_ref())?;
    console::findings(counts.warnings());
    match &args.output {
        Some(path) => counts.write(path)?,
        None => console::out(&format!("{counts}\n")),
    }
    Ok(Status::Done)
}
