//! Constraints on surfaces of revolution about one axis.
//!
//! In a half-plane through the axis a torus is convex, and cylinders, cones and level planes are lines.
//! Constraints that no point of the half-plane meets are met by none in space. That settles at once a circle
//! in which several such surfaces meet, which boxes would have to follow all the way round.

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
    /// The height of a surface's centre, and its band widened by what the surface may stray from one
    /// of revolution: by its centre, by its own `axis`, and by a `defect` in its slopes. `None` if
    /// that is not far less than the tolerance.
    fn place(&self, centre: &Point, axis: &Vector, defect: f64, band: Band) -> Option<(f64, Band)> {
        let (offset, tilt) = (centre - self.origin, axis.cross(&self.axis).norm());
        let angles = 4.0 * tilt + defect + 32.0 * f64::EPSILON;
        let stray = offset.cross(&self.axis).norm() + angles * (self.far + offset.norm());
        (stray < self.tolerance / 4.0).then(|| {
            (offset.dot(&self.axis), band.map_limits(|limit, inward| limit - inward * stray))
        })
    }
}

/// A constraint on `normal · (p - origin) + offset`, which is a plane, a cylinder or a cone in the half-plane.
struct Line {
    origin: Point,
    normal: Vector,
    offset: f64,
    band: Band,
}

fn oval(centre: Point, [flat, tall]: [f64; 2], offset: f64) -> Quadric {
    Quadric {
        centre,
        rows: [Vector::x() * flat, Vector::z() * tall, Vector::zeros()],
        slope: Vector::zeros(),
        offset,
    }
}

impl Prover<'_> {
    /// Whether the constraints on the first torus, cylinder or cone, and on the surfaces that share its axis, are refuted.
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
            (section.min.x.max(0.0), (Interval::from(section.max.x) + radial.rest).high);

        let mut ovals = Vec::new();
        let mut lines = Vec::new();
        for &(torus, band) in tori {
            let place =
                meridian.place(&torus.placement.origin, &torus.placement.axes[2], 0.0, band);
            ovals.extend(place.map(|(z, band)| {
                (oval(Point::new(torus.major, 0.0, z), torus.scales, -torus.minor), band)
            }));
        }
        for &(plane, band) in planes {
            let (tilt, height) = (plane.normal.dot(&axis), -plane.distance(&origin));
            if let Some((_, band)) = meridian.place(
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
                meridian.place(&quadric.centre, &quadric.axis().unwrap_or(axis), defect, band)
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
                None => ovals.push((oval(centre, [1.0; 2], quadric.offset), band)),
            }
        }
        lines.len() + 2 * ovals.len() > 2 && self.refutes_in_section(section, &lines, &ovals)
    }

    /// The bounds on an oval are as coarse as the square of the box. So the box is cut down to what they
    /// leave, which closes in quickly on a point where several curves meet.
    fn refutes_in_section(
        &self,
        mut section: Bounds,
        lines: &[Line],
        ovals: &[(Quadric, Band)],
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
            system.quadrics =
                ovals.iter().map(|(oval, band)| (oval, Band { weight: 0.0, ..*band })).collect();
            system.uncompared.extend(0..ovals.len());
            quadric::add_rows(&mut system.programme, &section, &system.quadrics);
            let Some(point) = self.solve(&mut system) else { return true };
            let is_met = |(oval, band): &(Quadric, Band)| {
                band.limits().all(|(limit, inward)| inward * (oval.distance(&point) - limit) >= 0.0)
            };
            if ovals.iter().all(is_met) {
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
