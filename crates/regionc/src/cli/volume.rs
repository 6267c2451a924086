//! `regionc volume`: measure the regions and materials.

use std::path::PathBuf;

use serde_json::json;

use super::shared::{Format, Reading, Rules, positive};
use super::{Status, console};
use crate::{Error, Volume};

/// Measure each region and material from the geometry, without a mesh
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc volume model.lgi
  regionc volume model.lgi --accuracy 0.01 --format json")]
pub(super) struct Args {
    /// A deck, region file or compiled file
    deck: PathBuf,
    /// The error to aim for in each volume
    #[arg(long, value_name = "PERCENT", value_parser = positive, default_value_t = 0.1)]
    accuracy: f64,
    /// How to show the volumes
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let spinner = console::Spinner::new();
    spinner.say("checking");
    let report = args.rules.apply(args.reading.options()).open(&args.deck)?.check()?;
    spinner.suspend(|| console::findings(report.findings()));
    spinner.say("measuring");
    let volumes = report.volumes(args.accuracy)?;
    drop(spinner);

    let entry = |volume: &Volume| json!({ "number": volume.number(), "name": volume.name(), "volume": volume.value(), "error": volume.error(), "estimate": volume.is_estimate() });
    console::out(&match args.format {
        Format::Text => format!("{volumes}\n"),
        Format::Json => {
            let [regions, materials] = [volumes.regions(), volumes.materials()]
                .map(|all| all.iter().map(entry).collect::<Vec<_>>());
            format!("{:#}\n", json!({ "regions": regions, "materials": materials }))
        }
    });
    console::findings(volumes.warnings());
    Ok(if volumes.warnings().any(|warning| warning.is_error()) {
        Status::Violated
    } else {
        Status::Done
    })
}
