//! The public [`Error`], which holds the diagnostics of work that failed.

use std::fmt;
use std::sync::Arc;

use regionc_diagnostic::{Diagnostic, Rule, Severity, Sources};

use super::text;
use crate::{Finding, Verdict};

/// Bad input, a file that cannot be read or written, or a geometry that is not proved sound.
/// It displays as the command line shows it, with file, line and cause.
#[derive(Clone)]
pub struct Error {
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) sources: Arc<Sources>,
    pub(super) verdict: Option<Verdict>,
}

impl Error {
    /// The error stands for bad input, unless the input only needs something that regionc lacks. Then
    /// its verdict is undecided.
    pub(super) fn new(diagnostics: Vec<Diagnostic>, sources: Arc<Sources>) -> Self {
        let is_undecided =
            diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error)
                && diagnostics.iter().any(|diagnostic| diagnostic.rule == Some(Rule::Undecided));
        Self { diagnostics, sources, verdict: is_undecided.then_some(Verdict::Undecided) }
    }

    /// A conversion for diagnostics whose spans point into `sources`.
    pub(super) fn within(sources: &Arc<Sources>) -> impl Fn(Diagnostic) -> Self {
        |diagnostic| Self::new(vec![diagnostic], sources.clone())
    }

    /// The verdict that stopped the work, or `None` for bad input.
    pub fn verdict(&self) -> Option<Verdict> {
        self.verdict
    }

    /// What went wrong, with any warnings that were met on the way.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        Finding::all(&self.diagnostics, &self.sources)
    }
}

#[doc(hidden)]
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(vec![diagnostic], Arc::default())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(text::plain(self.findings()).trim_end())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
