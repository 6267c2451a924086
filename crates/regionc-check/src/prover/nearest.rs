//! Holding a feature of a sheet to being the nearest.
//!
//! The piece of space that `sheet` gives a feature reaches past other triangles where the sheet
//! bends sharply, as at the edge of a face that two closed sheets share. So where a solution turns
//! out nearer to another triangle, the piece is parted into the cases in which it is not.

use regionc_csg::{Interval, IntervalVector, Point, Programme, Sheet, Sign, TriangleId, Vector};

use super::{Prover, System};

/// How many triangles may be taken into account for one piece.
const MAX_RIVALS: usize = 6;
/// A rival is widened by this part of the tolerance, so that no case slips between two of them.
const WIDENING: f64 = 0.4;

/// The assumption that a point is off a sheet on one side, with a certain feature nearest.
#[derive(Clone, Copy)]
pub(super) struct Nearest<'a> {
    pub sheet: &'a Sheet,
    pub side: Sign,
    /// A point of the feature, and its pseudo-normal.
    pub plane: (Point, Vector),
}

impl Prover<'_> {
    /// Like [`solve`](Self::solve), but rules out solutions with the wrong side of a sheet.
    pub(super) fn solve_among_rivals(
        &self,
        system: &mut System,
        rivals: &mut Vec<(usize, TriangleId)>,
    ) -> Option<Point> {
        let point = self.solve(system)?;
        if rivals.len() == MAX_RIVALS || self.is_spent() {
            return Some(point);
        }
        self.spend(2 * system.assumed.len());
        let rival = system.assumed.iter().enumerate().find_map(|(index, nearest)| {
            let is_wrong = nearest.sheet.sign(&point, self.stage.tolerance / 4.0) != nearest.side;
            let rival = is_wrong.then(|| (index, nearest.sheet.nearest(&point).0.triangle()))?;
            (!rivals.contains(&rival)).then_some(rival)
        });
        let Some(rival @ (index, triangle)) = rival else { return Some(point) };
        let cases = Cases::new(system.assumed[index], triangle, self.stage.tolerance);
        let mark = system.programme.mark();
        rivals.push(rival);
        let found = (0..Cases::COUNT).find_map(|case| {
            cases.require(case, &mut system.programme);
            let found = self.solve_among_rivals(system, rivals);
            system.programme.rewind(mark);
            found
        });
        rivals.pop();
        found
    }
}

/// A point that is no nearer to a triangle than to the assumed feature, and further than the
/// tolerance from both, is beyond a side of the widened triangle, or well above or below it.
struct Cases<'a> {
    nearest: Nearest<'a>,
    corners: [Point; 3],
    normal: IntervalVector,
    /// Moving each side out by this moves no corner further than the [`WIDENING`].
    widening: f64,
    tolerance: f64,
}

impl<'a> Cases<'a> {
    const COUNT: usize = 5;

    fn new(nearest: Nearest<'a>, triangle: TriangleId, tolerance: f64) -> Self {
        let corners @ [a, b, c] = nearest.sheet.corners(triangle);
        let area = IntervalVector::between(&a, &b).cross(IntervalVector::between(&a, &c));
        let longest = (b - a).norm().max((c - b).norm()).max((a - c).norm());
        // At most the sine of half of any angle.
        let sharpness = (area.norm().low / (2.0 * longest * longest)).max(0.0);
        Self {
            nearest,
            corners,
            normal: unit(area),
            widening: WIDENING * tolerance * sharpness,
            tolerance,
        }
    }

    fn require(&self, case: usize, programme: &mut Programme) {
        let Self { corners, normal, tolerance, .. } = *self;
        if case < 3 {
            let outward = unit(
                IntervalVector::between(&corners[case], &corners[(case + 1) % 3]).cross(normal),
            );
            return programme.require_beyond(&corners[case], outward, self.widening, 1.0);
        }
        // Over the widened triangle, the height is at least the distance less the widening. That
        // distance is at least the tolerance, and at least the height over the feature's plane.
        // What is given away beyond that is for the rounding in the distances that decide sides.
        let upward = normal * if case == 3 { 1.0 } else { -1.0 };
        programme.require_beyond(&corners[0], upward, WIDENING * tolerance, 1.0);
        let (origin, away) = self.nearest.plane;
        let away = IntervalVector::from(away) * (0.999 * self.nearest.side.factor());
        let centre = programme.centre();
        let offset = upward.dot(IntervalVector::between(&corners[0], &centre))
            - away.dot(IntervalVector::between(&origin, &centre));
        programme.require(upward - away, offset + (1.0 - WIDENING) * tolerance, 1.0);
    }
}

fn unit(vector: IntervalVector) -> IntervalVector {
    vector * (Interval::from(1.0) / vector.norm())
}
