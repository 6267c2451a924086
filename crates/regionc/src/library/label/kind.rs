//! Telling what kind of file `label` reads and writes.

use std::path::Path;

use regionc_diagnostic::Diagnostic;
use regionc_io::fits::is_fits;
use regionc_io::{Format, extension};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FileKind {
    /// A text table of points.
    Table,
    /// A NumPy array.
    Array,
    /// A FITS event list.
    Events,
    Mesh(Format),
}

impl FileKind {
    /// The kinds of the input and of the output, in that order.
    pub(super) fn pair(input: &Path, output: &Path) -> Result<[Self; 2], Diagnostic> {
        if !is_fits(input) {
            return Ok([
                Self::of(input, Format::for_reading)?,
                Self::of(output, Format::for_writing)?,
            ]);
        }
        // FITS files have many extensions, so any will do that is not another format's.
        if !extension(output).is_empty() && Self::of(output, Format::for_writing).is_ok() {
            let message = format!("a FITS table cannot be written as `{}`", output.display());
            return Err(Diagnostic::error(message).hint("write a `.fits` file"));
        }
        Ok([Self::Events; 2])
    }

    fn of(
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
