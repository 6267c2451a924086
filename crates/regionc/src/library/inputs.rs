//! The files that a result was made from, none of which it may replace.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use regionc_diagnostic::Diagnostic;
use regionc_io::{Format, check_writable, is_same_file};

use crate::{Deck, Error};

/// The files that a result was made from.
#[derive(Clone, Debug, Default)]
pub(super) struct Inputs(Arc<[PathBuf]>);

impl Inputs {
    /// These files and `more`. Each is kept by its absolute path, as the working folder may change.
    pub(super) fn with(&self, more: impl IntoIterator<Item = PathBuf>) -> Self {
        let more = more.into_iter().map(|path| std::path::absolute(&path).unwrap_or(path));
        Self(self.0.iter().cloned().chain(more).collect())
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.0.iter().cloned()
    }

    /// Fails if `output` or a companion file of its format would replace an input, or if `output`
    /// cannot be written.
    pub(super) fn check_output(&self, output: &Path) -> Result<(), Diagnostic> {
        let companions =
            Format::for_writing(output).map_or(Vec::new(), |format| format.companions_of(output));
        for written in companions.iter().map(PathBuf::as_path).chain([output]) {
            if self.0.iter().any(|input| is_same_file(input, written)) {
                let message = format!("`{}` is an input, and would be replaced", written.display());
                return Err(Diagnostic::error(message).hint("write to another file"));
            }
        }
        check_writable(output)
    }
}

impl Deck {
    /// Fails if `path` cannot be written, or is a file that the deck was read from, under any name.
    /// Whatever writes a file does this too, but it is best known before long work.
    pub fn check_output(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(self.inputs.check_output(path.as_ref())?)
    }
}
