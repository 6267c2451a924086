//! Showing that the points of a box with given sides are all in one piece.
//!
//! A *kernel point* is a point that each of them sees along a straight line that keeps to those sides. For
//! the inside of a quadric or a side of a plane, any point with that side will do. For the outside
//! of a quadric or a side of a sheet, the kernel point must be beyond every tangent plane in the box.

use regionc_csg::{Atom, Quadric};
use regionc_math::{Bounds, IntervalVector, Point, Sign, Vector};
use regionc_sheet::{Sheet, TriangleId};

use super::{Band, Prover, SignConstraint, System};

/// Near a sheet's rim, a box with more triangles that may be nearest is not looked at whole.
const MAX_RIM_TRIANGLES: usize = 256;

/// The origin, gradient and offset of a plane that the kernel point must be on the positive side of.
type Limit = (Point, IntervalVector, f64);

impl Prover<'_> {
    /// A kernel point in `arena` for the points of `bounds`, which lies within it. The constraints are strict.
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

    fn find_kernel_point(
        &self,
        bounds: &Bounds,
        allowed: &Bounds,
        constraints: &[SignConstraint],
        behind_tips: bool,
    ) -> Option<Point> {
        let margin = self.context.tolerance / 2.0;
        let mut system = System::new(allowed);
        let mut planes: Vec<Limit> = Vec::new();
        for constraint in constraints {
            let side = constraint.strict_side()?;
            match &self.context.geometry[constraint.atom] {
                Atom::Plane(plane) => {
                    planes.push((plane.origin, (plane.normal * side.factor()).into(), 0.0))
                }
                Atom::Quadric(quadric) if side == Sign::Below => {
                    system.quadrics.push((quadric, Band::new(constraint.signs, margin, 0.0)))
                }
                Atom::Quadric(quadric) => outside_planes(
                    quadric,
                    bounds,
                    behind_tips && quadric.tip().is_some_and(|tip| allowed.contains(&tip)),
                    &mut planes,
                ),
                Atom::Polynomial(_) | Atom::Torus(_) => return None,
                Atom::Sheet(sheet) => {
                    self.sheet_planes(sheet, side, allowed, constraints, &mut planes)?
                }
            }
        }
        self.spend(4 + planes.len() / 2);
        for &(origin, gradient, offset) in &planes {
            Band { least: Some(margin), most: None, weight: 1.0 }.apply(
                &mut system.programme,
                &origin,
                gradient,
                offset,
            );
        }
        let kernel_point = allowed.clamp(&self.solve(&mut system)?);
        let beyond = |(origin, gradient, offset): &Limit| {
            (gradient.dot(IntervalVector::between(origin, &kernel_point)) + *offset).low
                > margin / 2.0
        };
        let inside = |(quadric, _): &(&Quadric, Band)| {
            quadric.enclose(IntervalVector::between(&quadric.centre, &kernel_point)).high < 0.0
        };
        let sided = |constraint: &SignConstraint| {
            constraint.signs.has(self.context.geometry[constraint.atom].sign(&kernel_point, 0.0))
        };
        (planes.iter().all(beyond)
            && system.quadrics.iter().all(inside)
            && constraints.iter().all(sided))
        .then_some(kernel_point)
    }

    /// Planes beyond all of which a point is seen by the points on one side of a sheet.
    fn sheet_planes(
        &self,
        sheet: &Sheet,
        side: Sign,
        allowed: &Bounds,
        constraints: &[SignConstraint],
        planes: &mut Vec<Limit>,
    ) -> Option<()> {
        // The way to the kernel point keeps within the demanded planes, where the rim may be out of the way.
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
            // Near the rim: on this side of every plane that could decide is convex, and inside.
            let triangles: Vec<_> = sheet.candidates(allowed).take(MAX_RIM_TRIANGLES + 1).collect();
            let is_plain = |&triangle: &TriangleId| {
                sheet.has_plain_corners(triangle)
                    && (sheet.side_of_plane(triangle, allowed) == Some(side)
                        || is_coplanar(sheet, triangles[0], triangle, margin / 2.0))
            };
            (triangles.len() <= MAX_RIM_TRIANGLES && triangles.iter().all(is_plain))
                .then_some(triangles)?
        };
        planes.extend(triangles.into_iter().map(|triangle| {
            let [a, b, c] = sheet.corners(triangle);
            let normal = IntervalVector::between(&a, &b).cross(IntervalVector::between(&a, &c));
            (a, normal * (side.factor() / normal.middle().norm()), 0.0)
        }));
        Some(())
    }
}

fn is_coplanar(sheet: &Sheet, first: TriangleId, other: TriangleId, margin: f64) -> bool {
    let origin = sheet.corners(first)[0];
    let normal = sheet.normal(first);
    normal.dot(&sheet.normal(other)) > 0.0
        && sheet.corners(other).iter().all(|corner| normal.dot(&(corner - origin)).abs() <= margin)
}

/// Planes beyond all of which a point is beyond every tangent plane that the quadric has in the box.
fn outside_planes(quadric: &Quadric, bounds: &Bounds, behind_tip: bool, planes: &mut Vec<Limit>) {
    if behind_tip {
        // A pyramid inside the mirror image of the cone is beyond all its tangent planes.
        for (a, b) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
            let across = IntervalVector::from(quadric.rows[0] * a) + (quadric.rows[1] * b).into();
            planes.push((quadric.centre, across + quadric.slope.into(), quadric.offset));
        }
        return;
    }
    // The radial directions in the box lie among those at its corners. That settles it where the
    // kernel point's radial part is within a right angle of them all, which a cone must be asked for.
    for corner in bounds.corners() {
        let relative = IntervalVector::between(&quadric.centre, &corner);
        let gradient = quadric.tangent(IntervalVector(quadric.rows.map(|row| relative.dot(row))));
        planes.push((quadric.centre, gradient, quadric.offset));
        if quadric.slope != Vector::zeros() {
            planes.push((quadric.centre, gradient - quadric.slope.into(), 0.0));
        }
    }
}
