//! The public [`Audit`] of a mesh from a file.

use std::fmt;
use std::path::{Path, PathBuf};

use regionc_audit::{Findings, NODE_TOLERANCE, adopt_labels, doubt};
use regionc_diagnostic::{Diagnostic, Rounded, Rule, Severity, counted, listed, pasteable};
use regionc_io::Format;
use regionc_mesh::{Mesh, Tallies};
use regionc_mesher::Domain;
use regionc_model::Kind;
use serde_json::json;

use super::auditing::{Terms, reported};
use super::finding::{Warnings, rule_name};
use super::formats::json_finding;
use super::measuring::{MAX_MESHED_COPIES, check_accuracy, inaccuracies};
use super::text;
use crate::{Error, Finding, MeshOptions, Report, Verdict};

/// The accuracy that is asked of curved cells, which are judged as if they were straight.
const CURVED_PERCENT: f64 = 100.0;

/// Choices about an audit.
#[derive(Clone, Debug, Default)]
pub struct AuditOptions {
    field: Option<String>,
    accuracy: Option<f64>,
}

impl AuditOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the cell field that holds the regions. Without it they come from the fields `region` and
    /// `material`, or else from the file's blocks or physical groups.
    pub fn field(self, name: &str) -> Self {
        Self { field: Some(name.into()), ..self }
    }

    /// Sets the error, in percent, that a volume may have. It also sets how deep a dent may be.
    pub fn accuracy(self, percent: f64) -> Self {
        Self { accuracy: Some(percent), ..self }
    }
}

/// How a mesh compares with its geometry. It displays as `regionc audit` shows it.
#[derive(Clone, Debug)]
pub struct Audit {
    deck: PathBuf,
    mesh: PathBuf,
    cells: usize,
    findings: Warnings,
    /// The rules whose findings were left out.
    allowed: Vec<&'static str>,
}

impl Report {
    /// Compares the mesh in a file with the geometry, as `regionc audit` does.
    pub fn audit(&self, mesh: impl AsRef<Path>, options: &AuditOptions) -> Result<Audit, Error> {
        let path = mesh.as_ref();
        let asked = options.accuracy.unwrap_or(MeshOptions::DEFAULT_ACCURACY);
        check_accuracy(asked)?;
        let format = Format::for_reading(path)?;
        let file = format.read_with_extras(path)?;
        let is_curved = file.has_curved_cells();
        let percent = if is_curved { CURVED_PERCENT } else { asked };
        let mut mesh = file.into_solid(format == Format::VtkParallel);
        let in_file = |error: Diagnostic| Diagnostic {
            message: format!("{}: {}", path.display(), error.message),
            ..error
        };
        let findings: Vec<_> = self.with_subject(MAX_MESHED_COPIES, |subject, domain| {
            fit_dimension(&mut mesh, domain).map_err(in_file)?;
            adopt_labels(&mut mesh, subject, options.field.as_deref()).map_err(in_file)?;
            let tallies = Tallies::of(&mesh);
            let mut reference = self.reference_volumes(subject, domain, percent);
            for kind in [Kind::Region, Kind::Material]
                .into_iter()
                .filter(|kind| mesh.cell_ints(kind.noun()).is_none())
            {
                reference.all[kind as usize].clear();
            }
            let Findings { faults, mut doubts } = self.compare(
                subject,
                domain,
                &mesh,
                &tallies,
                Terms { percent, has_centres: false },
            );
            if is_curved {
                doubts.push(doubt("volumes and dents, as it takes curved cells by their corners"));
            }
            let mut faults = reported(faults);
            if let Some((first, note)) = faults.first_mut().zip(rounding_note(&mesh)) {
                first.notes.push(note);
            }
            let differences =
                faults.into_iter().chain(inaccuracies(&tallies, &reference, percent, None));
            let errors =
                differences.map(|finding| Diagnostic { severity: Severity::Error, ..finding });
            Ok(errors.chain(doubts).collect())
        })?;
        let mut allowed: Vec<_> = findings
            .iter()
            .filter(|finding| self.deck.policy.allows(finding))
            .map(rule_name)
            .collect();
        allowed.dedup();
        Ok(Audit {
            allowed,
            deck: self.deck.path.clone(),
            mesh: path.into(),
            cells: mesh.cells.len(),
            findings: self.deck.apply_policy(findings),
        })
    }
}

/// A note on coordinates that single precision has moved by more than a node may be off its surface.
fn rounding_note(mesh: &Mesh) -> Option<String> {
    let bounds = mesh.bounds();
    let rounding = f64::from(f32::EPSILON) * bounds.magnitude() / 2.0;
    let is_single =
        || mesh.points.iter().flat_map(|point| point.iter()).all(|&x| f64::from(x as f32) == x);
    (rounding > NODE_TOLERANCE * bounds.size().max() && is_single()).then(|| {
        format!(
            "the coordinates have single precision, which moves them by up to {}",
            Rounded(rounding, 2)
        )
    })
}

/// Fails unless the mesh has solid cells for a solid domain, or flat ones in the plane of a section.
/// Those are put exactly in it, as their file may have rounded them.
fn fit_dimension(mesh: &mut Mesh, domain: Domain) -> Result<(), Diagnostic> {
    let bounds = mesh.bounds();
    match (mesh.dimension(), domain.flat_axis()) {
        (3, None) => Ok(()),
        (2, Some(axis)) => {
            let level = domain.bounds.min[axis];
            if mesh.points.iter().any(|point| {
                (point[axis] - level).abs() > NODE_TOLERANCE * domain.bounds.size().max()
            }) {
                return Err(Diagnostic::error("the mesh does not lie in the plane of the bounds"));
            }
            mesh.points.iter_mut().for_each(|point| point[axis] = level);
            Ok(())
        }
        (3, Some(_)) => {
            Err(Diagnostic::error("the mesh is solid, but the bounds have no thickness"))
        }
        (2, None) if bounds.flat_axis().is_some() => {
            let corners = [bounds.min, bounds.max].map(pasteable).join(",");
            Err(Diagnostic::error("the mesh is a section, but the model is solid")
                .hint(format!("say which section it is, as in `--bounds {corners}`")))
        }
        _ => Err(Diagnostic::error("the mesh has no cells that fill a volume")),
    }
}

impl Audit {
    /// `Proved` if the mesh is faithful, `Violated` if it is not, and `Undecided` if that is not settled.
    pub fn verdict(&self) -> Verdict {
        let verdict = |finding: &Diagnostic| match finding.rule {
            Some(Rule::Undecided) => Verdict::Undecided,
            _ => Verdict::Violated,
        };
        self.findings.list.iter().map(verdict).max().unwrap_or(Verdict::Proved)
    }

    /// What differs, as errors, and then what could not be settled, as warnings.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        self.findings.iter()
    }

    /// One line that gives the verdict.
    pub fn summary(&self) -> String {
        let Self { deck, mesh, cells, allowed, .. } = self;
        let caveat = if allowed.is_empty() {
            String::new()
        } else {
            format!(" but for the allowed findings of {}", listed(allowed, "and"))
        };
        format!(
            "{}: {}{caveat}, with {} against {}",
            mesh.display(),
            self.word(),
            counted(*cells, "cell"),
            deck.display()
        )
    }

    /// The document that `regionc audit --format json` prints.
    pub fn to_json(&self) -> String {
        let Warnings { list, sources } = &self.findings;
        let findings: Vec<_> =
            list.iter().map(|finding| json_finding(finding, sources, &self.deck)).collect();
        let document = json!({
            "deck": self.deck.to_string_lossy(),
            "mesh": self.mesh.to_string_lossy(),
            "verdict": self.word(),
            "allowed": self.allowed,
            "findings": findings,
        });
        format!("{document:#}\n")
    }

    fn word(&self) -> &'static str {
        match self.verdict() {
            Verdict::Proved => "faithful",
            Verdict::Undecided => "undecided",
            Verdict::Violated => "unfaithful",
        }
    }
}

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", text::plain(self.findings()), self.summary())
    }
}
