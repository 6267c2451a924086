//! Proves that the points of a box with given sides are connected, by finding a kernel point.
//!
//! A set is *star-shaped* if it has a *kernel point*: one from which the segment to each point of
//! the set stays in the set. Here the segments must keep to the given sides, but may leave the box.
//! A side of a plane and the inside of a quadric are convex, so any point with that side will do.
//! For the outside of a quadric or a side of a sheet, the kernel point must be beyond every tangent
//! plane or triangle in the box. For any other curved atom, it must be deeper on its side than a
//! chord of the box can sag. These are linear conditions, so a linear programme proposes the
//! point, and interval arithmetic confirms it.

use regionc_csg::{Atom, Linearised, Polynomial, Quadric, Torus};
use regionc_math::{Bounds, IntervalVector, Point, Sign, Vector};
use regionc_sheet::{Sheet, TriangleId};

use super::{Band, Prover, SignConstraint, System};

/// Near a sheet's rim, no kernel point is sought if more triangles than this may be the nearest.
const MAX_RIM_TRIANGLES: usize = 256;

/// The points `p` at which `gradient · (p - origin) + offset` is positive. A kernel point must be
/// one.
#[derive(Clone, Copy)]
struct HalfSpace {
    origin: Point,
    gradient: IntervalVector,
    offset: f64,
}

impl HalfSpace {
    fn new(origin: Point, gradient: IntervalVector, offset: f64) -> Self {
        Self { origin, gradient, offset }
    }
}

impl Prover<'_> {
    /// Finds a kernel point in the box `allowed` for the points of `bounds` that meet the
    /// constraints, which must be strict sides. `bounds` lies within `allowed`. `None` proves
    /// nothing.
    pub(crate) fn kernel_point(
        &self,
        bounds: &Bounds,
        allowed: &Bounds,
        constraints: &[SignConstraint],
    ) -> Option<Point> {
        let is_outside_cone = |constraint: &SignConstraint| {
            let Atom::Quadric(cone) = &self.context.geometry[constraint.atom] else { return false };
            constraint.signs.has(Sign::Above)
                && cone.tip().is_some_and(|tip| allowed.contains(&tip))
        };
        let behind_tips = || {
            constraints
                .iter()
                .any(is_outside_cone)
                .then(|| self.find_kernel_point(bounds, allowed, constraints, true))?
        };
        self.find_kernel_point(bounds, allowed, constraints, false).or_else(behind_tips)
    }

    /// Makes one attempt. With `behind_tips`, the point is sought behind the tip of each cone that
    /// it must be outside, if that tip is in `allowed`.
    fn find_kernel_point(
        &self,
        bounds: &Bounds,
        allowed: &Bounds,
        constraints: &[SignConstraint],
        behind_tips: bool,
    ) -> Option<Point> {
        let margin = self.context.tolerance / 2.0;
        let mut system = System::new(allowed);
        let mut half_spaces: Vec<HalfSpace> = Vec::new();
        for constraint in constraints {
            let side = constraint.strict_side()?;
            match &self.context.geometry[constraint.atom] {
                Atom::Plane(plane) => half_spaces.push(HalfSpace::new(
                    plane.origin,
                    (plane.normal * side.factor()).into(),
                    0.0,
                )),
                Atom::Quadric(quadric) if side == Sign::Below => {
                    system.quadrics.push((quadric, Band::new(constraint.signs, margin, 0.0)))
                }
                Atom::Quadric(quadric) => add_outside_half_spaces(
                    quadric,
                    bounds,
                    behind_tips && quadric.tip().is_some_and(|tip| allowed.contains(&tip)),
                    &mut half_spaces,
                ),
                Atom::Polynomial(polynomial) => {
                    half_spaces.push(beyond_polynomial(polynomial, side, allowed)?)
                }
                Atom::Torus(torus) => half_spaces.push(beyond_torus(torus, side, allowed)?),
                Atom::Sheet(sheet) => {
                    self.add_sheet_half_spaces(sheet, side, allowed, constraints, &mut half_spaces)?
                }
            }
        }
        self.spend(4 + half_spaces.len() / 2);
        for &HalfSpace { origin, gradient, offset } in &half_spaces {
            Band { least: Some(margin), most: None, weight: 1.0 }.apply(
                &mut system.programme,
                &origin,
                gradient,
                offset,
            );
        }
        let kernel_point = allowed.clamp(&self.solve(&mut system)?);
        let beyond = |HalfSpace { origin, gradient, offset }: &HalfSpace| {
            (gradient.dot(IntervalVector::between(origin, &kernel_point)) + *offset).low
                > margin / 2.0
        };
        let inside = |(quadric, _): &(&Quadric, Band)| {
            quadric.enclose(IntervalVector::between(&quadric.centre, &kernel_point)).high < 0.0
        };
        let has_side = |constraint: &SignConstraint| {
            constraint.signs.has(self.context.geometry[constraint.atom].sign(&kernel_point, 0.0))
        };
        (half_spaces.iter().all(beyond)
            && system.quadrics.iter().all(inside)
            && constraints.iter().all(has_side))
        .then_some(kernel_point)
    }

    /// Adds half-spaces whose common points see every point on one side of a sheet. Returns `None`
    /// if the sheet's rim prevents that.
    fn add_sheet_half_spaces(
        &self,
        sheet: &Sheet,
        side: Sign,
        allowed: &Bounds,
        constraints: &[SignConstraint],
        half_spaces: &mut Vec<HalfSpace>,
    ) -> Option<()> {
        // A segment to the kernel point keeps to the sides of the constrained planes, which may
        // keep it clear of the rim.
        let margin = self.context.tolerance / 4.0;
        let walls = constraints.iter().filter_map(|constraint| {
            match &self.context.geometry[constraint.atom] {
                Atom::Plane(plane) => Some((plane, Band::new(constraint.signs, margin, 0.0))),
                _ => None,
            }
        });
        let is_over_terrain = || {
            self.shift_onto([sheet].into_iter(), allowed, &walls.collect::<Vec<_>>()) == Some(0.0)
        };
        let triangles: Vec<_> = if is_over_terrain() || sheet.is_two_sided_in(allowed) {
            sheet.entering(*allowed).collect()
        } else {
            // Near the rim, take the points that are on this side of the plane of every triangle
            // that may be nearest. They form a convex set, which lies on this side of the sheet.
            let triangles: Vec<_> = sheet.candidates(allowed).take(MAX_RIM_TRIANGLES + 1).collect();
            let is_plain = |&triangle: &TriangleId| {
                sheet.has_plain_corners(triangle)
                    && (sheet.side_of_plane(triangle, allowed) == Some(side)
                        || is_coplanar(sheet, triangles[0], triangle, margin / 2.0))
            };
            (triangles.len() <= MAX_RIM_TRIANGLES && triangles.iter().all(is_plain))
                .then_some(triangles)?
        };
        half_spaces.extend(triangles.into_iter().map(|triangle| {
            let [a, b, c] = sheet.corners(triangle);
            let normal = IntervalVector::between(&a, &b).cross(IntervalVector::between(&a, &c));
            HalfSpace::new(a, normal * (side.factor() / normal.middle().norm()), 0.0)
        }));
        Some(())
    }
}

/// Whether `other` faces the same way as `first`, and lies within `margin` of its plane.
fn is_coplanar(sheet: &Sheet, first: TriangleId, other: TriangleId, margin: f64) -> bool {
    let origin = sheet.corners(first)[0];
    let normal = sheet.normal(first);
    normal.dot(&sheet.normal(other)) > 0.0
        && sheet.corners(other).iter().all(|corner| normal.dot(&(corner - origin)).abs() <= margin)
}

/// Adds half-spaces whose common points are beyond every tangent plane that the quadric has in the
/// box.
fn add_outside_half_spaces(
    quadric: &Quadric,
    bounds: &Bounds,
    behind_tip: bool,
    half_spaces: &mut Vec<HalfSpace>,
) {
    if behind_tip {
        // A pyramid inside the mirror image of the cone is beyond all its tangent planes.
        for (a, b) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
            let across = IntervalVector::from(quadric.rows[0] * a) + (quadric.rows[1] * b).into();
            half_spaces.push(HalfSpace::new(
                quadric.centre,
                across + quadric.slope.into(),
                quadric.offset,
            ));
        }
        return;
    }
    // The radial vectors in the box are convex combinations of those at its corners. So the tangent
    // planes at the corners suffice, if the kernel point's radial vector is within a right angle of
    // them all. For a cone, that has to be required as well.
    for corner in bounds.corners() {
        let relative = IntervalVector::between(&quadric.centre, &corner);
        let gradient = quadric.tangent(IntervalVector(quadric.rows.map(|row| relative.dot(row))));
        half_spaces.push(HalfSpace::new(quadric.centre, gradient, quadric.offset));
        if quadric.slope != Vector::zeros() {
            half_spaces.push(HalfSpace::new(quadric.centre, gradient - quadric.slope.into(), 0.0));
        }
    }
}

/// The points of a box that see all of one side of a general quadric there.
///
/// Let `f` be positive on that side, and `f'' ≤ 2 sag / |k - p|²` along any chord from `p` to `k`. Then
/// `f` at the fraction `t` of the chord is at least `(1 - t) f(p) + t (f(k) - sag)`, which is positive
/// if `f(k)` exceeds `sag`. And `f(k)` is no less than its tangent plane at the centre, less `dip`.
fn beyond_polynomial(polynomial: &Polynomial, side: Sign, allowed: &Bounds) -> Option<HalfSpace> {
    let centre = allowed.centre();
    let (value, rise) = polynomial.at(&centre);
    let reach =
        Vector::from(polynomial.placement.axes.map(|axis| axis.abs().dot(&allowed.reach())));
    let bends = (polynomial.squares * side.factor()).component_mul(&reach).component_mul(&reach);
    let sag = 4.0 * bends.map(|bend| bend.max(0.0)).sum();
    let dip = -bends.map(|bend| bend.min(0.0)).sum();
    let steepness = Some(rise.norm()).filter(|&steepness| steepness > 0.0)?;
    let gradient = polynomial.placement.turned(&rise) * (side.factor() / steepness);
    Some(HalfSpace::new(centre, gradient.into(), (value * side.factor() - sag - dip) / steepness))
}

/// The same for a torus. Its function is a norm of `ρ` and `z`, so its second derivative along a
/// line lies between `-1/ρ` and `1/ρ + 1/τ`, where `τ` is the function plus the tube's radius.
fn beyond_torus(torus: &Torus, side: Sign, allowed: &Bounds) -> Option<HalfSpace> {
    let least = |model: &Linearised| {
        model.value - model.gradient.abs().dot(&allowed.reach()) + model.remainder.low
    };
    let bend = |radius: f64| (radius > 0.0).then(|| radius.recip());
    let model = torus.linearised(allowed);
    let round_axis = bend(least(&Linearised::radius(&torus.placement, allowed)))?;
    let (most_bend, dip) = match side {
        Sign::Above => (round_axis + bend(least(&model) + torus.minor)?, -model.remainder.low),
        _ => (round_axis, model.remainder.high),
    };
    let sag = most_bend * allowed.size().norm_squared() / 2.0;
    let gradient = model.gradient * side.factor();
    Some(HalfSpace::new(allowed.centre(), gradient.into(), model.value * side.factor() - sag - dip))
}
