//! `regionc mesh`.

use std::path::PathBuf;

use regionc_diagnostic::{Diagnostic, Exact, Severity, counted, listed};
use regionc_io::{Format, check_folder};
use regionc_mesh::{GridKind, Sizing};

use super::shared::{Reading, Rules, positive, tell_of};
use super::{Status, console};
use crate::output::tables;
use crate::{Error, Mesh, MeshOptions, Report, Verdict};

/// Check a deck, then mesh its regions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc mesh model.lgi -o model.vtu
  regionc mesh model.lgi --size 20 --size well=0.5 -o model.exo
  regionc mesh model.lgi --grid hex -o model.inp")]
pub(super) struct Args {
    /// A deck, region file or compiled file
    deck: PathBuf,
    /// The mesh to write: .vtu, .vtk, .inp, .msh, .exo, .fehmn, .ugi, .gmv or .stl
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The length of edges: overall, or for one region, material or surface [default: to suit the model]
    #[arg(long, value_name = "[NAME=]H", value_parser = size)]
    size: Vec<(Option<String>, f64)>,
    /// Make a stair-step grid, rather than tetrahedra that conform to the surfaces
    #[arg(long, value_enum)]
    grid: Option<Grid>,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Grid {
    Hex,
    Tet,
}

fn size(text: &str) -> Result<(Option<String>, f64), String> {
    let (name, length) =
        text.rsplit_once('=').map_or((None, text), |(name, length)| (Some(name.into()), length));
    Ok((name, positive(length)?))
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let format = Format::for_writing(&args.output)?;
    check_folder(&args.output)?;
    let spinner = console::Spinner::new();
    spinner.say("checking");
    let report = Report::new(&args.reading.options().open(&args.deck)?, &args.rules.policy())?;
    spinner.aside(|| console::diagnostics(&report.findings, &report.deck.sources));
    if report.verdict() == Verdict::Violated {
        spinner.aside(|| console::diagnostics(&[refusal(&report)], &report.deck.sources));
        return Ok(Status::Violated);
    }

    let sizing = Sizing {
        overall: args.size.iter().rfind(|entry| entry.0.is_none()).map(|entry| entry.1),
        local: args
            .size
            .iter()
            .filter_map(|(name, length)| Some((name.clone()?, *length)))
            .collect(),
    };
    let grid = args.grid.map(|grid| if grid == Grid::Hex { GridKind::Hex } else { GridKind::Tet });
    let mesh = Mesh::build(&report, &MeshOptions { sizing, grid }, &|stage| spinner.say(stage))?;
    spinner.say("writing");
    let companions = format.write(&mesh.inner, &args.output)?;
    drop(spinner);

    let inner = &mesh.inner;
    let cells = counted(inner.cells.len(), "cell");
    let nodes = counted(inner.points.len(), "node");
    console::out(&format!(
        "wrote {}: {cells} and {nodes}, at size {}\n{}\n{}",
        args.output.display(),
        Exact(mesh.size),
        tell_of(&companions),
        tables::volumes(inner)
    ));
    if grid.is_none() {
        console::out(&format!("\n{}", tables::angles(inner)));
        return Ok(Status::Done);
    }
    for (field, names) in &inner.legend {
        let present: std::collections::BTreeSet<_> =
            inner.cell_ints(field).unwrap_or_default().iter().collect();
        let missing: Vec<_> = names
            .iter()
            .filter(|(label, _)| !present.contains(label))
            .map(|(_, name)| name)
            .collect();
        if !missing.is_empty() {
            let warning = Diagnostic::warning(format!(
                "no cell of the grid lies in {}",
                listed(missing, "or")
            ))
            .hint("give a smaller `--size`, or leave out `--grid`");
            console::warn(warning);
        }
    }
    Ok(Status::Done)
}

fn refusal(report: &Report) -> Diagnostic {
    let errors = report.findings.iter().filter(|finding| finding.severity == Severity::Error);
    let mut rules: Vec<_> = errors.map(crate::output::rule_name).collect();
    rules.dedup();
    Diagnostic::error("the deck violates the rules, so it is not meshed")
        .hint(format!("to mesh it as it is, add `--allow {}`", rules.join(",")))
}
