//! Atomic replacement of a file: a temporary file is written beside its target, and then renamed.
//!
//! Where the system allows (`O_TMPFILE` on Linux), the temporary file has no name until it is
//! closed, so that even a killed process leaves nothing behind.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// A temporary file that is being written, and will replace `target`.
pub(crate) struct StagedFile {
    target: PathBuf,
    /// This is `None` while the file has no name.
    name: Option<TempPath>,
}

impl StagedFile {
    pub(crate) fn create(target: PathBuf) -> io::Result<(File, Self)> {
        let folder = folder_of(&target);
        require_folder(folder)?;
        if let Some(file) = unnamed::create(folder) {
            return Ok((file, Self { target, name: None }));
        }
        let (file, name) = under_a_free_name(folder, |path| File::create_new(path))?.into_parts();
        Ok((file, Self { target, name: Some(name) }))
    }

    /// Closes the `file` that [`Self::create`] returned, and first gives it a name if it has none.
    pub(crate) fn close(self, file: File) -> io::Result<ClosedFile> {
        let name = match self.name {
            Some(name) => name,
            None => {
                let link = |path: &Path| unnamed::link(&file, path);
                under_a_free_name(folder_of(&self.target), link)?.into_temp_path()
            }
        };
        Ok(ClosedFile { target: self.target, name })
    }
}

/// A complete temporary file, which only remains to be renamed.
pub(crate) struct ClosedFile {
    target: PathBuf,
    name: TempPath,
}

impl ClosedFile {
    pub(crate) fn publish(self) -> io::Result<()> {
        self.name.persist(self.target).map_err(|failure| failure.error)
    }
}

fn require_folder(folder: &Path) -> io::Result<()> {
    if folder.is_dir() {
        Ok(())
    } else {
        Err(io::Error::other(format!("there is no folder `{}`", folder.display())))
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn under_a_free_name<T>(
    folder: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".regionc-").suffix(".part").make_in(folder, make)
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    /// Returns `None` unless the file system has unnamed files, and they can be linked later.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
