//! What a file to label holds.

use std::path::Path;

use regionc_diagnostic::Diagnostic;
use regionc_io::{Format, extension};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Table,
    Array,
    Mesh(Format),
}

impl Form {
    pub(super) fn of(
        path: &Path,
        mesh_format: fn(&Path) -> Result<Format, Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        match extension(path).as_str() {
            "csv" | "tsv" | "txt" | "xyz" | "dat" => Ok(Self::Table),
            "npy" => Ok(Self::Array),
            // Devices such as /dev/stdout have no extension.
            "" => Ok(Self::Table),
            _ => mesh_format(path)
                .map(Self::Mesh)
                .map_err(|error| error.note("points can also be `.csv` or `.npy`")),
        }
    }
}
