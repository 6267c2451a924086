//! What the searches find, before it is put into words.

use regionc_csg::{AtomId, Zone};
use regionc_diagnostic::Rule;
use regionc_math::Point;
use regionc_model::DefinitionId;

use crate::gauge::FaultSize;
use crate::prover::SignConstraint;

/// A place where a rule does not hold.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// The regions or materials involved, in order of definition.
    pub zones: Vec<Zone>,
    /// A point at which the rule is broken.
    pub witness: Point,
    pub size: FaultSize,
    /// For a void, where the model ends at it.
    pub face: Option<VoidFace>,
}

/// A rule, and the zones that break it.
pub(crate) type FaultKey = (Rule, Vec<DefinitionId>);

impl Fault {
    /// Identifies the fault by its rule and zones, so that it can be recognised in a variant of the
    /// geometry.
    pub(crate) fn key(&self, rule: Rule) -> FaultKey {
        (rule, self.zones.iter().map(|zone| zone.id).collect())
    }
}

/// Where the model ends at a void.
#[derive(Clone, Debug)]
pub(crate) struct VoidFace {
    pub point: Point,
    /// The void's sides of the atoms that part it from the model.
    pub sides: Vec<SignConstraint>,
}

/// Where and why a search could not finish.
#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub near: Point,
    pub atoms: Vec<AtomId>,
    /// Whether the budget ran out. If not, a box had shrunk to the tolerance.
    pub is_out_of_budget: bool,
}

/// What a search found. Without a doubt, it is proved that there is nothing else.
#[derive(Clone, Debug)]
pub(crate) struct SearchResult<T = Fault> {
    pub found: Vec<T>,
    pub doubt: Option<Doubt>,
}

impl<T> Default for SearchResult<T> {
    fn default() -> Self {
        Self { found: Vec::new(), doubt: None }
    }
}

impl<T> SearchResult<T> {
    /// Whether it is proved that there is nothing to find.
    pub(crate) fn is_clear(&self) -> bool {
        self.found.is_empty() && self.doubt.is_none()
    }
}
