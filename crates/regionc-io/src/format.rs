//! Choosing a mesh format by a file's extension.

use std::path::Path;

use regionc_diagnostic::{Diagnostic, Result, listed};
use regionc_mesh::Mesh;

use crate::error::Parsed;
use crate::{avs, exodus, fehm, gmsh, gmv, obj, pflotran, read_file, stl, vtk, write_file};

/// A mesh file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Format {
    Avs,
    Exodus,
    Fehm,
    Gmsh,
    Gmv,
    Obj,
    Pflotran,
    Stl,
    Vtk,
    Vtu,
}

const EXTENSIONS: &[(&str, Format)] = &[
    ("vtu", Format::Vtu),
    ("vtk", Format::Vtk),
    ("inp", Format::Avs),
    ("avs", Format::Avs),
    ("msh", Format::Gmsh),
    ("exo", Format::Exodus),
    ("e", Format::Exodus),
    ("fehmn", Format::Fehm),
    ("ugi", Format::Pflotran),
    ("gmv", Format::Gmv),
    ("stl", Format::Stl),
    ("obj", Format::Obj),
];

impl Format {
    /// The format that the extension of `path` stands for.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = extension(path);
        EXTENSIONS.iter().find(|(known, _)| *known == extension).map(|&(_, format)| format)
    }

    /// The format in which to read `path`.
    pub fn for_reading(path: &Path) -> Result<Self> {
        Self::such_that(path, "read", |format| format.parser().is_some())
    }

    /// The format in which to write `path`.
    pub fn for_writing(path: &Path) -> Result<Self> {
        Self::such_that(path, "write", |format| format != Self::Obj)
    }

    fn such_that(path: &Path, verb: &str, able: fn(Self) -> bool) -> Result<Self> {
        Self::of(path).filter(|&format| able(format)).ok_or_else(|| {
            let known = EXTENSIONS
                .iter()
                .filter(|(_, format)| able(*format))
                .map(|(name, _)| format!(".{name}"));
            Diagnostic::error(format!(
                "`{}` does not name a mesh format that regionc can {verb}",
                path.display()
            ))
            .hint(format!("use the extension {}", listed(known, "or")))
        })
    }

    /// The function that parses a file's bytes, if the format can be read.
    pub fn parser(self) -> Option<fn(Vec<u8>) -> Parsed<Mesh>> {
        match self {
            Self::Avs => Some(avs::parse),
            Self::Gmsh => Some(gmsh::parse),
            Self::Obj => Some(obj::parse),
            Self::Stl => Some(stl::parse),
            Self::Vtk => Some(vtk::legacy::parse),
            Self::Vtu => Some(vtk::xml::parse),
            Self::Exodus | Self::Fehm | Self::Gmv | Self::Pflotran => None,
        }
    }

    /// Reads a mesh.
    pub fn read(self, path: &Path) -> Result<Mesh> {
        read_file(
            path,
            self.parser().unwrap_or(|_| Err("regionc can only write this format".into())),
        )
    }

    /// Writes a mesh. FEHM and PFLOTRAN have further files, which are put beside `path`.
    pub fn write(self, mesh: &Mesh, path: &Path) -> Result<()> {
        match self {
            Self::Avs => write_file(path, |out| avs::write(out, mesh, avs::Sections::ALL)),
            Self::Exodus => write_file(path, |out| exodus::write(out, mesh)),
            Self::Fehm => fehm::write_all(mesh, path),
            Self::Gmsh => write_file(path, |out| gmsh::write(out, mesh)),
            Self::Gmv => write_file(path, |out| gmv::write(out, mesh, gmv::Encoding::Ascii)),
            Self::Obj => Self::for_writing(path).map(drop),
            Self::Pflotran => pflotran::write_all(mesh, path),
            Self::Stl => write_file(path, |out| stl::write(out, mesh)),
            Self::Vtk => write_file(path, |out| vtk::legacy::write(out, mesh)),
            Self::Vtu => write_file(path, |out| vtk::xml::write(out, mesh)),
        }
    }
}

/// The extension in lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// `path` with its extension replaced by `suffix`, which brings its own dot.
pub(crate) fn sibling(path: &Path, suffix: &str) -> std::path::PathBuf {
    let mut name = path.with_extension("").into_os_string();
    name.push(suffix);
    name.into()
}
