//! `regionc check`: check decks, and repair them on request.

use std::path::{Path, PathBuf};

use regionc_diagnostic::Diagnostic;

use super::shared::{Reading, Rules};
use super::{Status, console};
use crate::{Error, Report, ReportFormat, Verdict};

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
    let options = args.rules.apply(args.reading.options());
    let (format, is_one_document) = match args.format {
        Format::Text => (ReportFormat::Styled, false),
        Format::Github => (ReportFormat::Github, false),
        Format::Json => (ReportFormat::Json, true),
        Format::Sarif => (ReportFormat::Sarif, true),
    };
    let mut status = Status::Done;
    let mut results = Vec::new();
    for path in files(&args.files)? {
        let spinner = console::Spinner::new();
        spinner.say(&format!("checking {}", path.display()));
        let mut result = options.open(&path).and_then(|deck| deck.check());
        drop(spinner);
        if args.fix {
            result = result.and_then(|report| fix(&path, report, args.diff));
        }
        status =
            status.max(result.as_ref().map_or_else(Status::from, |report| report.verdict().into()));
        if is_one_document {
            results.push((path, result));
        } else if !args.diff || result.is_err() {
            console::out(&format.render(&[(path, result)]));
        }
    }
    console::out(&format.render(&results));
    Ok(status)
}

/// Repairs what it can. Returns the report on the files as they then are on disk.
fn fix(deck: &Path, original: Report, only_show: bool) -> Result<Report, Error> {
    let repair = original.repair();
    let say = |words: &str| console::err(&format!("{}: {words}\n", deck.display()));
    for step in repair.steps() {
        say(&format!("{}: {step}", if only_show { "would fix" } else { "fixed" }));
    }
    if repair.report().verdict() == Verdict::Violated {
        say("faults remain; no repair is known that keeps every point's region and material");
    }
    if !only_show {
        return repair.write().map(|()| repair.report().clone());
    }
    for (path, before, after) in repair.changes() {
        let name = path.display().to_string();
        let mut diff = diffy::DiffOptions::new();
        diff.set_original_filename(name.clone()).set_modified_filename(name);
        let patch = diff.create_patch(before, after);
        let format = diffy::PatchFormatter::new().suppress_blank_empty(false);
        console::out(&format.fmt_patch(&patch).to_string());
    }
    Ok(original)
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

/// Adds the decks under `folder`, in order of name. Hidden folders and links to folders are passed over.
fn search(folder: &Path, files: &mut Vec<PathBuf>) -> std::io::Result<()> {
    let mut entries = std::fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in
        entries.into_iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
    {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            search(&path, files)?;
        } else if path.extension().is_some_and(|extension| {
            EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        }) {
            files.push(path);
        }
    }
    Ok(())
}
