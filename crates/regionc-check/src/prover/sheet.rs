//! Splits constraints on sheets into convex cases.
//!
//! Space falls into convex pieces, in each of which one plane of the sheet decides the side: the
//! prisms over a terrain's triangles, or the cells in which one face, edge or node is the nearest.
//! A depth-first search takes one piece from each sheet. The constraints are refuted if every
//! combination is.

use regionc_math::{Bounds, Interval, IntervalVector, Plane, Point, Sign, Vector};
use regionc_sheet::{Feature, Sheet, TriangleId};
use regionc_simplex::{Conditions, LinearProgramme};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::cells::require_side;
use super::quadric::affine_upper_bound;
use super::terrain::{OverTerrain, Prism};
use super::{Band, OffSheet, Prover, System};

/// If more triangles than this matter in a box, it is better split than analysed.
const MAX_TRIANGLES: usize = 48;
/// The same limit for triangles that are all smaller than the box, which splitting will shed.
const MAX_FINE_TRIANGLES: usize = 16;

/// A constraint on a sheet, as a union of convex pieces.
enum SheetPieces<'a> {
    /// The pieces are the prisms over the triangles of a terrain.
    Prisms(OverTerrain<'a>),
    /// The pieces are listed.
    Cases(Vec<Case<'a>>),
}

/// One case of a constraint on a sheet. Each point that meets the constraint is in some case.
struct Case<'a> {
    /// The linear conditions that hold in this case, such as where a certain feature is the
    /// nearest.
    conditions: Conditions,
    /// If the point is off the sheet, what the search among cells must still ensure.
    off_sheet: Option<OffSheet<'a>>,
}

impl Prover<'_> {
    /// Solves the system together with the constraints on `sheets`. Returns a point that may meet
    /// them, or `None` if they are refuted. `planes` are the constraints on planes, which the
    /// system has already.
    pub(super) fn solve_with_sheets<'a>(
        &self,
        system: &mut System<'a>,
        bounds: &Bounds,
        sheets: &mut [(&'a Sheet, Band)],
        planes: &[(&Plane, Band)],
    ) -> Option<Point> {
        // The sheets that the point must be on have the fewest pieces, so they come first.
        sheets.sort_by_key(|(_, band)| !band.is_narrow());
        // Terrains along one axis must agree on the shift.
        let axis_of = |sheet: &Sheet| sheet.terrain().map(|terrain| terrain.axis);
        let shifts = [0, 1, 2].map(|axis| {
            let alike =
                sheets.iter().map(|&(sheet, _)| sheet).filter(|sheet| axis_of(sheet) == Some(axis));
            self.shift_onto(alike, bounds, planes)
        });
        let mut pieces = SmallVec::<[_; 4]>::new();
        for &(sheet, band) in &*sheets {
            let over = sheet.terrain().and_then(|terrain| {
                let shift = shifts[terrain.axis].or(terrain.covers(bounds).then_some(0.0))?;
                Some(SheetPieces::Prisms(OverTerrain { sheet, terrain, band, shift }))
            });
            match over.or_else(|| {
                self.cases(&mut system.programme, bounds, sheet, band).map(SheetPieces::Cases)
            }) {
                Some(SheetPieces::Cases(cases)) if cases.is_empty() => return None,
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

    /// Tries each piece of the first sheet with each combination of pieces of the later ones.
    /// `within` is the last prism that was chosen. A sheet with too many pieces is left out, which
    /// only makes a refutation harder to find.
    fn descend<'a>(
        &self,
        system: &mut System<'a>,
        bounds: &Bounds,
        sheets: &[&SheetPieces<'a>],
        within: Option<&Prism>,
    ) -> Option<Point> {
        let Some((first, later)) = sheets.split_first() else {
            return self.solve_among_cells(system, bounds);
        };
        if self.is_out_of_budget() {
            return Some(bounds.centre());
        }
        let mark = system.programme.mark();
        let depth = system.off_sheets.len();
        match first {
            SheetPieces::Cases(cases) => cases.iter().find_map(|case| {
                system.programme.restore(&case.conditions);
                system.off_sheets.extend(case.off_sheet.clone());
                let is_open = later.is_empty() || self.solve(system).is_some();
                let solution =
                    if is_open { self.descend(system, bounds, later, within) } else { None };
                system.off_sheets.truncate(depth);
                system.programme.rewind(mark);
                solution
            }),
            SheetPieces::Prisms(over) => {
                let Some(mut prisms) = self.prisms(over, bounds, within) else {
                    return self.descend(system, bounds, later, within);
                };
                prisms.find_map(|prism| {
                    // Most often nothing of the next sheet is near, which takes no rows to see.
                    if let Some(SheetPieces::Prisms(next)) = later.first()
                        && next.is_out_of_reach(&prism.bounds, self.context.tolerance)
                    {
                        return None;
                    }
                    prism.require(&mut system.programme);
                    let solution = self.descend(system, &prism.bounds, later, Some(&prism));
                    system.programme.rewind(mark);
                    solution
                })
            }
        }
    }

    /// Lists the cases of a constraint that are not refuted by themselves. Returns `None` if there
    /// are too many triangles, so that the sheet is to be left out.
    fn cases<'a>(
        &self,
        programme: &mut LinearProgramme,
        bounds: &Bounds,
        sheet: &'a Sheet,
        band: Band,
    ) -> Option<Vec<Case<'a>>> {
        let tolerance = self.context.tolerance;
        let if_few = |triangles: &mut dyn Iterator<Item = TriangleId>| {
            let triangles: Vec<_> = triangles.take(MAX_TRIANGLES + 1).collect();
            self.spend(2 + triangles.len() / 4);
            (triangles.len() <= MAX_TRIANGLES).then_some(triangles)
        };
        let triangles = if_few(&mut sheet.entering(bounds.padded(2.0 * tolerance)))?;
        let is_fine = |&triangle: &TriangleId| {
            Bounds::around(sheet.corners(triangle)).size().max() < bounds.size().max()
        };
        if triangles.len() > MAX_FINE_TRIANGLES && triangles.iter().all(is_fine) {
            return None;
        }
        let mut touching = |band: Band| -> Vec<_> {
            let faces = triangles.iter().map(|&triangle| Feature::Face(triangle));
            let faces = faces
                .filter_map(|face| self.feature_conditions(programme, sheet, face, band, None));
            faces.map(|conditions| Case { conditions, off_sheet: None }).collect()
        };
        if band.is_narrow() {
            return Some(touching(band));
        }
        // If the band includes the sheet, the cases for being on it are added to those for the
        // side.
        let (limit, inward) = band.limits().next()?;
        let side = Sign::of(inward, 0.0);
        let on = (limit * inward < 0.0)
            .then(|| touching(Band::new(Sign::On.into(), tolerance, tolerance)));
        self.spend(16);
        let is_two_sided = sheet.is_two_sided_in(bounds);
        let off = if is_two_sided {
            vec![Conditions::default()]
        } else {
            let features = features(sheet, &if_few(&mut sheet.candidates(bounds))?);
            let band = Band::new(side.into(), tolerance, 0.0);
            let nearest_triangle = NearestTriangle::new(programme, sheet, bounds);
            let conditions = |feature| {
                self.feature_conditions(programme, sheet, feature, band, Some(&nearest_triangle))
            };
            features.into_iter().filter_map(conditions).collect()
        };
        let off_sheet = Some(OffSheet { sheet, side, triangles, is_two_sided });
        let off =
            off.into_iter().map(|conditions| Case { conditions, off_sheet: off_sheet.clone() });
        Some(off.chain(on.into_iter().flatten()).collect())
    }

    /// The conditions that hold where `feature` is the nearest and the distance is in `band`, or
    /// `None` if they are refuted. For a narrow band, they say that the point is near that face
    /// instead.
    fn feature_conditions(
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
                if limit * inward > 0.0 { least_cosine(sheet, feature, &normal) } else { 1.0 };
            require_side(
                programme,
                &Plane { origin, normal },
                inward,
                inward * limit * factor - rounding,
                band.weight,
            );
        }
        let overhang = band.most.filter(|_| band.is_narrow()).unwrap_or(0.0);
        for (origin, inward) in sheet.voronoi_region(feature) {
            let wall = Plane { origin, normal: inward.normalize() };
            require_side(programme, &wall, 1.0, -1.01 * (overhang + rounding), 0.0);
        }
        if let Some(nearest_triangle) = nearest_triangle {
            nearest_triangle.require_nearer(programme, sheet, feature.triangle());
        }
        let conditions = programme.solve().map(|_| programme.since(mark));
        programme.rewind(mark);
        conditions
    }
}

/// The triangle that is nearest to the middle of a box, and an affine upper bound on the distance
/// to it. Another triangle can be the nearest only where it is within that bound.
struct NearestTriangle {
    corners: [Point; 3],
    middle: Point,
    slope: Vector,
    /// The value of the bound at the centre of the programme.
    height: Interval,
    /// A margin that is far more than the rounding in the distances.
    noise: f64,
}

impl NearestTriangle {
    fn new(programme: &LinearProgramme, sheet: &Sheet, bounds: &Bounds) -> Self {
        let middle = bounds.centre();
        let (feature, _) = sheet.nearest(&middle);
        let triangle = feature.triangle();
        let (slope, height) = affine_upper_bound(programme, bounds, |corner| {
            sheet.distance_to(triangle, corner).into()
        });
        let noise =
            1e-9 * bounds.size().max() + 1e-13 * (sheet.bounds().size().max() + height.magnitude());
        Self { corners: sheet.corners(triangle), middle, slope, height, noise }
    }

    /// Requires that another `triangle` is no further away than this one. The distance to it is at
    /// least that to the plane which faces the middle of the box and has that triangle behind it.
    fn require_nearer(&self, programme: &mut LinearProgramme, sheet: &Sheet, triangle: TriangleId) {
        let corners = sheet.corners(triangle);
        let step = sheet.step_to(triangle, &self.middle).try_normalize(0.0);
        let Some(direction) =
            step.filter(|_| corners.iter().all(|corner| !self.corners.contains(corner)))
        else {
            return;
        };
        let heights = corners
            .map(|corner| IntervalVector::between(&corner, &programme.centre()).dot(direction).low);
        let least = heights.into_iter().fold(f64::MAX, f64::min);
        programme.require(
            IntervalVector::from(self.slope) - direction.into(),
            self.height + self.noise - least,
            1.0,
        );
    }
}

/// The distinct faces, edges and nodes of some triangles.
fn features(sheet: &Sheet, triangles: &[TriangleId]) -> Vec<Feature> {
    let mut features: Vec<_> = triangles.iter().copied().map(Feature::Face).collect();
    let mut seen = FxHashSet::default();
    for &triangle in triangles {
        let bits = sheet.corners(triangle).map(|corner| corner.map(f64::to_bits).coords.data.0);
        for k in 0..3 {
            let (from, to) = (bits[k], bits[(k + 1) % 3]);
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

/// A lower bound on the height above a feature's pseudo-plane divided by the distance, where that
/// feature is the nearest. Away from the rim, the step from the feature lies in the cone of the
/// normals of the triangles round it.
fn least_cosine(sheet: &Sheet, feature: Feature, normal: &Vector) -> f64 {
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
