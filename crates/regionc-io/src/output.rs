//! Writing a file whole or not at all: to a temporary file beside it, which is then renamed.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use regionc_diagnostic::{Diagnostic, Result};
use tempfile::TempPath;

/// A file being written. Unless it is [`finish`](Self::finish)ed, what was there stays.
pub struct Output {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The temporary file and the one that it replaces. A device or pipe is written directly.
    swap: Option<(TempPath, PathBuf)>,
}

impl Output {
    /// Starts to write `path`.
    pub fn create(path: &Path) -> Result<Self> {
        let open = || {
            let existing = std::fs::metadata(path).ok();
            if is_open_stream(path) || existing.as_ref().is_some_and(|data| !data.is_file()) {
                return Ok((File::options().append(true).open(path)?, None));
            }
            // Write through a symbolic link, rather than replace it.
            let target = std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
            let folder = target
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty())
                .unwrap_or(Path::new("."));
            if !folder.is_dir() {
                return Err(io::Error::other(format!("there is no folder `{}`", folder.display())));
            }
            let temporary = tempfile::Builder::new()
                .prefix(".regionc-")
                .suffix(".part")
                .make_in(folder, |path| File::create_new(path))?;
            let (file, temporary) = temporary.into_parts();
            if let Some(existing) = existing {
                file.set_permissions(existing.permissions())?;
            }
            Ok((file, Some((temporary, target))))
        };
        let (file, swap) = open().map_err(|cause| failure(path, &cause))?;
        Ok(Self { path: path.into(), writer: BufWriter::with_capacity(1 << 16, file), swap })
    }

    /// Runs a step of the writing.
    pub fn write(&mut self, step: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        step(&mut self.writer).map_err(|cause| failure(&self.path, &cause))
    }

    /// Puts the file in its place.
    pub fn finish(mut self) -> Result<()> {
        self.write(|writer| writer.flush())?;
        let Some((temporary, target)) = self.swap else { return Ok(()) };
        drop(self.writer);
        temporary.persist(target).map_err(|error| failure(&self.path, &error.error))
    }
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
