//! Findings and summaries, as people and programs read them.

pub(crate) mod github;
pub(crate) mod json;
pub(crate) mod sarif;
pub(crate) mod summary;
pub(crate) mod tables;
pub(crate) mod text;

use std::path::{Path, PathBuf};

use regionc_diagnostic::{Diagnostic, Sources};

use crate::{Error, Report, Verdict};

/// The rule of a diagnostic about bad input.
const INPUT_RULE: &str = "input";

pub(crate) fn rule_name(diagnostic: &Diagnostic) -> &'static str {
    diagnostic.rule.map_or(INPUT_RULE, |rule| rule.name())
}

/// The message, the notes and the hint, a line each.
fn full_message(diagnostic: &Diagnostic) -> String {
    let hint = diagnostic.hint.iter().map(|hint| format!("help: {hint}"));
    [diagnostic.message.clone()]
        .into_iter()
        .chain(diagnostic.notes.iter().cloned())
        .chain(hint)
        .collect::<Vec<_>>()
        .join("\n")
}

/// A path as CI services want it: with forward slashes, from the working folder if it lies within.
fn portable(path: &Path) -> String {
    let relative =
        std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path);
    relative
        .strip_prefix(".")
        .unwrap_or(relative)
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

/// One file that `check` was given, whether or not it could be read.
pub(crate) struct Checked {
    pub path: PathBuf,
    pub result: Result<Report, Error>,
}

impl Checked {
    pub(crate) fn findings(&self) -> (&[Diagnostic], &Sources) {
        match &self.result {
            Ok(report) => (&report.findings, &report.deck.sources),
            Err(error) => (&error.diagnostics, &error.sources),
        }
    }

    /// Nothing is decided about a deck that cannot be read.
    pub(crate) fn verdict(&self) -> Verdict {
        self.result.as_ref().map_or(Verdict::Undecided, Report::verdict)
    }
}
