//! Demands on sheets. Space falls into convex pieces, in each of which one plane of the sheet
//! decides the side; the demands are refuted if they are in every combination of pieces.

use regionc_csg::{
    Bounds, Feature, Interval, IntervalVector, Point, Programme, Sheet, Terrain, TriangleId, Vector,
};
use rustc_hash::FxHashSet;

use super::{Band, Nearest, Prover, System};

/// With more triangles than this that may be nearest, a box is better split than analysed.
const MAX_CANDIDATES: usize = 48;

/// A demand on a sheet.
type OnSheet<'a> = (&'a Sheet, Band);

/// The corners of a terrain's triangle that the point is over, and that terrain.
type Footprint<'a> = (&'a Terrain, [Point; 3]);

impl Prover<'_> {
    pub(super) fn among_pieces<'a>(
        &self,
        system: &mut System<'a>,
        bounds: &Bounds,
        sheets: &[OnSheet<'a>],
    ) -> Option<Point> {
        // Two sheets in the wrong order are the usual contradiction, and far quicker to find alone.
        if let [earlier @ .., last] = sheets
            && earlier.len() > 1
        {
            for other in earlier.iter().rev() {
                self.descend(system, bounds, &[*other, *last], None)?;
            }
        }
        self.descend(system, bounds, sheets, None)
    }

    fn descend<'a>(
        &self,
        system: &mut System<'a>,
        bounds: &Bounds,
        sheets: &[OnSheet<'a>],
        over: Option<Footprint>,
    ) -> Option<Point> {
        let Some((&(sheet, band), later)) = sheets.split_first() else {
            return self.solve_among_rivals(system, 0);
        };
        if self.is_spent() {
            return Some(bounds.centre());
        }
        let slack = 4.0 * self.stage.rounding;
        if let Some(terrain) = sheet.terrain().filter(|terrain| terrain.covers(bounds, slack)) {
            return self.over_terrain(system, bounds, (sheet, band), terrain, later, over);
        }
        let tolerance = self.stage.tolerance;
        let is_on = band.least.is_some() && band.most.is_some();
        let triangles: Vec<_> = if is_on {
            sheet.near(bounds.padded(2.0 * tolerance)).take(MAX_CANDIDATES + 1).collect()
        } else {
            sheet.candidates(bounds).take(MAX_CANDIDATES + 1).collect()
        };
        self.spend(triangles.len());
        if triangles.len() > MAX_CANDIDATES {
            return self.descend(system, bounds, later, over);
        }
        let features = if is_on {
            triangles.into_iter().map(Feature::Face).collect()
        } else {
            features(sheet, &triangles)
        };
        let side = band.strict_side();
        let mark = system.programme.mark();
        let depth = system.assumed.len();
        features.into_iter().find_map(|feature| {
            let overhang = if is_on { band.most.unwrap_or(0.0) } else { 0.0 };
            require_nearest(&mut system.programme, sheet, feature, overhang + self.stage.rounding);
            let (origin, normal) = sheet.pseudo_plane(feature);
            let band = band.map_limits(|limit, inward| {
                let factor =
                    if limit * inward > 0.0 { squareness(sheet, feature, &normal) } else { 1.0 };
                limit * factor - inward * self.stage.rounding
            });
            band.apply(&mut system.programme, &origin, normal.into(), 0.0);
            if let Some(side) = side {
                system.assumed.push(Nearest { sheet, side, plane: (origin, normal) });
            }
            let is_open = later.is_empty() || self.solve(system).is_some();
            let found = if is_open { self.descend(system, bounds, later, over) } else { None };
            system.assumed.truncate(depth);
            system.programme.rewind(mark);
            found
        })
    }

    /// The pieces of a terrain are the upright prisms over its triangles.
    fn over_terrain<'a>(
        &self,
        system: &mut System<'a>,
        bounds: &Bounds,
        (sheet, band): OnSheet,
        terrain: &Terrain,
        later: &[OnSheet<'a>],
        over: Option<Footprint>,
    ) -> Option<Point> {
        // Heights are at least distances, and at most distances over the uprightness. A point just
        // beyond the rim counts as the one over it.
        let slack = if terrain.covers(bounds, 0.0) { 0.0 } else { 4.0 * self.stage.rounding };
        let band = band.map_limits(|limit, inward| {
            let height = if limit * inward > 0.0 { limit } else { limit / terrain.uprightness };
            height - inward * slack / terrain.uprightness
        });
        let axis = terrain.axis;
        let margin = 4.0 * self.stage.tolerance / terrain.uprightness;
        let (floored, roofed) =
            if terrain.up > 0.0 { (band.least, band.most) } else { (band.most, band.least) };
        // The box round the points that a part of the sheet within `part` could decide for.
        let shadow = |part: &Bounds| {
            let mut shadow = part.padded(slack);
            shadow.min[axis] = if floored.is_some() { part.min[axis] - margin } else { f64::MIN };
            shadow.max[axis] = if roofed.is_some() { part.max[axis] + margin } else { f64::MAX };
            shadow.intersection(bounds)
        };

        let mark = system.programme.mark();
        sheet.passing(|part| !shadow(part).is_empty()).find_map(|triangle| {
            let corners = sheet.corners(triangle);
            if over.is_some_and(|other| {
                other.0.axis == axis
                    && (is_beside((terrain, corners), other)
                        || is_beside(other, (terrain, corners)))
            }) {
                return None;
            }
            self.spend(1);
            let inside = shadow(&Bounds::around(corners));
            // Most often nothing of the next sheet is near, which takes no rows to see.
            if later.first().is_some_and(|&next| self.is_out_of_reach(next, &inside)) {
                return None;
            }
            let upward = Vector::ith(axis, terrain.up);
            for side in 0..3 {
                let (from, to) = (corners[side], corners[(side + 1) % 3]);
                let inward = IntervalVector::from(upward)
                    .cross(IntervalVector::between(&from, &to))
                    * upward.cross(&(to - from)).norm().recip();
                system.programme.require_beyond(
                    &from,
                    inward,
                    if sheet.neighbour(triangle, side).is_some() { 0.0 } else { -2.0 * slack },
                    0.0,
                );
            }
            let area = IntervalVector::between(&corners[0], &corners[1])
                .cross(IntervalVector::between(&corners[0], &corners[2]));
            let normal = area * (Interval::from(terrain.up) / area.0[axis]);
            band.apply(&mut system.programme, &corners[0], normal, 0.0);
            let found = self.descend(system, &inside, later, Some((terrain, corners)));
            system.programme.rewind(mark);
            found
        })
    }

    /// Whether a terrain is wholly on the wrong side of a box for the demand to be met there.
    fn is_out_of_reach(&self, (sheet, band): OnSheet, bounds: &Bounds) -> bool {
        let Some(terrain) = sheet.terrain().filter(|terrain| terrain.covers(bounds, 0.0)) else {
            return false;
        };
        let axis = terrain.axis;
        let mut reach = bounds.padded(4.0 * self.stage.tolerance / terrain.uprightness);
        let (floored, roofed) =
            if terrain.up > 0.0 { (band.least, band.most) } else { (band.most, band.least) };
        if roofed.is_none() {
            reach.min[axis] = f64::MIN;
        }
        if floored.is_none() {
            reach.max[axis] = f64::MAX;
        }
        sheet.near(reach).next().is_none()
    }
}

/// Exactly: whether, in plan, a side of the first triangle has all of the second on or beyond it.
/// Such a pair shares only points that other pairs have too.
fn is_beside((terrain, corners): Footprint, (_, others): Footprint) -> bool {
    (0..3).any(|k| {
        others.iter().all(|other| terrain.turn(&corners[k], &corners[(k + 1) % 3], other) <= 0.0)
    })
}

/// The faces, edges and nodes of some triangles, each once.
fn features(sheet: &Sheet, triangles: &[TriangleId]) -> Vec<Feature> {
    let mut features: Vec<_> = triangles.iter().copied().map(Feature::Face).collect();
    let mut seen = FxHashSet::default();
    for &triangle in triangles {
        let places = sheet.corners(triangle).map(|corner| corner.map(f64::to_bits).coords.data.0);
        for k in 0..3 {
            let (from, to) = (places[k], places[(k + 1) % 3]);
            if seen.insert([from.min(to), from.max(to)]) {
                features.push(Feature::Edge(triangle, k));
            }
            if seen.insert([from, from]) {
                features.push(Feature::Node(triangle, k));
            }
        }
    }
    features
}

/// Adds conditions that hold wherever `feature` is the nearest, loosened by `slack`.
fn require_nearest(programme: &mut Programme, sheet: &Sheet, feature: Feature, slack: f64) {
    let mut require = |origin: &Point, toward: IntervalVector| {
        programme.require_beyond(
            origin,
            toward * toward.middle().norm().recip(),
            -1.01 * slack,
            0.0,
        );
    };
    let inward = |triangle: TriangleId, from: &Point, to: &Point| {
        let [a, b, c] = sheet.corners(triangle);
        IntervalVector::between(&a, &b)
            .cross(IntervalVector::between(&a, &c))
            .cross(IntervalVector::between(from, to))
    };
    match feature {
        Feature::Face(triangle) => {
            let corners = sheet.corners(triangle);
            for k in 0..3 {
                require(&corners[k], inward(triangle, &corners[k], &corners[(k + 1) % 3]))
            }
        }
        Feature::Edge(triangle, side) => {
            let corners = sheet.corners(triangle);
            let (from, to) = (corners[side], corners[(side + 1) % 3]);
            require(&from, IntervalVector::between(&from, &to));
            require(&to, IntervalVector::between(&to, &from));
            require(&from, inward(triangle, &to, &from));
            if let Some(other) = sheet.neighbour(triangle, side) {
                require(&from, inward(other, &from, &to));
            }
        }
        Feature::Node(triangle, corner) => {
            let node = sheet.corners(triangle)[corner];
            let around = sheet.fan(triangle, corner).flat_map(|(other, _)| sheet.corners(other));
            for other in around.filter(|other| *other != node) {
                require(&node, IntervalVector::between(&other, &node));
            }
        }
    }
}

/// A lower bound on height above the pseudo-plane over distance, where `feature` is nearest. Away
/// from the rim, the way from the feature lies among the normals of the triangles round it.
fn squareness(sheet: &Sheet, feature: Feature, normal: &Vector) -> f64 {
    let with = |triangle: Option<TriangleId>| {
        triangle.map_or(0.0, |triangle| sheet.normal(triangle).dot(normal).max(0.0))
    };
    0.99 * match feature {
        Feature::Face(_) => 1.0,
        Feature::Edge(triangle, side) => {
            with(Some(triangle)).min(with(sheet.neighbour(triangle, side)))
        }
        Feature::Node(triangle, corner) => {
            let around = sheet
                .fan(triangle, corner)
                .flat_map(|(other, corner)| [Some(other), sheet.neighbour(other, corner)]);
            around.map(with).fold(1.0, f64::min)
        }
    }
}
