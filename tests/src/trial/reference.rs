//! The test oracle: evaluates a deck by brute force, with closed forms, every triangle in turn, and
//! winding numbers. Near a surface it keeps all the answers that the tolerance could give.

use super::draft::Draft;
use super::shape::{Kind, Shape};
use super::side::{Relation, Side};
use super::{Dice, Point, Vector};

/// How many lines are searched for faults.
const LINES: usize = 10;
/// How many steps are taken along each line.
const STEPS: usize = 16;

/// Whether a point may be inside, on and outside a surface.
type Sides = [bool; 3];

/// Whether something must hold of a point, and whether it may.
#[derive(Clone, Copy)]
struct Membership {
    must: bool,
    may: bool,
}

/// How many regions must hold a point, and how many may.
struct Owners {
    must: usize,
    may: usize,
}

/// A deck's surfaces in their places, ready to be evaluated.
pub(super) struct Reference<'a> {
    draft: &'a Draft,
    shapes: Vec<Shape>,
    /// A point that is nearer than this to a surface is surely on it.
    surely_on: f64,
    /// A point that is further than this from a surface is surely off it.
    surely_off: f64,
}

impl<'a> Reference<'a> {
    pub(super) fn new(draft: &'a Draft) -> Self {
        let shapes =
            draft.surfaces.iter().map(|surface| surface.shape.placed(draft.placement)).collect();
        let scale = draft.placement.scale();
        let rounding = f64::EPSILON * draft.placement.apply(Point::origin()).coords.amax();
        let usual = [3e-14 * scale + rounding, 1e-11 * scale + 8.0 * rounding];
        let [surely_on, surely_off] =
            draft.tolerance().map_or(usual, |tolerance| [tolerance / 8.0, tolerance * 4.0]);
        Self { draft, shapes, surely_on, surely_off }
    }

    fn sides(&self, shape: &Shape, point: &Point) -> Sides {
        let Self { surely_on, surely_off, .. } = *self;
        let Measure { distance, past_end, is_tied } = measure(shape, point);
        // A face that is buried in another body of the sheet is inside.
        let is_buried = shape.kind == Kind::ClosedSheet && distance.abs() <= surely_off;
        [
            (distance < -surely_on || (is_tied && distance > surely_on) || is_buried)
                && past_end <= surely_off,
            distance.abs() <= surely_off && past_end <= surely_off,
            distance > surely_on
                || (is_tied && distance < -surely_on)
                || is_buried
                || past_end > surely_on,
        ]
    }

    /// For each region, whether it must and whether it may hold the point.
    fn holders(&self, point: &Point) -> Vec<Membership> {
        let sides: Vec<_> = self.shapes.iter().map(|shape| self.sides(shape, point)).collect();
        let holds = |&Side { relation, surface }: &Side| {
            let wanted = relation.holds();
            let mut possible = (0..3).filter(|&k| sides[surface][k]);
            Membership {
                must: possible.clone().all(|k| wanted[k]),
                may: possible.any(|k| wanted[k]),
            }
        };
        let region = |terms: &Vec<Side>| Membership {
            must: terms.iter().all(|side| holds(side).must),
            may: terms.iter().all(|side| holds(side).may),
        };
        self.draft.regions.iter().map(region).collect()
    }

    fn owners(&self, point: &Point) -> Owners {
        let holders = self.holders(point);
        Owners {
            must: holders.iter().filter(|region| region.must).count(),
            may: holders.iter().filter(|region| region.may).count(),
        }
    }

    /// Whether the last region that holds the point can be number `label`.
    pub(super) fn allows_label(&self, point: &Point, label: u32) -> bool {
        let holders = self.holders(point);
        let (earlier, later) = holders.split_at(label as usize);
        later.iter().all(|region| !region.must) && earlier.last().is_none_or(|region| region.may)
    }

    /// Whether a point can be a witness that `rule` is broken.
    pub(super) fn confirms(&self, rule: &str, witness: &Point) -> bool {
        let Owners { must, may } = self.owners(witness);
        let is_on = || {
            self.shapes.iter().any(|shape| {
                let Measure { distance, past_end, .. } = measure(shape, witness);
                distance.abs().min(past_end.abs()) <= self.surely_off
            })
        };
        match rule {
            "overlap" => may >= 2,
            "interface-shared" => may >= 2 && is_on(),
            "void" => must == 0,
            "interface-unowned" => must == 0 && is_on(),
            _ => may >= 1,
        }
    }

    /// Whether no surface but the outer wall is within 0.06 of a point, which is in a region.
    pub(super) fn is_solid_below(&self, point: &Point) -> bool {
        let is_far = |shape: &Shape| measure(shape, point).distance.abs() > 0.06;
        self.owners(point).must == 1
            && self.shapes[1..].iter().all(is_far)
            && self.draft.regions.iter().all(|sides| sides.contains(&Relation::Le.of(0)))
    }

    /// A point with two owners, or with none though it is within the outer wall. It is looked for
    /// along random lines, where they cross the surfaces and between.
    pub(super) fn find_fault(&self, dice: &mut Dice) -> Option<Point> {
        let mut points = Vec::new();
        for _ in 0..LINES {
            let [from, to] = [0; 2].map(|_| self.draft.placement.apply(dice.anywhere()));
            let at = |part: f64| from + (to - from) * part;
            let mut stops = vec![0.0, 1.0];
            for shape in &self.shapes {
                stops.extend(crossings(|part| measure(shape, &at(part)).distance));
            }
            stops.sort_by(f64::total_cmp);
            points.extend(
                stops.windows(2).flat_map(|pair| [at(pair[0]), at(pair[0].midpoint(pair[1]))]),
            );
        }
        let owners: Vec<_> = points.iter().map(|point| self.owners(point)).collect();
        let is_inside = |point: &Point| self.sides(&self.shapes[0], point) == [true, false, false];
        let has_volume = owners.iter().skip(1).step_by(2).any(|owners| owners.must > 0);
        let mut judged = points.into_iter().zip(owners);
        let fault = judged.find(|(point, owners)| {
            owners.must > 1 || (owners.may == 0 && has_volume && is_inside(point))
        });
        fault.map(|(point, _)| point)
    }
}

/// Where a function on the numbers from 0 to 1 is seen to change its sign, refined by bisection.
fn crossings(function: impl Fn(f64) -> f64) -> Vec<f64> {
    let parts = (0..=STEPS).map(|step| step as f64 / STEPS as f64);
    let signs: Vec<_> = parts.map(|part| (part, function(part) < 0.0)).collect();
    let root = |pair: &[(f64, bool)]| {
        let (mut low, starts_negative) = pair[0];
        let (mut high, ends_negative) = pair[1];
        if starts_negative == ends_negative {
            return None;
        }
        for _ in 0..48 {
            let middle = low.midpoint(high);
            *(if (function(middle) < 0.0) == starts_negative { &mut low } else { &mut high }) =
                middle;
        }
        Some(low)
    };
    signs.windows(2).filter_map(root).collect()
}

/// Where a point lies with respect to a surface.
pub(super) struct Measure {
    /// The signed distance, which is negative inside. It may be an underestimate.
    pub distance: f64,
    /// How far the point is beyond an open end.
    past_end: f64,
    /// Whether the nearest triangles of an open sheet disagree.
    pub is_tied: bool,
}

pub(super) fn measure(shape: &Shape, point: &Point) -> Measure {
    let Shape { points: p, lengths, .. } = shape;
    let plain = |distance| Measure { distance, past_end: f64::MIN, is_tied: false };
    let from_first = point - p[0];
    // Pairs of radius and height, with rising heights.
    let revolved = |profile: &[f64]| {
        let axis = (p[1] - p[0]).normalize();
        let height = axis.dot(&from_first);
        let radius = axis.cross(&from_first).norm();
        let last = profile.len() - 4;
        let at = (0..last).step_by(2).find(|&k| height <= profile[k + 3]).unwrap_or(last);
        let widening = profile[at + 2] - profile[at];
        let rise = profile[at + 3] - profile[at + 1];
        let across = (radius - profile[at]) * rise - (height - profile[at + 1]) * widening;
        let past_end = (profile[1] - height).max(height - profile[last + 3]);
        Measure { past_end, ..plain(across / libm::hypot(widening, rise)) }
    };
    match shape.kind {
        Kind::Plane => plain((p[1] - p[0]).cross(&(p[2] - p[0])).normalize().dot(&from_first)),
        Kind::Parallel => {
            let slab = |k: usize| {
                let [edge, a, b] = [0, 1, 2].map(|step| p[1 + (k + step) % 3] - p[0]);
                let normal = a.cross(&b).normalize() * a.cross(&b).dot(&edge).signum();
                (-normal.dot(&from_first)).max(normal.dot(&(from_first - edge)))
            };
            plain((0..3).map(slab).fold(f64::MIN, f64::max))
        }
        Kind::Sphere => plain(from_first.norm() - lengths[0]),
        Kind::Cylinder => revolved(&[lengths[0], 0.0, lengths[0], (p[1] - p[0]).norm()]),
        Kind::Cone => revolved(&[0.0, 0.0, lengths[0], (p[1] - p[0]).norm()]),
        Kind::Tabular => revolved(lengths),
        Kind::Ellipse => {
            let u = (p[1] - p[0]).normalize();
            let w = (p[1] - p[0]).cross(&(p[2] - p[0])).normalize();
            let scaled =
                Vector::from_fn(|k, _| [u, w.cross(&u), w][k].dot(&from_first) / lengths[k]);
            plain((scaled.norm() - 1.0) * lengths.iter().copied().fold(f64::MAX, f64::min))
        }
        Kind::OpenSheet => {
            let distances: Vec<_> =
                triangles(shape, point).map(|corners| from_triangle(&corners)).collect();
            let TriangleDistance { distance: least, height } = distances
                .iter()
                .copied()
                .min_by(|a, b| a.distance.total_cmp(&b.distance))
                .unwrap_or_default();
            let slack = 1e-7 * least + 8.0 * f64::EPSILON * point.coords.amax();
            let is_tied = distances.iter().any(|other| {
                other.distance <= least + slack && other.height * height.signum() <= 1e-7 * least
            });
            Measure { is_tied, ..plain(least.copysign(height)) }
        }
        Kind::ClosedSheet => {
            let least = triangles(shape, point)
                .map(|corners| from_triangle(&corners).distance)
                .fold(f64::MAX, f64::min);
            // Half of a triangle's solid angle, by the formula of Van Oosterom and Strackee (1983).
            let half_angle = |corners: [Vector; 3]| {
                let [a, b, c] = corners.map(|corner| corner.normalize());
                libm::atan2(a.dot(&b.cross(&c)), 1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
            };
            let winding_number =
                triangles(shape, point).map(half_angle).sum::<f64>() / std::f64::consts::TAU;
            plain(if winding_number.abs() > 0.5 { -least } else { least })
        }
    }
}

/// The corners of each triangle of a sheet, as seen from a point.
pub(super) fn triangles(shape: &Shape, point: &Point) -> impl Iterator<Item = [Vector; 3]> {
    shape.triangles.iter().map(move |triangle| triangle.map(|node| shape.points[node] - point))
}

/// Where a point lies with respect to a triangle.
#[derive(Clone, Copy, Default)]
pub(super) struct TriangleDistance {
    /// The distance to the nearest point of the triangle.
    pub distance: f64,
    /// The signed height above the triangle's plane.
    pub height: f64,
}

/// Where the origin lies with respect to a triangle.
pub(super) fn from_triangle(&[a, b, c]: &[Vector; 3]) -> TriangleDistance {
    let normal = (b - a).cross(&(c - a)).normalize();
    let edges = [(a, b), (b, c), (c, a)];
    let to_edge = |(from, to): (Vector, Vector)| {
        (from
            + (to - from) * (-from.dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0))
        .norm()
    };
    let height = -normal.dot(&a);
    let is_over = edges.iter().all(|(from, to)| normal.dot(&from.cross(&(to - from))) >= 0.0);
    let distance = if is_over {
        height.abs()
    } else {
        edges.map(to_edge).into_iter().fold(f64::MAX, f64::min)
    };
    TriangleDistance { distance, height }
}
