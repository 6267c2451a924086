//! Makes one warning for all the places that share a cause.

use regionc_diagnostic::{Diagnostic, Rule, Span, counted};

/// The warning `solver` at the first of some places, which says how many more there are.
pub(crate) fn first_of(places: Vec<Span>, message: &str, hint: &str) -> Option<Diagnostic> {
    let warning = Diagnostic::finding(Rule::Solver, message).at(*places.first()?).hint(hint);
    Some(match places.len() - 1 {
        0 => warning,
        more => warning.note(format!("the same holds in {}", counted(more, "more place"))),
    })
}
