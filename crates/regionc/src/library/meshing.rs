//! Meshing a geometry that has been checked.

use regionc_diagnostic::{Diagnostic, Severity};
use regionc_mesh::Subject;
use regionc_mesher::{Domain, GridKind, Sizing, conform, grid};

use super::finding::rule_name;
use super::mesh::Origin;
use crate::{Error, Mesh, Report, Verdict};

/// A geometry whose rules are proved. Only [`Report::into_sound`] makes one.
#[derive(Clone, Debug)]
pub struct Sound {
    report: Report,
}

impl Sound {
    /// Makes a mesh whose cells are labelled with their regions and materials.
    pub fn mesh(&self, options: &MeshOptions) -> Result<Mesh, Error> {
        self.report.mesh(options, |_| ())
    }
}

impl Report {
    /// The geometry as a [`Sound`] one, if it was proved. This is the only way to get one.
    pub fn into_sound(self) -> Result<Sound, Error> {
        self.proved().map(|report| Sound { report })
    }

    /// Meshes a deck that is proved or undecided, as `regionc mesh` does. `progress` hears the name
    /// of each stage.
    pub fn mesh(
        &self,
        options: &MeshOptions,
        progress: impl Fn(&str) + Sync,
    ) -> Result<Mesh, Error> {
        if self.verdict() == Verdict::Violated {
            return Err(Error { verdict: Some(Verdict::Violated), ..self.refusal().into() });
        }
        let geometry = self.deck.labelled_geometry()?;
        let outcome = &self.outcomes[self.deck.chosen];
        let subject = Subject { geometry, regions: &outcome.roster.meshed(geometry) };
        let build = || {
            if subject.all_zones().next().is_none() {
                let message =
                    "every region is set aside as a selection, so there is nothing to mesh";
                return Err(Diagnostic::error(message).hint("name the regions with `--partition`"));
            }
            options.validate()?;
            let domain = Domain::of(subject)?;
            match options.grid {
                Some(kind) => grid(subject, domain, kind, options.sizing.overall)
                    .map(|(inner, size)| Mesh { inner, origin: Origin::Grid { size } }),
                None => conform(subject, domain, &options.sizing, &outcome.solids, &progress)
                    .map(|(inner, size)| Mesh { inner, origin: Origin::Conforming { size } }),
            }
        };
        build().map_err(Error::within(&self.deck.sources))
    }

    fn refusal(&self) -> Diagnostic {
        let errors = self.findings.iter().filter(|finding| finding.severity == Severity::Error);
        let mut rules: Vec<_> = errors.map(rule_name).collect();
        rules.dedup();
        Diagnostic::error("the deck violates the rules, so it is not meshed")
            .hint(format!("to mesh it as it is, add `--allow {}`", rules.join(",")))
    }
}

/// Choices about a mesh. By default it is tetrahedra that conform to the surfaces.
#[derive(Clone, Debug, Default)]
pub struct MeshOptions {
    sizing: Sizing,
    grid: Option<GridKind>,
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
