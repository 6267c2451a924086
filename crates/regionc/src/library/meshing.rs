//! Meshing a geometry that has been checked.

use std::path::Path;

use regionc_csg::Csg;
use regionc_diagnostic::{Diagnostic, Rule, Severity};
use regionc_io::Format;
use regionc_math::Point;
use regionc_mesher::{Filling, GridKind, Job, Meshed, Method, Sizing};

use super::auditing::{Terms, remark, reported};
use super::finding::rule_name;
use super::measuring::{MAX_MESHED_COPIES, check_accuracy, inaccuracies};
use super::mesh::Origin;
use super::refining::{Attempt, refined};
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
        let method = options.method()?;
        let is_allowed = self.deck.policy.options.allowed.contains(&Rule::Unfaithful);
        let is_audited = !is_allowed && !matches!(method, Method::Grid(_));
        let mesh = self.with_subject(MAX_MESHED_COPIES, |subject, domain| {
            progress("measuring the volumes");
            let accuracy = options.accuracy.unwrap_or(MeshOptions::DEFAULT_ACCURACY);
            let reference = self.reference_volumes(subject, domain, accuracy);
            let estimates: Vec<_> = reference
                .all
                .iter()
                .flatten()
                .map(|volume| (volume.zone, volume.estimate))
                .collect();
            // The check found no points in cells that have only now been unrolled.
            let solids = match (self.deck.geometry(), subject.geometry) {
                (Csg::Nested(_), Csg::Flat(unrolled)) => {
                    &regionc_check::solids(unrolled, subject.regions, &self.deck.policy.options)
                }
                _ => &self.outcomes[self.deck.chosen].solids,
            };
            let make = |spots: &[(Point, f64)]| {
                let job = Job {
                    subject,
                    domain,
                    sizing: &options.sizing,
                    reference: &estimates,
                    accuracy: accuracy / 100.0,
                    solids,
                    spots,
                    progress: &progress,
                };
                let meshed = regionc_mesher::mesh(&job, method)?;
                progress("auditing the mesh");
                let audit = is_audited.then(|| {
                    self.compare(
                        subject,
                        domain,
                        &meshed.mesh,
                        &meshed.tallies,
                        Terms { percent: accuracy, has_centres: true },
                    )
                });
                let inaccuracies =
                    inaccuracies(&meshed.tallies, &reference, accuracy, Some(method));
                Ok(Attempt { meshed, audit, inaccuracies })
            };
            let Attempt { meshed, audit, mut inaccuracies } = refined(make)?;
            let Meshed { mesh: inner, tallies, size, better_swept } = meshed;
            let skipped = is_allowed.then(|| "not audited, as `unfaithful` is allowed\n".into());
            let remark = audit.as_ref().map(remark).or(skipped);
            inaccuracies.extend(audit.into_iter().flat_map(|audit| reported(audit.faults)));
            Ok(Mesh {
                inner: inner.into(),
                tallies,
                origin: Origin::Meshed { method, size, better_swept },
                audit: remark,
                reference,
                warnings: self.deck.apply_policy(inaccuracies),
                inputs: self.deck.inputs.clone(),
            })
        })?;
        if mesh.warnings().any(|warning| warning.is_error()) {
            let error = Error::new(mesh.warnings.list, mesh.warnings.sources);
            return Err(Error { verdict: Some(Verdict::Violated), ..error });
        }
        Ok(mesh)
    }

    fn refusal(&self) -> Diagnostic {
        let errors = self.findings.iter().filter(|finding| finding.severity == Severity::Error);
        let mut rules: Vec<_> = errors.map(rule_name).collect();
        rules.dedup();
        Diagnostic::error("the deck violates the rules, so it is not meshed")
            .hint(format!("to mesh it as it is, add `--allow {}`", rules.join(",")))
    }
}

/// Choices about a mesh. By default it is tetrahedra that conform to the surfaces, or triangles if the
/// [bounds](crate::Options::bounds) have no thickness.
#[derive(Clone, Debug, Default)]
pub struct MeshOptions {
    sizing: Sizing,
    grid: Option<GridKind>,
    accuracy: Option<f64>,
    sweep: Option<Sweep>,
    prisms: bool,
    voronoi: bool,
}

/// The axis that the columns of a swept mesh run along.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Sweep {
    X,
    Y,
    Z,
}

impl MeshOptions {
    /// The [`accuracy`](Self::accuracy) unless it is set.
    pub const DEFAULT_ACCURACY: f64 = 5.0;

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

    /// Sets the error, in percent, that a region's or material's volume may have. The mesh is refined
    /// until that holds, or else has a [warning](Mesh::warnings).
    pub fn accuracy(self, percent: f64) -> Self {
        Self { accuracy: Some(percent), ..self }
    }

    /// Asks for a stair-step grid of hexahedra.
    pub fn hex_grid(self) -> Self {
        Self { grid: Some(GridKind::Hex), ..self }
    }

    /// Asks for a stair-step grid of tetrahedra.
    pub fn tet_grid(self) -> Self {
        Self { grid: Some(GridKind::Tet), ..self }
    }

    /// Asks for columns of cells along `axis`. Each surface must run along it, or have one height at
    /// each place across it.
    pub fn sweep(self, axis: Sweep) -> Self {
        Self { sweep: Some(axis), ..self }
    }

    /// Keeps the prisms of a [swept](Self::sweep) mesh, which are otherwise cut into tetrahedra.
    pub fn prisms(self) -> Self {
        Self { prisms: true, ..self }
    }

    /// Asks for Voronoi cells, which suit solvers with two-point fluxes. In the [`Mesh`], each is a
    /// cell of one node, its centre. Files hold their volumes and faces.
    pub fn voronoi(self) -> Self {
        Self { voronoi: true, ..self }
    }

    /// Fails if such a mesh cannot be written to `path`, which is best known before meshing.
    pub fn check_path(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Mesh::check_path(&path)?;
        Ok(Format::for_writing(path.as_ref())?.check_holds(self.voronoi)?)
    }

    fn method(&self) -> Result<Method, Diagnostic> {
        let Sizing { overall, local } = &self.sizing;
        let mut sizes = overall.iter().chain(local.iter().map(|(_, size)| size));
        if !sizes.all(|&size| size > 0.0 && size.is_finite()) {
            return Err(Diagnostic::error("a size must be a positive number"));
        }
        if self.grid.is_some() && !local.is_empty() {
            let error = Diagnostic::error("a grid has one size throughout");
            return Err(error.hint("leave out `--grid` to size by name"));
        }
        self.accuracy.map_or(Ok(()), check_accuracy)?;
        let filling = match (self.prisms, self.voronoi) {
            (_, true) if self.prisms || self.grid.is_some() => {
                return Err(Diagnostic::error("Voronoi cells are neither prisms nor a grid"));
            }
            (true, _) => Filling::Prisms,
            (_, true) => Filling::Voronoi,
            _ => Filling::Tets,
        };
        match (self.grid, self.sweep) {
            (Some(_), Some(_)) => Err(Diagnostic::error("a mesh cannot be both a grid and swept")),
            (_, Some(axis)) => Ok(Method::Swept { axis: axis as usize, filling }),
            _ if self.prisms => Err(Diagnostic::error("only a swept mesh has prisms")),
            (Some(kind), None) => Ok(Method::Grid(kind)),
            (None, None) => Ok(if self.voronoi { Method::Voronoi } else { Method::Conforming }),
        }
    }
}
