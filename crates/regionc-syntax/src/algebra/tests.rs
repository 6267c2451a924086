//! The parser, on small texts.

use regionc_diagnostic::FileId;

use super::{Argument, Document, ShapeKind, Unit, parse};
use crate::Expression;

fn parsed(text: &str) -> (Document, Vec<String>) {
    let mut diagnostics = Vec::new();
    (
        parse(text, FileId::default(), None, &mut diagnostics),
        diagnostics.into_iter().map(|error| error.message).collect(),
    )
}

#[test]
fn brackets_commas_and_case_are_free() {
    let (document, errors) = parsed("CIRCLE 1 -2 3;cir(1 -2, 3), Circ 1,-2,3");
    assert_eq!((document.entries.len(), errors.len()), (3, 0));
    for entry in document.entries {
        let Expression::Operand(call) = entry.expression else { panic!("not a single shape") };
        assert_eq!(
            (call.kind, call.arguments),
            (
                ShapeKind::Circle,
                [1.0, -2.0, 3.0].map(|x| Argument::Number(x, Unit::Plain)).to_vec()
            )
        );
    }
}

#[test]
fn a_ds9_file_keeps_its_shapes_only() {
    let text = "# Region file format: DS9 version 4.1\nglobal color=green font=\"a;b\" dash=0\nimage\n\
            +circle(1,2,3) # color=red text={M31; core}\n# vector(1,2,3,4)\ntext 1 2 {a;b}\n-box(1,2,3,4,0)\n";
    let (document, errors) = parsed(text);
    let entries: Vec<_> =
        document.entries.iter().map(|entry| (entry.excludes, entry.title.as_deref())).collect();
    assert_eq!(entries, [(false, Some("M31; core")), (true, None)]);
    assert!(document.is_saved && errors.is_empty());
}

#[test]
fn numbers_that_touch_are_not_two_arguments() {
    let (_, errors) = parsed("circle(10-5,3)\nbox(1.2.3,4,5)");
    assert_eq!(errors, ["`10-5` is not a number", "`1.2.3` is not a number"]);
}

#[test]
fn each_faulty_region_gets_its_own_error() {
    let (_, errors) =
        parsed("circel(1,2,3)\ncircle(1,2,3) &\nbox(1,2,3,4) -pie(1,2,3,4)\n(field()");
    assert_eq!(
        errors,
        [
            "there is no shape `circel`",
            "expected a shape",
            "a `-` can only start a region",
            "this `(` is never closed"
        ]
    );
}
