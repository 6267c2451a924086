//! Writes the finding that says where a search gave up.

use regionc_diagnostic::{Diagnostic, Rule, pasteable};

use super::Reporter;
use crate::causes::Remedy;
use crate::fault::Doubt;

impl Reporter<'_> {
    pub(crate) fn doubt(&self, rule: Rule, doubt: &Doubt, remedy: Option<Remedy>) -> Diagnostic {
        let geometry = self.context.geometry;
        let (reason, hint) = if doubt.is_out_of_budget {
            ("the budget of work ran out", "raise it with `--budget`")
        } else {
            (
                "surfaces there are about as near as the tolerance",
                "make them coincide, or move them apart",
            )
        };
        let hint =
            remedy.map_or(hint.into(), |remedy| format!("{hint}; or else {}", remedy.advice()));
        let mut nearest = doubt.atoms.clone();
        nearest.sort_by(|&a, &b| {
            geometry[a]
                .distance(&doubt.near)
                .abs()
                .total_cmp(&geometry[b].distance(&doubt.near).abs())
        });
        nearest.truncate(3);
        let has_one = |&id: &_| {
            self.context
                .geometry
                .tape([geometry.sides(id).le])
                .atoms()
                .iter()
                .any(|atom| nearest.contains(atom))
        };
        let surfaces: Vec<_> =
            geometry.model().surfaces().map(|(id, _)| id).filter(has_one).collect();
        let message =
            format!("`{}` is undecided near {}: {reason}", rule.name(), pasteable(doubt.near));
        let finding = Diagnostic {
            witnesses: vec![doubt.near.into()],
            ..Diagnostic::finding(Rule::Undecided, message).hint(hint)
        };
        self.involving(finding, &[], &surfaces, "passes near")
    }
}
