//! Reads `TR` cards, and the transformations that `TRCL` and `FILL` write out.

use std::cell::RefCell;

use regionc_diagnostic::{Diagnostic, Exact, Result, Rule, Span};
use regionc_math::{Degrees, Placement, Point, Vector};
use regionc_syntax::mcnp::{Parameter, Value};
use rustc_hash::FxHashMap;

use crate::bodies::used_twice;
use crate::caveat::first_of;

/// With less [skew](Placement::skew) than this, MCNP sets axes right in silence.
const SILENT_SKEW: f64 = 2e-3;

/// An input's `TR` cards, by number.
#[derive(Default)]
pub(super) struct Transformations {
    numbered: FxHashMap<u32, (Placement, Span)>,
    /// The transformations whose axes had to be set right by more than a little.
    skewed: RefCell<Vec<Span>>,
}

/// A rotation of which some entries may be left out. The rows are the inner frame's axes.
type Matrix = [[Option<f64>; 3]; 3];

impl Transformations {
    pub(super) fn new(data: &[Parameter]) -> Result<Self> {
        let mut all = Self::default();
        for card in data {
            let Some(number) = card.name.strip_prefix("tr").and_then(|digits| digits.parse().ok())
            else {
                continue;
            };
            let placement = all.written(&plain_numbers(&card.values, card.span)?, card)?;
            if let Some((_, first)) = all.numbered.insert(number, (placement, card.span)) {
                return Err(used_twice("transformation", number, [first, card.span]));
            }
        }
        Ok(all)
    }

    /// The warning about the skewed transformations that have been read so far.
    pub(super) fn caveat(&self) -> Option<Diagnostic> {
        first_of(
            self.skewed.take(),
            "these axes are not unit vectors at right angles, and MCNP may set them right in another way",
            "give them more digits, or give angles with `*TR`",
        )
    }

    /// Reads a transformation that is written out, and records it if it is skewed.
    fn written(&self, values: &[Option<f64>], parameter: &Parameter) -> Result<Placement> {
        let (placement, skew) = orthonormalised(values, parameter)?;
        self.skewed.borrow_mut().extend((skew > SILENT_SKEW).then_some(parameter.span));
        Ok(placement)
    }

    /// The transformation of a `TR` card. The number 0 needs no card, and is the identity.
    pub(super) fn numbered(&self, number: f64, span: Span) -> Result<Placement> {
        let known = self
            .numbered
            .get(&(number as u32))
            .filter(|_| number.fract() == 0.0)
            .map(|&(placement, _)| placement);
        known.or((number == 0.0).then_some(Placement::SAME)).ok_or_else(|| {
            Diagnostic::finding(
                Rule::Undecided,
                format!("there is no card `TR{}`, so the geometry is not known", Exact(number)),
            )
            .at(span)
        })
    }

    /// The transformation that `values` give: either the number of a card, or the entries of one.
    pub(super) fn of(&self, values: &[Option<f64>], parameter: &Parameter) -> Result<Placement> {
        match *values {
            [Some(number)] => self.numbered(number, parameter.span),
            _ => self.written(values, parameter),
        }
    }
}

/// The numbers, within brackets or not. An entry that is jumped over is `None`.
pub(super) fn plain_numbers(values: &[Value], span: Span) -> Result<Vec<Option<f64>>> {
    let number = |value: &Value| match value {
        Value::Number(number) => Ok(*number),
        _ => Err(Diagnostic::error("expected only numbers here").at(span)),
    };
    match values {
        [Value::Group(all)] => Ok(all.clone()),
        _ => values.iter().map(number).collect(),
    }
}

/// The transformation with its axes made orthonormal, and their skew before that.
fn orthonormalised(values: &[Option<f64>], parameter: &Parameter) -> Result<(Placement, f64)> {
    let fail =
        |fault: &str| Diagnostic::error(format!("this transformation {fault}")).at(parameter.span);
    let at = |index: usize| values.get(index).copied().flatten();
    let cosine = |entry: f64| if parameter.in_degrees { Degrees(entry).sin_cos().1 } else { entry };
    let given = [3, 6, 9].map(|start| [0, 1, 2].map(|k| at(start + k).map(cosine)));
    let origin = Point::from([0, 1, 2].map(|k| at(k).unwrap_or(0.0)));
    let transposed = |all: [Vector; 3]| [0, 1, 2].map(|k| Vector::from(all.map(|row| row[k])));
    let by_columns = || completed([0, 1, 2].map(|k| given.map(|row| row[k]))).map(transposed);
    let axes = completed(given)
        .or_else(by_columns)
        .ok_or_else(|| fail("needs 0, 3, 5, 6 or 9 numbers of its rotation"))?;
    let given = Some(Placement { origin, axes })
        .filter(Placement::is_nearly_rigid)
        .ok_or_else(|| fail("has axes that are not unit vectors at right angles"))?;
    let placement = given.squared_up();
    match at(12).unwrap_or(1.0) {
        _ if values.len() > 13 => Err(fail("has more than 13 numbers")),
        1.0 => Ok((placement, given.skew())),
        // The numbers then give the outer origin, in the inner frame.
        -1.0 => Ok((
            Placement { origin: (-placement.turned(&origin.coords)).into(), ..placement },
            given.skew(),
        )),
        _ => Err(fail("must end in 1 or -1")),
    }
}

/// Completes a rotation from whole rows, or from a row and a column. With one row alone, the other two
/// are chosen arbitrarily.
fn completed(given: Matrix) -> Option<[Vector; 3]> {
    let whole = |[x, y, z]: [Option<f64>; 3]| Some(Vector::new(x?, y?, z?));
    let rows = given.map(whole);
    // Puts the rows in order, given the row `k` and the two that follow it cyclically.
    let from = |k: usize, all: [Vector; 3]| Some([0, 1, 2].map(|row| all[(row + 3 - k) % 3]));
    let known = (0..3).find(|&k| rows[k].is_some() && rows[(k + 2) % 3].is_none());
    match (given.as_flattened().iter().flatten().count(), known) {
        (0, _) => Some(Placement::SAME.axes),
        (9, _) => Some([rows[0]?, rows[1]?, rows[2]?]),
        (6, Some(k)) => {
            from(k, [rows[k]?, rows[(k + 1) % 3]?, rows[k]?.cross(&rows[(k + 1) % 3]?)])
        }
        (3, Some(k)) => {
            let [second, third, _] = Placement::along(Point::origin(), rows[k]?).axes;
            from(k, [rows[k]?, second, third])
        }
        (5, Some(k)) => {
            // The outer axis of the column has known parts along the two other rows.
            let first = rows[k]?;
            let column = (0..3).find(|&axis| given.iter().all(|row| row[axis].is_some()))?;
            let (p, q) = (given[(k + 1) % 3][column]?, given[(k + 2) % 3][column]?);
            let rest = Vector::ith(column, 1.0) - first * first[column];
            let second = (rest * p - first.cross(&rest) * q) / (p * p + q * q);
            from(k, [first, second, first.cross(&second)])
        }
        _ => None,
    }
}
