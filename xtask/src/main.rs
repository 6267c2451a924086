//! Tasks for those who work on regionc. Run `cargo xtask --help`.

mod bench;
mod process;
mod trial;

use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Parser;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const SUITES: [&str; 16] = [
    "label",
    "check",
    "field",
    "run",
    "decks",
    "public",
    "mesh",
    "shapes",
    "voronoi",
    "mask",
    "sky",
    "transport",
    "written",
    "volumes",
    "audit",
    "bench",
];

/// Cases that regionc is not meant to pass.
const SKIPPED: [&str; 6] = [
    // These need LaGriT's restart files, or `massage`.
    "lagrit-io-agf-simple",
    "lagrit-old-demo-dump",
    "lagrit-smooth-massage",
    // LaGriT's file names a column of text that it does not have, so the digest has each one shifted.
    "lagrit-addmesh-append",
    // The outline crosses itself, and LaGriT gives two triangles that overlap. That is an error here.
    "lagrit-single-triangle",
    // The expected overlap comes from a converter that has three facets of a BOX face inwards. MCNP's face outwards.
    "mcnp2cad-boxf/input.mcnp",
];

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run conformance suites from ../shared against a release build
    Conform {
        /// The suites, and options for the runner such as --only TEXT [default: all]
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    Bench(bench::Args),
    Trial(trial::Args),
}

fn main() -> Result {
    match Task::parse() {
        Task::Conform { mut arguments } => {
            if !arguments.iter().any(|argument| SUITES.contains(&argument.as_str())) {
                arguments.extend(SUITES.map(String::from));
            }
            succeed(
                Command::new("python3")
                    .arg(shared("conform/conform.py")?)
                    .arg(release_build()?)
                    .args(["--skip", &SKIPPED.join(",")])
                    .args(arguments),
            )
        }
        Task::Bench(args) => bench::run(&args),
        Task::Trial(args) => trial::run(&args),
    }
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

/// A file of the reference material, which lies beside the checkout.
fn shared(path: &str) -> Result<PathBuf> {
    root()
        .join("../shared")
        .join(path)
        .canonicalize()
        .map_err(|_| format!("this needs ../shared/{path}").into())
}

/// The program that the variable `REGIONC` names. Otherwise it is built, beside this task's executable.
fn release_build() -> Result<PathBuf> {
    if let Some(given) = std::env::var_os("REGIONC") {
        return Ok(Path::new(&given).canonicalize()?);
    }
    succeed(Command::new(env!("CARGO")).current_dir(root()).args([
        "build",
        "--quiet",
        "--release",
        "--package",
        "regionc",
    ]))?;
    Ok(std::env::current_exe()?.with_file_name(format!("regionc{}", std::env::consts::EXE_SUFFIX)))
}

fn succeed(command: &mut Command) -> Result {
    let status = command.status().map_err(|cause| format!("cannot run {command:?}: {cause}"))?;
    if status.success() { Ok(()) } else { Err(format!("{command:?} ended with {status}").into()) }
}
