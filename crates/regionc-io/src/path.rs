//! The names of files.

use std::path::{Path, PathBuf};

/// The extension in lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// `path` with its extension replaced by `suffix`, which brings its own dot.
pub(crate) fn sibling(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.with_extension("").into_os_string();
    name.push(suffix);
    name.into()
}
