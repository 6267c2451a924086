//! Showing that the points of a box with given sides are all in one piece.
//!
//! A *hub* is a point that each of them sees along a straight line that keeps to those sides. For
//! the inside of a quadric or a side of a plane, any point with that side will do. For the outside
//! of a quadric or a side of a sheet, the hub must be beyond every tangent plane in the box.

use regionc_csg::{Atom, Bounds, IntervalVector, Point, Quadric, Sheet, Sign, TriangleId, Vector};

use super::{Band, Demand, Prover, System};

/// Near a sheet's rim, a box with more triangles that may be nearest is not looked at whole.
const MAX_RIM_TRIANGLES: usize = 256;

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
        system.programme.avoid_walls();
        // The hub must be on the positive side of each of these: origin, gradient, offset.
        let mut planes: Vec<(Point, IntervalVector, f64)> = Vec::new();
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
                Atom::Sheet(sheet) if sheet.is_two_sided_in(arena, 0.0) => {
                    for triangle in sheet.near(*arena) {
                        let [a, b, c] = sheet.corners(triangle);
                        let normal =
                            IntervalVector::between(&a, &b).cross(IntervalVector::between(&a, &c));
                        planes.push((a, normal * (side.factor() / normal.middle().norm()), 0.0));
                    }
                }
                // Near the rim: on this side of every plane that could decide is convex, and inside.
                Atom::Sheet(sheet) => {
                    let triangles: Vec<_> =
                        sheet.candidates(arena).take(MAX_RIM_TRIANGLES + 1).collect();
                    let flat = triangles.iter().all(|&triangle| {
                        sheet.side_of_plane(triangle, arena) == Some(side)
                            || is_coplanar(sheet, triangles[0], triangle, margin)
                    });
                    if triangles.len() > MAX_RIM_TRIANGLES || !flat {
                        return self.hub_over_terrain(bounds, arena, demands, behind_tips);
                    }
                    planes.extend(triangles.iter().map(|&triangle| {
                        (
                            sheet.corners(triangle)[0],
                            (sheet.normal(triangle) * side.factor()).into(),
                            0.0,
                        )
                    }));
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
        let beyond = |(origin, gradient, offset): &(Point, IntervalVector, f64)| {
            (gradient.dot(IntervalVector::between(origin, &hub)) + *offset).low > 0.0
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

    /// Tries again within the walls that the demands set, where a sheet's rim may be out of the way.
    fn hub_over_terrain(
        &self,
        bounds: &Bounds,
        arena: &Bounds,
        demands: &[Demand],
        behind_tips: bool,
    ) -> Option<Point> {
        let mut walled = *arena;
        for demand in demands {
            if let Atom::Plane(plane) = &self.stage.geometry[demand.atom] {
                super::narrow_to_plane(
                    &mut walled,
                    plane,
                    Band::new(demand.signs, self.stage.tolerance / 2.0, 0.0),
                );
            }
        }
        (walled != *arena && walled.meets(bounds))
            .then(|| self.find_hub(&bounds.intersection(&walled), &walled, demands, behind_tips))?
    }
}

fn is_coplanar(sheet: &Sheet, first: TriangleId, other: TriangleId, margin: f64) -> bool {
    let origin = sheet.corners(first)[0];
    let normal = sheet.normal(first);
    normal.dot(&sheet.normal(other)) > 0.0
        && sheet
            .corners(other)
            .iter()
            .all(|corner| normal.dot(&(corner - origin)).abs() <= margin / 4.0)
}

/// Planes beyond all of which a point is beyond every tangent plane that the quadric has in the box.
fn outside_planes(
    quadric: &Quadric,
    bounds: &Bounds,
    behind_tip: bool,
    planes: &mut Vec<(Point, IntervalVector, f64)>,
) {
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
