//! `math`: arithmetic and functions on attributes.

use regionc_diagnostic::{Diagnostic, Exact, Result};

use crate::args::Args;
use crate::session::Session;

#[derive(Clone, Copy)]
enum Operation {
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
}

use Operation::{Binary, Unary};

const ADD: Operation = Binary(|a, b| a + b);
const SUBTRACT: Operation = Binary(|a, b| a - b);
const MULTIPLY: Operation = Binary(|a, b| a * b);

/// `floor` and `ceiling` set a limit; they do not round.
const OPERATIONS: [(&str, Operation); 23] = [
    ("add", ADD),
    ("plus", ADD),
    ("subtract", SUBTRACT),
    ("sub", SUBTRACT),
    ("minus", SUBTRACT),
    ("multiply", MULTIPLY),
    ("mult", MULTIPLY),
    ("times", MULTIPLY),
    ("divide", Binary(|a, b| a / b)),
    ("modulo", Binary(|a, b| a % b)),
    ("min", Binary(f64::min)),
    ("max", Binary(f64::max)),
    ("floor", Binary(f64::max)),
    ("ceiling", Binary(f64::min)),
    ("power", Binary(libm::pow)),
    ("abs", Unary(f64::abs)),
    ("sin", Unary(libm::sin)),
    ("cos", Unary(libm::cos)),
    ("tan", Unary(libm::tan)),
    ("ln", Unary(libm::log)),
    ("log10", Unary(libm::log10)),
    ("exp", Unary(libm::exp)),
    ("exp10", Unary(libm::exp10)),
];

/// `math/sum`: adds up an attribute, and keeps the total as a variable of the sink.
fn sum(session: &mut Session, args: &mut Args) -> Result<()> {
    let sink = session.resolve(args.optional())?;
    let name = args.name("a name for the total")?;
    let mut range = args.skip_range();
    let source = session.named(args)?;
    let attribute = source.attribute(args.name("an attribute")?)?;
    let total = source
        .select(attribute.place(), &mut range)?
        .iter()
        .map(|&row| source.value(attribute, row))
        .sum();
    session.object(&sink).variables.insert(name.text.clone(), total);
    session.print(format!("{} is {}\n", name.text, Exact(total)));
    Ok(())
}

pub(crate) fn apply(session: &mut Session, args: &mut Args) -> Result<()> {
    if args.eat(&["sum"]) {
        return sum(session, args);
    }
    let divides = args.next_is(&["divide"]);
    let operation = args.keyword(&OPERATIONS)?;
    let sink = session.resolve(args.optional())?;
    let attribute = session.object(&sink).attribute(args.name("the attribute to set")?)?;
    let rows = session.object(&sink).select(attribute.place(), args)?;

    let mut source = sink.clone();
    let mut are_integers = true;
    // An operand is a constant, a mesh object and its attribute, or an attribute of the mesh object
    // that was named last.
    let mut operand = |args: &mut Args| -> Result<Vec<f64>> {
        if args.next_is_number() {
            are_integers &= args.peek().is_some_and(|field| field.text.parse::<i64>().is_ok());
            return Ok(vec![args.real("the value")?; rows.len()]);
        }
        if args.rest().len() > 1 {
            source = session.resolve(args.optional())?;
        }
        let object = session.object(&source);
        let name = args.name("an attribute or a number")?;
        let from = object.attribute(name)?;
        are_integers &= object.is_integer(from);
        if rows.last().is_some_and(|&last| last as usize >= object.len(from.place())) {
            return Err(
                Diagnostic::error(format!("`{}` has too few values", name.text)).at(name.span)
            );
        }
        Ok(rows.iter().map(|&row| object.value(from, row)).collect())
    };
    let first = operand(args)?;
    let results: Vec<_> = match operation {
        Unary(function) => first.iter().map(|&value| function(value)).collect(),
        Binary(function) => {
            first.iter().zip(operand(args)?).map(|(&left, right)| function(left, right)).collect()
        }
    };
    if let Some(index) = results.iter().position(|result| !result.is_finite()) {
        return Err(Diagnostic::error(format!(
            "there is no finite result for number {}, where the source is {}",
            rows[index] + 1,
            Exact(first[index])
        )));
    }
    let object = session.object(&sink);
    // An integer attribute takes the nearest value, but a quotient of integers is truncated.
    let store = match (object.is_integer(attribute), divides && are_integers) {
        (false, _) => std::convert::identity,
        (true, true) => f64::trunc,
        (true, false) => f64::round,
    };
    object.assign(attribute, rows.into_iter().zip(results.into_iter().map(store)))
}
