//! Splits a constraint on a terrain into convex pieces: the upright prisms over its triangles.
//!
//! Within a prism, the band of distances becomes a band of heights above the triangle's plane.
//! Heights are those of the point after its shift onto the terrain's footprint; see `footing`.

use regionc_math::{Bounds, Interval, IntervalVector, Point, Vector};
use regionc_sheet::{Sheet, Terrain, TriangleId};
use regionc_simplex::LinearProgramme;

use super::{Band, Prover};

/// With more triangles than this, a box is better split: that sheds sheets, and spreads the work.
const MAX_TRIANGLES: usize = 512;
/// If a terrain's uprightness is below this, each prism uses that of the triangles near it instead.
const GENTLE: f64 = 0.7;

/// A constraint on a terrain, for points that are within `shift` of being over it.
#[derive(Clone, Copy)]
pub(super) struct OverTerrain<'a> {
    pub sheet: &'a Sheet,
    pub terrain: &'a Terrain,
    pub band: Band,
    pub shift: f64,
}

/// The points over one triangle that meet the constraint.
#[derive(Clone, Copy)]
pub(super) struct Prism<'a> {
    terrain: &'a Terrain,
    corners: [Point; 3],
    /// The gradient of the height above the triangle's plane.
    gradient: IntervalVector,
    /// The heights that the constraint allows.
    heights: Band,
    shift: f64,
    /// A box round the points.
    pub bounds: Bounds,
}

impl<'a> OverTerrain<'a> {
    /// A box round the points of `bounds` that can meet the constraint over the part of the sheet
    /// within `part`.
    fn shadow(&self, part: &Bounds, bounds: &Bounds, tolerance: f64) -> Bounds {
        let Self { terrain, band, .. } = self;
        let margin = 4.0 * tolerance / terrain.uprightness;
        let (floor, roof) =
            if terrain.up > 0.0 { (band.least, band.most) } else { (band.most, band.least) };
        let mut shadow = part.padded(2.0 * self.shift);
        let axis = terrain.axis;
        shadow.min[axis] = floor.map_or(f64::MIN, |_| part.min[axis] - margin);
        shadow.max[axis] = roof.map_or(f64::MAX, |_| part.max[axis] + margin);
        shadow.intersection(bounds)
    }

    /// The triangles over which some point of the box may meet the constraint.
    fn triangles(&self, bounds: &Bounds, tolerance: f64) -> impl Iterator<Item = TriangleId> {
        self.sheet.passing(move |part| !self.shadow(part, bounds, tolerance).is_empty())
    }

    /// Whether the terrain is wholly on the wrong side of a box for the constraint to be met there.
    pub(super) fn is_out_of_reach(&self, bounds: &Bounds, tolerance: f64) -> bool {
        self.triangles(bounds, tolerance).next().is_none()
    }

    fn prism(&self, triangle: TriangleId, bounds: &Bounds, tolerance: f64) -> Prism<'a> {
        let Self { sheet, terrain, shift, .. } = *self;
        let corners @ [a, b, c] = sheet.corners(triangle);
        let area = IntervalVector::between(&a, &b).cross(IntervalVector::between(&a, &c));
        let gradient = area * (Interval::from(terrain.up) / area.0[terrain.axis]);
        // Heights are at least distances, and at most distances over the uprightness on the way.
        let uprightness = || {
            if terrain.uprightness >= GENTLE {
                return terrain.uprightness;
            }
            let around = Bounds::around(corners).padded(4.0 * tolerance / terrain.uprightness);
            sheet
                .near(around)
                .map(|other| sheet.normal(other)[terrain.axis].abs())
                .fold(1.0, f64::min)
        };
        let heights = self.band.map_limits(|limit, inward| {
            let distance = limit - inward * shift;
            if distance * inward > 0.0 { distance } else { distance / uprightness() }
        });
        let bounds = self.shadow(&Bounds::around(corners), bounds, tolerance);
        Prism { terrain, corners, gradient, heights, shift, bounds }
    }
}

impl Prover<'_> {
    /// The prisms that may hold points of the box which are also in the prism `within`. Returns
    /// `None` if there are too many.
    pub(super) fn prisms<'a>(
        &self,
        over: &OverTerrain<'a>,
        bounds: &Bounds,
        within: Option<&Prism>,
    ) -> Option<impl Iterator<Item = Prism<'a>>> {
        let terrain = over.terrain;
        let tolerance = self.context.tolerance;
        let triangles: Vec<_> = over.triangles(bounds, tolerance).take(MAX_TRIANGLES + 1).collect();
        self.spend(1 + triangles.len() / 16);
        let within = within.filter(|other| other.terrain.axis == terrain.axis);
        // Triangles that only touch in plan share no point that other pairs do not have too.
        let overlaps = move |&triangle: &TriangleId| {
            let corners = over.sheet.corners(triangle);
            within.is_none_or(|other| {
                !other.terrain.is_beside(&other.corners, &corners)
                    && !terrain.is_beside(&corners, &other.corners)
            })
        };
        (triangles.len() <= MAX_TRIANGLES).then(|| {
            let prisms = triangles.into_iter().filter(overlaps);
            let prisms = prisms.map(move |triangle| over.prism(triangle, bounds, tolerance));
            prisms.inspect(|_| self.spend(1)).filter(move |prism| {
                within.is_none_or(|other| !prism.misses(other) && !other.misses(prism))
            })
        })
    }
}

impl Prism<'_> {
    /// Whether it is proved that the two prisms allow no common height anywhere over the other's
    /// triangle.
    fn misses(&self, other: &Self) -> bool {
        let is_opposed = self.terrain.up != other.terrain.up;
        let Band { least, most, .. } = other.heights;
        let (least, most) =
            if is_opposed { (most.map(|x| -x), least.map(|x| -x)) } else { (least, most) };
        let gaps = other
            .corners
            .map(|corner| self.gradient.dot(IntervalVector::between(&self.corners[0], &corner)));
        let is_under =
            |(limit, most): (f64, f64)| gaps.iter().all(|&gap| (gap + most).high < limit);
        let is_over =
            |(limit, least): (f64, f64)| gaps.iter().all(|&gap| (gap + least).low > limit);
        self.heights.least.zip(most).is_some_and(is_under)
            || self.heights.most.zip(least).is_some_and(is_over)
    }

    /// Adds the prism's conditions, loosened so that they hold for the point before its shift.
    pub(super) fn require(&self, programme: &mut LinearProgramme) {
        let upward = Vector::ith(self.terrain.axis, self.terrain.up);
        for side in 0..3 {
            let (from, to) = (self.corners[side], self.corners[(side + 1) % 3]);
            let inward = IntervalVector::from(upward).cross(IntervalVector::between(&from, &to))
                * upward.cross(&(to - from)).norm().recip();
            programme.require_beyond(&from, inward, -self.shift, 0.0);
        }
        let rise = (self.gradient - upward.into()).norm().high * self.shift;
        let heights = self.heights.map_limits(|limit, inward| limit - inward * rise);
        heights.apply(programme, &self.corners[0], self.gradient, 0.0);
    }
}
