//! The command line. Only this module prints, and it sees only what the library makes public.

mod audit;
mod check;
mod compile;
mod console;
mod count;
mod explain;
mod init;
mod label;
mod mask;
mod mesh;
mod run;
mod shared;
mod view;
mod volume;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::{Error, Verdict, with_threads};

const EXIT_STATUSES: &str = "\
Exit status: 0 done or proved; 1 a rule is violated; 2 bad input or usage; 3 undecided.

Example:
  regionc init model.lgi && regionc mesh model.lgi -o model.vtu";

/// Proves that the regions of a LaGriT deck neither overlap nor leave voids, and meshes them.
#[derive(Parser)]
#[command(name = "regionc", version, after_help = EXIT_STATUSES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many cores to use [default: all]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Mesh(mesh::Args),
    Audit(audit::Args),
    Volume(volume::Args),
    Label(label::Args),
    Run(run::Args),
    Mask(mask::Args),
    Count(count::Args),
    Explain(explain::Args),
    View(view::Args),
    Compile(compile::Args),
    Init(init::Args),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  regionc completions bash > ~/.local/share/bash-completion/completions/regionc"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// How a command ended. The variants are ordered from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done,
    Undecided,
    Violated,
    BadInput,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Proved => Self::Done,
            Verdict::Undecided => Self::Undecided,
            Verdict::Violated => Self::Violated,
        }
    }
}

impl From<&Error> for Status {
    fn from(error: &Error) -> Self {
        error.verdict().map_or(Self::BadInput, Self::from)
    }
}

/// Runs the `regionc` program on the process's arguments.
pub fn command_line() -> ExitCode {
    exit_status_of(std::env::args_os().collect()).into()
}

/// Runs the `regionc` program on these arguments, of which the first is its name.
pub fn exit_status_of(arguments: Vec<OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    let threads = cli.threads.map_or(0, usize::from);
    let outcome = with_threads(threads, || dispatch(cli.command)).flatten();
    let status =
        outcome.and_then(|status| console::finish().map(|()| status)).unwrap_or_else(|error| {
            console::findings(error.findings());
            Status::from(&error)
        });
    match status {
        Status::Done => 0,
        Status::Violated => 1,
        Status::BadInput => 2,
        Status::Undecided => 3,
    }
}

fn dispatch(command: Command) -> Result<Status, Error> {
    match command {
        Command::Check(args) => check::run(&args),
        Command::Mesh(args) => mesh::run(&args),
        Command::Audit(args) => audit::run(&args),
        Command::Volume(args) => volume::run(&args),
        Command::Label(args) => label::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Mask(args) => mask::run(&args),
        Command::Count(args) => count::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::View(args) => view::run(&args),
        Command::Compile(args) => compile::run(&args),
        Command::Init(args) => init::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "regionc", &mut script);
            console::out(&String::from_utf8_lossy(&script));
            Ok(Status::Done)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_an_example_that_parses() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let examples: Vec<_> =
                help.lines().filter(|line| line.starts_with("  regionc ")).collect();
            assert!(!examples.is_empty(), "`{}` has no example", command.get_name());
            for example in examples {
                let words = example.split_whitespace().take_while(|&word| word != ">");
                assert!(Cli::try_parse_from(words).is_ok(), "{example}");
            }
        }
    }
}
