//! `regionc run`: run the commands of a deck.

use std::path::PathBuf;

use super::shared::{Reading, Rules};
use super::{Status, console};
use crate::{Error, Event, RunOptions};

/// Run a whole deck as LaGriT would, and write the files that it names
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc run deck.lgi
  regionc run deck.lgi -D NX=200 --strict")]
pub(super) struct Args {
    /// The deck
    deck: PathBuf,
    /// Stop before any work unless the rules are proved
    #[arg(long)]
    strict: bool,
    /// Go on past commands that fail or that regionc lacks
    #[arg(long)]
    keep_going: bool,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let options = args.rules.apply(args.reading.options());
    let run = RunOptions::new().strict(args.strict).keep_going(args.keep_going);
    let spinner = console::Spinner::new();
    let failures = options.run(&args.deck, run, |event| match event {
        Event::Stage(stage) => spinner.say(stage),
        Event::Text(text) => spinner.suspend(|| console::out(text)),
        Event::Findings(findings) => {
            spinner.suspend(|| console::findings(findings.iter().copied()))
        }
    })?;
    Ok(if failures > 0 { Status::BadInput } else { Status::Done })
}
