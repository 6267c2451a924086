//! The result of checking one geometry.

use regionc_csg::Zone;
use regionc_diagnostic::{Diagnostic, Rule};
use regionc_math::{Bounds, Point};

use crate::{DomainSource, Outskirts, Roster};

/// The answer for one rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    /// It holds throughout the domain.
    Proved,
    /// It holds apart from faults that comments waive.
    Waived,
    /// It holds apart from between regions that overlap, which share their surfaces anyway.
    ProvedElsewhere,
    /// It holds for the definitions of each mesh object by themselves.
    ProvedByObject,
    /// It holds to a coarser tolerance, which a warning gives.
    ProvedCoarsely,
    /// The user has allowed it, so nothing is claimed.
    Allowed,
    /// It was left until another fault is mended.
    Skipped,
    /// It was neither proved nor shown to be violated.
    Undecided,
    /// A witness shows that it does not hold.
    Violated,
}

/// The answers and findings for one geometry.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The answer for each rule that applies.
    pub answers: Vec<(Rule, Answer)>,
    /// The findings, each at its rule's usual severity, in a stable order.
    pub findings: Vec<Diagnostic>,
    /// Which regions the rules were applied to.
    pub roster: Roster,
    /// A point inside each member and material that was found to have a volume.
    pub solids: Vec<(Zone, Point)>,
    /// The box that was examined.
    pub domain: Bounds,
    /// How that box was chosen.
    pub domain_source: DomainSource,
    /// Where overlaps and voids were looked for with a coarser tolerance.
    pub outskirts: Option<Outskirts>,
}
