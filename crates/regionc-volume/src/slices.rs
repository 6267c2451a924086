//! What a polytope has of the inside of one curved atom, by Cavalieri's principle.
//!
//! Once its axes are scaled, the atom is a solid of revolution. A slice is then a polygon cut by discs,
//! whose area has a closed form. That is smooth between the heights at which something meets something
//! else, and those are found exactly, as in Saye (2015).

use std::f64::consts::TAU;

use nalgebra::Vector2;
use regionc_csg::{Atom, Polynomial, Torus};
use regionc_math::{Placement, Point, Vector, quadratic_roots};

use crate::Estimate;
use crate::chart::Chart;
use crate::polytope::{Polytope, doubled_area};
use crate::quadrature::integral;

/// Slices that are more oval than this, by the ratio of the squares, lose too many digits.
const MOST_OVAL: f64 = 1e-10;

/// A solid about the z axis.
#[derive(Clone, Copy, Debug)]
enum Profile {
    /// The square of the radius is `a z² + 2 b z + c`.
    Quadric([f64; 3]),
    /// A torus about the origin.
    Torus(Torus),
}

/// An atom, in the coordinates that make it a solid of revolution.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Revolved {
    frame: Placement,
    /// What the frame's coordinates are multiplied by.
    scales: Vector,
    profile: Profile,
    /// Whether the solid is the atom's outside.
    is_outside: bool,
}

impl Revolved {
    /// `None` if no slices of the atom are ellipses. A cone must have been cut at its tip.
    pub(crate) fn of(chart: &Chart, atom: &Atom) -> Option<Self> {
        match atom {
            Atom::Torus(torus) => chart.flat_axis.is_none().then(|| Self {
                frame: Placement {
                    origin: chart.local(&torus.placement.origin),
                    ..torus.placement
                },
                scales: Vector::repeat(1.0),
                profile: Profile::Torus(Torus { placement: Placement::SAME, ..*torus }),
                is_outside: false,
            }),
            _ => Self::of_polynomial(&chart.polynomial(atom)?),
        }
    }

    fn of_polynomial(polynomial: &Polynomial) -> Option<Self> {
        let Polynomial { placement, squares, slopes, constant } = *polynomial;
        let orders = [[0, 1, 2], [1, 2, 0], [2, 0, 1]];
        let product = |&[u, v, _]: &[usize; 3]| squares[u] * squares[v];
        let order @ [u, v, w] =
            orders.into_iter().rev().max_by(|a, b| product(a).total_cmp(&product(b)))?;
        if product(&order) <= MOST_OVAL * squares.norm_squared() {
            return None;
        }
        let sign = squares[u].signum();
        let shift: Vector = [u, v].iter().map(|&k| placement.axes[k] * polynomial.vertex(k)).sum();
        let completed: f64 = [u, v].iter().map(|&k| slopes[k] * polynomial.vertex(k) / 2.0).sum();
        Some(Self {
            frame: Placement {
                origin: placement.origin + shift,
                axes: order.map(|k| placement.axes[k]),
            },
            scales: Vector::new(squares[u].abs().sqrt(), squares[v].abs().sqrt(), 1.0),
            profile: Profile::Quadric(
                [squares[w], slopes[w] / 2.0, constant + completed].map(|term| -sign * term),
            ),
            is_outside: sign < 0.0,
        })
    }

    /// The volume that a cell has below the atom, to the relative `precision` of the solid's share
    /// if it can. The error allows for the atom's being up to `position_error` out of place.
    pub(crate) fn volume_below(
        &self,
        shape: &Polytope,
        precision: f64,
        position_error: f64,
    ) -> Estimate {
        let body = shape
            .mapped(|corner| self.frame.inward(corner).coords.component_mul(&self.scales).into());
        let stops = self.stops(&body);
        let bounds = body.bounds();
        let (Some(&bottom), Some(&top)) = (stops.first(), stops.last()) else {
            return Estimate::default();
        };

        let widest =
            stops.iter().map(|&height| self.profile.radii_squared(height)[1]).fold(0.0, f64::max);
        let widest = self.profile.widest().max(widest.sqrt());
        let reach = bounds.min.xy().coords.abs().sup(&bounds.max.xy().coords.abs()).norm();
        let radius = widest.min(reach);
        let noise = 32.0 * f64::EPSILON * radius * reach * (top - bottom);
        let area = |height: f64| slice_area(&body, height, self.profile.radii_squared(height));
        // Between two stops, slices are all empty or none is.
        let mut middles = stops.windows(2).map(|pair| area(pair[0].midpoint(pair[1])));
        let is_solid = |area: f64| area * (top - bottom) > noise / 4.0;
        let Some(first) = middles.clone().position(is_solid) else {
            return self.oriented(shape, Estimate::within(0.0, noise / self.scales.product()));
        };
        let last = middles.rposition(is_solid).unwrap_or(first);
        let stops = &stops[first..=last + 1];
        let Estimate { volume, error, .. } = integral(area, stops, precision, noise);

        // The atom's area: that round the slices, and what is nearly level.
        let girth = TAU * radius.min(bounds.size().xy().norm());
        let level =
            stops.windows(2).map(|pair| area(pair[0].midpoint(pair[1]))).fold(0.0, f64::max);
        let skin = 2.0 * girth * (stops[stops.len() - 1] - stops[0]) + 8.0 * level;
        let stretch = self.scales.product();
        self.oriented(
            shape,
            Estimate::within(volume / stretch, (error + position_error * skin) / stretch),
        )
    }

    /// The volume below the atom, given that of the solid of revolution.
    fn oriented(&self, shape: &Polytope, solid: Estimate) -> Estimate {
        if self.is_outside { Estimate::within(shape.volume(), 0.0) - solid } else { solid }
    }

    /// The rising heights between which the area of a slice is smooth, from the first at which there is any.
    fn stops(&self, body: &Polytope) -> Vec<f64> {
        let bounds = body.bounds();
        let mut stops: Vec<_> = body.corners().iter().map(|corner| corner.z).collect();
        let mut add_crossings = |start: &Point, direction: Vector, length: f64| {
            let crossings = self.profile.crossings(start, &direction).into_iter();
            stops.extend(
                crossings
                    .filter(|along| along.abs() <= length)
                    .map(|along| start.z + direction.z * along),
            );
        };
        // A disc shrinks to a point where the surface meets the axis.
        add_crossings(&Point::origin(), Vector::z(), f64::MAX);
        for ring in body.rings() {
            for (from, to) in sides(ring).filter(|(from, to)| from.z < to.z) {
                let length = (to - from).norm();
                add_crossings(&from.lerp(to, 0.5), (to - from) / length, length / 2.0);
            }
            // A circle touches a face on the face's line of steepest slope that meets the axis.
            let normal = doubled_area(ring);
            if let Some(level) = Vector::z().cross(&normal).try_normalize(0.0) {
                let start = ring[0] - level * level.dot(&ring[0].coords);
                add_crossings(&start, normal.cross(&level).normalize(), f64::MAX);
            }
        }
        stops.extend(self.profile.extremes().into_iter().flatten());
        stops.retain(|height| (bounds.min.z..=bounds.max.z).contains(height));
        stops.sort_unstable_by(f64::total_cmp);
        stops.dedup();
        let is_solid =
            |pair: &[f64]| self.profile.radii_squared(pair[0].midpoint(pair[1]))[1] > 0.0;
        match (stops.windows(2).position(is_solid), stops.windows(2).rposition(is_solid)) {
            (Some(first), Some(last)) => stops[first..=last + 1].into(),
            _ => Vec::new(),
        }
    }
}

impl Profile {
    /// The squared radii of the hole and of the solid at a height. One that is not there is 0.
    fn radii_squared(&self, height: f64) -> [f64; 2] {
        match *self {
            Self::Quadric([a, b, c]) => [0.0, ((a * height + 2.0 * b) * height + c).max(0.0)],
            Self::Torus(Torus { major, minor, scales: [across, along], .. }) => {
                let room = (minor - height * along) * (minor + height * along);
                let radius = |sign: f64| (major + sign * room.sqrt() / across).max(0.0);
                if room > 0.0 {
                    [-1.0, 1.0].map(|sign| radius(sign) * radius(sign))
                } else {
                    [0.0; 2]
                }
            }
        }
    }

    /// The radius where it is greatest, or 0 if that is at no finite height.
    fn widest(&self) -> f64 {
        match *self {
            Self::Quadric([a, b, _]) if a < 0.0 => self.radii_squared(-b / a)[1].sqrt(),
            Self::Quadric(_) => 0.0,
            Self::Torus(_) => self.radii_squared(0.0)[1].sqrt(),
        }
    }

    /// The heights at which the surface is level, away from the axis; or at which a neck is narrowest.
    fn extremes(&self) -> [Option<f64>; 2] {
        match *self {
            Self::Quadric([a, b, _]) => [(a > 0.0).then(|| -b / a), None],
            Self::Torus(torus) => {
                [-1.0, 1.0].map(|sign| Some(sign * torus.minor / torus.scales[1]))
            }
        }
    }

    /// How far along a line, either way, it meets the surface. One that does not exist may be NaN.
    fn crossings(&self, start: &Point, direction: &Vector) -> Vec<f64> {
        match *self {
            Self::Torus(torus) => torus.crossings(start, direction).into_vec(),
            Self::Quadric([a, b, c]) => {
                // Solving from the point at which the polynomial is level avoids cancellation.
                let square = direction.xy().norm_squared() - a * direction.z * direction.z;
                let half_slope =
                    |at: &Point| direction.xy().dot(&at.xy().coords) - (a * at.z + b) * direction.z;
                let value =
                    |at: &Point| at.xy().coords.norm_squared() - ((a * at.z + 2.0 * b) * at.z + c);
                let shift = Some(-half_slope(start) / square)
                    .filter(|shift| shift.abs() <= 4.0 * start.coords.norm());
                let shift = shift.unwrap_or(0.0);
                let near = start + direction * shift;
                quadratic_roots(square, half_slope(&near), value(&near))
                    .map(|root| root + shift)
                    .into()
            }
        }
    }
}

fn sides(ring: &[Point]) -> impl Iterator<Item = (&Point, &Point)> {
    ring.iter().zip(ring.iter().skip(1).chain(ring.first()))
}

/// The area that a polytope has at a height, between two circles about the z axis.
fn slice_area(body: &Polytope, height: f64, [hole, solid]: [f64; 2]) -> f64 {
    let mut total = 0.0;
    for ring in body.rings() {
        // A face has one side that rises through the height, and one that falls.
        let mut ends = [None; 2];
        for (from, to) in sides(ring).filter(|(from, to)| (from.z < height) != (to.z < height)) {
            let [low, high] = if from.z < to.z { [from, to] } else { [to, from] };
            let point =
                low.xy().coords.lerp(&high.xy().coords, (height - low.z) / (high.z - low.z));
            ends[usize::from(from.z < to.z)] = Some(point);
        }
        if let [Some(from), Some(to)] = ends {
            total += sector(from, to, solid) - sector(from, to, hole);
        }
    }
    total.abs()
}

/// The signed area that a disc about the origin has of the triangle from there to a segment.
fn sector(from: Vector2<f64>, to: Vector2<f64>, radius_squared: f64) -> f64 {
    let arc = |a: Vector2<f64>, b: Vector2<f64>| {
        radius_squared * libm::atan2(a.perp(&b), a.dot(&b)) / 2.0
    };
    let Some(direction) = (to - from).try_normalize(0.0).filter(|_| radius_squared > 0.0) else {
        return 0.0;
    };
    let aside = from.perp(&direction);
    let half_chord = (radius_squared - aside * aside).max(0.0).sqrt();
    let [start, end] = [from, to].map(|point| point.dot(&direction));
    let [entry, exit] = [start.max(-half_chord), end.min(half_chord)];
    if entry >= exit {
        return arc(from, to);
    }
    // In a frame along the segment, its points differ in just one coordinate.
    let at = |along: f64| Vector2::new(aside, along);
    let before = if entry > start { arc(at(start), at(entry)) } else { 0.0 };
    let after = if exit < end { arc(at(exit), at(end)) } else { 0.0 };
    before + aside * (exit - entry) / 2.0 + after
}
