//! Showing that the points of a box with given sides are all in one piece.
//!
//! A *hub* is a point that each of them sees along a straight line that keeps to those sides. For
//! the inside of a quadric or a side of a plane, any point with that side will do. For the outside
//! of a quadric or a side of a sheet, the hub must be beyond every tangent plane in the box.

use regionc_csg::{Atom, Quadric};
use regionc_math::{Bounds, IntervalVector, Point, Sign, Vector};
use regionc_sheet::{Sheet, TriangleId};

use super::{Band, Demand, Prover, System};

/// Near a sheet's rim, a box with more triangles that may be nearest is not looked at whole.
const MAX_RIM_TRIANGLES: usize = 256;

/// The origin, gradient and offset of a plane that the hub must be on the positive side of.
type Limit = (Point, IntervalVector, f64);

impl Prover<'_> {
    /// A hub in `arena` for the points of `bounds`, which lies within it. The demands are strict.
    pub(crate) fn hub(&self, bounds: &Bounds, arena: &Bounds, demands: &[Demand]) -> Option<Point> {
        let is_outside_cone = |demand: &Demand| {
            let Atom::Quadric(cone) = &self.stage.geometry[demand.atom] else { return false };
            demand.signs.has(Sign::Above) && cone.tip().is_some_and(|tip| arena.contains(&tip))
        };
        let behind_tips = || {
            demands
                .iter()
                .any(is_outside_cone)
                .then(|| self.find_hub(bounds, arena, demands, true))?
        };
        self.find_hub(bounds, arena, demands, false).or_else(behind_tips)
    }

    fn find_hub(
        &self,
        bounds: &Bounds,
        arena: &Bounds,
        demands: &[Demand],
        behind_tips: bool,
    ) -> Option<Point> {
        let margin = self.stage.tolerance / 2.0;
        let mut system = System::new(arena);
        let mut planes: Vec<Limit> = Vec::new();
        for demand in demands {
            let side = demand.strict_side()?;
            match &self.stage.geometry[demand.atom] {
                Atom::Plane(plane) => {
                    planes.push((plane.origin, (plane.normal * side.factor()).into(), 0.0))
                }
                Atom::Quadric(quadric) if side == Sign::Below => {
                    system.quadrics.push((quadric, Band::new(demand.signs, margin, 0.0)))
                }
                Atom::Quadric(quadric) => outside_planes(
                    quadric,
                    bounds,
                    behind_tips && quadric.tip().is_some_and(|tip| arena.contains(&tip)),
                    &mut planes,
                ),
                Atom::Polynomial(_) | Atom::Torus(_) => return None,
                Atom::Sheet(sheet) => {
                    self.sheet_planes(sheet, side, arena, demands, &mut planes)?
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
        let hub = arena.clamp(&self.solve(&mut system)?);
        let beyond = |(origin, gradient, offset): &Limit| {
            (gradient.dot(IntervalVector::between(origin, &hub)) + *offset).low > margin / 2.0
        };
        let inside = |(quadric, _): &(&Quadric, Band)| {
            quadric.enclose(IntervalVector::between(&quadric.centre, &hub)).high < 0.0
        };
        let sided =
            |demand: &Demand| demand.signs.has(self.stage.geometry[demand.atom].sign(&hub, 0.0));
        (planes.iter().all(beyond)
            && system.quadrics.iter().all(inside)
            && demands.iter().all(sided))
        .then_some(hub)
    }

    /// Planes beyond all of which a point is seen by the points on one side of a sheet.
    fn sheet_planes(
        &self,
        sheet: &Sheet,
        side: Sign,
        arena: &Bounds,
        demands: &[Demand],
        planes: &mut Vec<Limit>,
    ) -> Option<()> {
        // The way to the hub keeps within the demanded planes, where the rim may be out of the way.
        let margin = self.stage.tolerance / 4.0;
        let walls = demands.iter().filter_map(|demand| match &self.stage.geometry[demand.atom] {
            Atom::Plane(plane) => Some((plane, Band::new(demand.signs, margin, 0.0))),
            _ => None,
        });
        let is_over_terrain =
            || self.shift_onto([sheet].into_iter(), arena, &walls.collect::<Vec<_>>()) == Some(0.0);
        let triangles: Vec<_> = if is_over_terrain() || sheet.is_two_sided_in(arena) {
            sheet.entering(*arena).collect()
        } else {
            // Near the rim: on this side of every plane that could decide is convex, and inside.
            let triangles: Vec<_> = sheet.candidates(arena).take(MAX_RIM_TRIANGLES + 1).collect();
            let is_plain = |&triangle: &TriangleId| {
                sheet.has_plain_corners(triangle)
                    && (sheet.side_of_plane(triangle, arena) == Some(side)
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
    // hub's radial part is within a right angle of them all, which a cone must be asked for.
    for corner in bounds.corners() {
        let relative = IntervalVector::between(&quadric.centre, &corner);
        let gradient = quadric.tangent(IntervalVector(quadric.rows.map(|row| relative.dot(row))));
        planes.push((quadric.centre, gradient, quadric.offset));
        if quadric.slope != Vector::zeros() {
            planes.push((quadric.centre, gradient - quadric.slope.into(), 0.0));
        }
    }
}
