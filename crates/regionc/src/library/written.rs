//! The account of a file that has been written.

use std::fmt;
use std::path::{Path, PathBuf};

use regionc_diagnostic::{Diagnostic, listed};
use regionc_io::Companions;

use super::finding::Warnings;
use crate::Finding;

/// The account of a file that has been written. It displays as the command line's summary, whose
/// wording may change between releases.
#[derive(Clone, Debug)]
pub struct Written {
    summary: String,
    warnings: Warnings,
}

impl Written {
    pub(super) fn new(path: &Path, contents: &str, warnings: Warnings) -> Self {
        let summary = format!("wrote {}: {}", path.display(), contents.trim_end());
        Self { summary, warnings }
    }

    /// Where the file falls short of what was asked.
    pub fn warnings(&self) -> impl Iterator<Item = Finding<'_>> {
        self.warnings.iter()
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)
    }
}

/// Warns of stale files beside a mesh. Returns lines that name the files that were written with it, and
/// say what the solver needs.
pub(super) fn report_companions(companions: &Companions, warnings: &mut Vec<Diagnostic>) -> String {
    let names = |paths: &[PathBuf]| listed(paths.iter().map(|path| path.to_string_lossy()), "and");
    if !companions.stale.is_empty() {
        let message = format!("these files are not of this mesh: {}", names(&companions.stale));
        warnings
            .push(Diagnostic::warning(message).hint("delete them if an earlier mesh left them"));
    }
    warnings.extend(companions.warning.clone());
    let files = (!companions.written.is_empty())
        .then(|| format!("beside it: {}", names(&companions.written)));
    files.iter().chain(&companions.advice).map(|line| format!("{line}\n")).collect()
}
