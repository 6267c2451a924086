//! Why something could not be done.

use std::fmt;
use std::sync::Arc;

use regionc_diagnostic::{Diagnostic, Rule, Severity, Sources};

use crate::output::text;

/// Bad input, a file that cannot be read or written, or a geometry that is not proved sound.
/// It displays as the command line shows it, with file, line and cause.
#[derive(Clone)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) sources: Arc<Sources>,
}

impl Error {
    pub(crate) fn within(sources: &Arc<Sources>) -> impl Fn(Diagnostic) -> Self {
        |diagnostic| Self { diagnostics: vec![diagnostic], sources: sources.clone() }
    }

    /// Whether the input is fine, and only needs something that regionc lacks.
    pub(crate) fn is_undecided(&self) -> bool {
        let is_error = |diagnostic: &Diagnostic| diagnostic.severity == Severity::Error;
        !self.diagnostics.iter().any(is_error)
            && self.diagnostics.iter().any(|diagnostic| diagnostic.rule == Some(Rule::Undecided))
    }
}

#[doc(hidden)]
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic], sources: Arc::default() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(text::plain(&self.diagnostics, &self.sources).trim_end())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
