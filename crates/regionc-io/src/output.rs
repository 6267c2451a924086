//! Writes files atomically: each is replaced whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use regionc_diagnostic::{Diagnostic, Result, checkpoint};

use crate::staging::{ClosedFile, StagedFile, folder_of};

/// Writes all of a file. It is boxed so that the code around it is compiled only once.
type Contents<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// A file that is being written. The old file stays until [`finish`](Self::finish) is called.
pub struct Output {
    path: PathBuf,
    writer: BufWriter<File>,
    /// This is `None` for a device or a pipe, which is written directly.
    staged: Option<StagedFile>,
}

impl Output {
    /// Starts to write `path`.
    pub fn create(path: &Path) -> Result<Self> {
        let (file, staged) = open(path).map_err(|cause| failure(path, &cause))?;
        Ok(Self { path: path.into(), writer: BufWriter::with_capacity(1 << 16, file), staged })
    }

    /// Runs one step of the writing. A pipe that its reader has closed, as `head` does, is no
    /// failure.
    pub fn write(&mut self, step: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        checkpoint();
        let outcome = step(&mut self.writer);
        self.diagnose(outcome)
    }

    fn diagnose(&self, outcome: io::Result<()>) -> Result<()> {
        match outcome {
            Err(cause) if self.staged.is_none() && cause.kind() == ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome.map_err(|cause| failure(&self.path, &cause)),
        }
    }

    /// Puts the file in its place.
    pub fn finish(self) -> Result<()> {
        Batch { open: vec![self], closed: Vec::new() }.finish().map(drop)
    }

    fn close(mut self) -> Result<(PathBuf, Option<ClosedFile>)> {
        self.write(|writer| writer.flush())?;
        let closed = self.staged.map(|staged| staged.close(self.writer.into_parts().0)).transpose();
        let closed = closed.map_err(|cause| failure(&self.path, &cause))?;
        Ok((self.path, closed))
    }
}

/// Files that belong together. None is put in its place until all are whole.
#[derive(Default)]
pub(crate) struct Batch {
    open: Vec<Output>,
    closed: Vec<(PathBuf, Option<ClosedFile>)>,
}

impl Batch {
    /// A process may have only so many files open.
    const MAX_OPEN: usize = 64;

    pub(crate) fn add(
        &mut self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.add_boxed(path, Box::new(contents))
    }

    fn add_boxed(&mut self, path: &Path, contents: Contents) -> Result<()> {
        let mut output = Output::create(path)?;
        output.write(contents)?;
        self.open.push(output);
        if self.open.len() == Self::MAX_OPEN { self.close_all() } else { Ok(()) }
    }

    fn close_all(&mut self) -> Result<()> {
        for output in self.open.drain(..) {
            self.closed.push(output.close()?);
        }
        Ok(())
    }

    /// Puts all the files in their places, and returns their paths.
    pub(crate) fn finish(mut self) -> Result<Vec<PathBuf>> {
        self.close_all()?;
        checkpoint();
        let publish = |(path, closed): (PathBuf, Option<ClosedFile>)| {
            closed.map_or(Ok(()), ClosedFile::publish).map_err(|cause| failure(&path, &cause))?;
            Ok(path)
        };
        self.closed.into_iter().map(publish).collect()
    }
}

/// Makes sure, before long work, that `path` can be written. What is there stays as it is.
pub fn check_writable(path: &Path) -> Result<()> {
    // Opening a pipe would wait for its reader, and closing it would end that reader's input.
    let is_stream =
        std::fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
    if is_stream { Ok(()) } else { Output::create(path).map(drop) }
}

/// Whether two paths lead to the same file, through any symbolic or hard links.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        std::fs::metadata(path)
            .ok()
            .filter(|metadata| metadata.is_file())
            .map(|metadata| [metadata.dev(), metadata.ino()])
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    identity(a).is_some_and(|first| Some(first) == identity(b))
}

fn open(path: &Path) -> io::Result<(File, Option<StagedFile>)> {
    if let Some(stream) = standard_stream(path) {
        return Ok((stream?, None));
    }
    let existing = std::fs::metadata(path).ok();
    if is_open_stream(path) || existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Ok((File::options().append(true).open(path)?, None));
    }
    // A rename would replace a file that the user has protected.
    if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
        File::options().append(true).open(path)?;
    }
    // Write through a symbolic link, rather than replace it.
    let dangling = || std::fs::read_link(path).map(|link| folder_of(path).join(link));
    let target = std::fs::canonicalize(path).or_else(|_| dangling());
    let (file, staged) = StagedFile::create(target.unwrap_or_else(|_| path.into()))?;
    if let Some(existing) = existing {
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, Some(staged)))
}

/// Writes a file in one step.
pub fn write_file(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    write_boxed(path, Box::new(contents))
}

fn write_boxed(path: &Path, contents: Contents) -> Result<()> {
    let mut output = Output::create(path)?;
    output.write(contents)?;
    output.finish()
}

/// Duplicates standard output or error, if `path` names one. Opening the path anew would not share
/// the file offset with the shell.
#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::AsFd;

    let copy = match path.to_str()? {
        "-" | "/dev/stdout" | "/dev/fd/1" => io::stdout().as_fd().try_clone_to_owned(),
        "/dev/stderr" | "/dev/fd/2" => io::stderr().as_fd().try_clone_to_owned(),
        _ => return None,
    };
    Some(copy.map(File::from))
}

#[cfg(not(unix))]
fn standard_stream(_: &Path) -> Option<io::Result<File>> {
    None
}

/// Whether `path` names an open descriptor. The shell may have redirected it to a file, which must
/// not be replaced.
fn is_open_stream(path: &Path) -> bool {
    ["/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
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
