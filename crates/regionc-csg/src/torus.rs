//! Tori: the distance from one, bounds on that over a box, and where a line crosses it.

use std::cmp::Ordering;

use regionc_math::{Bounds, Interval, Placement, Point, Vector, ordered_dot};
use smallvec::SmallVec;

/// The surface where `|(s₀ (ρ - major), s₁ z)| - minor` is zero, for the height `z` along its third
/// axis and the distance `ρ` from that. No scale exceeds 1, so the function is 1-Lipschitz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Torus {
    /// Its frame.
    pub placement: Placement,
    /// The distance from the axis to the middle of the tube.
    pub major: f64,
    /// The tube's shorter half-axis.
    pub minor: f64,
    /// `s₀` and `s₁`: `minor` divided by the tube's half-axis across the torus's axis, and by the
    /// one along it.
    pub scales: [f64; 2],
}

/// A first-order Taylor model of a function over a box: the function is
/// `value + gradient · (p - centre)`, plus some value in `remainder`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the comment covers the fields")]
pub struct Linearised {
    pub value: f64,
    pub gradient: Vector,
    pub remainder: Interval,
}

/// How far `|(a, b)|` may exceed `a`, if `a` is at least `least` and `|b|` at most `aside`.
///
/// For a positive `a` the excess is at most both `|b|` and `b² / 2a`. For any `a` it is at most
/// `|a| + |b| - a`.
fn bulge(least: f64, aside: f64) -> f64 {
    if least > 0.0 { aside.min(aside * aside / (2.0 * least)) } else { aside - 2.0 * least }
}

impl Linearised {
    /// The distance from a frame's third axis. It is convex, and so lies above its tangent plane,
    /// by the `bulge` of the step round the axis.
    pub fn radius(frame: &Placement, bounds: &Bounds) -> Self {
        let [first, second, axis] = frame.axes;
        let reach = bounds.reach();
        let middle = frame.inward(&bounds.centre());
        let value = middle.xy().coords.norm();
        let gradient =
            if value > 1e-100 { (first * middle.x + second * middle.y) / value } else { first };
        let high =
            bulge(value - gradient.abs().dot(&reach), axis.cross(&gradient).abs().dot(&reach));
        Self { value, gradient, remainder: Interval { low: 0.0, high } }
    }
}

impl Torus {
    /// A torus whose tube has the half-axes `across` its axis and `along` it.
    pub(crate) fn new(placement: Placement, major: f64, across: f64, along: f64) -> Self {
        let minor = across.min(along);
        Self { placement, major, minor, scales: [minor / across, minor / along] }
    }

    /// The signed distance; an underestimate if the tube is not round. The classifier's lanes repeat
    /// these operations in the same order.
    #[inline]
    pub fn distance(&self, point: &Point) -> f64 {
        let local = self.placement.inward(point);
        let across = ((local.x * local.x + local.y * local.y).sqrt() - self.major) * self.scales[0];
        let along = local.z * self.scales[1];
        (across * across + along * along).sqrt() - self.minor
    }

    /// The box round it.
    pub fn bounds(&self) -> Bounds {
        let [across, along] = self.scales.map(|scale| self.minor / scale);
        let reach = |tilt: f64| {
            let rim = (1.0 - tilt * tilt).max(0.0).sqrt();
            self.major.max(0.0) * rim + libm::hypot(across * rim, along * tilt)
        };
        Bounds::at(self.placement.origin).grown(self.placement.axes[2].map(reach))
    }

    /// The function over a box, both the exact one and as it is computed.
    ///
    /// It is convex in `ρ` and `z`, and so lies above its tangent plane in those, by the `bulge` of
    /// the step round the tube. The remainder of `ρ` itself adds `round_axis`, which is negative on
    /// the side of the tube that faces the axis.
    pub fn linearised(&self, bounds: &Bounds) -> Linearised {
        let centre = bounds.centre();
        let reach = bounds.reach();
        let axis = self.placement.axes[2];
        let radial = Linearised::radius(&self.placement, bounds);
        let [flat, tall] = self.scales;
        let height = ordered_dot(&axis, &(centre - self.placement.origin));
        let tube = Vector::new((radial.value - self.major) * flat, height * tall, 0.0);
        let outward = tube.try_normalize(1e-100).unwrap_or(Vector::x());
        let gradient = radial.gradient * (outward.x * flat) + axis * (outward.y * tall);
        let round_axis = outward.x * flat * radial.remainder.high;
        let aside =
            outward.y.abs() * flat * (radial.gradient.abs().dot(&reach) + radial.remainder.high)
                + outward.x.abs() * tall * axis.abs().dot(&reach);
        let least = tube.norm() - gradient.abs().dot(&reach) + round_axis.min(0.0);
        let rounding = self.rounding(&centre, reach.sum());
        let high = round_axis.max(0.0) + bulge(least, aside) + rounding;
        let remainder = Interval { low: round_axis.min(0.0) - rounding, high };
        Linearised { value: tube.norm() - self.minor, gradient, remainder }
    }

    /// The most that rounding changes the function by, for steps from `centre` that add up to `reach`.
    fn rounding(&self, centre: &Point, reach: f64) -> f64 {
        let from_origin = (centre - self.placement.origin).abs().sum();
        64.0 * f64::EPSILON * (from_origin + reach + self.major.abs() + self.minor)
    }

    /// Bounds on the function over a box: on each side, the closer of the Lipschitz bound and the
    /// Taylor model.
    pub(crate) fn range(&self, bounds: &Bounds) -> (f64, f64) {
        let Linearised { value, gradient, remainder } = self.linearised(bounds);
        let reach = bounds.reach();
        let rounding = self.rounding(&bounds.centre(), 0.0);
        let spread = gradient.abs().dot(&reach);
        let lipschitz = reach.norm() * (1.0 + 1e-13) + rounding;
        (
            value - lipschitz.min(spread - remainder.low),
            value + lipschitz.min(spread + remainder.high),
        )
    }

    /// How far along a line, either way, it crosses the surface. Its points are roots of a quartic,
    /// so at most one lies between two turning points of that.
    pub fn crossings(&self, origin: &Point, direction: &Vector) -> SmallVec<[f64; 4]> {
        let shift = (self.placement.origin - origin).dot(direction);
        let near = origin + direction * shift;
        let stretch = Vector::new(1.0, 1.0, self.scales[1] / self.scales[0]);
        let start = self.placement.inward(&near).coords.component_mul(&stretch);
        let heading = Vector::from(self.placement.axes.map(|axis| axis.dot(direction)))
            .component_mul(&stretch);
        let tube = self.minor / self.scales[0];
        let factor = 4.0 * self.major * self.major;
        // The quartic is `(a t² + b t + c)² - factor ρ²`.
        let a = heading.norm_squared();
        let b = 2.0 * heading.dot(&start);
        let c = start.norm_squared() + self.major * self.major - tube * tube;
        // Along the line, `ρ²` is `rho_a t² + 2 rho_half_b t` and a constant.
        let rho_a = heading.xy().norm_squared();
        let rho_half_b = heading.xy().dot(&start.xy());
        let slope =
            |t: f64| ((a * t + b) * t + c) * (2.0 * a * t + b) - factor * (rho_a * t + rho_half_b);
        // The slope turns this far to each side of where `a t² + b t + c` is least.
        let aside = ((b * b / 2.0 - 2.0 * a * c + factor * rho_a).max(0.0) / 6.0).sqrt() / a;
        let far = 1.01 * (self.major.abs() + self.minor / self.scales[0].min(self.scales[1]));
        let turns = roots(slope, far, &[-aside, aside].map(|offset| offset - b / (2.0 * a)));
        let crossings = roots(|t| self.distance(&(near + direction * t)), far, &turns);
        crossings.into_iter().map(|t| t + shift).collect()
    }
}

type Roots = SmallVec<[f64; 4]>;

/// A function's value at a place.
#[derive(Clone, Copy)]
struct Sample {
    place: f64,
    value: f64,
}

/// Where within `far` of 0 a function changes its sign, which it does at most once between `stops`.
fn roots(function: impl Fn(f64) -> f64, far: f64, stops: &[f64]) -> Roots {
    let mut start = Sample { place: -far, value: function(-far) };
    let mut roots = Roots::new();
    for place in stops.iter().map(|stop| stop.clamp(-far, far)).chain([far]) {
        let end = Sample { place, value: function(place) };
        if (start.value > 0.0) != (end.value > 0.0) {
            roots.push(root(&function, [start, end], f64::EPSILON * far));
        }
        start = end;
    }
    roots
}

/// A root between two samples of opposite sign, by the Illinois method: false position, in which an
/// end that stays twice has its value halved. Each fourth step bisects, so the bracket surely
/// shrinks.
fn root(function: impl Fn(f64) -> f64, mut ends: [Sample; 2], precision: f64) -> f64 {
    let rises = ends[1].value > 0.0;
    let mut moved = None;
    let mut step = 0;
    loop {
        let [Sample { place: low, value: at_low }, Sample { place: high, value: at_high }] = ends;
        if (high - low).partial_cmp(&(2.0 * precision)) != Some(Ordering::Greater) {
            return low.midpoint(high);
        }
        step += 1;
        let part = if step % 4 == 0 { 0.5 } else { at_low / (at_low - at_high) };
        let place = (low + part * (high - low)).max(low + precision).min(high - precision);
        let value = function(place);
        let side = usize::from((value > 0.0) == rises);
        ends[side] = Sample { place, value };
        if moved.replace(side) == Some(side) {
            ends[1 - side].value /= 2.0;
        }
    }
}
