//! The public [`Finding`], which is a diagnostic with the files that it points into.

use std::path::Path;
use std::sync::Arc;

use regionc_diagnostic::{Diagnostic, Severity, Sources};

/// The rule of a diagnostic about bad input.
pub(super) const INPUT_RULE: &str = "input";

pub(super) fn rule_name(diagnostic: &Diagnostic) -> &'static str {
    diagnostic.rule.map_or(INPUT_RULE, |rule| rule.name())
}

/// One fault, warning or note. It displays with its source lines, as the command line shows it.
#[derive(Clone, Copy, Debug)]
pub struct Finding<'a> {
    pub(super) diagnostic: &'a Diagnostic,
    pub(super) sources: &'a Sources,
}

impl<'a> Finding<'a> {
    pub(super) fn all(
        diagnostics: &'a [Diagnostic],
        sources: &'a Sources,
    ) -> impl Iterator<Item = Self> {
        diagnostics.iter().map(move |diagnostic| Self { diagnostic, sources })
    }

    /// The rule's name, such as `overlap`.
    pub fn rule(&self) -> &'static str {
        rule_name(self.diagnostic)
    }

    /// Whether it makes the verdict [`Violated`](crate::Verdict::Violated).
    pub fn is_error(&self) -> bool {
        self.diagnostic.severity == Severity::Error
    }

    /// Whether it is a warning. What is neither an error nor a warning is a note.
    pub fn is_warning(&self) -> bool {
        self.diagnostic.severity == Severity::Warning
    }

    /// One sentence. Its wording may change between releases.
    pub fn message(&self) -> &'a str {
        &self.diagnostic.message
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&'a str> {
        self.diagnostic.hint.as_deref()
    }

    /// The file of the statement at fault.
    pub fn file(&self) -> Option<&'a Path> {
        self.diagnostic.span().map(|span| self.sources[span.file].path.as_path())
    }

    /// The line of the statement at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.diagnostic.span().map(|span| self.sources.position(span).line)
    }

    /// The names of the regions or materials involved.
    pub fn regions(&self) -> &'a [String] {
        &self.diagnostic.regions
    }

    /// A point that shows the fault.
    pub fn witness(&self) -> Option<[f64; 3]> {
        self.diagnostic.witnesses.first().copied()
    }
}

/// The warnings that come with a result, and the files that they point into.
#[derive(Clone, Debug, Default)]
pub(super) struct Warnings {
    pub list: Vec<Diagnostic>,
    pub sources: Arc<Sources>,
}

impl Warnings {
    /// Warnings that point into no source file.
    pub(super) fn unlocated(list: Vec<Diagnostic>) -> Self {
        Self { list, ..Self::default() }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Finding<'_>> {
        Finding::all(&self.list, &self.sources)
    }
}
