//! `regionc init`: write a starter deck.

use std::path::PathBuf;

use regionc_diagnostic::Diagnostic;

use super::{Status, console};
use crate::Error;

const STARTER: &str = include_str!("starter.lgi");

/// Write a commented starter deck
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regionc init site.lgi")]
pub(super) struct Args {
    /// The deck to write, which must not exist yet
    #[arg(default_value = "model.lgi")]
    deck: PathBuf,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let name = args.deck.display();
    if args.deck.symlink_metadata().is_ok() {
        return Err(Diagnostic::error(format!("`{name}` exists already"))
            .hint("give another name")
            .into());
    }
    regionc_io::write_file(&args.deck, |out| out.write_all(STARTER.as_bytes()))?;
    console::out(&format!(
        "wrote {name}; next, try\n  regionc check {name}\n  regionc mesh {name} -o model.vtu\n"
    ));
    Ok(Status::Done)
}
