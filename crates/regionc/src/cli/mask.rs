//! `regionc mask`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use regionc_csg::{Geometry, Kind, Label};
use regionc_deck::{Frame, PieZero};
use regionc_diagnostic::{Diagnostic, SourceFile, Sources};
use regionc_io::fits::Header;
use regionc_io::mask::Mask;
use regionc_io::{extension, write_file};

use super::shared::pie_zero;
use super::{Status, console};
use crate::options::Language;
use crate::output::tables::aligned;
use crate::{Deck, Error, Options};

const MAX_SIDE: usize = 1 << 20;
const MAX_PIXELS: usize = 1 << 34;
const SYMBOLS: &[u8] = b".123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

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
    pie_zero: Option<PieZero>,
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
    let like = args.like.as_deref().map(Header::open).transpose()?.unwrap_or_default();
    let size @ [width, height] = args.size.or(like.size()).unwrap_or([1, 1]);
    if width.max(height) > MAX_SIDE || width * height > MAX_PIXELS {
        let limit = format!("{MAX_SIDE} pixels a side or {MAX_PIXELS} in all");
        let message = format!("a mask of {width}x{height} passes the limit of {limit}");
        return Err(Diagnostic::error(message).into());
    }
    let (scale, offset) = like.physical();
    let deck = open(
        &args.regions,
        &Options { frame: Frame { pie_zero: args.pie_zero, scale, offset }, ..Options::default() },
    )?;
    console::err(
        crate::output::text::styled(&deck.loaded.diagnostics, &deck.sources)
            .replace("\n\n", "\n")
            .as_str(),
    );
    let geometry = deck.labelled_geometry()?;
    let regions = geometry.zones(Kind::Region);
    let mask =
        Mask { classifier: &geometry.classifier(regions), size, highest: regions.len() as Label };

    if let Some(path) = &args.output {
        match extension(path).as_str() {
            "fits" | "fit" | "fts" => write_file(path, |out| mask.write_fits(out, &like)),
            "npy" => write_file(path, |out| mask.write_npy(out)),
            "png" => write_file(path, |out| mask.write_png(out, regionc_render::colour)),
            "csv" => write_file(path, |out| list(&mask, out)),
            _ => Err(Diagnostic::error(format!(
                "`{}` should end in `.fits`, `.png`, `.npy` or `.csv`",
                path.display()
            ))),
        }?;
    }
    match args {
        Args { list: true, .. } => console::stream(|out| list(&mask, out)),
        Args { count: true, .. } => console::stream(|out| count(&mask, geometry, out)),
        Args { output: None, .. } => console::stream(|out| picture(&mask, out)),
        _ => {}
    }
    Ok(Status::Done)
}

/// What names a file is read as one, and so is what cannot be an expression.
fn open(regions: &str, options: &Options) -> Result<Deck, Error> {
    let path = Path::new(regions.strip_prefix('@').unwrap_or(regions));
    let is_file =
        path.exists() || !regions.contains(['(', ' ', '\n']) && regions.contains(['.', '/']);
    let file = if is_file {
        SourceFile::read(path)?
    } else {
        SourceFile::new("<expression>", regions.into())
    };
    let language = if is_file { Language::of(&file) } else { Language::Algebra };
    options.load_as(language, Sources::default(), file)
}

/// The top row first, one character a pixel.
fn picture(mask: &Mask, out: &mut dyn Write) -> io::Result<()> {
    let [width, mut row] = mask.size;
    let digits = row.to_string().len();
    let symbol = |label: Label| SYMBOLS.get(label as usize).copied().unwrap_or(b'#');
    mask.each_band(true, symbol, |band| {
        band.chunks(width).try_for_each(|pixels| {
            row -= 1;
            writeln!(out, "{:digits$}:{}", row + 1, String::from_utf8_lossy(pixels))
        })
    })
}

fn list(mask: &Mask, out: &mut dyn Write) -> io::Result<()> {
    let (width, mut first) = (mask.size[0], 0);
    writeln!(out, "region,x,y")?;
    mask.each_band(false, std::convert::identity, |band| {
        let mut inside = (first..).zip(band).filter(|(_, label)| **label > 0);
        first += band.len();
        inside.try_for_each(|(pixel, label)| {
            writeln!(out, "{label},{},{}", pixel % width + 1, pixel / width + 1)
        })
    })
}

fn count(mask: &Mask, geometry: &Geometry, out: &mut dyn Write) -> io::Result<()> {
    let mut counts = vec![0; mask.highest as usize + 1];
    mask.each_band(false, std::convert::identity, |band| {
        for run in band.chunk_by(|a, b| a == b) {
            counts[run[0] as usize] += run.len();
        }
        Ok(())
    })?;
    let rows = geometry.zones(Kind::Region).iter().map(|zone| {
        vec![
            format!("{} {}", zone.label, geometry.name(zone)),
            counts[zone.label as usize].to_string(),
        ]
    });
    write!(
        out,
        "{}",
        aligned(
            &[vec!["region".into(), "pixels".into()]].into_iter().chain(rows).collect::<Vec<_>>(),
            1
        )
    )
}
