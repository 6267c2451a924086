//! The result for one file, as the JSON, SARIF and GitHub formats need it.

use std::path::Path;

use regionc_diagnostic::{Diagnostic, Severity, Sources};

use crate::library::exemptions::Exemption;
use crate::{Error, Report, Verdict};

/// The message, the notes and the hint, a line each.
pub(super) fn full_message(diagnostic: &Diagnostic) -> String {
    let hint = diagnostic.hint.iter().map(|hint| format!("help: {hint}"));
    [diagnostic.message.clone()]
        .into_iter()
        .chain(diagnostic.notes.iter().cloned())
        .chain(hint)
        .collect::<Vec<_>>()
        .join("\n")
}

/// A path as CI services want it: with forward slashes, from the working folder if it lies within.
pub(super) fn portable(path: &Path) -> String {
    let relative =
        std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path);
    relative
        .strip_prefix(".")
        .unwrap_or(relative)
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

/// One file that `check` was given, whether or not it could be read.
pub(super) struct Checked<'a> {
    pub path: &'a Path,
    pub result: &'a Result<Report, Error>,
}

impl Checked<'_> {
    pub(super) fn findings(&self) -> &[Diagnostic] {
        match self.result {
            Ok(report) => &report.findings,
            Err(error) => &error.diagnostics,
        }
    }

    pub(super) fn sources(&self) -> &Sources {
        match self.result {
            Ok(report) => &report.deck.sources,
            Err(error) => &error.sources,
        }
    }

    pub(super) fn exemptions(&self) -> Vec<Exemption> {
        self.result.as_ref().map_or(Vec::new(), Report::exemptions)
    }

    /// Each exemption as a note.
    pub(super) fn exemption_notes(&self) -> impl Iterator<Item = Diagnostic> {
        self.exemptions().into_iter().map(|exemption| {
            let note = Diagnostic {
                severity: Severity::Note,
                ..Diagnostic::finding(exemption.rule, exemption.describe())
            };
            exemption.statement.into_iter().fold(note, Diagnostic::at)
        })
    }

    /// Nothing is decided about a deck that cannot be read.
    pub(super) fn verdict(&self) -> Verdict {
        self.result.as_ref().map_or(Verdict::Undecided, Report::verdict)
    }
}
