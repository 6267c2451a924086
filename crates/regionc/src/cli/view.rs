//! `regionc view`.

use std::path::PathBuf;

use regionc_check::DomainSource;
use regionc_csg::{Bounds, Dialect, Kind};
use regionc_diagnostic::Diagnostic;
use regionc_io::{extension, write_file};
use regionc_render::{Scene, Slice, draw, page};

use super::shared::{Reading, Rules};
use super::{Status, console};
use crate::{Error, Report};

/// Draw the regions and their faults, as a section or as a page with a 3D view
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc view model.lgi -o report.html
  regionc view model.lgi --slice z=0.5 -o section.png")]
pub(super) struct Args {
    /// A deck, region file or compiled file
    deck: PathBuf,
    /// The file to write: .png, .svg or .html
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The plane of a section, such as z=0.5 or x+2y=1 [default: through the first fault, else the middle]
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true)]
    slice: Option<Slice>,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let extension = extension(&args.output);
    match (extension.as_str(), args.slice) {
        ("png" | "svg", _) | ("html" | "htm", None) => {}
        ("html" | "htm", Some(_)) => {
            return Err(Diagnostic::error(
                "`--slice` is for `.png` and `.svg`; the page has a cut of its own",
            )
            .into());
        }
        _ => {
            return Err(Diagnostic::error(format!(
                "`{}` should end in `.png`, `.svg` or `.html`",
                args.output.display()
            ))
            .into());
        }
    }
    let spinner = console::Spinner::new();
    spinner.say("checking");
    let deck = args.reading.options().open(&args.deck)?;
    let geometry = deck.labelled_geometry()?;
    let report = Report::new(&deck, &args.rules.policy())?;
    let shown = [
        &report.outcomes[deck.chosen].roster.meshed(geometry)[..],
        geometry.zones(Kind::Material),
        geometry.zones(Kind::Region),
    ];
    let zones = shown.into_iter().find(|zones| !zones.is_empty()).unwrap_or_default();
    let title =
        format!("{}: {}", args.deck.file_name().unwrap_or_default().display(), report.verdict());
    let scene = Scene {
        geometry,
        zones,
        domain: domain(&report),
        findings: &report.findings,
        title: &title,
    };

    spinner.say("drawing");
    let (bytes, place) = if extension.starts_with("htm") {
        (page(&scene, &deck.sources).into_bytes(), String::new())
    } else {
        let slice = args.slice.unwrap_or_else(|| Slice::for_scene(&scene));
        let drawing = draw(&scene, &slice)?;
        (
            if extension == "png" { drawing.png() } else { drawing.svg().into_bytes() },
            format!(", on {slice}"),
        )
    };
    write_file(&args.output, |out| out.write_all(&bytes))?;
    drop(spinner);
    console::out(&format!(
        "wrote {}: the deck is {}{place}\n",
        args.output.display(),
        report.verdict()
    ));
    Ok(Status::Done)
}

/// The box that was checked, unless that is only a wide guess and a closer one holds the faults.
fn domain(report: &Report) -> Bounds {
    let outcome = &report.outcomes[report.deck.chosen];
    let geometry = report.deck.geometry();
    if outcome.domain_source != DomainSource::Surroundings {
        return outcome.domain;
    }
    let shapes = geometry.model().surfaces().map(|(_, surface)| surface.shape.rough_bounds());
    let witnesses = report
        .findings
        .iter()
        .flat_map(|finding| &finding.witnesses)
        .map(|&point| Bounds::at(point.into()));
    let near = shapes.chain(witnesses).fold(Bounds::EMPTY, |all, part| all.union(&part));
    let margin =
        near.size().max() * if geometry.model().dialect == Dialect::Algebra { 0.1 } else { 0.25 };
    Some(near.padded(margin).intersection(&outcome.domain))
        .filter(|_| margin > 0.0)
        .unwrap_or(outcome.domain)
}
