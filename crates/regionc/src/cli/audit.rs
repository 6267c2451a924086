//! `regionc audit`: compare a mesh with its model.

use std::path::PathBuf;

use super::shared::{Format, Reading, Rules, positive};
use super::{Status, console};
use crate::{AuditOptions, Error, MeshOptions, styled};

/// Say whether a mesh from any program is faithful to its deck
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 faithful; 1 unfaithful; 2 bad input or usage; 3 undecided.

Examples:
  regionc audit model.lgi model.vtu
  regionc audit model.lgi cubit.exo --accuracy 1 --format json
  regionc audit model.lgi lagrit.inp --field itetreg")]
pub(super) struct Args {
    /// A deck or compiled file
    deck: PathBuf,
    /// The mesh: any that `label` reads
    mesh: PathBuf,
    /// The cell field that holds the regions [default: `region` and `material`, else blocks or physical groups]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    /// How far each volume may be from the geometry's; it also sets how deep a dent may be
    #[arg(long, value_name = "PERCENT", value_parser = positive, default_value_t = MeshOptions::DEFAULT_ACCURACY)]
    accuracy: f64,
    /// How to show the result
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
    let report = args.rules.apply(args.reading.options_for_meshes()).open(&args.deck)?.check()?;
    spinner.suspend(|| console::findings(report.findings()));
    spinner.say("auditing");
    let options = AuditOptions::new().accuracy(args.accuracy);
    let audit = report
        .audit(&args.mesh, &args.field.iter().fold(options, |options, name| options.field(name)))?;
    drop(spinner);
    console::out(&match args.format {
        Format::Text => format!("{}{}\n", styled(audit.findings()), audit.summary()),
        Format::Json => audit.to_json(),
    });
    Ok(audit.verdict().into())
}
