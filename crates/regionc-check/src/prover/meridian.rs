//! Refutes constraints on surfaces of revolution about one axis, in two dimensions.
//!
//! In a *meridian*, which is a half-plane through the axis, tori and spheres are ellipses, and
//! cylinders, cones and planes across the axis are lines. Constraints that no point of the meridian
//! meets are met by none in space. That settles at once a circle in which several such surfaces
//! meet, which boxes would have to follow all the way round.

use regionc_csg::{Linearised, Quadric, Torus};
use regionc_math::{Bounds, Interval, Placement, Plane, Point, Vector};
use regionc_simplex::LinearProgramme;

use super::{Band, Prover, System, quadric};

/// A half-plane through an axis, with the distance from the axis as x and the height as z.
struct Meridian {
    origin: Point,
    axis: Vector,
    /// No point of the box is further from the origin.
    far: f64,
    tolerance: f64,
}

impl Meridian {
    /// Places a surface in the meridian. Returns the height of its centre, and its band widened by
    /// how far it may stray from a surface of revolution: through an offset centre, a tilted
    /// `axis`, or a `defect` in its slopes. Returns `None` unless that is under a quarter of the
    /// tolerance.
    fn locate(
        &self,
        centre: &Point,
        axis: &Vector,
        defect: f64,
        band: Band,
    ) -> Option<(f64, Band)> {
        let offset = centre - self.origin;
        let tilt = axis.cross(&self.axis).norm();
        let angles = 4.0 * tilt + defect + 32.0 * f64::EPSILON;
        let stray = offset.cross(&self.axis).norm() + angles * (self.far + offset.norm());
        (stray < self.tolerance / 4.0).then(|| {
            (offset.dot(&self.axis), band.map_limits(|limit, inward| limit - inward * stray))
        })
    }
}

/// A constraint on `normal · (p - origin) + offset`, which is what a plane, a cylinder or a cone
/// becomes in the meridian.
struct Line {
    origin: Point,
    normal: Vector,
    offset: f64,
    band: Band,
}

/// An ellipse in the meridian, as a quadric with the given scales along x and z.
fn ellipse(centre: Point, [flat, tall]: [f64; 2], offset: f64) -> Quadric {
    Quadric {
        centre,
        rows: [Vector::x() * flat, Vector::z() * tall, Vector::zeros()],
        slope: Vector::zeros(),
        offset,
    }
}

impl Prover<'_> {
    /// Takes the axis of the first torus, or else of the first cylinder or cone, and tries to
    /// refute the constraints on the surfaces that share it. False proves nothing.
    pub(super) fn refutes_in_meridian(
        &self,
        bounds: &Bounds,
        tori: &[(&Torus, Band)],
        planes: &[(&Plane, Band)],
        quadrics: &[(&Quadric, Band)],
    ) -> bool {
        // Two surfaces by themselves, or cylinders and planes alone, are settled as well in space.
        let is_worthwhile = quadrics.len() > 1
            && quadrics.len() + planes.len() > 2
            && quadrics.iter().any(|(quadric, _)| {
                quadric.slope != Vector::zeros() || quadric.rows[2] != Vector::zeros()
            });
        let of_quadric = || {
            quadrics
                .iter()
                .filter(|_| is_worthwhile)
                .find_map(|(quadric, _)| Some(Placement::along(quadric.centre, quadric.axis()?)))
        };
        let Some(frame) = tori.first().map(|(torus, _)| torus.placement).or_else(of_quadric) else {
            return false;
        };
        let Placement { origin, axes: [.., axis] } = frame;
        let reach = bounds.reach();
        let widest = tori.iter().map(|(torus, _)| torus.major.abs()).fold(0.0, f64::max);
        let far = (bounds.centre() - origin).norm() + reach.norm() + widest;
        let meridian = Meridian { origin, axis, far, tolerance: self.context.tolerance };
        let radial = Linearised::radius(&frame, bounds);
        let middle = Point::new(radial.value, 0.0, axis.dot(&(bounds.centre() - origin)));
        let spans = Vector::new(radial.gradient.abs().dot(&reach), 0.0, axis.abs().dot(&reach));
        let mut section = Bounds::at(middle)
            .grown(spans + Vector::new(1.0, 0.0, 1.0) * (32.0 * f64::EPSILON * far));
        (section.min.x, section.max.x) =
            (section.min.x.max(0.0), (Interval::from(section.max.x) + radial.remainder).high);

        let mut ellipses = Vec::new();
        let mut lines = Vec::new();
        for &(torus, band) in tori {
            let located =
                meridian.locate(&torus.placement.origin, &torus.placement.axes[2], 0.0, band);
            ellipses.extend(located.map(|(z, band)| {
                (ellipse(Point::new(torus.major, 0.0, z), torus.scales, -torus.minor), band)
            }));
        }
        for &(plane, band) in planes {
            let tilt = plane.normal.dot(&axis);
            let height = -plane.distance(&origin);
            if let Some((_, band)) = meridian.locate(
                &(origin + axis * (height * tilt.signum())),
                &plane.normal,
                0.0,
                band,
            ) {
                lines.push(Line {
                    origin: Point::origin(),
                    normal: Vector::z() * tilt,
                    offset: -height,
                    band,
                });
            }
        }
        for &(quadric, band) in quadrics {
            let scales = Vector::from(quadric.rows.map(|row| row.norm()));
            let defect = quadric.axis().map_or(1.0 - scales.min(), |_| (scales.x - scales.y).abs());
            let Some((z, band)) =
                meridian.locate(&quadric.centre, &quadric.axis().unwrap_or(axis), defect, band)
            else {
                continue;
            };
            let centre = Point::new(0.0, 0.0, z);
            match quadric.axis() {
                Some(_) => lines.push(Line {
                    origin: centre,
                    normal: Vector::new(scales.x, 0.0, quadric.slope.dot(&axis)),
                    offset: quadric.offset,
                    band,
                }),
                None => ellipses.push((ellipse(centre, [1.0; 2], quadric.offset), band)),
            }
        }
        lines.len() + 2 * ellipses.len() > 2 && self.refutes_in_section(section, &lines, &ellipses)
    }

    /// Tries to refute constraints within a rectangle of the meridian. The error of the linear
    /// bounds on an ellipse grows as the square of the rectangle's size. So the rectangle is
    /// repeatedly cut down to what the bounds leave, which closes in quickly on a point where
    /// several curves meet.
    fn refutes_in_section(
        &self,
        mut section: Bounds,
        lines: &[Line],
        ellipses: &[(Quadric, Band)],
    ) -> bool {
        loop {
            let mut system =
                System { programme: LinearProgramme::new(&section), ..System::new(&section) };
            for line in lines {
                Band { weight: 0.0, ..line.band }.apply(
                    &mut system.programme,
                    &line.origin,
                    line.normal.into(),
                    line.offset,
                );
            }
            system.quadrics = ellipses
                .iter()
                .map(|(ellipse, band)| (ellipse, Band { weight: 0.0, ..*band }))
                .collect();
            system.uncompared.extend(0..ellipses.len());
            quadric::add_rows(&mut system.programme, &section, &system.quadrics);
            let Some(point) = self.solve(&mut system) else { return true };
            let is_met = |(ellipse, band): &(Quadric, Band)| {
                band.limits()
                    .all(|(limit, inward)| inward * (ellipse.distance(&point) - limit) >= 0.0)
            };
            if ellipses.iter().all(is_met) {
                return false;
            }
            self.spend(4);
            let closer = system.programme.narrowed(section);
            if closer.is_empty() || closer.size().sum() >= section.size().sum() / 2.0 {
                return closer.is_empty();
            }
            section = closer;
        }
    }
}
