//! The result of an audit.

use regionc_diagnostic::{Diagnostic, Rule};
use regionc_math::Point;

/// A place at which smaller cells may mend a fault.
#[derive(Clone, Copy, Debug)]
pub struct Refinement {
    /// Its middle.
    pub centre: Point,
    /// The length of edges that it calls for.
    pub size: f64,
}

/// One way in which a mesh differs from its model.
#[derive(Clone, Debug)]
pub struct Fault {
    /// What differs, and where.
    pub finding: Diagnostic,
    /// Whether it changes what is joined to what, and not just where things lie.
    pub is_topological: bool,
    /// How many pieces, facets or cells have it.
    pub count: usize,
    /// What may mend it.
    pub refinements: Vec<Refinement>,
}

impl Fault {
    /// A fault in what is joined to what, which cells of `size` at its witness may mend.
    pub(crate) fn topological(finding: Diagnostic, witness: Point, size: f64) -> Self {
        let refinements = vec![Refinement { centre: witness, size }];
        Self { finding: finding.witness(witness), is_topological: true, count: 1, refinements }
    }
}

/// The result of an audit. The mesh is faithful if both lists are empty.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// What is shown to differ.
    pub faults: Vec<Fault>,
    /// What could not be settled.
    pub doubts: Vec<Diagnostic>,
}

impl Findings {
    pub(crate) fn append(&mut self, mut more: Self) {
        self.faults.append(&mut more.faults);
        self.doubts.append(&mut more.doubts);
    }
}

pub(crate) fn unfaithful(message: String) -> Diagnostic {
    Diagnostic::finding(Rule::Unfaithful, message)
}

/// The warning that `what` is not settled.
pub fn doubt(what: &str) -> Diagnostic {
    Diagnostic::finding(Rule::Undecided, format!("the audit could not settle {what}"))
}
