//! Linear conditions that follow from constraints on general quadrics.
//!
//! Each limit of a band says that some polynomial of the second degree is not negative. The sum of
//! two such polynomials with a positive factor is then not negative either. For two similar
//! surfaces, one factor cancels nearly all of the quadratic part. For two that touch along a curve,
//! one factor leaves only the negative square of the distance from the curve's plane, which may be
//! dropped (the S-lemma).

use regionc_csg::{Polynomial, Quadric};
use regionc_math::{Bounds, Interval, IntervalVector, Vector, quadratic_roots};
use regionc_simplex::LinearProgramme;

use super::Band;
use super::constraint::Slab;
use super::expansion::{Expansion, Square, may_square, squares};

/// Adds the rows for each constraint on a general quadric, alone and paired with each other
/// constraint on a general or convex quadric.
pub(super) fn add_rows(
    programme: &mut LinearProgramme,
    bounds: &Bounds,
    polynomials: &[(&Polynomial, Band)],
    quadrics: &[(&Quadric, Band)],
    slab: Option<Slab>,
) {
    let centre = programme.centre();
    let reach = programme.reach();
    let mut non_negative = Vec::new();
    for &(polynomial, band) in polynomials {
        let relative = IntervalVector::between(&polynomial.placement.origin, &centre);
        let axes = polynomial.placement.axes;
        for (limit, inward) in band.limits() {
            let terms = [0, 1, 2].map(|k| Square {
                factor: inward * polynomial.squares[k],
                gradient: axes[k],
                value: relative.dot(axes[k]),
            });
            let mut sum = Expansion::of_squares(&terms);
            let mut quadratic_bound = Interval::from(0.0);
            sum.height = sum.height
                + (Interval::from(polynomial.constant)
                    - polynomial.value_at_distance(bounds, limit))
                    * inward;
            for (k, Square { factor, gradient: axis, value }) in terms.into_iter().enumerate() {
                let span = Interval::from(IntervalVector::from(axis).most_within(&reach));
                sum.height = sum.height + value * (inward * polynomial.slopes[k]);
                sum.slope =
                    sum.slope + IntervalVector::from(axis) * (inward * polynomial.slopes[k]);
                quadratic_bound = quadratic_bound + span * span * factor.max(0.0);
            }
            sum.require(programme, quadratic_bound.high, band.weight);
            non_negative.push(sum);
        }
    }
    let count = non_negative.len();
    for &(quadric, band) in quadrics.iter().filter(|_| count > 0) {
        let limits = band
            .limits()
            .filter(|&(limit, inward)| inward < 0.0 || may_square(programme, quadric, limit));
        non_negative.extend(limits.map(|(limit, inward)| {
            Expansion::of_squares(&squares(quadric, &centre, limit, inward))
        }));
    }
    for (index, first) in non_negative[..count].iter().enumerate() {
        non_negative[index + 1..]
            .iter()
            .for_each(|second| add_pair(programme, first, second, slab));
    }
}

/// A quadratic part counts as cancelled if no more than this fraction of it is left.
const CANCELLED: f64 = 1e-4;

/// Adds the rows for those sums of two polynomials, neither of them negative, that are nearly
/// linear.
fn add_pair(
    programme: &mut LinearProgramme,
    first: &Expansion,
    second: &Expansion,
    slab: Option<Slab>,
) {
    let product = |a: &Expansion, b: &Expansion| {
        (0..3).map(|k| a.matrix()[k].dot(&b.matrix()[k])).sum::<f64>()
    };
    let is_factor = |factor: &f64| *factor > 0.0 && factor.is_finite();
    // This factor leaves the least quadratic part, in the Frobenius norm.
    if let Some(factor) = Some(-product(first, second) / product(second, second)).filter(is_factor)
    {
        first.plus(second, factor).require(programme, f64::INFINITY, 0.0);
    }
    let is_flat =
        |sum: &Expansion| product(sum, sum) <= CANCELLED * CANCELLED * product(first, first);
    for factor in rank_one_factors(first.matrix(), second.matrix()).into_iter().filter(is_factor) {
        let sum = first.plus(second, factor);
        let in_slab = slab.map(|slab| sum.within(programme, slab));
        for flat in sum.without_square().into_iter().chain(in_slab).filter(is_flat) {
            flat.require(programme, f64::INFINITY, 0.0);
        }
    }
}

/// Two numbers that include each `λ` for which `a + λ b` has rank one, as its principal minors of
/// order two then add up to 0.
fn rank_one_factors(a: [Vector; 3], b: [Vector; 3]) -> [f64; 2] {
    let mixed_minors = |p: &[Vector; 3], q: &[Vector; 3]| {
        let trace = |rows: &[Vector; 3]| rows[0].x + rows[1].y + rows[2].z;
        trace(p) * trace(q) - (0..3).map(|k| p[k].dot(&q[k])).sum::<f64>()
    };
    quadratic_roots(mixed_minors(&b, &b), mixed_minors(&a, &b), mixed_minors(&a, &a))
}
