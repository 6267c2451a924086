//! The public [`Mesh`], and the summary that comes with writing one.

use std::path::Path;

use regionc_diagnostic::{Diagnostic, Exact, counted};
use regionc_io::{FileMesh, Format, check_writable};
use regionc_mesh::{Tallies, Voronoi};
use regionc_mesher::{AXES, Method};
use regionc_model::Kind;

use super::finding::Warnings;
use super::inputs::Inputs;
use super::tables;
use super::written::report_companions;
use crate::{Error, Finding, Volumes, Written};

/// Cells with their regions and materials.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(super) inner: FileMesh,
    pub(super) tallies: Tallies,
    pub(super) origin: Origin,
    /// What its summary says of its audit, if it had one.
    pub(super) audit: Option<String>,
    /// The volumes of the geometry that it was made from.
    pub(super) reference: Volumes,
    pub(super) warnings: Warnings,
    pub(super) inputs: Inputs,
}

/// How a mesh came to be. A size is the one that was asked for or picked.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    Meshed { method: Method, size: f64, better_swept: Option<usize> },
    File,
}

impl Mesh {
    /// A mesh that was not made from the geometry that labels it.
    pub(super) fn imported(inner: FileMesh, inputs: Inputs) -> Self {
        Self {
            tallies: Tallies::of(&inner.mesh),
            inner,
            origin: Origin::File,
            audit: None,
            inputs,
            reference: Volumes::default(),
            warnings: Warnings::default(),
        }
    }

    /// The regions and materials whose volumes miss the [`accuracy`](crate::MeshOptions::accuracy), and
    /// whatever else the [audit](crate::Report::audit) found that refining did not mend.
    pub fn warnings(&self) -> impl Iterator<Item = Finding<'_>> {
        self.warnings.iter()
    }

    /// The coordinates of the nodes.
    pub fn points(&self) -> impl ExactSizeIterator<Item = [f64; 3]> {
        self.inner.mesh.points.iter().map(|&point| point.into())
    }

    /// The nodes of each cell, counted from 0, in VTK's order. Those that regionc makes are all
    /// tetrahedra, all hexahedra or, in a section, all triangles. With [prisms](crate::MeshOptions::prisms),
    /// whose bases are anticlockwise as seen from their tops, there are also pyramids and tetrahedra
    /// where a bed pinches out. A mesh from a file has whatever cells the file has.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.inner.mesh.cells.iter().map(|cell| cell.nodes)
    }

    /// The region number of each cell.
    pub fn regions(&self) -> impl ExactSizeIterator<Item = u32> {
        self.labels(Kind::Region).iter().map(|label| label.cast_unsigned())
    }

    /// The material number of each cell, or 0.
    pub fn materials(&self) -> impl ExactSizeIterator<Item = u32> {
        self.labels(Kind::Material).iter().map(|label| label.cast_unsigned())
    }

    fn labels(&self, kind: Kind) -> &[i32] {
        self.inner.mesh.cell_ints(kind.noun()).unwrap_or_default()
    }

    /// The volume of the cells in the region `name`, or else in that material; 0 if there are none.
    pub fn volume(&self, name: &str) -> f64 {
        let of_kind = |kind: Kind| {
            let mut tallies = self.tallies.of_kind(kind).iter();
            tallies.find(|&(&label, _)| self.inner.mesh.name_of(kind.noun(), label) == name)
        };
        of_kind(Kind::Region)
            .or_else(|| of_kind(Kind::Material))
            .map_or(0.0, |(_, tally)| tally.size)
    }

    /// Fails if `path` names no mesh format or cannot be written, which is best known before meshing.
    pub fn check_path(path: impl AsRef<Path>) -> Result<(), Error> {
        Format::for_writing(path.as_ref())?;
        Ok(check_writable(path.as_ref())?)
    }

    /// Writes the mesh in the format that the extension stands for, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let format = Format::for_writing(path.as_ref())?;
        self.inputs.check_output(path.as_ref())?;
        let (fitted, _) = format.fit(&self.inner);
        format.write(&fitted.mesh, &fitted.extras, path.as_ref())?;
        Ok(())
    }

    /// Like [`write`](Self::write), and also measures the mesh and gives an account of it.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Written, Error> {
        Format::for_writing(path.as_ref())?;
        self.inputs.check_output(path.as_ref())?;
        let mut warnings = self.warnings.clone();
        let contents = self.store(path.as_ref(), false, &mut warnings.list)?;
        Ok(Written::new(path.as_ref(), &contents, warnings))
    }

    /// Writes the mesh, and returns a summary of the file. If the file `is_input` too, it is an error
    /// for the format to lose any of the data; otherwise that is a warning.
    pub(super) fn store(
        &self,
        path: &Path,
        is_input: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<String, Diagnostic> {
        let format = Format::for_writing(path)?;
        let has_angles = matches!(self.origin, Origin::Meshed { method, .. } if !matches!(method, Method::Grid(_)));
        let (fitted, lost) = format.fit(&self.inner);
        let FileMesh { mesh: inner, extras } = &*fitted;
        let lost = (!lost.is_empty()).then(|| joined_with_and(&lost));
        if let Some(lost) = lost.as_ref().filter(|_| is_input) {
            let error = Diagnostic::error(format!("`{}` would lose {lost}", path.display()));
            return Err(error.hint("write to another file"));
        }
        warnings.extend(
            lost.map(|lost| Diagnostic::warning(format!("`{}` lacks {lost}", path.display()))),
        );
        let (companions, angles) = rayon::join(
            || format.write(inner, extras, path),
            || match &inner.polyhedra {
                Some(polyhedra) => tables::faces(polyhedra),
                None if has_angles => tables::angles(inner),
                None => String::new(),
            },
        );
        let mut companions = report_companions(&companions?, warnings);
        if matches!(format, Format::Fehm | Format::Pflotran) {
            companions += &negative_coefficients(inner).unwrap_or_default();
        }
        let cells = counted(inner.cells.len(), "cell");
        let nodes = counted(inner.points.len(), "node");
        let (heading, advice) = match self.origin {
            Origin::Meshed { size, better_swept, .. } if inner.polyhedra.is_some() => (
                format!("{}, at size {}", counted(inner.cells.len(), "Voronoi cell"), Exact(size)),
                better_swept,
            ),
            Origin::Meshed { size, better_swept, .. } => {
                (format!("{cells} and {nodes}, at size {}", Exact(size)), better_swept)
            }
            Origin::File => (format!("{nodes} and {cells}"), None),
        };
        let advice = advice.map_or(String::new(), |axis| {
            format!("\nthis model suits `--sweep {}`, which gives its thin and long parts orderly cells\n", AXES[axis])
        });
        let error = |kind, label, volume| self.reference.error_of(kind, label, volume);
        let volumes = tables::volumes(inner, &self.tallies, error);
        let audit = self.audit.as_deref().unwrap_or_default();
        Ok(format!("{heading}\n{companions}\n{volumes}\n{angles}{audit}{advice}"))
    }
}

/// A line on the edges of triangles or tetrahedra that would spoil two-point fluxes, if there are any.
fn negative_coefficients(mesh: &regionc_mesh::Mesh) -> Option<String> {
    let mut voronoi = Voronoi::of(mesh, &(0..mesh.points.len() as u32).collect::<Vec<_>>()).ok()?;
    voronoi.drop_empty_faces();
    let negative = voronoi.negative_edges().count();
    let all = voronoi.links.iter().map(Vec::len).sum::<usize>() / 2;
    (negative > 0).then(|| {
        format!("{negative} of its {all} Voronoi coefficients are negative; for two-point fluxes, use `mesh --voronoi`\n")
    })
}

fn joined_with_and(parts: &[String]) -> String {
    match parts {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => parts.concat(),
    }
}
