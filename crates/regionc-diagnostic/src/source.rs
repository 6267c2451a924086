//! The text of the files that were read, and places in it.

use std::io::Read;
use std::ops::{Index, Range};
use std::path::{Path, PathBuf};

use crate::{Diagnostic, Encoding, FileId, Result, Span, decode};

/// The largest deck, region file or compiled geometry, in bytes.
const MAX_SOURCE_BYTES: u64 = 1 << 30;

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// Lines end at LF, CRLF or CR.
    pub line: usize,
    /// A tab counts as one.
    pub column: usize,
}

/// A decoded text file. Its line ends are as they were saved.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as the user or the deck gave it.
    pub path: PathBuf,
    /// How the file was saved, or `None` if the text has no file of its own to be written back to.
    pub encoding: Option<Encoding>,
    text: String,
    line_starts: Vec<u32>,
}

impl SourceFile {
    /// Text that is to be shown under `path` but was not read from it.
    pub fn new(path: impl Into<PathBuf>, text: String) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&i: &usize| {
            bytes[i] == b'\n' || (bytes[i] == b'\r' && bytes.get(i + 1) != Some(&b'\n'))
        };
        let later_starts = (0..bytes.len()).filter(ends_line).map(|i| i as u32 + 1);
        let line_starts = std::iter::once(0).chain(later_starts).collect();
        Self { path: path.into(), encoding: None, text, line_starts }
    }

    /// Reads and decodes a file.
    pub fn read(path: &Path) -> Result<Self> {
        let fail = |cause: &dyn std::fmt::Display| {
            Diagnostic::error(format!("cannot read `{}`: {cause}", path.display()))
        };
        let file = std::fs::File::open(path).map_err(|cause| fail(&cause))?;
        let too_large = || fail(&"it is larger than the limit of 1 GiB");
        let size = file.metadata().map_or(0, |data| data.len());
        if size > MAX_SOURCE_BYTES {
            return Err(too_large());
        }
        // A pipe has no size until it ends.
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(MAX_SOURCE_BYTES + 1).read_to_end(&mut bytes).map_err(|cause| fail(&cause))?;
        if bytes.len() as u64 > MAX_SOURCE_BYTES {
            return Err(too_large());
        }
        if bytes.starts_with(b"SIMPLE  =") {
            return Err(fail(&"it is a FITS file")
                .hint("regions must be text; DS9 can load a table of them, and save it so"));
        }
        let (text, encoding) = decode(bytes).map_err(|cause| fail(&cause))?;
        Ok(Self { encoding: Some(encoding), ..Self::new(path, text) })
    }

    /// The whole text, without any byte-order mark.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where the byte `offset` lies.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start as usize <= offset);
        let start = self.line_starts[line - 1] as usize;
        Position { line, column: self.text[start..offset].chars().count() + 1 }
    }

    /// The bytes of a line, without its end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = self.line_starts[line - 1] as usize;
        let next = self.line_starts.get(line).map_or(self.text.len(), |&next| next as usize);
        start..start + self.text[start..next].trim_end_matches(['\r', '\n']).len()
    }
}

/// Every file that spans refer to.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    /// Adds a file, and returns the id by which spans refer to it.
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }

    /// The files in the order in which they were added.
    pub fn iter(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        (0..).map(FileId).zip(&self.files)
    }

    /// The text under `span`.
    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position {
        self[span.file].position(span.range().start)
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let file = SourceFile::new("a", "a\r\nb\rc\né d".into());
        assert_eq!(file.position(3), Position { line: 2, column: 1 });
        assert_eq!(file.position(10), Position { line: 4, column: 3 });
        assert_eq!(file.line_range(1), 0..1);
    }
}
