//! `regionc mesh`: check a deck and mesh it.

use std::path::PathBuf;

use super::shared::{Reading, Rules, positive};
use super::{Status, console};
use crate::{Error, MeshOptions, Sweep};

/// Check a deck, then mesh its regions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc mesh model.lgi -o model.vtu
  regionc mesh model.lgi --size 20 --size well=0.5 -o model.exo
  regionc mesh basin.lgi --sweep z --prisms -o basin.msh
  regionc mesh model.lgi --voronoi -o model.uge
  regionc mesh model.lgi --bounds 0,50,0,100,50,40 -o section.vtu
  regionc mesh model.lgi --grid hex -o model.inp")]
pub(super) struct Args {
    /// A deck, region file or compiled file
    deck: PathBuf,
    /// The mesh to write: .vtu, .vtk, .inp, .msh, .exo, .fehmn, .ugi, .uge, .gmv or .stl
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The length of edges: overall, or for one region, material or surface [default: to suit the model]
    #[arg(long, value_name = "[NAME=]H", value_parser = size)]
    size: Vec<(Option<String>, f64)>,
    /// Refine until each volume is this near to the geometry's, or else warn
    #[arg(long, value_name = "PERCENT", value_parser = positive, default_value_t = MeshOptions::DEFAULT_ACCURACY)]
    accuracy: f64,
    /// Stack columns of cells along this axis: for beds, terrain, and upright wells or pins
    #[arg(long, value_enum, value_name = "AXIS", conflicts_with = "grid")]
    sweep: Option<Axis>,
    /// Keep the prisms of a swept mesh, rather than cut them into tetrahedra
    #[arg(long, requires = "sweep")]
    prisms: bool,
    /// Make Voronoi cells, for solvers with two-point fluxes: write .uge, .fehmn or .vtu
    #[arg(long, conflicts_with_all = ["grid", "prisms"])]
    voronoi: bool,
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

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Axis {
    X,
    Y,
    Z,
}

fn size(text: &str) -> Result<(Option<String>, f64), String> {
    let (name, length) =
        text.rsplit_once('=').map_or((None, text), |(name, length)| (Some(name.into()), length));
    Ok((name, positive(length)?))
}

impl Args {
    fn mesh_options(&self) -> MeshOptions {
        let sized = |options: MeshOptions, (name, length): &(Option<String>, f64)| match name {
            Some(name) => options.size_of(name, *length),
            None => options.size(*length),
        };
        let mut options = self.size.iter().fold(MeshOptions::new().accuracy(self.accuracy), sized);
        if let Some(sweep) = self.sweep {
            options = options.sweep([Sweep::X, Sweep::Y, Sweep::Z][sweep as usize]);
        }
        if self.prisms {
            options = options.prisms();
        }
        if self.voronoi {
            options = options.voronoi();
        }
        match self.grid {
            Some(Grid::Hex) => options.hex_grid(),
            Some(Grid::Tet) => options.tet_grid(),
            None => options,
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    args.mesh_options().check_path(&args.output)?;
    let spinner = console::Spinner::new();
    spinner.say("checking");
    let deck = args.rules.apply(args.reading.options_for_meshes()).open(&args.deck)?;
    deck.check_output(&args.output)?;
    let report = deck.check()?;
    spinner.suspend(|| console::findings(report.findings()));
    let mesh = report.mesh(&args.mesh_options(), |stage| spinner.say(stage))?;
    spinner.say("writing");
    let written = mesh.save(&args.output)?;
    drop(spinner);
    console::written(&written);
    Ok(Status::Done)
}
