//! Finds sheets whose rim decides some point's region, and writes the warning about them.

use regionc_csg::{Atom, AtomId, Tape, Truth, Valuation, Zone};
use regionc_diagnostic::{Diagnostic, Exact, Rule};
use regionc_math::{Point, Sign, Vector};
use regionc_sheet::Sheet;

use super::Reporter;
use crate::context::NEAR;

/// The most edges of a rim beyond which points are tried.
const EDGES: usize = 1024;
/// The greatest factor between one distance from the rim and the next.
const STRIDE: f64 = 4.0;
/// The most pairs of points with different regions that are examined closely.
const CLOSE_LOOKS: usize = 64;
/// The widest crack that is looked for, as a fraction of a sheet's size.
const WIDEST_CRACK: f64 = 1e-4;
/// The number of points at which the effect of cracks is sampled.
const CRACK_PROBES: u32 = 4096;

impl Reporter<'_> {
    /// Beyond its rim, a sheet's side changes in the plane of the nearest triangle. This looks
    /// there for a point where that change is one of region. It samples, as it only gives a
    /// warning.
    pub(crate) fn sheet_rims(&self, zones: &[Zone]) -> Vec<Diagnostic> {
        let geometry = self.context.geometry;
        let model = geometry.model();
        let tape = geometry.tape(zones.iter().map(|zone| zone.formula));
        let classifier = geometry.classifier_for(zones.iter().map(|zone| zone.formula).zip(1..));
        let beyond_rim = |atom, sheet: &Sheet| {
            let pairs = self.across_extension(sheet);
            let labels = classifier.labels(pairs.as_flattened());
            let differing =
                pairs.iter().zip(labels.chunks(2)).filter(|(_, sides)| sides[0] != sides[1]);
            let sign = |point| sheet.sign(point, self.context.tolerance);
            let mut close = differing.take(CLOSE_LOOKS).map(|(pair, _)| pair);
            let decisive = close.find(|[a, b]| sign(a) != sign(b) && self.decides(&tape, atom, a));
            decisive.map(|[a, b]| a.lerp(b, 0.5))
        };
        let warning = |id| {
            let &[atom] = geometry.tape([geometry.sides(id).le]).atoms() else { return None };
            let Atom::Sheet(sheet) = &geometry[atom] else { return None };
            let name = &model[id].name;
            let (point, message, hint) = match self.leak(&tape, atom, sheet) {
                Some((point, width)) => (
                    point,
                    format!("cracks leave the sheet `{name}` open, so it has the wrong inside"),
                    format!("`--tolerance {}` closes them", Exact(width)),
                ),
                None => (
                    beyond_rim(atom, sheet)?,
                    format!("the sheet `{name}` ends inside the model"),
                    "extend it; beyond its rim, the nearest triangle's plane decides the side"
                        .into(),
                ),
            };
            let finding = Diagnostic::finding(Rule::SheetRim, message).hint(hint);
            Some(self.involving(finding.witness(point), &[], &[id], ""))
        };
        let used = model.surfaces_under(zones.iter().map(|zone| zone.id)).into_iter();
        used.filter(|&id| !model[id].waived.contains(&Rule::SheetRim)).filter_map(warning).collect()
    }

    /// Pairs of points of the domain, just below and above the planes of the rim's triangles. Those
    /// nearest to the rim come first.
    fn across_extension(&self, sheet: &Sheet) -> Vec<[Point; 2]> {
        let domain = self.context.domain;
        let tolerance = self.context.tolerance;
        let edges: Vec<_> =
            sheet.rim_sides().step_by(sheet.rim().len().div_ceil(EDGES).max(1)).collect();
        let furthest = domain.union(&sheet.bounds()).size().norm();
        let first = (NEAR * tolerance).max(1e-7 * domain.size().max());
        let distances = std::iter::successors(Some(first), |distance| {
            Some(distance * STRIDE.min(1.0 + furthest / distance / 16.0))
        });
        let pairs = distances.take_while(|&distance| distance < furthest).flat_map(|distance| {
            edges.iter().map(move |&(triangle, side)| {
                let corners = sheet.corners(triangle);
                let normal = sheet.normal(triangle);
                let (from, to) = (corners[side], corners[(side + 1) % 3]);
                let point = from.lerp(&to, 0.5) + (to - from).cross(&normal).normalize() * distance;
                [-1.0, 1.0].map(|sense| point + normal * (sense * tolerance.max(1e-6 * distance)))
            })
        });
        pairs.filter(|pair| pair.iter().all(|point| domain.contains(point))).collect()
    }

    /// If only hairline cracks keep a sheet open, returns a point whose region they change, and a
    /// width that closes them.
    fn leak(&self, tape: &Tape, atom: AtomId, sheet: &Sheet) -> Option<(Point, f64)> {
        if sheet.rim().is_empty() || sheet.terrain().is_some() {
            return None;
        }
        let size = sheet.bounds().size().max();
        let closed = |power: i32| {
            let width = format!("1e{power}").parse().ok()?;
            sheet
                .mended(width)
                .filter(|mended| mended.rim().is_empty())
                .map(|mended| (mended, width))
        };
        let widest = libm::log10(WIDEST_CRACK * size).floor() as i32;
        let (whole, width) = (0..4).map_while(|less| closed(widest - less)).last()?;
        let around = sheet.bounds().padded(size / 4.0).intersection(&self.context.domain);
        // Multiples of these irrational steps spread evenly.
        let steps = Vector::new(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902);
        let probes =
            (1..=CRACK_PROBES).map(|k| around.lerp((steps * f64::from(k)).map(f64::fract)));
        let is_wrong = |point: &Point| {
            let side = whole.sign(point, width);
            side != Sign::On && sheet.sign(point, self.context.tolerance) == -side
        };
        let mut wrong = probes.filter(|point| !around.is_empty() && is_wrong(point));
        Some((wrong.find(|point| self.decides(tape, atom, point))?, width))
    }

    /// Whether the side of a sheet alone changes what holds a point.
    fn decides(&self, tape: &Tape, sheet: AtomId, point: &Point) -> bool {
        let sign = |atom: AtomId| self.context.geometry[atom].sign(point, self.context.tolerance);
        let holders = |side: Sign| {
            let signs =
                tape.atoms().iter().map(|&atom| if atom == sheet { side } else { sign(atom) });
            let mut valuation = Valuation::default();
            tape.evaluate(signs.map(Into::into), &mut valuation);
            tape.results(&valuation).map(|(_, truth)| truth == Truth::Yes).collect::<Vec<_>>()
        };
        holders(Sign::Below) != holders(Sign::Above)
    }
}
