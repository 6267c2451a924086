//! Chooses a mesh format by a file's extension, and dispatches to its reader or writer.

use std::path::{Path, PathBuf};

use regionc_diagnostic::{Diagnostic, Result, listed};
use regionc_mesh::Mesh;

use crate::error::Parsed;
use crate::extras::{Extras, FileMesh};
use crate::output::Batch;
use crate::staging::folder_of;
use crate::{
    avs, exodus, extension, fehm, gmsh, gmv, gocad, obj, pflotran, ply, read_file, stl, terrain,
    vtk,
};

/// A mesh file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Format {
    Avs,
    Esri,
    Exodus,
    Fehm,
    GeoTiff,
    Gmsh,
    Gmv,
    Gocad,
    Obj,
    Pflotran,
    PflotranExplicit,
    Ply,
    /// A table of points, taken for a terrain.
    Scattered,
    Stl,
    Vtk,
    /// VTK's other XML files.
    VtkXml,
    /// A VTK XML file that only names the files of its pieces.
    VtkParallel,
    Vtu,
}

/// The files that accompany a grid, and what the user should know of them.
#[derive(Clone, Debug, Default)]
pub struct Companions {
    /// The files that were written with the grid.
    pub written: Vec<PathBuf>,
    /// The files that seem to be left from an earlier grid of the same name.
    pub stale: Vec<PathBuf>,
    /// A setting that the solver's input needs for this grid.
    pub advice: Option<String>,
    /// A problem that the solver will have with this grid.
    pub warning: Option<Diagnostic>,
}

const EXTENSIONS: &[(&str, Format)] = &[
    ("vtu", Format::Vtu),
    ("vtk", Format::Vtk),
    ("inp", Format::Avs),
    ("avs", Format::Avs),
    ("msh", Format::Gmsh),
    ("exo", Format::Exodus),
    ("e", Format::Exodus),
    ("g", Format::Exodus),
    ("fehmn", Format::Fehm),
    ("ugi", Format::Pflotran),
    ("uge", Format::PflotranExplicit),
    ("gmv", Format::Gmv),
    ("ts", Format::Gocad),
    ("so", Format::Gocad),
    ("stl", Format::Stl),
    ("obj", Format::Obj),
    ("ply", Format::Ply),
    ("asc", Format::Esri),
    ("tif", Format::GeoTiff),
    ("tiff", Format::GeoTiff),
    ("xyz", Format::Scattered),
    ("csv", Format::Scattered),
    ("vtp", Format::VtkXml),
    ("vts", Format::VtkXml),
    ("vtr", Format::VtkXml),
    ("vti", Format::VtkXml),
    ("pvtu", Format::VtkParallel),
    ("pvtp", Format::VtkParallel),
];

/// Common formats that regionc cannot read, so that an error can name them.
const UNSUPPORTED: [(&str, &str); 12] = [
    ("xdmf", "XDMF"),
    ("xmf", "XDMF"),
    ("cgns", "CGNS"),
    ("med", "Salome MED"),
    ("unv", "I-deas Universal"),
    ("vtm", "VTK multiblock"),
    ("vtkhdf", "VTKHDF"),
    ("step", "STEP"),
    ("stp", "STEP"),
    ("dxf", "DXF"),
    ("grd", "Surfer grid"),
    ("shp", "ESRI shapefile"),
];

impl Format {
    /// The format that the extension of `path` stands for.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = extension(path);
        EXTENSIONS.iter().find(|(known, _)| *known == extension).map(|&(_, format)| format)
    }

    /// The format in which to read `path`.
    pub fn for_reading(path: &Path) -> Result<Self> {
        Self::require(path, "read", |format| {
            format.parser().is_some() || format == Self::VtkParallel
        })
        .map_err(|error| {
            match UNSUPPORTED.iter().find(|(known, _)| *known == extension(path)) {
                Some((_, name)) => error.note(format!("that is the extension of {name}")),
                None => error,
            }
        })
    }

    /// The format in which to write `path`.
    pub fn for_writing(path: &Path) -> Result<Self> {
        Self::require(path, "write", |format| {
            use Format::{Esri, GeoTiff, Gocad, Obj, Ply, Scattered, VtkParallel, VtkXml};
            !matches!(format, Esri | GeoTiff | Gocad | Obj | Ply | Scattered | VtkParallel | VtkXml)
        })
    }

    fn require(path: &Path, verb: &str, is_supported: fn(Self) -> bool) -> Result<Self> {
        Self::of(path).filter(|&format| is_supported(format)).ok_or_else(|| {
            let known = EXTENSIONS
                .iter()
                .filter(|(_, format)| is_supported(*format))
                .map(|(name, _)| format!(".{name}"));
            Diagnostic::error(format!(
                "`{}` does not name a mesh format that regionc can {verb}",
                path.display()
            ))
            .hint(format!("use the extension {}", listed(known, "or")))
        })
    }

    /// The function that parses a file's bytes, if the format can be read.
    pub fn parser(self) -> Option<fn(Vec<u8>) -> Parsed<FileMesh>> {
        match self {
            Self::Avs => Some(|bytes| avs::parse(bytes).map(FileMesh::from)),
            Self::Gmsh => Some(gmsh::parse),
            Self::Gocad => Some(|bytes| gocad::parse(bytes).map(FileMesh::from)),
            Self::Obj => Some(|bytes| obj::parse(bytes).map(FileMesh::from)),
            Self::Stl => Some(|bytes| stl::parse(bytes).map(FileMesh::from)),
            Self::Vtk => Some(vtk::legacy::parse),
            Self::Vtu | Self::VtkXml => Some(vtk::xml::parse),
            Self::Esri => Some(|bytes| terrain::esri::parse(bytes).map(FileMesh::from)),
            Self::Exodus => Some(exodus::parse),
            Self::GeoTiff => Some(|bytes| terrain::geotiff::parse(bytes).map(FileMesh::from)),
            Self::Ply => Some(ply::parse),
            Self::Scattered => Some(|bytes| terrain::parse_points(bytes).map(FileMesh::from)),
            Self::Fehm
            | Self::Gmv
            | Self::Pflotran
            | Self::PflotranExplicit
            | Self::VtkParallel => None,
        }
    }

    /// Reads a mesh, and leaves out whatever else the file holds.
    pub fn read(self, path: &Path) -> Result<Mesh> {
        self.read_with_extras(path).map(|file| file.mesh)
    }

    /// Reads a mesh, and whatever else the file holds.
    pub fn read_with_extras(self, path: &Path) -> Result<FileMesh> {
        if self != Self::VtkParallel {
            let parse =
                self.parser().unwrap_or(|_| Err("regionc can only write this format".into()));
            let file = read_file(path, parse)?;
            let Mesh { points, cells, .. } = &file.mesh;
            debug_assert!(cells.nodes().iter().all(|&node| (node as usize) < points.len()));
            return Ok(file);
        }
        let mut joined = FileMesh::default();
        for source in self.pieces(path)? {
            let piece = Self::VtkXml.read_with_extras(&source)?;
            joined.append(&piece);
            joined.mesh.legend.extend(piece.mesh.legend);
        }
        Ok(joined)
    }

    /// Lists the files that hold the pieces of a parallel VTK file. Other formats have none.
    pub fn pieces(self, path: &Path) -> Result<Vec<PathBuf>> {
        let names = if self == Self::VtkParallel {
            read_file(path, vtk::xml::sources)?
        } else {
            Vec::new()
        };
        Ok(names.into_iter().map(|name| folder_of(path).join(name)).collect())
    }

    /// Fails if the mesh has Voronoi cells and the format cannot hold them, or if the format holds
    /// nothing else and the mesh has none.
    pub fn check_holds(self, is_voronoi: bool) -> Result<()> {
        match (self, is_voronoi) {
            (Self::PflotranExplicit, false) => {
                Err(Diagnostic::error("`.uge` holds Voronoi cells only")
                    .hint("make them with `mesh --voronoi`, or write `.ugi`"))
            }
            (Self::PflotranExplicit | Self::Fehm | Self::Vtu, _) | (_, false) => Ok(()),
            _ => Err(Diagnostic::error("this format cannot hold Voronoi cells")
                .hint("write `.uge`, `.fehmn` or `.vtu`")),
        }
    }

    /// Writes a mesh, and those of its `extras` that the format holds. FEHM and PFLOTRAN have
    /// further files, which are put beside `path`.
    pub fn write(self, mesh: &Mesh, extras: &Extras, path: &Path) -> Result<Companions> {
        self.check_holds(mesh.polyhedra.is_some())?;
        let mut batch = Batch::default();
        let mut advice = None;
        let mut warning = None;
        match self {
            Self::Avs => batch.add(path, |out| avs::write(out, mesh, avs::Sections::ALL)),
            Self::Exodus => batch.add(path, |out| {
                exodus::write(out, mesh, extras, &exodus::Sets::of_facets(mesh, extras))
            }),
            Self::Fehm => {
                fehm::write_all(&mut batch, mesh, path).map(|loose_nodes| warning = loose_nodes)
            }
            Self::Gmsh => batch.add(path, |out| gmsh::write(out, mesh, extras)),
            Self::Gmv => batch.add(path, |out| gmv::write(out, mesh, gmv::Encoding::Ascii)),
            Self::Pflotran => {
                pflotran::write_implicit(&mut batch, mesh, path).map(|setting| advice = setting)
            }
            Self::PflotranExplicit => mesh.polyhedra.iter().try_for_each(|polyhedra| {
                pflotran::write_voronoi(&mut batch, mesh, polyhedra, path)
            }),
            Self::Stl => batch.add(path, |out| stl::write(out, mesh)),
            Self::Vtk => batch.add(path, |out| vtk::legacy::write(out, mesh, extras)),
            Self::Vtu => batch.add(path, |out| vtk::xml::write(out, mesh, extras)),
            _ => Self::for_writing(path).map(drop),
        }?;
        let mut written = batch.finish()?;
        written.retain(|file| file != path);
        let mut stale = self.companions_of(path);
        stale.retain(|known| !written.contains(known));
        Ok(Companions { written, stale, advice, warning })
    }

    /// Lists, in order, the existing files beside `path` that are named like this format's
    /// companions.
    pub fn companions_of(self, path: &Path) -> Vec<PathBuf> {
        let is_companion = match self {
            Self::Fehm => fehm::is_companion,
            Self::Pflotran | Self::PflotranExplicit => pflotran::is_companion,
            _ => return Vec::new(),
        };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let entries = std::fs::read_dir(folder_of(path)).into_iter().flatten().flatten();
        let mut companions: Vec<_> = entries
            .map(|entry| entry.file_name())
            .filter(|name| name.to_string_lossy().strip_prefix(&*stem).is_some_and(is_companion))
            .map(|name| path.with_file_name(name))
            .collect();
        companions.sort();
        companions
    }
}
