//! Linear conditions that follow from constraints on convex quadrics.
//!
//! A quadric's function is convex. So it is at least each of its tangent planes, which bounds the
//! inside, and at most any affine function that exceeds it at the corners of the box, which bounds
//! the outside.

use regionc_csg::Quadric;
use regionc_math::{Bounds, Interval, IntervalVector, Point, Vector};
use regionc_simplex::LinearProgramme;

use super::Band;
use super::constraint::Slab;
use super::expansion::{Expansion, may_square, squares};

/// Adds the rows that follow from each constraint alone.
pub(super) fn add_rows(
    programme: &mut LinearProgramme,
    bounds: &Bounds,
    quadrics: &[(&Quadric, Band)],
) {
    for &(quadric, band) in quadrics {
        add_tangent(programme, quadric, band, &programme.centre());
        let Some(least) = band.least else { continue };
        let (slope, height) = affine_upper_bound(programme, bounds, |corner| {
            quadric.enclose(IntervalVector::between(&quadric.centre, corner))
        });
        programme.require(slope.into(), height - least, band.weight);
    }
}

/// Adds the rows that follow from being outside the quadric `outer` and inside `inner`. Each comes
/// with the limit on its distance: the lower for `outer`, and the upper for `inner`.
pub(super) fn add_pair(
    programme: &mut LinearProgramme,
    bounds: &Bounds,
    slab: Option<Slab>,
    outer: (&Quadric, f64),
    inner: (&Quadric, f64),
) {
    let gain = add_comparison(programme, bounds, outer, inner);
    add_difference(programme, slab, outer, inner, gain);
}

/// Adds the cutting plane at `point` for the band's upper limit, if it has one. Where a convex
/// function is at most that limit, so is each of its tangent planes.
pub(super) fn add_tangent(
    programme: &mut LinearProgramme,
    quadric: &Quadric,
    band: Band,
    point: &Point,
) {
    let gradient = quadric.tangent(quadric.radial(point).into());
    Band { least: None, ..band }.apply(programme, &quadric.centre, gradient, quadric.offset);
}

/// An affine function that is at least the `convex` one throughout the box, as its slope and its
/// value at the programme's centre. By convexity, it need only be so at the corners.
pub(super) fn affine_upper_bound(
    programme: &LinearProgramme,
    bounds: &Bounds,
    convex: impl Fn(&Point) -> Interval,
) -> (Vector, Interval) {
    let corners = bounds.corners();
    let values = corners.each_ref().map(convex);
    let slope = Vector::from_fn(|axis, _| {
        let rise: f64 =
            (0..8).map(|k| if k >> axis & 1 == 1 { values[k].high } else { -values[k].high }).sum();
        if bounds.size()[axis] > 0.0 { rise / (4.0 * bounds.size()[axis]) } else { 0.0 }
    });
    let height = |k: usize| {
        (values[k] - IntervalVector::between(&programme.centre(), &corners[k]).dot(slope)).high
    };
    (slope, (0..8).map(height).fold(f64::MIN, f64::max).into())
}

/// Bounds the `outer` function by the `inner` one, for a point where the first is at least and the
/// second at most its given value. This is exact for quadrics that are concentric, coaxial or
/// tangent from within, however large the box.
///
/// With `r` the inner radial vector, the outer one is `R r + e(p)` for any matrix `R`, where `e` is
/// affine; and the outer slope is `s · r` plus a linear rest, for any vector `s`. Then
/// `|R r| + s · r ≤ gain |r|`, and the inner constraint bounds `|r|`. The gain is returned.
fn add_comparison(
    programme: &mut LinearProgramme,
    bounds: &Bounds,
    (outer, least): (&Quadric, f64),
    (inner, most): (&Quadric, f64),
) -> f64 {
    let share = |vector: &Vector| {
        Vector::from(inner.rows.map(|row| {
            if row == Vector::zeros() { 0.0 } else { row.dot(vector) / row.norm_squared() }
        }))
    };
    let map = outer.rows.each_ref().map(share);
    let tilt = Some(share(&outer.slope)).filter(|tilt| tilt.norm() > 1e-9).unwrap_or_default();
    let through_inner = |weights: &Vector| {
        (0..3).fold(IntervalVector::from(Vector::zeros()), |sum, k| {
            sum + IntervalVector::from(inner.rows[k]) * weights[k]
        })
    };

    let shift = IntervalVector::between(&outer.centre, &inner.centre);
    let affine = [0, 1, 2].map(|k| {
        let explained = through_inner(&map[k]);
        (IntervalVector::from(outer.rows[k]) - explained, explained.dot(shift))
    });
    let rest = |corner: &Point| {
        let from_outer = IntervalVector::between(&outer.centre, corner);
        IntervalVector(affine.map(|(gradient, constant)| gradient.dot(from_outer) + constant))
            .norm()
    };
    let (rest_slope, rest_height) = affine_upper_bound(programme, bounds, rest);
    let gain = gain(&map, &tilt);
    let inner_part = IntervalVector::from(inner.slope) * gain + through_inner(&tilt);
    let slope = IntervalVector::from(rest_slope) + outer.slope.into() - inner_part;
    let centre = programme.centre();
    let height = rest_height
        + IntervalVector::between(&outer.centre, &centre).dot(outer.slope)
        + outer.offset
        - IntervalVector::between(&inner.centre, &centre).dot(inner_part)
        + (Interval::from(most) - inner.offset) * gain;
    programme.require(slope, height - least, 0.0);
    gain
}

/// Adds the difference of the two constraints, each squared to make it a polynomial. Between two
/// spheres, or a quadric and a slightly shifted copy, `outer - gain² inner` is linear, however thin
/// the shell between them. Between a cylinder and the sphere that caps it, it is linear within the
/// plane where they touch.
fn add_difference(
    programme: &mut LinearProgramme,
    slab: Option<Slab>,
    (outer, least): (&Quadric, f64),
    (inner, most): (&Quadric, f64),
    gain: f64,
) {
    if !may_square(programme, outer, least) {
        return;
    }
    let centre = programme.centre();
    let squares =
        [squares(outer, &centre, least, 1.0), squares(inner, &centre, most, -gain * gain)];
    let difference = Expansion::of_squares(squares.as_flattened());
    difference.require(programme, f64::INFINITY, 0.0);
    if let Some(slab) = slab {
        difference.within(programme, slab).require(programme, f64::INFINITY, 0.0);
    }
}

/// An upper bound on `|R r| + tilt · r` over unit vectors `r`, where `R` has the given rows.
fn gain(rows: &[Vector; 3], tilt: &Vector) -> f64 {
    let exact = rows.map(IntervalVector::from);
    let plain = operator_norm(&exact);
    if *tilt == Vector::zeros() || plain < 1e-9 {
        return (IntervalVector::from(*tilt).norm() + plain).high;
    }
    // By Cauchy and Schwarz, a + b ≤ √(α² + β²) √((a/α)² + (b/β)²) for any positive α and β.
    let alpha = Interval::from(plain);
    let beta = Interval::from(tilt.norm());
    let [a, b, c] = exact.map(|row| row * (Interval::from(1.0) / alpha));
    let stacked = [a, b, c, IntervalVector::from(*tilt) * (Interval::from(1.0) / beta)];
    ((alpha * alpha + beta * beta).sqrt() * operator_norm(&stacked)).high
}

/// An upper bound on the spectral norm of a matrix, by Gershgorin's theorem on the Gram matrix of
/// its rows or of its columns.
fn operator_norm(rows: &[IntervalVector]) -> f64 {
    let zero = Interval::from(0.0);
    let bound = |count: usize, product: &dyn Fn(usize, usize) -> Interval| {
        let sums =
            (0..count).map(|i| (0..count).fold(zero, |sum, j| sum + product(i, j).magnitude()));
        sums.map(|sum| sum.sqrt().high).fold(0.0, f64::max)
    };
    let by_rows = bound(rows.len(), &|i, j| rows[i].dot(rows[j]));
    by_rows.min(bound(3, &|i, j| rows.iter().fold(zero, |sum, row| sum + row.0[i] * row.0[j])))
}
