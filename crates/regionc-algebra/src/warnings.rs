//! Warns of region text that could be meant in another way than it is read.

use regionc_diagnostic::{Diagnostic, Rule, Severity};
use regionc_syntax::Expression;
use regionc_syntax::algebra::{Argument, Call, Document, ShapeKind};

use crate::place::Placed;

pub(super) fn assumed_pie_zero() -> Diagnostic {
    let message = "pie angles are counted from +y, as in the manual; \
                   `--pie-zero x` counts them from +x, as DS9 does";
    Diagnostic { severity: Severity::Note, ..Diagnostic::finding(Rule::Nonstandard, message) }
}

/// Warnings about where a shape has come to lie.
pub(super) fn about_place(placed: &Placed, is_saved: bool) -> impl Iterator<Item = Diagnostic> {
    let all = [
        (
            placed.has_guessed_sizes,
            "sizes below 1 are read as degrees, although SAOtng's sizes are pixels",
            "give each size a unit: `d` or `i`",
        ),
        (
            placed.is_hidden,
            "shapes on the side of the sky that the image cannot show are empty",
            "check that the regions are for this image",
        ),
        (
            placed.spans_seam,
            "shapes do not wrap round the edge of the map: one is cut off there, or has a side that runs the long way",
            "give the part on each side as a shape of its own",
        ),
        (
            placed.compass.is_at_pole,
            "north has no direction at the image's centre, so angles are counted from +x",
            "use a polygon, or image coordinates",
        ),
        (
            placed.could_be_on_sky && !is_saved,
            "this position is read as pixels, but in degrees it would lie on the image",
            "put a line `fk5` or `physical` before it",
        ),
    ];
    all.into_iter()
        .filter(|&(applies, ..)| applies)
        .map(|(_, message, hint)| Diagnostic::finding(Rule::Nonstandard, message).hint(hint))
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
            (call.kind == ShapeKind::Pie && is_ring).then_some(call)
        }
        Expression::Not(inner) => ring_like_pie(inner),
        Expression::Chain(_, operands) => operands.iter().find_map(ring_like_pie),
    }
}
