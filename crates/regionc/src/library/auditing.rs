//! Comparing a mesh with the geometry, and putting the result into findings.

use regionc_audit::{Brief, Fault, Findings};
use regionc_csg::Csg;
use regionc_diagnostic::{Diagnostic, counted, pasteable};
use regionc_mesh::{Mesh, Subject, Tallies};
use regionc_mesher::Domain;

use crate::Report;

/// So many faults get a finding each.
const MAX_REPORTED: usize = 12;

/// What a mesh is held to.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// The accuracy.
    pub percent: f64,
    /// Whether its polyhedra have the centres that a solver would use.
    pub has_centres: bool,
}

impl Report {
    /// Compares all but the volumes.
    pub(super) fn compare(
        &self,
        subject: Subject<Csg>,
        domain: Domain,
        mesh: &Mesh,
        tallies: &Tallies,
        terms: Terms,
    ) -> Findings {
        let Some(geometry) = subject.geometry.flat() else {
            let doubts = vec![regionc_audit::doubt(
                "more than the volumes, as the lattices have too many cells",
            )];
            return Findings { faults: Vec::new(), doubts };
        };
        let brief = Brief {
            subject: Subject { geometry, regions: subject.regions },
            bounds: domain.bounds,
            clips: domain.clips,
            may_overlap: self.may_overlap(),
            has_centres: terms.has_centres,
            accuracy: terms.percent / 100.0,
            budget: self.deck.policy.options.budget,
        };
        regionc_audit::audit(&brief, mesh, tallies)
    }
}

/// A finding for each of the first faults. The last has a note that counts the rest.
pub(super) fn reported(faults: Vec<Fault>) -> Vec<Diagnostic> {
    let mut findings: Vec<_> = faults.into_iter().map(|fault| fault.finding).collect();
    let rest = findings.split_off(findings.len().min(MAX_REPORTED));
    if let Some(last) = findings.last_mut().filter(|_| !rest.is_empty()) {
        last.notes
            .push(format!("the audit found {} besides", counted(rest.len(), "further fault")));
    }
    findings
}

/// The lines of a mesh's summary that say how its audit ended.
pub(super) fn remark(audit: &Findings) -> String {
    let doubt = |doubt: &Diagnostic| {
        let near = doubt
            .witnesses
            .first()
            .map_or(String::new(), |&point| format!(", near {}", pasteable(point)));
        format!("{}{near}\n", doubt.message)
    };
    let result = match (audit.faults.len(), audit.doubts.len()) {
        (0, 0) => "audited: pieces, contacts, surfaces and cells match the model\n".into(),
        (0, _) => String::new(),
        (faults, _) => {
            format!("audited: the mesh differs from the model in {}\n", counted(faults, "way"))
        }
    };
    let unlisted = audit.doubts.len().saturating_sub(MAX_REPORTED);
    let rest = (unlisted > 0)
        .then(|| format!("the audit left {} unsettled\n", counted(unlisted, "further question")));
    [result]
        .into_iter()
        .chain(audit.doubts.iter().take(MAX_REPORTED).map(doubt))
        .chain(rest)
        .collect()
}
