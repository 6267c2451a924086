//! Linear conditions that follow from demands on general quadrics.
//!
//! Each limit of a demand says that some polynomial is not negative. Neither then is a sum of two with
//! a positive factor, and between like surfaces one factor takes away nearly all of the bend.

use regionc_csg::{Bounds, Interval, IntervalVector, Polynomial, Programme, Quadric, Vector};

use super::Band;
use super::expansion::{Expansion, squares};

pub(super) fn add_rows(
    programme: &mut Programme,
    bounds: &Bounds,
    polynomials: &[(&Polynomial, Band)],
    quadrics: &[(&Quadric, Band)],
) {
    let (centre, reach, mut all) = (programme.centre(), programme.reach(), Vec::new());
    for &(own, band) in polynomials {
        let (relative, axes) =
            (IntervalVector::between(&own.placement.origin, &centre), own.placement.axes);
        for (limit, way) in band.limits() {
            let terms = [0, 1, 2].map(|k| (way * own.squares[k], axes[k], relative.dot(axes[k])));
            let (mut sum, mut most_bend) = (Expansion::of_squares(&terms), Interval::from(0.0));
            sum.height = sum.height
                + (Interval::from(own.constant) - own.value_at_distance(bounds, limit)) * way;
            for (k, (factor, axis, value)) in terms.into_iter().enumerate() {
                let span = Interval::from(IntervalVector::from(axis).most_within(&reach));
                sum.height = sum.height + value * (way * own.slopes[k]);
                sum.slope = sum.slope + IntervalVector::from(axis) * (way * own.slopes[k]);
                most_bend = most_bend + span * span * factor.max(0.0);
            }
            sum.require(programme, most_bend.high, band.weight);
            all.push(sum);
        }
    }
    let count = all.len();
    // Only a limit that cannot be negative may be squared.
    for &(own, band) in quadrics.iter().filter(|own| count > 0 && own.0.slope == Vector::zeros()) {
        let limits = band.limits().filter(|&(limit, _)| limit > own.offset);
        all.extend(
            limits.map(|(limit, way)| Expansion::of_squares(&squares(own, &centre, limit, way))),
        );
    }
    let product = |a: &Expansion, b: &Expansion| {
        (0..3).map(|k| a.bend[k].middle().dot(&b.bend[k].middle())).sum::<f64>()
    };
    for (index, first) in all[..count].iter().enumerate() {
        for second in &all[index + 1..] {
            let factor = -product(first, second) / product(second, second);
            if factor > 0.0 && factor.is_finite() {
                first.plus(second, factor).require(programme, f64::INFINITY, 0.0);
            }
        }
    }
}
