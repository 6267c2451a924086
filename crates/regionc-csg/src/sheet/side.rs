//! Which side of a sheet a point or a box is on.

use super::triangle::{Part, step_from};
use super::{Columns, Feature, Sheet, TriangleId};
use crate::{Bounds, Point, Sign, Signs, Vector};

impl Sheet {
    /// The nearest feature, and the step from it to `point`.
    pub fn nearest(&self, point: &Point) -> (Feature, Vector) {
        let squared =
            |index: usize| self.step_from(TriangleId(index as u32), point).0.norm_squared();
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
    fn step_from(&self, triangle: TriangleId, point: &Point) -> (Vector, Part) {
        step_from(&self.corners(triangle), &self.normal(triangle), point)
    }

    /// The signed distance and its gradient. Beyond the rim, in the sheet's own plane, is above.
    pub(crate) fn measure(&self, point: &Point) -> (f64, Vector) {
        let (feature, step) = self.nearest(point);
        let (origin, normal) = self.pseudo_plane(feature);
        let height = normal.dot(&(point - origin));
        let distance = step.norm();
        let rounding = 8.0 * f64::EPSILON * (point - origin).amax();
        let side = if height < -rounding { -1.0 } else { 1.0 };
        let gradient = if distance > 1e6 * rounding { step * (side / distance) } else { normal };
        (side * distance, gradient)
    }

    /// The side that `point` is on.
    pub fn sign(&self, point: &Point, tolerance: f64) -> Sign {
        match self.height_above(point, tolerance) {
            Some(height) => Sign::of(height, 0.0),
            None => Sign::of(self.measure(point).0, tolerance),
        }
    }

    /// The height above a terrain, if that shows the point to be clearly off it.
    fn height_above(&self, point: &Point, tolerance: f64) -> Option<f64> {
        let place = Bounds::at(*point);
        let terrain = self.terrain.as_ref().filter(|terrain| terrain.covers(&place, 0.0))?;
        let is_over = |&triangle: &TriangleId| {
            let [a, b, c] = &self.corners(triangle);
            [(a, b), (b, c), (c, a)]
                .into_iter()
                .all(|(from, to)| terrain.turn(from, to, point) >= 0.0)
        };
        let columns = self.columns.get_or_init(|| Columns::new(self, terrain.axis));
        let triangle = match columns.as_ref().and_then(|columns| columns.at(point)) {
            Some(candidates) => candidates.iter().copied().find(is_over),
            None => self.near(terrain.column(&place, &self.bounds)).find(is_over),
        }?;
        let height = self.normal(triangle).dot(&(point - self.corners(triangle)[0]));
        (height.abs() * terrain.uprightness > 4.0 * tolerance).then_some(height)
    }

    pub(crate) fn signs_over(&self, bounds: &Bounds, tolerance: f64) -> Signs {
        let padded = bounds.padded(2.0 * tolerance);
        if self.near(padded).any(|triangle| self.side_of_plane(triangle, &padded).is_none()) {
            return Signs::ANY;
        }
        // No triangle is in the box, so the side can change only in the shadow of the rim.
        let centre = bounds.centre();
        if self.is_two_sided_in(bounds, 0.0) {
            return self.sign(&centre, tolerance).into();
        }
        let mut sides =
            self.candidates(&padded).map(|triangle| self.side_of_plane(triangle, &padded));
        match sides.next().flatten() {
            Some(first) if sides.all(|side| side == Some(first)) => first.into(),
            _ => Signs::OFF,
        }
    }

    /// Whether, within the box, the side changes only by passing through a triangle.
    pub fn is_two_sided_in(&self, bounds: &Bounds, slack: f64) -> bool {
        if self.terrain.as_ref().is_some_and(|terrain| terrain.covers(bounds, slack)) {
            return true;
        }
        let rim_is_never_nearest = || {
            let centre = bounds.centre();
            let limit = self.candidate_radius(bounds);
            let to_edge = |index: usize| {
                let [from, to] = self.rim[index];
                let along = ((centre - from).dot(&(to - from)) / (to - from).norm_squared())
                    .clamp(0.0, 1.0);
                ((centre - from) - (to - from) * along).norm_squared()
            };
            self.rim_tree.nearest(&centre, limit, to_edge).is_none()
        };
        (self.rim.is_empty() || rim_is_never_nearest())
            && (self.terrain.is_some() || !self.is_tangled())
    }

    /// The side that lies wholly within the sheet, if that is closed and not tangled.
    pub fn enclosed_side(&self) -> Option<Sign> {
        let far = self.bounds.padded(self.bounds.size().max()).max;
        (self.rim.is_empty() && !self.is_tangled()).then(|| -self.sign(&far, 0.0))
    }

    /// Includes every triangle that is nearest to some point of the box.
    pub fn candidates(&self, bounds: &Bounds) -> impl Iterator<Item = TriangleId> {
        let centre = bounds.centre();
        let limit = self.candidate_radius(bounds);
        self.passing(move |node| (node.clamp(&centre) - centre).norm() <= limit)
            .filter(move |&triangle| self.step_from(triangle, &centre).0.norm() <= limit)
    }

    /// The nearest point of the sheet, for any point of the box, is this near to its centre.
    fn candidate_radius(&self, bounds: &Bounds) -> f64 {
        let radius = self.nearest(&bounds.centre()).1.norm() + 2.0 * bounds.reach().norm();
        radius * (1.0 + 1e-6) + 64.0 * f64::EPSILON * self.bounds.size().max()
    }

    /// The side of a triangle's plane that the whole box is on, if there is one.
    pub fn side_of_plane(&self, triangle: TriangleId, bounds: &Bounds) -> Option<Sign> {
        let [a, b, c] = self.corners(triangle);
        let (u, v) = (b - a, c - a);
        let normal = u.cross(&v);
        let offset = bounds.centre() - a;
        let reach = bounds.reach();
        let rounding = 16.0 * f64::EPSILON * u.norm() * v.norm() * (offset.norm() + reach.norm());
        let sign = Sign::of(normal.dot(&offset), normal.abs().dot(&reach) + rounding);
        (sign != Sign::On).then_some(sign)
    }
}
