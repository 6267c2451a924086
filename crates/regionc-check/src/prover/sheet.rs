//! Demands on sheets. Space falls into convex pieces, in each of which one plane of the sheet
//! decides the side; the demands are refuted if they are in every combination of pieces.

use regionc_csg::{Bounds, Conditions, Feature, Plane, Point, Sheet, TriangleId, Vector};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::terrain::{OverTerrain, Prism};
use super::{Band, Nearest, Prover, System};
use crate::stage::Stage;

/// With more triangles than this that may be nearest, a box is better split than analysed.
const MAX_CANDIDATES: usize = 48;

/// A demand on a sheet, by the kind of pieces that it is taken in.
enum OnSheet<'a> {
    Prisms(OverTerrain<'a>),
    Features(Vec<Case<'a>>),
}

/// That a certain feature is the nearest, and the demand is met there.
struct Case<'a> {
    conditions: Conditions,
    nearest: Option<Nearest<'a>>,
}

impl Prover<'_> {
    pub(super) fn among_pieces<'a>(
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
            match over.or_else(|| self.cases(system, bounds, sheet, band).map(OnSheet::Features)) {
                Some(OnSheet::Features(cases)) if cases.is_empty() => return None,
                own => pieces.extend(own),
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
            return self.solve_among_rivals(system, 0);
        };
        if self.is_spent() {
            return Some(bounds.centre());
        }
        let (mark, depth) = (system.programme.mark(), system.assumed.len());
        match first {
            OnSheet::Features(cases) => cases.iter().find_map(|case| {
                system.programme.restore(&case.conditions);
                system.assumed.extend(case.nearest);
                let is_open = later.is_empty() || self.solve(system).is_some();
                let found =
                    if is_open { self.descend(system, bounds, later, within) } else { None };
                system.assumed.truncate(depth);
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
                        && next.is_out_of_reach(&prism.bounds, self.stage.tolerance)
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
        system: &mut System,
        bounds: &Bounds,
        sheet: &'a Sheet,
        band: Band,
    ) -> Option<Vec<Case<'a>>> {
        let Stage { tolerance, rounding, .. } = *self.stage;
        let triangles: Vec<_> = if band.is_narrow() {
            sheet.near(bounds.padded(2.0 * tolerance)).take(MAX_CANDIDATES + 1).collect()
        } else {
            sheet.candidates(bounds).take(MAX_CANDIDATES + 1).collect()
        };
        self.spend(2 + triangles.len() / 4);
        // What a tangled sheet winds round is not told by its nearest feature.
        let is_opaque =
            || !band.is_narrow() && sheet.enclosed_side().is_some() && sheet.is_tangled();
        if triangles.len() > MAX_CANDIDATES || is_opaque() {
            return None;
        }
        let (features, overhang) = match band.most.filter(|_| band.is_narrow()) {
            Some(most) => (triangles.into_iter().map(Feature::Face).collect(), most),
            None => (features(sheet, &triangles), 0.0),
        };
        self.spend(features.len() / 2);
        let programme = &mut system.programme;
        let mark = programme.mark();
        let case = |feature: Feature| {
            let (origin, normal) = sheet.pseudo_plane(feature);
            for (limit, way) in band.limits() {
                let factor =
                    if limit * way > 0.0 { squareness(sheet, feature, &normal) } else { 1.0 };
                let limit = limit * factor - way * rounding;
                programme.require_of_plane(&Plane { origin, normal }, way, limit, band.weight);
            }
            for (origin, inward) in sheet.cell(feature) {
                // The normal's own rounding tilts the plane by a few units over the way to the box.
                let tilt =
                    4.0 * f64::EPSILON * ((bounds.centre() - origin).abs() + bounds.reach()).sum();
                let limit = -1.01 * (overhang + rounding) - tilt;
                programme.require_of_plane(
                    &Plane { origin, normal: inward.normalize() },
                    1.0,
                    limit,
                    0.0,
                );
            }
            let nearest =
                band.strict_side().map(|side| Nearest { sheet, side, plane: (origin, normal) });
            let case =
                programme.solve().map(|_| Case { conditions: programme.since(mark), nearest });
            programme.rewind(mark);
            case
        };
        Some(features.into_iter().filter_map(case).collect())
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
