//! Constraints to be off sheets whose sides change only at their triangles.
//!
//! Space is cut into convex cells that no triangle enters. Each has one side throughout, which is
//! read at one of its points. That holds however sharply a sheet bends, or if it meets itself.
//! Cuts are made only where they are needed: round a point that turns out to be on a wrong side.

use regionc_math::{Bounds, Plane, Point, Sign, Vector};
use regionc_sheet::{Sheet, TriangleId};
use regionc_simplex::LinearProgramme;
use smallvec::SmallVec;

use super::{Prover, System};

/// With more cuts than this, a box is better split.
const MAX_CUTS: usize = 400;
/// In tolerances: how far a triangle is widened, and how far above or below it a point must then be
/// to be off it. No corner moves by more than twice the first, and `0.8² + 0.59² < 1`.
const WIDENING: f64 = 0.4;
const HEADROOM: f64 = 0.59;

/// That a point is off a sheet on one side, and the triangles that may still enter its cell.
#[derive(Clone)]
pub(super) struct OffSheet<'a> {
    pub sheet: &'a Sheet,
    pub side: Sign,
    pub triangles: Vec<TriangleId>,
    /// If not, a cell need not have one side, and cuts only keep the point off the triangles.
    pub is_two_sided: bool,
}

/// The state of one search among cells.
struct Cells<'a, 'b> {
    prover: &'b Prover<'b>,
    system: &'b mut System<'a>,
    bounds: &'b Bounds,
    cuts: usize,
}

impl Prover<'_> {
    /// Like [`solve`](Self::solve), with the constraints that the system holds apart.
    pub(super) fn solve_among_cells(&self, system: &mut System, bounds: &Bounds) -> Option<Point> {
        let constraints = system.off_sheets.clone();
        Cells { prover: self, system, bounds, cuts: 0 }.search(&constraints)
    }
}

impl Cells<'_, '_> {
    fn search(&mut self, constraints: &[OffSheet]) -> Option<Point> {
        let (prover, tolerance) = (self.prover, self.prover.context.tolerance);
        let point = self.bounds.clamp(&prover.solve(self.system)?);
        prover.spend(2 * constraints.len());
        let is_wrong = |constraint: &OffSheet| {
            if !constraint.is_two_sided {
                let is_near = |&triangle: &_| {
                    constraint.sheet.distance_to(triangle, &point) < WIDENING * tolerance
                };
                return constraint.triangles.iter().any(is_near);
            }
            let margin = if constraint.triangles.is_empty() { 0.0 } else { tolerance / 4.0 };
            constraint.sheet.sign(&point, margin) != constraint.side
        };
        let wrong = (0..constraints.len()).filter(|&index| is_wrong(&constraints[index]));
        let Some(index) = wrong.min_by_key(|&index| constraints[index].triangles.len()) else {
            return Some(point);
        };
        if self.cuts == MAX_CUTS || prover.is_out_of_budget() {
            return Some(point);
        }

        let mut constraints = constraints.to_vec();
        let OffSheet { sheet, side, triangles, is_two_sided } = &mut constraints[index];
        triangles.retain(|&triangle| self.may_enter(sheet, triangle, tolerance / 8.0));
        let distance = |&k: &usize| sheet.distance_to(triangles[k], &point);
        let Some(nearest) = (0..triangles.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        else {
            return match sheet.sign(&point, 0.0) {
                sign if sign == *side || !*is_two_sided => self.search(&constraints),
                sign => (sign == Sign::On || !self.is_one_cell(index, &point)).then_some(point),
            };
        };
        let (sheet, triangle) = (*sheet, triangles.swap_remove(nearest));
        self.cuts += 1;

        // Beyond one wall and within the earlier ones; or within them all, and above or below.
        let start = self.system.programme.mark();
        let case = |cells: &mut Self, plane: &Plane, inward: f64, limit: f64| {
            let mark = cells.system.programme.mark();
            require(&mut cells.system.programme, plane, inward, limit, 1.0);
            let found = cells.search(&constraints);
            cells.system.programme.rewind(mark);
            found
        };
        let beyond = walls(sheet, triangle).into_iter().find_map(|wall| {
            let found = case(self, &wall, 1.0, WIDENING * tolerance);
            require(&mut self.system.programme, &wall, -1.0, -WIDENING * tolerance, 1.0);
            found
        });
        let plane = plane_of(sheet, triangle);
        let found = beyond.or_else(|| {
            [1.0, -1.0]
                .into_iter()
                .find_map(|inward| case(self, &plane, inward, HEADROOM * tolerance))
        });
        self.system.programme.rewind(start);
        found
    }

    /// False if it is proved that the cell has no point within `margin` of a triangle.
    fn may_enter(&mut self, sheet: &Sheet, triangle: TriangleId, margin: f64) -> bool {
        self.prover.spend(1);
        let programme = &mut self.system.programme;
        let (mark, plane) = (programme.mark(), plane_of(sheet, triangle));
        for inward in [1.0, -1.0] {
            require(programme, &plane, inward, -margin, 1.0);
        }
        for wall in walls(sheet, triangle) {
            require(programme, &wall, -1.0, -margin, 1.0);
        }
        let enters = programme.solve().is_some();
        programme.rewind(mark);
        enters
    }

    /// Whether no triangle parts `point` from the cell. Rounding may have left it just outside, or
    /// blunted the cuts. Then the cell is loosened to take it in, and looked at again.
    fn is_one_cell(&mut self, index: usize, point: &Point) -> bool {
        let OffSheet { sheet, triangles, .. } = self.system.off_sheets[index].clone();
        let programme = &self.system.programme;
        let mut corners = triangles.iter().flat_map(|&triangle| sheet.corners(triangle));
        let least = WIDENING * self.prover.context.tolerance / 4.0;
        let is_blunt = corners.any(|corner| tilt(programme, &corner) > least);
        let Some(loosened) =
            programme.loosened_to(point).or_else(|| is_blunt.then(|| programme.clone()))
        else {
            return true;
        };
        let strict = std::mem::replace(&mut self.system.programme, loosened);
        let is_free = triangles.into_iter().all(|triangle| !self.may_enter(sheet, triangle, 0.0));
        self.system.programme = strict;
        is_free
    }
}

/// Requires `way · distance ≥ limit` of a plane whose normal is right to a few units in the last place.
pub(super) fn require(
    programme: &mut LinearProgramme,
    plane: &Plane,
    inward: f64,
    limit: f64,
    weight: f64,
) {
    programme.require_of_plane(
        plane,
        inward,
        inward * (limit - tilt(programme, &plane.origin)),
        weight,
    );
}

/// How far the rounding of its normal can move a plane through `origin`, within the programme's box.
fn tilt(programme: &LinearProgramme, origin: &Point) -> f64 {
    4.0 * f64::EPSILON * ((programme.centre() - origin).abs() + programme.reach()).sum()
}

fn plane_of(sheet: &Sheet, triangle: TriangleId) -> Plane {
    Plane { origin: sheet.corners(triangle)[0], normal: sheet.normal(triangle) }
}

/// Planes at right angles to a triangle, which face out: along its sides, and across each corner
/// that is sharper than 60°.
fn walls(sheet: &Sheet, triangle: TriangleId) -> SmallVec<[Plane; 5]> {
    let (corners, normal) = (sheet.corners(triangle), sheet.normal(triangle));
    let ways: [Vector; 3] = [0, 1, 2].map(|k| (corners[(k + 1) % 3] - corners[k]).normalize());
    let sides = (0..3).map(|k| Plane { origin: corners[k], normal: ways[k].cross(&normal) });
    let sharp = (0..3).filter(|&k| ways[k].dot(&ways[(k + 2) % 3]) < -0.5);
    let caps = sharp
        .map(|k| Plane { origin: corners[k], normal: (ways[(k + 2) % 3] - ways[k]).normalize() });
    sides.chain(caps).collect()
}
