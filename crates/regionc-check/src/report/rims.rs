//! The warning about a sheet whose rim decides some point's region.

use regionc_csg::{Atom, AtomId, Classifier, Point, Sheet, Sign, Tape, Truth, Valuation, Zone};
use regionc_diagnostic::{Diagnostic, Rule};

use super::{Reporter, witnessed};
use crate::stage::NEAR;

/// Beyond so many edges of a rim, points are tried at distances that grow by this factor.
const EDGES: usize = 1024;
const STRIDE: f64 = 4.0;
/// Of the pairs of points with different regions, so many are looked at closely.
const CLOSE_LOOKS: usize = 64;

impl Reporter<'_> {
    /// Beyond its rim, a sheet's side changes in the plane of the nearest triangle. This looks there
    /// for a point where that change is one of region. It samples, as it only gives a warning.
    pub(crate) fn sheet_rims(&self, zones: &[Zone]) -> Vec<Diagnostic> {
        let (geometry, model) = (self.stage.geometry, self.stage.geometry.model());
        let tape = geometry.tape(zones.iter().map(|zone| zone.formula));
        let classifier = Classifier::new(geometry, zones.iter().map(|zone| zone.formula).zip(1..));
        let warning = |id| {
            let &[atom] = geometry.tape([geometry.sides(id).le]).atoms() else { return None };
            let Atom::Sheet(sheet) = &geometry[atom] else { return None };
            let pairs = self.across_extension(sheet);
            let labels = classifier.labels(pairs.as_flattened());
            let differing = pairs.iter().zip(labels.chunks(2)).filter(|(_, own)| own[0] != own[1]);
            let (pair, _) =
                differing.take(CLOSE_LOOKS).find(|(pair, _)| self.decides(&tape, atom, pair))?;
            let message = format!("the sheet `{}` ends inside the model", model[id].name);
            let finding = Diagnostic::finding(Rule::SheetRim, message)
                .hint("extend it; beyond its rim, the nearest triangle's plane decides the side");
            Some(self.involving(witnessed(finding, &pair[0].lerp(&pair[1], 0.5)), &[], &[id], ""))
        };
        let used = model.surfaces_under(zones.iter().map(|zone| zone.id)).into_iter();
        used.filter(|&id| !model[id].waived.contains(&Rule::SheetRim)).filter_map(warning).collect()
    }

    /// Pairs of points of the domain, just below and above the planes of the rim's triangles. Those
    /// nearest to the rim come first.
    fn across_extension(&self, sheet: &Sheet) -> Vec<[Point; 2]> {
        let (domain, tolerance) = (self.stage.domain, self.stage.tolerance);
        let edges: Vec<_> =
            sheet.rim_sides().step_by(sheet.rim().len().div_ceil(EDGES).max(1)).collect();
        let furthest = domain.union(&sheet.bounds()).size().norm();
        let first = (NEAR * tolerance).max(1e-7 * domain.size().max());
        let distances = std::iter::successors(Some(first), |own| {
            Some(own * STRIDE.min(1.0 + furthest / own / 16.0))
        });
        let pairs = distances.take_while(|&own| own < furthest).flat_map(|distance| {
            edges.iter().map(move |&(triangle, side)| {
                let (corners, normal) = (sheet.corners(triangle), sheet.normal(triangle));
                let (from, to) = (corners[side], corners[(side + 1) % 3]);
                let point = from.lerp(&to, 0.5) + (to - from).cross(&normal).normalize() * distance;
                [-1.0, 1.0].map(|way| point + normal * (way * tolerance.max(1e-6 * distance)))
            })
        });
        pairs.filter(|pair| pair.iter().all(|point| domain.contains(point))).collect()
    }

    /// Whether the points are on opposite sides of a sheet, and that alone changes what holds them.
    fn decides(&self, tape: &Tape, sheet: AtomId, pair: &[Point; 2]) -> bool {
        let sign =
            |atom: AtomId, point| self.stage.geometry[atom].sign(point, self.stage.tolerance);
        let holders = |side: Sign| {
            let signs = tape
                .atoms()
                .iter()
                .map(|&own| if own == sheet { side } else { sign(own, &pair[0]) });
            let mut valuation = Valuation::default();
            tape.evaluate(signs.map(Into::into), &mut valuation);
            tape.results(&valuation).map(|(_, truth)| truth == Truth::Yes).collect::<Vec<_>>()
        };
        sign(sheet, &pair[0]) != sign(sheet, &pair[1])
            && holders(Sign::Below) != holders(Sign::Above)
    }
}
