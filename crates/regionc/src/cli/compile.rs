//! `regionc compile`.

use std::path::PathBuf;

use regionc_csg::{Kind, stored};
use regionc_diagnostic::{Diagnostic, counted};
use regionc_io::{extension, write_file};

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
    if extension(&args.output) != "ron" {
        return Err(
            Diagnostic::error(format!("`{}` should end in `.ron`", args.output.display())).into()
        );
    }
    let settings = args.reading.options().settings;
    if settings.bounds.is_some() || settings.tolerance.is_some() {
        return Err(Diagnostic::error("`--bounds` and `--tolerance` are not stored")
            .hint("give them when the compiled file is used")
            .into());
    }
    let deck = args.reading.open(&args.deck)?;
    let geometry = deck.labelled_geometry()?;
    console::diagnostics(deck.loaded.unknown_extent.as_slice(), &deck.sources);
    let mut models: Vec<_> =
        deck.loaded.geometries.iter().map(|geometry| geometry.model().clone()).collect();
    models[deck.chosen..].rotate_left(1);
    let text = stored::write(&models, &deck.sources);
    write_file(&args.output, |out| out.write_all(text.as_bytes()))?;

    let [regions, materials] =
        [Kind::Region, Kind::Material].map(|kind| counted(geometry.zones(kind).len(), kind.noun()));
    console::out(&format!(
        "wrote {}: {}, {regions}, {materials}\n",
        args.output.display(),
        counted(geometry.model().surfaces().len(), "surface")
    ));
    Ok(Status::Done)
}
