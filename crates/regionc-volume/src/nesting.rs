//! Whether the insides of curved atoms lie one within another throughout a cell. A zone's volume is then
//! a sum of their volumes with signs, however thin the shells between them.
//!
//! If `a - λ b` is not negative for some positive `λ`, the inside of `a` lies within that of `b`. Between
//! spheres, or parallel cylinders, that difference is linear. Where it changes sign, its plane parts
//! the cell into two in which they nest.

use regionc_csg::{Atom, Polynomial, Torus};
use regionc_math::Interval;

use crate::chart::Chart;
use crate::polytope::{Affine, Polytope};

/// Second-order terms, or unit axes, that differ by less than this are the same but for rounding.
const SAME_BEND: f64 = 32.0 * f64::EPSILON;

/// What is known of some atoms in a cell.
pub(crate) enum Nesting {
    /// They nest. These are their indices, from the innermost.
    Chain(Vec<usize>),
    /// More will be known on each side of this plane.
    Parted(Affine),
    /// They may cross.
    Unknown,
}

pub(crate) fn nesting(chart: &Chart, atoms: &[&Atom], shape: &Polytope) -> Nesting {
    let crosses = |plane: &Affine| shape.range(plane).low < 0.0 && shape.range(plane).high > 0.0;
    if let Some(tip) = atoms.iter().filter_map(|atom| chart.tip_plane(atom)).find(crosses) {
        return Nesting::Parted(tip);
    }
    let polynomials: Vec<_> = atoms.iter().map(|atom| chart.polynomial(atom)).collect();
    let mut inner_counts = vec![0; atoms.len()];
    for (a, b) in (0..atoms.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let is_within = match (atoms[a], atoms[b], &polynomials[a], &polynomials[b]) {
            (Atom::Torus(a), Atom::Torus(b), ..) => tube_within(a, b),
            (.., Some(a), Some(b)) => match difference(a, b, shape) {
                Some((range, _)) if range.low >= 0.0 || range.high <= 0.0 => Some(range.low >= 0.0),
                Some((_, Some(plane))) => return Nesting::Parted(plane),
                _ => None,
            },
            _ => None,
        };
        let Some(is_within) = is_within else { return Nesting::Unknown };
        inner_counts[if is_within { b } else { a }] += 1;
    }
    let mut order: Vec<_> = (0..atoms.len()).collect();
    order.sort_by_key(|&index| inner_counts[index]);
    Nesting::Chain(order)
}

/// The range over the cell of `a - λ b`, for the `λ` that best cancels the second-order terms by
/// least squares; and that function itself, if it is linear. Returns `None` if that `λ` is not
/// positive.
fn difference(
    a: &Polynomial,
    b: &Polynomial,
    shape: &Polytope,
) -> Option<(Interval, Option<Affine>)> {
    let factor = Some(a.matrix().dot(&b.matrix()) / b.matrix().norm_squared())
        .filter(|&factor| factor > 0.0)?;
    let bend = (a.matrix() - b.matrix() * factor).abs();
    let is_linear = bend.max() <= SAME_BEND * a.squares.amax();
    // Near an atom's origin its values are small, and keep their digits.
    let pivot = if is_linear { a.placement.origin } else { shape.middle() };
    let [(first, first_slope), (second, second_slope)] = [a, b].map(|polynomial| {
        let (value, rise) = polynomial.at(&pivot);
        (value, polynomial.placement.turned(&rise))
    });
    let linear =
        Affine::through(&pivot, first_slope - second_slope * factor).plus(first - second * factor);
    if is_linear {
        return Some((shape.range(&linear), Some(linear)));
    }
    let most_bend = |corner: &regionc_math::Point| {
        let step = (corner - pivot).abs();
        step.dot(&(bend * step))
    };
    let bounds = shape.bounds();
    let remainder = bounds.corners().iter().map(most_bend).fold(0.0, f64::max);
    Some((shape.range(&linear) + Interval::symmetric(remainder), None))
}

/// Whether the first of two tubes about one circle lies within the second. `None` if neither does.
fn tube_within(a: &Torus, b: &Torus) -> Option<bool> {
    let is_one_circle = a.placement.origin == b.placement.origin
        && a.major == b.major
        && a.placement.axes[2].cross(&b.placement.axes[2]).norm() <= SAME_BEND;
    let is_narrower = [0, 1].map(|k| a.minor / a.scales[k] <= b.minor / b.scales[k]);
    (is_one_circle && is_narrower[0] == is_narrower[1]).then_some(is_narrower[0])
}
