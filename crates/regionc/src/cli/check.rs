//! `regionc check`.

use std::path::{Path, PathBuf};

use regionc_diagnostic::Diagnostic;
use regionc_io::extension;

use super::shared::{Reading, Rules};
use super::{Status, console, fix};
use crate::output::{Checked, github, json, sarif, summary, text};
use crate::{Error, Report};

/// What counts as a deck in a folder. Macro files (`.mlgi`) are read through the decks that
/// include them.
const EXTENSIONS: [&str; 3] = ["lgi", "lgc", "reg"];

/// Prove the rules, or show where they fail
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc check model.lgi
  regionc check decks --format github --deny warnings
  regionc check model.lgi --fix --diff")]
pub(super) struct Args {
    /// Decks, region files, compiled files, or folders to search for .lgi, .lgc and .reg files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to show the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Repair the faults that have a clear repair, each only if a fresh check confirms it
    #[arg(long)]
    fix: bool,
    /// With --fix, show the edits and change nothing
    #[arg(long, requires = "fix", conflicts_with = "format")]
    diff: bool,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Sarif,
    Github,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let options = args.reading.options();
    let policy = args.rules.policy();
    let (mut status, mut all) = (Status::Done, Vec::new());
    for path in files(&args.files)? {
        let spinner = console::Spinner::new();
        spinner.say(&format!("checking {}", path.display()));
        let mut result = options.open(&path).and_then(|deck| Report::new(&deck, &policy));
        drop(spinner);
        if args.fix {
            result = result.and_then(|report| fix::run(report, &options, &policy, args.diff));
        }
        status =
            status.max(result.as_ref().map_or_else(Status::from, |report| report.verdict().into()));

        let file = Checked { path, result };
        match args.format {
            Format::Text if args.diff && file.result.is_ok() => {}
            Format::Text => console::out(
                &(text::styled(file.findings().0, file.findings().1) + &closing_lines(&file)),
            ),
            Format::Github => console::out(&github::render(&file)),
            Format::Json | Format::Sarif => all.push(file),
        }
    }
    match args.format {
        Format::Json => console::out(&json::render(&all)),
        Format::Sarif => console::out(&sarif::render(&all)),
        Format::Text | Format::Github => {}
    }
    Ok(status)
}

fn closing_lines(file: &Checked) -> String {
    match &file.result {
        Ok(report) => summary::of(report),
        Err(error) if error.is_undecided() => format!("{}: undecided\n", file.path.display()),
        Err(_) => format!("{}: stopped by an error\n", file.path.display()),
    }
}

fn files(given: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut files = Vec::new();
    for path in given {
        let before = files.len();
        if path.is_dir() {
            search(path, &mut files).map_err(|cause| {
                Diagnostic::error(format!("cannot search `{}`: {cause}", path.display()))
            })?;
        } else {
            files.push(path.clone());
        }
        if files.len() == before {
            return Err(Diagnostic::error(format!(
                "`{}` holds no .lgi, .lgc or .reg file",
                path.display()
            )));
        }
    }
    Ok(files)
}

/// In order of name. Hidden folders and links to folders are passed over.
fn search(folder: &Path, files: &mut Vec<PathBuf>) -> std::io::Result<()> {
    let mut entries = std::fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in
        entries.into_iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
    {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            search(&path, files)?;
        } else if EXTENSIONS.contains(&extension(&path).as_str()) {
            files.push(path);
        }
    }
    Ok(())
}
