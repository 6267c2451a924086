//! Decides constraints to be off a sheet, by a lazy subdivision into convex cells.
//!
//! Where a sheet's side changes only at its triangles, a convex cell that no triangle enters has
//! one side throughout, which can be read at one of its points. That holds however sharply the
//! sheet bends, and even if it meets itself. A point that is off a triangle is beyond one of its
//! edges, or above or below it, so each triangle cuts a cell into a few cases. Cuts are made only
//! where they are needed: round a solution that turns out to be on a wrong side.

use regionc_math::{Bounds, Plane, Point, Sign, Vector};
use regionc_sheet::{Sheet, TriangleId};
use regionc_simplex::LinearProgramme;
use smallvec::SmallVec;

use super::{Prover, System};

/// With more cuts than this, a box is better split.
const MAX_CUTS: usize = 400;
/// How far a triangle is widened in its plane, in tolerances. No corner moves by more than twice
/// this.
const WIDENING: f64 = 0.4;
/// How far above or below a widened triangle a point must be to be off it, in tolerances. As
/// `(2 WIDENING)² + HEADROOM² < 1`, the cuts drop only points within the tolerance of the triangle.
const HEADROOM: f64 = 0.59;

/// The constraint that a point is off a sheet, on a given side.
#[derive(Clone)]
pub(super) struct OffSheet<'a> {
    pub sheet: &'a Sheet,
    pub side: Sign,
    /// The triangles that may still enter the present cell.
    pub triangles: Vec<TriangleId>,
    /// Whether the side changes only at triangles within the box. If not, a cell need not have one
    /// side, and cuts only keep the point off the triangles.
    pub is_two_sided: bool,
}

/// The state of one search among cells. The present cell is the feasible set of the system.
struct CellSearch<'a, 'b> {
    prover: &'b Prover<'b>,
    system: &'b mut System<'a>,
    bounds: &'b Bounds,
    cuts: usize,
}

impl Prover<'_> {
    /// Solves the system together with its constraints to be off sheets. Returns `None` if they are
    /// refuted.
    pub(super) fn solve_among_cells(&self, system: &mut System, bounds: &Bounds) -> Option<Point> {
        let constraints = system.off_sheets.clone();
        CellSearch { prover: self, system, bounds, cuts: 0 }.search(&constraints)
    }
}

impl CellSearch<'_, '_> {
    /// Returns a point of the present cell that may meet the constraints, or `None` if it is proved
    /// that none does.
    fn search(&mut self, constraints: &[OffSheet]) -> Option<Point> {
        debug_assert_eq!(
            constraints.len(),
            self.system.off_sheets.len(),
            "the two are indexed alike"
        );
        let prover = self.prover;
        let tolerance = prover.context.tolerance;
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
            // No triangle enters the cell, so the side of one point is that of all.
            return match sheet.sign(&point, 0.0) {
                sign if sign == *side || !*is_two_sided => self.search(&constraints),
                sign => (sign == Sign::On || !self.is_one_cell(index, &point)).then_some(point),
            };
        };
        let sheet = *sheet;
        let triangle = triangles.swap_remove(nearest);
        self.cuts += 1;

        // The point is beyond one wall and within the earlier ones, or else it is within them all
        // and above or below the triangle.
        let start = self.system.programme.mark();
        let case = |search: &mut Self, plane: &Plane, inward: f64, limit: f64| {
            let mark = search.system.programme.mark();
            require_side(&mut search.system.programme, plane, inward, limit, 1.0);
            let point_in_case = search.search(&constraints);
            search.system.programme.rewind(mark);
            point_in_case
        };
        let beyond = walls(sheet, triangle).into_iter().find_map(|wall| {
            let point_in_case = case(self, &wall, 1.0, WIDENING * tolerance);
            require_side(&mut self.system.programme, &wall, -1.0, -WIDENING * tolerance, 1.0);
            point_in_case
        });
        let plane = plane_of(sheet, triangle);
        let solution = beyond.or_else(|| {
            [1.0, -1.0]
                .into_iter()
                .find_map(|inward| case(self, &plane, inward, HEADROOM * tolerance))
        });
        self.system.programme.rewind(start);
        solution
    }

    /// Whether the cell may have a point within `margin` of a triangle. False is a proof that it
    /// has none.
    fn may_enter(&mut self, sheet: &Sheet, triangle: TriangleId, margin: f64) -> bool {
        self.prover.spend(1);
        let programme = &mut self.system.programme;
        let mark = programme.mark();
        let plane = plane_of(sheet, triangle);
        for inward in [1.0, -1.0] {
            require_side(programme, &plane, inward, -margin, 1.0);
        }
        for wall in walls(sheet, triangle) {
            require_side(programme, &wall, -1.0, -margin, 1.0);
        }
        let enters = programme.solve().is_some();
        programme.rewind(mark);
        enters
    }

    /// Whether it is proved that no triangle of the constraint `index` parts `point` from the cell,
    /// so that the point's side is the cell's. Rounding may have left the point just outside the
    /// cell, or blunted the cuts. Then the cell is loosened to take the point in, and the triangles
    /// are tested again.
    fn is_one_cell(&mut self, index: usize, point: &Point) -> bool {
        let OffSheet { sheet, triangles, .. } = self.system.off_sheets[index].clone();
        let programme = &self.system.programme;
        let mut corners = triangles.iter().flat_map(|&triangle| sheet.corners(triangle));
        let least = WIDENING * self.prover.context.tolerance / 4.0;
        let is_blunt = corners.any(|corner| normal_error(programme, &corner) > least);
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

/// Requires `inward · distance ≥ limit`, where `inward` is 1 or -1, of a plane whose normal is
/// right to a few units in the last place.
pub(super) fn require_side(
    programme: &mut LinearProgramme,
    plane: &Plane,
    inward: f64,
    limit: f64,
    weight: f64,
) {
    programme.require_of_plane(
        plane,
        inward,
        inward * (limit - normal_error(programme, &plane.origin)),
        weight,
    );
}

/// How far the rounding of its normal can move a plane through `origin`, within the programme's
/// box.
fn normal_error(programme: &LinearProgramme, origin: &Point) -> f64 {
    4.0 * f64::EPSILON * ((programme.centre() - origin).abs() + programme.reach()).sum()
}

fn plane_of(sheet: &Sheet, triangle: TriangleId) -> Plane {
    Plane { origin: sheet.corners(triangle)[0], normal: sheet.normal(triangle) }
}

/// The planes that bound the prism over a triangle, facing out: one along each edge, and one across
/// each corner that is sharper than 60°.
fn walls(sheet: &Sheet, triangle: TriangleId) -> SmallVec<[Plane; 5]> {
    let corners = sheet.corners(triangle);
    let normal = sheet.normal(triangle);
    let edges: [Vector; 3] = [0, 1, 2].map(|k| (corners[(k + 1) % 3] - corners[k]).normalize());
    let sides = (0..3).map(|k| Plane { origin: corners[k], normal: edges[k].cross(&normal) });
    let sharp = (0..3).filter(|&k| edges[k].dot(&edges[(k + 2) % 3]) < -0.5);
    let caps = sharp
        .map(|k| Plane { origin: corners[k], normal: (edges[(k + 2) % 3] - edges[k]).normalize() });
    sides.chain(caps).collect()
}
