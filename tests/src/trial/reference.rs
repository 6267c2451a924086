//! What a deck means, worked out by the plainest means: closed forms, every triangle in turn, and
//! solid angles. Near a surface it keeps all the answers that the tolerance could give.

use super::draft::{Draft, Side};
use super::shape::{Kind, Shape};
use super::{Dice, Point, Vector};

/// The lines along which faults are looked for, and the steps along each.
const LINES: usize = 10;
const STEPS: usize = 16;

/// Whether a point may be inside, on and outside a surface.
type Sides = [bool; 3];

pub(super) struct Reference<'a> {
    draft: &'a Draft,
    shapes: Vec<Shape>,
    /// Nearer than the first a point is surely on a surface, and further than the second surely off.
    band: [f64; 2],
}

impl<'a> Reference<'a> {
    pub(super) fn new(draft: &'a Draft) -> Self {
        let shapes =
            draft.surfaces.iter().map(|(shape, _)| shape.placed(draft.placement)).collect();
        let scale = draft.placement.scale();
        let rounding = f64::EPSILON * draft.placement.apply(Point::origin()).coords.amax();
        let usual = [3e-14 * scale + rounding, 1e-11 * scale + 8.0 * rounding];
        let band = draft.tolerance().map_or(usual, |tolerance| [tolerance / 8.0, tolerance * 4.0]);
        Self { draft, shapes, band }
    }

    fn sides(&self, shape: &Shape, point: &Point) -> Sides {
        let [sure, far] = self.band;
        let Measure { distance, past_end, is_tied } = measure(shape, point);
        // A face that is buried in another body of the sheet is inside.
        let is_buried = shape.kind == Kind::ClosedSheet && distance.abs() <= far;
        [
            (distance < -sure || (is_tied && distance > sure) || is_buried) && past_end <= far,
            distance.abs() <= far && past_end <= far,
            distance > sure || (is_tied && distance < -sure) || is_buried || past_end > sure,
        ]
    }

    /// For each region, whether it must and whether it may hold the point.
    fn holders(&self, point: &Point) -> Vec<[bool; 2]> {
        let sides: Vec<_> = self.shapes.iter().map(|shape| self.sides(shape, point)).collect();
        let holds = |&(relation, surface): &Side| {
            let wanted =
                [relation.starts_with('l'), relation.ends_with('e'), relation.starts_with('g')];
            let mut possible = (0..3).filter(|&k| sides[surface][k]);
            [possible.clone().all(|k| wanted[k]), possible.any(|k| wanted[k])]
        };
        let region = |own: &Vec<Side>| [0, 1].map(|k| own.iter().all(|side| holds(side)[k]));
        self.draft.regions.iter().map(region).collect()
    }

    /// How many regions must, and how many may hold the point.
    fn owners(&self, point: &Point) -> [usize; 2] {
        let holders = self.holders(point);
        [0, 1].map(|k| holders.iter().filter(|own| own[k]).count())
    }

    /// Whether the last region that holds the point can be number `label`.
    pub(super) fn allows_label(&self, point: &Point, label: u32) -> bool {
        let holders = self.holders(point);
        let (earlier, later) = holders.split_at(label as usize);
        later.iter().all(|own| !own[0]) && earlier.last().is_none_or(|own| own[1])
    }

    pub(super) fn confirms(&self, rule: &str, witness: &Point) -> bool {
        let [must, may] = self.owners(witness);
        let is_on = || {
            self.shapes.iter().any(|shape| {
                let Measure { distance, past_end, .. } = measure(shape, witness);
                distance.abs().min(past_end.abs()) <= self.band[1]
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
        self.owners(point)[0] == 1
            && self.shapes[1..].iter().all(is_far)
            && self.draft.regions.iter().all(|sides| sides.contains(&("le", 0)))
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
            points
                .extend(stops.windows(2).flat_map(|own| [at(own[0]), at(own[0].midpoint(own[1]))]));
        }
        let owners: Vec<_> = points.iter().map(|point| self.owners(point)).collect();
        let is_inside = |point: &Point| self.sides(&self.shapes[0], point) == [true, false, false];
        let has_volume = owners.iter().skip(1).step_by(2).any(|own| own[0] > 0);
        let mut judged = points.into_iter().zip(owners);
        let fault = judged
            .find(|(point, own)| own[0] > 1 || (own[1] == 0 && has_volume && is_inside(point)));
        fault.map(|(point, _)| point)
    }
}

/// Where a function on the numbers from 0 to 1 is seen to change its sign.
fn crossings(function: impl Fn(f64) -> f64) -> Vec<f64> {
    let parts = (0..=STEPS).map(|step| step as f64 / STEPS as f64);
    let signs: Vec<_> = parts.map(|part| (part, function(part) < 0.0)).collect();
    let root = |pair: &[(f64, bool)]| {
        let (mut low, mut high) = (pair[0].0, pair[1].0);
        for _ in 0..48 {
            let middle = low.midpoint(high);
            *(if (function(middle) < 0.0) == pair[0].1 { &mut low } else { &mut high }) = middle;
        }
        low
    };
    signs.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(root).collect()
}

pub(super) struct Measure {
    /// Negative inside. It is about the distance, and no more.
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
        let (height, radius) = (axis.dot(&from_first), axis.cross(&from_first).norm());
        let last = profile.len() - 4;
        let at = (0..last).step_by(2).find(|&k| height <= profile[k + 3]).unwrap_or(last);
        let (widening, rise) = (profile[at + 2] - profile[at], profile[at + 3] - profile[at + 1]);
        let across = (radius - profile[at]) * rise - (height - profile[at + 1]) * widening;
        let past_end = (profile[1] - height).max(height - profile[last + 3]);
        Measure { past_end, ..plain(across / libm::hypot(widening, rise)) }
    };
    match shape.kind {
        Kind::Plane => plain((p[1] - p[0]).cross(&(p[2] - p[0])).normalize().dot(&from_first)),
        Kind::Parallel => {
            let slab = |k: usize| {
                let [own, a, b] = [0, 1, 2].map(|step| p[1 + (k + step) % 3] - p[0]);
                let normal = a.cross(&b).normalize() * a.cross(&b).dot(&own).signum();
                (-normal.dot(&from_first)).max(normal.dot(&(from_first - own)))
            };
            plain((0..3).map(slab).fold(f64::MIN, f64::max))
        }
        Kind::Sphere => plain(from_first.norm() - lengths[0]),
        Kind::Cylinder => revolved(&[lengths[0], 0.0, lengths[0], (p[1] - p[0]).norm()]),
        Kind::Cone => revolved(&[0.0, 0.0, lengths[0], (p[1] - p[0]).norm()]),
        Kind::Tabular => revolved(lengths),
        Kind::Ellipse => {
            let (u, w) =
                ((p[1] - p[0]).normalize(), (p[1] - p[0]).cross(&(p[2] - p[0])).normalize());
            let scaled =
                Vector::from_fn(|k, _| [u, w.cross(&u), w][k].dot(&from_first) / lengths[k]);
            plain((scaled.norm() - 1.0) * lengths.iter().copied().fold(f64::MAX, f64::min))
        }
        Kind::OpenSheet => {
            let heights: Vec<_> = triangles(shape, point).map(|own| from_triangle(&own)).collect();
            let (least, height) =
                heights.iter().copied().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
            let slack = 1e-7 * least + 8.0 * f64::EPSILON * point.coords.amax();
            let is_tied = heights
                .iter()
                .any(|own| own.0 <= least + slack && own.1 * height.signum() <= 1e-7 * least);
            Measure { is_tied, ..plain(least.copysign(height)) }
        }
        Kind::ClosedSheet => {
            let least =
                triangles(shape, point).map(|own| from_triangle(&own).0).fold(f64::MAX, f64::min);
            let half_angle = |corners: [Vector; 3]| {
                let [a, b, c] = corners.map(|corner| corner.normalize());
                libm::atan2(a.dot(&b.cross(&c)), 1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
            };
            let turns =
                triangles(shape, point).map(half_angle).sum::<f64>() / std::f64::consts::TAU;
            plain(if turns.abs() > 0.5 { -least } else { least })
        }
    }
}

/// The corners of each triangle of a sheet, as seen from a point.
pub(super) fn triangles(shape: &Shape, point: &Point) -> impl Iterator<Item = [Vector; 3]> {
    shape.triangles.iter().map(move |triangle| triangle.map(|node| shape.points[node] - point))
}

/// The origin's distance from a triangle, and its height above the triangle's plane.
pub(super) fn from_triangle(&[a, b, c]: &[Vector; 3]) -> (f64, f64) {
    let normal = (b - a).cross(&(c - a)).normalize();
    let edges = [(a, b), (b, c), (c, a)];
    let to_edge = |(from, to): (Vector, Vector)| {
        (from
            + (to - from) * (-from.dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0))
        .norm()
    };
    let height = -normal.dot(&a);
    let is_over = edges.iter().all(|(from, to)| normal.dot(&from.cross(&(to - from))) >= 0.0);
    (
        if is_over {
            height.abs()
        } else {
            edges.map(to_edge).into_iter().fold(f64::MAX, f64::min)
        },
        height,
    )
}
