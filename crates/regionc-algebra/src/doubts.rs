//! What is said of text that could be meant in another way than it is read.

use regionc_diagnostic::{Diagnostic, Rule, Severity};
use regionc_syntax::Expression;
use regionc_syntax::algebra::{Argument, Call, Document, Form};

pub(super) fn assumed_pie_zero() -> Diagnostic {
    let message = "pie angles are counted from +y, as in the manual; \
                   `--pie-zero x` counts them from +x, as DS9 does";
    Diagnostic { severity: Severity::Note, ..Diagnostic::finding(Rule::Nonstandard, message) }
}

pub(super) fn guessed_sizes() -> Diagnostic {
    let message = "sizes below 1 are read as degrees, although SAOtng's sizes are pixels";
    Diagnostic::finding(Rule::Nonstandard, message).hint("give each size a unit: `d` or `i`")
}

pub(super) fn hidden_shape() -> Diagnostic {
    Diagnostic::warning("shapes on the side of the sky that the image cannot show are empty")
}

/// Warnings about `text`, if nothing tells which program it is for.
pub(super) fn about_dialect(document: &Document, text: &str) -> Vec<Diagnostic> {
    if document.is_saved {
        return Vec::new();
    }
    let entries = &document.entries;
    let pie = entries.iter().find_map(|entry| ring_like_pie(&entry.expression)).map(|call| {
        (
            call.span,
            "this pie is read as three wedges, but CIAO would take two of its angles for radii",
        )
    });
    // CIAO's files have a shape a line.
    let exclude = entries.windows(2).find(|pair| pair[0].excludes && !pair[1].excludes);
    let exclude = exclude.filter(|_| !text.contains(';')).map(|pair| {
        (
            pair[0].span,
            "this is taken out of every region, but CIAO would spare the shapes after it",
        )
    });
    let warning = |(span, message)| {
        Diagnostic::finding(Rule::Nonstandard, message)
            .at(span)
            .hint("say which is meant with `--dialect ciao` or `--dialect funtools`")
    };
    pie.into_iter().chain(exclude).map(warning).collect()
}

/// The first pie whose numbers could be CIAO's: a centre, two radii and two angles.
fn ring_like_pie(expression: &Expression<Call>) -> Option<&Call> {
    match expression {
        Expression::Operand(call) => {
            let is_ring = matches!(
                call.arguments[..],
                [_, _, Argument::Number(inner, _), Argument::Number(outer, _), Argument::Number(..), Argument::Number(..)]
                    if inner >= 0.0 && outer > 0.0
            );
            (call.form == Form::Pie && is_ring).then_some(call)
        }
        Expression::Not(inner) => ring_like_pie(inner),
        Expression::Chain(_, operands) => operands.iter().find_map(ring_like_pie),
    }
}
