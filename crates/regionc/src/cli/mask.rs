//! `regionc mask`.

use std::path::{Path, PathBuf};

use super::shared::pie_zero;
use super::{Status, console};
use crate::{Axis, Deck, Error, Options, styled};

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
    /// Take the size, the physical pixels and the coordinate keywords from a FITS image
    #[arg(long, value_name = "IMAGE")]
    like: Option<PathBuf>,
    /// The axis that pie angles count from [default: x with a header or coordinate system, else y]
    #[arg(long, value_name = "AXIS", value_parser = pie_zero)]
    pie_zero: Option<Axis>,
    /// The file to write: .fits, .png, .npy, or .csv for the list [default: print a picture]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print each pixel that is in a region, as region,x,y
    #[arg(long, conflicts_with = "count")]
    list: bool,
    /// Print how many pixels each region has
    #[arg(long)]
    count: bool,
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
    let mut options = args.pie_zero.into_iter().fold(Options::new(), Options::pie_zero);
    options = args.like.iter().fold(options, Options::image_like);
    if let Some([width, height]) = args.size {
        options = options.image_size(width, height);
    }
    let deck = open(&args.regions, &options)?;
    console::err(&styled(deck.warnings()).replace("\n\n", "\n"));
    let mask = deck.mask()?;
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

/// What names a file is read as one, and so is what cannot be an expression.
fn open(regions: &str, options: &Options) -> Result<Deck, Error> {
    let path = Path::new(regions.strip_prefix('@').unwrap_or(regions));
    let is_file =
        path.exists() || !regions.contains(['(', ' ', '\n']) && regions.contains(['.', '/']);
    if is_file { options.open(path) } else { options.parse_regions(regions) }
}
