//! Writing a file whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use regionc_diagnostic::{Diagnostic, Result};

use crate::draft::Draft;

/// A file being written. Unless it is [`finish`](Self::finish)ed, what was there stays.
pub struct Output {
    path: PathBuf,
    writer: BufWriter<File>,
    /// `None` for a device or a pipe, which is written directly.
    draft: Option<Draft>,
}

impl Output {
    /// Starts to write `path`.
    pub fn create(path: &Path) -> Result<Self> {
        let (file, draft) = open(path).map_err(|cause| failure(path, &cause))?;
        Ok(Self { path: path.into(), writer: BufWriter::with_capacity(1 << 16, file), draft })
    }

    /// Runs a step of the writing. A reader that has left, as `head` does, is no failure.
    pub fn write(&mut self, step: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match step(&mut self.writer) {
            Err(cause) if self.draft.is_none() && cause.kind() == ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome.map_err(|cause| failure(&self.path, &cause)),
        }
    }

    /// Puts the file in its place.
    pub fn finish(mut self) -> Result<()> {
        self.write(|writer| writer.flush())?;
        let Some(draft) = self.draft else { return Ok(()) };
        draft.publish(self.writer.into_parts().0).map_err(|cause| failure(&self.path, &cause))
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Draft>)> {
    let existing = std::fs::metadata(path).ok();
    if is_open_stream(path) || existing.as_ref().is_some_and(|data| !data.is_file()) {
        return Ok((File::options().append(true).open(path)?, None));
    }
    // Write through a symbolic link, rather than replace it.
    let (file, draft) = Draft::of(std::fs::canonicalize(path).unwrap_or_else(|_| path.into()))?;
    if let Some(existing) = existing {
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, Some(draft)))
}

/// Writes a file in one step.
pub fn write_file(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let mut output = Output::create(path)?;
    output.write(contents)?;
    output.finish()
}

/// The shell may have sent such a stream to a file, which is not ours to replace.
fn is_open_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
}

fn failure(path: &Path, cause: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write `{}`: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        write_file(&path, |out| out.write_all(b"old")).unwrap();
        let error = write_file(&path, |out| {
            out.write_all(&[0; 1 << 20]).and(Err(io::ErrorKind::StorageFull.into()))
        });
        assert!(error.unwrap_err().message.contains("no storage space"));
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
