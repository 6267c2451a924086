//! Linear conditions that follow from constraints on general quadrics.
//!
//! Each limit of a constraint says that some polynomial is not negative. Neither then is a sum of two with
//! a positive factor, and between like surfaces one factor takes away nearly all of the bend.
//! Between surfaces that touch along a curve, one leaves just the negative square of the curve's plane
//! (the S-lemma).

use regionc_csg::{Polynomial, Quadric};
use regionc_math::{Bounds, Interval, IntervalVector, Vector, quadratic_roots};
use regionc_simplex::LinearProgramme;

use super::Band;
use super::constraint::Slab;
use super::expansion::{Expansion, may_square, squares};

pub(super) fn add_rows(
    programme: &mut LinearProgramme,
    bounds: &Bounds,
    polynomials: &[(&Polynomial, Band)],
    quadrics: &[(&Quadric, Band)],
    slab: Option<Slab>,
) {
    let (centre, reach, mut all) = (programme.centre(), programme.reach(), Vec::new());
    for &(polynomial, band) in polynomials {
        let (relative, axes) = (
            IntervalVector::between(&polynomial.placement.origin, &centre),
            polynomial.placement.axes,
        );
        for (limit, inward) in band.limits() {
            let terms =
                [0, 1, 2].map(|k| (inward * polynomial.squares[k], axes[k], relative.dot(axes[k])));
            let (mut sum, mut quadratic_bound) =
                (Expansion::of_squares(&terms), Interval::from(0.0));
            sum.height = sum.height
                + (Interval::from(polynomial.constant)
                    - polynomial.value_at_distance(bounds, limit))
                    * inward;
            for (k, (factor, axis, value)) in terms.into_iter().enumerate() {
                let span = Interval::from(IntervalVector::from(axis).most_within(&reach));
                sum.height = sum.height + value * (inward * polynomial.slopes[k]);
                sum.slope =
                    sum.slope + IntervalVector::from(axis) * (inward * polynomial.slopes[k]);
                quadratic_bound = quadratic_bound + span * span * factor.max(0.0);
            }
            sum.require(programme, quadratic_bound.high, band.weight);
            all.push(sum);
        }
    }
    let count = all.len();
    for &(quadric, band) in quadrics.iter().filter(|_| count > 0) {
        let limits = band
            .limits()
            .filter(|&(limit, inward)| inward < 0.0 || may_square(programme, quadric, limit));
        all.extend(limits.map(|(limit, inward)| {
            Expansion::of_squares(&squares(quadric, &centre, limit, inward))
        }));
    }
    for (index, first) in all[..count].iter().enumerate() {
        all[index + 1..].iter().for_each(|second| add_pair(programme, first, second, slab));
    }
}

/// A bend counts as gone if no more than this part of it is left.
const CANCELLED: f64 = 1e-4;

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

/// Includes each `λ` for which `a + λ b` has rank one, as its principal minors then add up to 0.
fn rank_one_factors(a: [Vector; 3], b: [Vector; 3]) -> [f64; 2] {
    let mixed_minors = |p: &[Vector; 3], q: &[Vector; 3]| {
        let trace = |rows: &[Vector; 3]| rows[0].x + rows[1].y + rows[2].z;
        trace(p) * trace(q) - (0..3).map(|k| p[k].dot(&q[k])).sum::<f64>()
    };
    quadratic_roots(mixed_minors(&b, &b), mixed_minors(&a, &b), mixed_minors(&a, &a))
}
