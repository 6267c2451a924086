//! Constraints on sheets. Space falls into convex pieces, in each of which one plane of the sheet
//! decides the side; the constraints are refuted if they are in every combination of pieces.

use regionc_math::{Bounds, Interval, IntervalVector, Plane, Point, Sign, Vector};
use regionc_sheet::{Feature, Sheet, TriangleId};
use regionc_simplex::{Conditions, LinearProgramme};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::cells::require;
use super::quadric::affine_upper_bound;
use super::terrain::{OverTerrain, Prism};
use super::{Band, OffSheet, Prover, System};

/// With more triangles than this to go by, a box is better split than analysed.
const MAX_TRIANGLES: usize = 48;
/// Likewise if they are all smaller than the box, so that splitting will shed them.
const MAX_FINE_TRIANGLES: usize = 16;

/// A constraint on a sheet, by the kind of pieces that it is taken in.
enum OnSheet<'a> {
    Prisms(OverTerrain<'a>),
    Cases(Vec<Case<'a>>),
}

/// One way to meet a constraint.
struct Case<'a> {
    /// What holds where a certain feature is the nearest.
    conditions: Conditions,
    /// If the point is off the sheet.
    off_sheet: Option<OffSheet<'a>>,
}

impl Prover<'_> {
    pub(super) fn solve_with_sheets<'a>(
        &self,
        system: &mut System<'a>,
        bounds: &Bounds,
        sheets: &mut [(&'a Sheet, Band)],
        planes: &[(&Plane, Band)],
    ) -> Option<Point> {
        // Those that are to be touched have the fewest pieces.
        sheets.sort_by_key(|(_, band)| !band.is_narrow());
        // Terrains along one axis must agree on the shift.
        let axis_of = |sheet: &Sheet| sheet.terrain().map(|terrain| terrain.axis);
        let shifts = [0, 1, 2].map(|axis| {
            let alike = sheets.iter().map(|own| own.0).filter(|own| axis_of(own) == Some(axis));
            self.shift_onto(alike, bounds, planes)
        });
        let mut pieces = SmallVec::<[_; 4]>::new();
        for &(sheet, band) in &*sheets {
            let over = sheet.terrain().and_then(|terrain| {
                let shift = shifts[terrain.axis].or(terrain.covers(bounds).then_some(0.0))?;
                Some(OnSheet::Prisms(OverTerrain { sheet, terrain, band, shift }))
            });
            match over.or_else(|| {
                self.cases(&mut system.programme, bounds, sheet, band).map(OnSheet::Cases)
            }) {
                Some(OnSheet::Cases(cases)) if cases.is_empty() => return None,
                split => pieces.extend(split),
            }
        }
        let pieces: SmallVec<[_; 4]> = pieces.iter().collect();
        // Two sheets in the wrong order are the usual contradiction, and far quicker to find alone.
        for second in (1..pieces.len()).filter(|_| pieces.len() > 2) {
            for first in 0..second {
                self.descend(system, bounds, &[pieces[first], pieces[second]], None)?;
            }
        }
        self.descend(system, bounds, &pieces, None)
    }

    /// A sheet with too many pieces is left out, which only makes a contradiction harder to find.
    fn descend<'a>(
        &self,
        system: &mut System<'a>,
        bounds: &Bounds,
        sheets: &[&OnSheet<'a>],
        within: Option<&Prism>,
    ) -> Option<Point> {
        let Some((first, later)) = sheets.split_first() else {
            return self.solve_among_cells(system, bounds);
        };
        if self.is_out_of_budget() {
            return Some(bounds.centre());
        }
        let (mark, depth) = (system.programme.mark(), system.off_sheets.len());
        match first {
            OnSheet::Cases(cases) => cases.iter().find_map(|case| {
                system.programme.restore(&case.conditions);
                system.off_sheets.extend(case.off_sheet.clone());
                let is_open = later.is_empty() || self.solve(system).is_some();
                let found =
                    if is_open { self.descend(system, bounds, later, within) } else { None };
                system.off_sheets.truncate(depth);
                system.programme.rewind(mark);
                found
            }),
            OnSheet::Prisms(over) => {
                let Some(mut prisms) = self.prisms(over, bounds, within) else {
                    return self.descend(system, bounds, later, within);
                };
                prisms.find_map(|prism| {
                    // Most often nothing of the next sheet is near, which takes no rows to see.
                    if let Some(OnSheet::Prisms(next)) = later.first()
                        && next.is_out_of_reach(&prism.bounds, self.context.tolerance)
                    {
                        return None;
                    }
                    prism.require(&mut system.programme);
                    let found = self.descend(system, &prism.bounds, later, Some(&prism));
                    system.programme.rewind(mark);
                    found
                })
            }
        }
    }

    /// The cases that are not refuted by themselves. `None` if the sheet is to be left out.
    fn cases<'a>(
        &self,
        programme: &mut LinearProgramme,
        bounds: &Bounds,
        sheet: &'a Sheet,
        band: Band,
    ) -> Option<Vec<Case<'a>>> {
        let tolerance = self.context.tolerance;
        let few = |triangles: &mut dyn Iterator<Item = TriangleId>| {
            let triangles: Vec<_> = triangles.take(MAX_TRIANGLES + 1).collect();
            self.spend(2 + triangles.len() / 4);
            (triangles.len() <= MAX_TRIANGLES).then_some(triangles)
        };
        let triangles = few(&mut sheet.entering(bounds.padded(2.0 * tolerance)))?;
        let is_fine = |&triangle: &TriangleId| {
            Bounds::around(sheet.corners(triangle)).size().max() < bounds.size().max()
        };
        if triangles.len() > MAX_FINE_TRIANGLES && triangles.iter().all(is_fine) {
            return None;
        }
        let mut touching = |band: Band| -> Vec<_> {
            let faces = triangles.iter().map(|&triangle| Feature::Face(triangle));
            let faces = faces.filter_map(|face| self.nearest(programme, sheet, face, band, None));
            faces.map(|conditions| Case { conditions, off_sheet: None }).collect()
        };
        if band.is_narrow() {
            return Some(touching(band));
        }
        // A side together with the sheet is that side, or else the sheet.
        let (limit, inward) = band.limits().next()?;
        let side = Sign::of(inward, 0.0);
        let on = (limit * inward < 0.0)
            .then(|| touching(Band::new(Sign::On.into(), tolerance, tolerance)));
        self.spend(16);
        let is_two_sided = sheet.is_two_sided_in(bounds);
        let off = if is_two_sided {
            vec![Conditions::default()]
        } else {
            let features = features(sheet, &few(&mut sheet.candidates(bounds))?);
            let (band, nearest_triangle) = (
                Band::new(side.into(), tolerance, 0.0),
                NearestTriangle::new(programme, sheet, bounds),
            );
            let nearest =
                |feature| self.nearest(programme, sheet, feature, band, Some(&nearest_triangle));
            features.into_iter().filter_map(nearest).collect()
        };
        let off_sheet = Some(OffSheet { sheet, side, triangles, is_two_sided });
        let off =
            off.into_iter().map(|conditions| Case { conditions, off_sheet: off_sheet.clone() });
        Some(off.chain(on.into_iter().flatten()).collect())
    }

    /// What holds where a feature is the nearest and the constraint is met, unless that is refuted. For
    /// a narrow band, the point is near that face instead.
    fn nearest(
        &self,
        programme: &mut LinearProgramme,
        sheet: &Sheet,
        feature: Feature,
        band: Band,
        nearest_triangle: Option<&NearestTriangle>,
    ) -> Option<Conditions> {
        self.spend(1);
        // Rounding may pick another feature as the nearest, but a face that is touched is touched.
        let rounding = if band.is_narrow() { 0.0 } else { self.context.rounding };
        let mark = programme.mark();
        let (origin, normal) = sheet.pseudo_plane(feature);
        for (limit, inward) in band.limits() {
            let factor =
                if limit * inward > 0.0 { squareness(sheet, feature, &normal) } else { 1.0 };
            require(
                programme,
                &Plane { origin, normal },
                inward,
                inward * limit * factor - rounding,
                band.weight,
            );
        }
        let overhang = band.most.filter(|_| band.is_narrow()).unwrap_or(0.0);
        for (origin, inward) in sheet.cell(feature) {
            let wall = Plane { origin, normal: inward.normalize() };
            require(programme, &wall, 1.0, -1.01 * (overhang + rounding), 0.0);
        }
        if let Some(nearest_triangle) = nearest_triangle {
            nearest_triangle.require_nearer(programme, sheet, feature.triangle());
        }
        let conditions = programme.solve().map(|_| programme.since(mark));
        programme.rewind(mark);
        conditions
    }
}

/// The triangle that is nearest to the middle of a box, and a linear bound on the distance to it.
struct NearestTriangle {
    corners: [Point; 3],
    middle: Point,
    slope: Vector,
    /// At the centre of the programme.
    height: Interval,
    /// Far more than the rounding in the distances.
    noise: f64,
}

impl NearestTriangle {
    fn new(programme: &LinearProgramme, sheet: &Sheet, bounds: &Bounds) -> Self {
        let (middle, triangle) = (bounds.centre(), sheet.nearest(&bounds.centre()).0.triangle());
        let (slope, height) = affine_upper_bound(programme, bounds, |corner| {
            sheet.distance_to(triangle, corner).into()
        });
        let noise =
            1e-9 * bounds.size().max() + 1e-13 * (sheet.bounds().size().max() + height.magnitude());
        Self { corners: sheet.corners(triangle), middle, slope, height, noise }
    }

    /// That another triangle is no further away. The distance to it is at least that to the plane
    /// which faces the middle of the box and has the triangle behind it.
    fn require_nearer(&self, programme: &mut LinearProgramme, sheet: &Sheet, triangle: TriangleId) {
        let corners = sheet.corners(triangle);
        let step = sheet.step_to(triangle, &self.middle).try_normalize(0.0);
        let Some(inward) =
            step.filter(|_| corners.iter().all(|corner| !self.corners.contains(corner)))
        else {
            return;
        };
        let heights = corners
            .map(|corner| IntervalVector::between(&corner, &programme.centre()).dot(inward).low);
        let least = heights.into_iter().fold(f64::MAX, f64::min);
        programme.require(
            IntervalVector::from(self.slope) - inward.into(),
            self.height + self.noise - least,
            1.0,
        );
    }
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
