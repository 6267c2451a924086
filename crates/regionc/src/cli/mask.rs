//! `regionc mask`: make an image of region numbers.

use std::path::PathBuf;

use super::shared::{Conventions, open_regions};
use super::{Status, console};
use crate::{Error, Options};

/// Turn shapes of the region algebra into an image of region numbers
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc mask --size 40x40 'circle(11,11,15)&!box(11,11,3,6)'
  regionc mask --like image.fits sources.reg -o mask.fits")]
pub(super) struct Args {
    /// Shapes, or a file of them; put `--` before a leading `-`
    #[arg(value_name = "EXPRESSION_OR_FILE")]
    regions: String,
    /// The width and height in pixels
    #[arg(long, value_name = "WxH", value_parser = size, required_unless_present = "like", conflicts_with = "like")]
    size: Option<[usize; 2]>,
    /// Take the size, the physical pixels and the sky coordinates from a FITS image or event table
    #[arg(long, value_name = "FILE")]
    like: Option<PathBuf>,
    /// The file to write: .fits, .png, .npy, or .csv for the list [default: print a picture]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print each pixel that is in a region, as region,x,y
    #[arg(long, conflicts_with = "count")]
    list: bool,
    /// Print how many pixels each region has
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    conventions: Conventions,
}

fn size(text: &str) -> Result<[usize; 2], String> {
    let sides = text
        .split_once(['x', 'X', ','])
        .and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
    sides
        .filter(|sides| !sides.contains(&0))
        .ok_or_else(|| "expected a width and a height, as in 512x512".into())
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let mut options = args.conventions.apply(Options::new());
    options = args.like.iter().fold(options, Options::image_like);
    if let Some([width, height]) = args.size {
        options = options.image_size(width, height);
    }
    let deck = open_regions(&args.regions, &options)?;
    let mask = deck.mask()?;
    console::findings(mask.warnings());
    if let Some(path) = &args.output {
        mask.write(path)?;
    }
    match args {
        Args { list: true, .. } => console::stream(|out| mask.print_list(out)),
        Args { count: true, .. } => console::stream(|out| mask.print_counts(out)),
        Args { output: None, .. } => console::stream(|out| mask.print_picture(out)),
        _ => {}
    }
    Ok(Status::Done)
}
