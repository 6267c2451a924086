//! A convex cell of the subdivision, with the zone's tape pruned to the atoms that may cross it.

use regionc_csg::{Atom, AtomId, Tape, Truth, Valuation};
use regionc_math::{Bounds, Plane, Sign, Signs, Vector};
use regionc_sheet::{Sheet, TriangleId};

use crate::chart::Chart;
use crate::polytope::{Affine, FaceKind, Polytope};

/// With no more triangles than this, each is clipped to see whether it enters the cell.
const FEW_TO_CLIP: usize = 128;

/// The triangles of one sheet that may enter a cell.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub atom: AtomId,
    pub triangles: Vec<TriangleId>,
    /// Whether it is shown that, within the cell, the side changes only at those triangles.
    pub is_two_sided: bool,
}

/// A convex part of a zone's box. Within it, the zone is where output 0 of the tape holds and no
/// other does; the others are the zones that win an overlap with it.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub shape: Polytope,
    pub tape: Tape,
    /// A patch for each sheet of the tape, in the tape's order.
    pub patches: Vec<Patch>,
    /// How often it has been halved for having too many atoms. A halving that shed none counts
    /// thrice.
    pub depth: u32,
}

pub(crate) fn sheet_of<'a>(chart: &Chart<'a>, atom: AtomId) -> Option<&'a Sheet> {
    if let Atom::Sheet(sheet) = &chart.geometry[atom] { Some(sheet) } else { None }
}

pub(crate) fn plane_of(chart: &Chart, sheet: &Sheet, triangle: TriangleId) -> Affine {
    chart.plane(&Plane { origin: sheet.corners(triangle)[0], normal: sheet.normal(triangle) })
}

impl Cell {
    /// The whole of the chart's box, unless the zone has nothing of it.
    pub(crate) fn whole(chart: &Chart, tape: &Tape) -> Option<Self> {
        let bounds = chart.box_in_model(&chart.bounds);
        // A flat box may lie in an atom, and its points are then on that.
        let tape = tape.prune_to_last(|atom| {
            match chart.geometry[atom].signs_over(&bounds, chart.geometry.tolerance()) {
                signs if signs == Sign::On.into() && chart.flat_axis.is_some() => signs,
                _ => chart.geometry[atom].signs_over(&bounds, 0.0).beside(),
            }
        });
        let patch = |&atom: &AtomId| {
            Some(Patch {
                atom,
                triangles: sheet_of(chart, atom)?
                    .near(bounds.padded(chart.position_error))
                    .collect(),
                is_two_sided: false,
            })
        };
        let patches = tape.atoms().iter().filter_map(patch).collect();
        Self { shape: Polytope::of_box(&chart.bounds), tape, patches, depth: 0 }.pruned(chart, None)
    }

    /// The part on one side of a plane, unless the zone has nothing of it. The plane may be an `atom`'s.
    pub(crate) fn part(
        &self,
        chart: &Chart,
        plane: &Affine,
        side: Sign,
        kind: FaceKind,
        atom: Option<AtomId>,
    ) -> Option<Self> {
        let outward = plane.times(-side.factor());
        let narrowed = |patch: &Patch| {
            let sheet = sheet_of(chart, patch.atom)?;
            let reaches = |&triangle: &TriangleId| {
                sheet.corners(triangle).iter().any(|corner| outward.at(&chart.local(corner)) < 0.0)
            };
            Some(Patch {
                triangles: patch.triangles.iter().copied().filter(reaches).collect(),
                ..*patch
            })
        };
        let shape = self.shape.below(&outward, kind)?;
        let patches = self.patches.iter().filter_map(narrowed).collect();
        Self { shape, patches, tape: self.tape.clone(), depth: self.depth }
            .pruned(chart, atom.map(|atom| (atom, side)))
    }

    /// The parts on both sides of a plane.
    pub(crate) fn parts(
        &self,
        chart: &Chart,
        plane: &Affine,
        kind: FaceKind,
        atom: Option<AtomId>,
    ) -> Vec<Self> {
        Signs::OFF.iter().filter_map(|side| self.part(chart, plane, side, kind, atom)).collect()
    }

    /// The parts on both sides of a cut across the longest side that an atom changes along. Returns
    /// `None` if that side is not well above the chart's position error.
    pub(crate) fn halves(&self, chart: &Chart) -> Option<Vec<Self>> {
        let variations = self.tape.atoms().iter().map(|&atom| chart.geometry[atom].variation());
        let variation =
            chart.flattened(variations.fold(Vector::zeros(), |most, next| most.sup(&next)));
        let bounds = self.shape.bounds();
        let (axis, length) = variation.component_mul(&bounds.size()).argmax();
        let plane = Affine::through(
            &bounds.lerp(Vector::repeat(Bounds::CUT_FRACTION)),
            Vector::ith(axis, 1.0),
        );
        (length > 16.0 * chart.position_error)
            .then(|| self.parts(chart, &plane, FaceKind::Seam, None))
    }

    /// Drops the triangles and atoms that do not cross the cell, and returns `None` if the zone has
    /// nothing of it. `known` is the atom that the cell was just cut at, with the cell's side of
    /// it.
    fn pruned(mut self, chart: &Chart, known: Option<(AtomId, Sign)>) -> Option<Self> {
        let bounds = chart.box_in_model(&self.shape.bounds());
        // A rim that lies in a wall of the model is not within it.
        let inner =
            bounds.grown(bounds.size().map(|side| -(2.0 * chart.position_error).min(side / 2.0)));
        for patch in &mut self.patches {
            let sheet = sheet_of(chart, patch.atom)?;
            patch.is_two_sided = patch.is_two_sided || sheet.is_two_sided_in(&inner);
            if patch.triangles.len() <= FEW_TO_CLIP {
                patch.triangles.retain(|&triangle| enters(chart, sheet, triangle, &self.shape));
            }
        }
        let margin = chart.flat_axis.map_or(0.0, |_| chart.position_error);
        let sides =
            |atom: AtomId| match (known, self.patches.iter().find(|patch| patch.atom == atom)) {
                (Some((cut, side)), _) if cut == atom => side.into(),
                (_, None) => chart.sides(&chart.geometry[atom], &self.shape, &bounds),
                (_, Some(patch)) if !patch.triangles.is_empty() => Signs::OFF,
                (_, Some(Patch { is_two_sided: false, .. })) => {
                    chart.geometry[atom].signs_over(&inner, 0.0).beside()
                }
                // A section may lie in a sheet. A solid cell that seems to is only a sliver.
                _ => match chart.geometry[atom].sign(&chart.in_model(&self.shape.middle()), margin)
                {
                    Sign::On if chart.flat_axis.is_none() => Sign::Above.into(),
                    sign => sign.into(),
                },
            };
        self.tape = self.tape.prune_to_last(sides);
        self.patches.retain(|patch| self.tape.atoms().contains(&patch.atom));
        let is_present = self.tape.keys().next() == Some(0);
        is_present.then_some(self)
    }

    /// Whether the zone holds the points that have the given signs in each slot.
    pub(crate) fn holds(
        &self,
        signs: impl IntoIterator<Item = Signs>,
        valuation: &mut Valuation,
    ) -> Truth {
        self.tape.evaluate(signs, valuation);
        let wanted = |(key, truth): (u32, Truth)| if key == 0 { truth } else { !truth };
        self.tape.results(valuation).map(wanted).min().unwrap_or(Truth::No)
    }
}

/// False if it is shown that a triangle has no area strictly within a cell.
fn enters(chart: &Chart, sheet: &Sheet, triangle: TriangleId, shape: &Polytope) -> bool {
    let heights = shape.range(&plane_of(chart, sheet, triangle));
    let corners = sheet.corners(triangle).map(|corner| chart.local(&corner));
    // A section only draws out the triangle's trace, so there the triangle may lie outside the prism.
    heights.low < -chart.position_error
        && heights.high > chart.position_error
        && (chart.flat_axis.is_some() || shape.part_of(&corners).len() >= 3)
}
