//! Builds and recognises the names of files that accompany a grid.

use std::path::{Path, PathBuf};

/// The extension in lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Returns `path` with its dot and extension replaced by `suffix`.
pub(crate) fn sibling(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.with_extension("").into_os_string();
    name.push(suffix);
    name.into()
}

/// The file beside `path` for a numbered set, such as `m_1_granite.txt`.
pub(crate) fn for_set(path: &Path, number: i32, name: &str, extension: &str) -> PathBuf {
    let name = name.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
    sibling(path, &format!("_{number}_{name}.{extension}"))
}

/// Whether [`for_set`] may put `suffix` after the stem, with one of these extensions.
pub(crate) fn is_for_set(suffix: &str, extensions: &[&str]) -> bool {
    let numbered = suffix.strip_prefix('_').and_then(|rest| rest.split_once('_'));
    numbered.is_some_and(|(number, name)| {
        number.parse::<i32>().is_ok()
            && name.rsplit_once('.').is_some_and(|(_, extension)| extensions.contains(&extension))
    })
}
