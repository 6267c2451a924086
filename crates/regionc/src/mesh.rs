//! Meshing a geometry that has been checked.

use std::path::Path;

use regionc_csg::Kind;
use regionc_diagnostic::Diagnostic;
use regionc_io::Format;
use regionc_mesh::{Domain, GridKind, Progress, Sizing, Subject, conform, grid, tally};

use crate::{Error, Report};

/// A geometry whose rules are proved. Only [`Report::into_sound`] makes one.
#[derive(Clone, Debug)]
pub struct Sound {
    pub(crate) report: Report,
}

impl Sound {
    /// Makes a mesh whose cells are labelled with their regions and materials.
    pub fn mesh(&self, options: &MeshOptions) -> Result<Mesh, Error> {
        Mesh::build(&self.report, options, &|_| ())
    }
}

/// Choices about a mesh. By default it is tetrahedra that conform to the surfaces.
#[derive(Clone, Debug, Default)]
pub struct MeshOptions {
    pub(crate) sizing: Sizing,
    pub(crate) grid: Option<GridKind>,
}

impl MeshOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the usual length of an edge. Without it, one is picked to suit the model.
    pub fn size(mut self, length: f64) -> Self {
        self.sizing.overall = Some(length);
        self
    }

    /// Sets a smaller size for the region, material or surface `name`.
    pub fn size_of(mut self, name: &str, length: f64) -> Self {
        self.sizing.local.push((name.into(), length));
        self
    }

    /// Asks for a stair-step grid of hexahedra.
    pub fn hex_grid(self) -> Self {
        Self { grid: Some(GridKind::Hex), ..self }
    }

    /// Asks for a stair-step grid of tetrahedra.
    pub fn tet_grid(self) -> Self {
        Self { grid: Some(GridKind::Tet), ..self }
    }

    fn validate(&self) -> Result<(), Diagnostic> {
        let Sizing { overall, local } = &self.sizing;
        let mut sizes = overall.iter().chain(local.iter().map(|(_, size)| size));
        if !sizes.all(|&size| size > 0.0 && size.is_finite()) {
            return Err(Diagnostic::error("a size must be a positive number"));
        }
        if self.grid.is_some() && !local.is_empty() {
            let error = Diagnostic::error("a grid has one size throughout");
            return Err(error.hint("leave out `--grid` to size by name"));
        }
        Ok(())
    }
}

/// Cells with their regions and materials.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(crate) inner: regionc_mesh::Mesh,
    /// The size that was asked for or picked.
    pub(crate) size: f64,
}

impl Mesh {
    pub(crate) fn build(
        report: &Report,
        options: &MeshOptions,
        progress: Progress,
    ) -> Result<Self, Error> {
        let deck = &report.deck;
        let geometry = deck.labelled_geometry()?;
        let regions = &report.outcomes[deck.chosen].roster.meshed(geometry);
        let subject = Subject { geometry, regions };
        let solids = &report.outcomes[deck.chosen].solids;
        let build = || {
            if subject.all_zones().next().is_none() {
                let message =
                    "every region is set aside as a selection, so there is nothing to mesh";
                return Err(Diagnostic::error(message).hint("name the regions with `--partition`"));
            }
            options.validate()?;
            let domain = Domain::of(subject)?;
            match options.grid {
                Some(kind) => grid(subject, domain, kind, options.sizing.overall),
                None => conform(subject, domain, &options.sizing, solids, progress),
            }
        };
        let (inner, size) = build().map_err(Error::within(&deck.sources))?;
        Ok(Self { inner, size })
    }

    /// The coordinates of the nodes.
    pub fn points(&self) -> impl ExactSizeIterator<Item = [f64; 3]> {
        self.inner.points.iter().map(|&point| point.into())
    }

    /// The nodes of each cell, counted from 0, in VTK's order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.inner.cells.iter().map(|cell| cell.nodes)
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
        self.inner.cell_ints(kind.noun()).unwrap_or_default()
    }

    /// The volume of the cells in the region `name`; 0 if there are none.
    pub fn volume(&self, name: &str) -> f64 {
        let tallies = tally(&self.inner, self.labels(Kind::Region));
        let own = tallies
            .into_iter()
            .find(|&(label, _)| self.inner.name_of(Kind::Region.noun(), label) == name);
        own.map_or(0.0, |(_, tally)| tally.size)
    }

    /// Writes the mesh in the format that the extension stands for, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Format::for_writing(path.as_ref())?.write(&self.inner, path.as_ref())?;
        Ok(())
    }
}
