//! The error of a reader: what is wrong with a data file, and in which line.

use std::path::Path;

use regionc_diagnostic::{Diagnostic, Result};

/// A reason why bytes are not a valid file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Malformed {
    line: Option<usize>,
    cause: String,
}

pub(crate) type Parsed<T> = std::result::Result<T, Malformed>;

impl Malformed {
    /// A fault of the file as a whole.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    /// A fault in a line, counted from 1.
    pub fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    /// Places an error from a `part` of the file, which starts in `line`, within the whole file.
    pub(crate) fn about(self, part: &str, line: usize) -> Self {
        Self::at(line + self.line.unwrap_or(1) - 1, format!("in {part}: {}", self.cause))
    }

    /// The error to show for the file at `path`.
    pub fn in_file(self, path: &Path) -> Diagnostic {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        Diagnostic::error(format!("{}{line}: {}", path.display(), self.cause))
    }
}

impl From<&str> for Malformed {
    fn from(cause: &str) -> Self {
        Self::new(cause)
    }
}

impl From<String> for Malformed {
    fn from(cause: String) -> Self {
        Self::new(cause)
    }
}

pub(crate) fn unreadable(path: &Path, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read `{}`: {cause}", path.display()))
}

/// Fails unless there is enough memory to work on `bytes` bytes. The message calls them `what`.
pub(crate) fn check_room(bytes: f64, what: &str) -> std::result::Result<(), String> {
    // Asking the system takes longer than reading a small file.
    if bytes < 64e6 {
        return Ok(());
    }
    regionc_mesh::check_fits(bytes / 1e6, 3e6, &format!("megabytes of {what}"))
        .map_err(|error| error.message)
}

/// Reads a whole file and parses it.
pub fn read_file<T>(path: &Path, parse: impl FnOnce(Vec<u8>) -> Parsed<T>) -> Result<T> {
    parse(read_bytes(path)?).map_err(|malformed| malformed.in_file(path))
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let size = std::fs::metadata(path).map_err(|cause| unreadable(path, cause))?.len();
    check_room(size as f64, "input").map_err(|cause| unreadable(path, cause))?;
    std::fs::read(path).map_err(|cause| unreadable(path, cause))
}
