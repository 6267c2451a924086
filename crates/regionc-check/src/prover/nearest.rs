//! Holding a feature of a sheet to being the nearest.
//!
//! The piece of space that `sheet` gives a feature reaches past other triangles where the sheet
//! bends sharply, as at the edge of a face that two closed sheets share. So where a solution turns
//! out nearer to another triangle, the piece is parted into the cases in which it is not. Better
//! still, if all of a closed sheet is behind that triangle, so is all that the sheet encloses.

use regionc_csg::{
    Bounds, Interval, IntervalVector, Point, Programme, Sheet, Sign, TriangleId, Vector,
};

use super::{Prover, System};
use crate::stage::Stage;

/// How many triangles may be taken into account for one piece, and looked at for one solution.
const MAX_RIVALS: usize = 8;
const MAX_LOOKED_AT: usize = 32;

/// The assumption that a point is off a sheet on one side, with a certain feature nearest.
#[derive(Clone, Copy)]
pub(super) struct Nearest<'a> {
    pub sheet: &'a Sheet,
    pub side: Sign,
    /// A point of the feature, and its pseudo-normal.
    pub plane: (Point, Vector),
}

impl Prover<'_> {
    /// Like [`solve`](Self::solve), but rules out solutions that are nearer to a rival triangle.
    /// `rivals` have been taken into account so far.
    pub(super) fn solve_among_rivals(&self, system: &mut System, rivals: usize) -> Option<Point> {
        let point = self.solve(system)?;
        if rivals == MAX_RIVALS || self.is_spent() {
            return Some(point);
        }
        let Some(cases) = system.assumed.iter().find_map(|nearest| self.rival(nearest, &point))
        else {
            return Some(point);
        };
        let mark = system.programme.mark();
        cases.iter().find_map(|case| {
            for condition in case {
                condition.require(&mut system.programme);
            }
            let found = self.solve_among_rivals(system, rivals + 1);
            system.programme.rewind(mark);
            found
        })
    }

    /// The cases for a triangle, if `point` is in none of them.
    fn rival(&self, nearest: &Nearest, point: &Point) -> Option<Vec<Case>> {
        let tolerance = self.stage.tolerance;
        if nearest.sheet.sign(point, tolerance / 4.0) == nearest.side {
            return None;
        }
        let (origin, normal) = nearest.plane;
        let around = Bounds::at(*point).padded(normal.dot(&(point - origin)).abs() + tolerance);
        let triangles: Vec<_> = nearest.sheet.near(around).take(MAX_LOOKED_AT).collect();
        self.spend(triangles.len());
        if nearest.sheet.enclosed_side() == Some(nearest.side)
            && let Some(behind) =
                triangles.iter().find_map(|&own| self.support(nearest, own, point))
        {
            return Some(vec![[behind; 2]]);
        }
        let excludes = |cases: &[Case; 5]| {
            !cases.iter().any(|case| case.iter().all(|condition| condition.may_hold(point)))
        };
        triangles
            .into_iter()
            .map(|triangle| cases(nearest, triangle, self.stage))
            .find(excludes)
            .map(Vec::from)
    }

    /// That an enclosed point is behind a triangle, if this holds and `point` is not. The point has a
    /// ball of the tolerance round it, which is within the convex hull of the sheet.
    fn support(&self, nearest: &Nearest, triangle: TriangleId, point: &Point) -> Option<Condition> {
        let sheet = nearest.sheet;
        let margin = self.stage.tolerance / 4.0;
        let origin = sheet.corners(triangle)[0];
        let inward = sheet.normal(triangle) * nearest.side.factor();
        let behind = Condition { origin, normal: inward.into(), offset: (-margin).into() };
        if behind.may_hold(point) {
            return None;
        }
        let sticks_out = |point: &Point| {
            self.spend(1);
            IntervalVector::between(&origin, point).dot(inward).low < -margin
        };
        let suspects = sheet.passing(|part| sticks_out(&part.hindmost(&inward)));
        let mut nodes = suspects.flat_map(|other| sheet.corners(other));
        nodes.all(|node| !sticks_out(&node)).then_some(behind)
    }
}

/// `normal · (p - origin) + offset ≥ 0`.
#[derive(Clone, Copy)]
struct Condition {
    origin: Point,
    normal: IntervalVector,
    offset: Interval,
}

/// Two conditions, which may be the same.
type Case = [Condition; 2];

impl Condition {
    fn value(&self, point: &Point) -> Interval {
        self.normal.dot(IntervalVector::between(&self.origin, point)) + self.offset
    }

    fn may_hold(&self, point: &Point) -> bool {
        self.value(point).high >= 0.0
    }

    fn require(&self, programme: &mut Programme) {
        programme.require(self.normal, self.value(&programme.centre()), 1.0);
    }
}

/// A point that is no nearer to a triangle than to the assumed feature, and further than the
/// tolerance from both, is beyond a side of the widened triangle, or well above or below it.
fn cases(nearest: &Nearest, triangle: TriangleId, stage: &Stage) -> [Case; 5] {
    // Wide enough that no case slips between two rivals. Less rules out more at sharp edges.
    let widening = (3.2 * stage.rounding).max(stage.tolerance / 16.0);
    let [a, b, c] = nearest.sheet.corners(triangle);
    let area = IntervalVector::between(&a, &b).cross(IntervalVector::between(&a, &c));
    let normal = unit(area);
    let longest = (b - a).norm().max((c - b).norm()).max((a - c).norm());
    // At most the sine of half of any angle, so that no corner moves further than the widening.
    let sharpness = (area.norm().low / (2.0 * longest * longest)).max(0.0);
    let beyond = |from: Point, to: Point| {
        let outward = unit(IntervalVector::between(&from, &to).cross(normal));
        let offset = (-widening * sharpness).into();
        [Condition { origin: from, normal: outward, offset }; 2]
    };

    // Over the widened triangle, the height is at least the distance less the widening. That
    // distance is at least the tolerance, and at least the height over the feature's plane. What is
    // given away beyond that is for the rounding in the distances that decide sides.
    let allowance = 1.5 * widening;
    let (origin, away) = nearest.plane;
    let away = IntervalVector::from(away) * (0.999 * nearest.side.factor());
    let offset = away.dot(IntervalVector::between(&a, &origin)) + allowance;
    let off = |upward: IntervalVector| {
        [
            Condition { origin: a, normal: upward, offset: (allowance - stage.tolerance).into() },
            Condition { origin: a, normal: upward - away, offset },
        ]
    };
    [beyond(a, b), beyond(b, c), beyond(c, a), off(normal), off(normal * -1.0)]
}

fn unit(vector: IntervalVector) -> IntervalVector {
    vector * (Interval::from(1.0) / vector.norm())
}
