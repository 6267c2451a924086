//! Which side of a sheet a point is on.

use regionc_math::{Bounds, Point, Sign, Vector};

use crate::triangle::{Part, step_from};
use crate::{Columns, Feature, Sheet, TriangleId};

impl Sheet {
    /// The nearest feature, and the step from it to `point`.
    pub fn nearest(&self, point: &Point) -> (Feature, Vector) {
        let squared = |index: usize| self.step_to(TriangleId(index as u32), point).norm_squared();
        let nearest = self.tree.nearest(point, f64::INFINITY, squared);
        let triangle = TriangleId(nearest.map_or(0, |(index, _)| index as u32));
        let (step, part) = self.step_from(triangle, point);
        let feature = match part {
            Part::Corner(corner) => Feature::Node(triangle, corner),
            Part::Side(side) => Feature::Edge(triangle, side),
            Part::Inside => Feature::Face(triangle),
        };
        (feature, step)
    }

    #[inline]
    pub(crate) fn step_from(&self, triangle: TriangleId, point: &Point) -> (Vector, Part) {
        step_from(&self.corners(triangle), &self.normal(triangle), point)
    }

    /// The step to `point` from the nearest point of a triangle.
    #[inline]
    pub fn step_to(&self, triangle: TriangleId, point: &Point) -> Vector {
        let (step, _) = self.step_from(triangle, point);
        step
    }

    /// The distance from `point` to a triangle.
    pub fn distance_to(&self, triangle: TriangleId, point: &Point) -> f64 {
        self.step_to(triangle, point).norm()
    }

    /// The signed distance and its gradient. A point beyond the rim, in the plane of the sheet
    /// there, counts as above.
    pub fn measure(&self, point: &Point) -> (f64, Vector) {
        let (feature, step) = self.nearest(point);
        let (origin, normal) = self.pseudo_plane(feature);
        let distance = step.norm();
        let rounding = 8.0 * f64::EPSILON * (point - origin).amax();
        let side = match self.side_by_winding(point) {
            Some(side) => side.factor(),
            None if normal.dot(&(point - origin)) < -rounding => -1.0,
            None => 1.0,
        };
        let gradient = if distance > 1e6 * rounding { step * (side / distance) } else { normal };
        (side * distance, gradient)
    }

    /// The side that `point` is on.
    pub fn sign(&self, point: &Point, tolerance: f64) -> Sign {
        if let Some(side) = self.side_by_winding(point) {
            let mut near = self.near(Bounds::at(*point).padded(2.0 * tolerance));
            let is_on = near.any(|triangle| self.distance_to(triangle, point) <= tolerance);
            return if is_on { Sign::On } else { side };
        }
        match self.height_above(point, tolerance) {
            Some(height) => Sign::of(height, 0.0),
            None => {
                let (distance, _) = self.measure(point);
                Sign::of(distance, tolerance)
            }
        }
    }

    /// The side of a closed sheet, with no regard to the tolerance.
    pub(crate) fn side_by_winding(&self, point: &Point) -> Option<Sign> {
        let enclosed = self.enclosed?;
        let is_wound = f64::from(self.winding(point, |_| true)) * enclosed.factor() < 0.0;
        Some(if is_wound { enclosed } else { -enclosed })
    }

    /// The height above a terrain, if that shows the point to be clearly off it.
    fn height_above(&self, point: &Point, tolerance: f64) -> Option<f64> {
        let place = Bounds::at(*point);
        let terrain = self.terrain.as_ref().filter(|terrain| terrain.covers(&place))?;
        let is_over = |&triangle: &TriangleId| {
            let [a, b, c] = &self.corners(triangle);
            [(a, b), (b, c), (c, a)]
                .into_iter()
                .all(|(from, to)| terrain.turn(from, to, point) >= 0.0)
        };
        let columns = self.columns.get_or_init(|| Columns::new(self, terrain.axis));
        let triangle = match columns.as_ref().and_then(|columns| columns.at(point)) {
            Some(candidates) => candidates.iter().copied().find(is_over),
            None => self.near(terrain.column(&place)).find(is_over),
        }?;
        let height = self.normal(triangle).dot(&(point - self.corners(triangle)[0]));
        (height.abs() * terrain.uprightness > 4.0 * tolerance).then_some(height)
    }
}
