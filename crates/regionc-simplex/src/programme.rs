//! The conditions of a linear programme, the dual simplex method, and the dual bound.

use nalgebra::Vector4;
use regionc_math::{Bounds, Interval, IntervalVector, Plane, Point, Vector};

use crate::lu::LuFactors;

/// A search stops after so many pivots. The dual bound from where it stopped is still valid.
const MAX_PIVOTS: usize = 60;

/// The condition `normal · (p - centre) + offset ≥ weight · slack` on a point `p`.
#[derive(Clone, Copy, Debug)]
struct Row {
    normal: Vector,
    offset: f64,
    weight: f64,
}

impl Row {
    /// The factors of the four unknowns: `p - centre`, and the slack.
    fn coefficients(&self) -> [f64; 4] {
        [self.normal.x, self.normal.y, self.normal.z, -self.weight]
    }

    /// By how much the condition is met at `vertex`. It is negative if the condition fails there.
    fn excess(&self, vertex: &Vector4<f64>) -> f64 {
        Vector4::from(self.coefficients()).dot(vertex) + self.offset
    }
}

/// The rows that meet at a vertex. Any will do to start from, but a good one saves pivots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Basis([usize; 4]);

impl Default for Basis {
    fn default() -> Self {
        Self([0, 1, 2, 3])
    }
}

/// A state of a [`LinearProgramme`] to go back to.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    rows: usize,
    basis: Basis,
    has_infeasible_row: bool,
}

/// Some conditions of a [`LinearProgramme`], kept to be added again.
#[derive(Clone, Debug, Default)]
pub struct Conditions(Vec<Row>);

/// Seeks the point of a box that meets linear conditions with the most slack.
#[derive(Clone, Debug)]
pub struct LinearProgramme {
    centre: Point,
    reach: Vector,
    rows: Vec<Row>,
    /// Where the next search starts, which is where the last one ended.
    pub basis: Basis,
    /// Whether some row alone rules out the whole box.
    has_infeasible_row: bool,
}

/// An approximate optimum of a [`LinearProgramme`]. Nothing is proved of it.
#[derive(Clone, Copy, Debug)]
pub struct Optimum {
    /// A point of the box.
    pub point: Point,
    /// About the slack at that point. It is never negative.
    pub slack: f64,
}

/// The vertex at which a search ended.
struct Vertex {
    /// The offset from the centre, and then the slack.
    place: Vector4<f64>,
    /// The index of each row of the basis, with its dual multiplier.
    multipliers: [(usize, f64); 4],
}

impl LinearProgramme {
    /// The number of rows that every programme starts with: a cap on the slack, then the walls of
    /// the box.
    const FIXED_ROWS: usize = 7;

    /// A programme over the box `bounds`, with no conditions yet.
    pub fn new(bounds: &Bounds) -> Self {
        let reach = bounds.reach();
        let mut rows = Vec::with_capacity(25);
        rows.push(Row { normal: Vector::zeros(), offset: 4.0 * reach.norm(), weight: 1.0 });
        for side in [-1.0, 1.0] {
            let wall =
                |axis| Row { normal: Vector::ith(axis, side), offset: reach[axis], weight: 0.0 };
            rows.extend((0..3).map(wall));
        }
        Self {
            centre: bounds.centre(),
            reach,
            rows,
            basis: Basis::default(),
            has_infeasible_row: false,
        }
    }

    /// The point that offsets refer to.
    #[inline]
    pub fn centre(&self) -> Point {
        self.centre
    }

    /// How far the box reaches from the centre.
    #[inline]
    pub fn reach(&self) -> Vector {
        self.reach
    }

    /// Adds `normal · (p - centre) + offset ≥ weight · slack`, for whichever values in the
    /// intervals make it easiest. A row of weight zero must hold, but needs no slack.
    #[inline]
    pub fn require(&mut self, normal: IntervalVector, offset: Interval, weight: f64) {
        let middle = normal.middle();
        // The row keeps one normal. What any other in the interval could add within the box goes
        // into the offset, so the row is never stricter than the exact condition.
        let rounding = (normal - middle.into()).most_within(&self.reach);
        self.push(Row { normal: middle, offset: (offset + rounding).high, weight });
    }

    /// Adds `sign · (distance - limit) ≥ weight · slack` for the distance from a plane, where
    /// `sign` is 1 or -1. It is the commonest row, so its rounding is bounded in one step.
    #[inline]
    pub fn require_of_plane(&mut self, plane: &Plane, sign: f64, limit: f64, weight: f64) {
        let terms = plane.normal.abs().dot(&(self.centre - plane.origin).abs()) + limit.abs();
        let offset = sign * (plane.distance(&self.centre) - limit) + 4.0 * f64::EPSILON * terms;
        self.push(Row { normal: plane.normal * sign, offset, weight });
    }

    #[inline]
    fn push(&mut self, row: Row) {
        let most = row.normal.abs().dot(&self.reach) * (1.0 + 8.0 * f64::EPSILON);
        self.has_infeasible_row |= most < -row.offset;
        self.rows.push(row);
    }

    /// Adds `normal · (p - origin) ≥ least + weight · slack`.
    pub fn require_beyond(
        &mut self,
        origin: &Point,
        normal: IntervalVector,
        least: f64,
        weight: f64,
    ) {
        let offset = normal.dot(IntervalVector::between(origin, &self.centre)) - least;
        self.require(normal, offset, weight);
    }

    /// Asks for slack from the walls of the box too, which draws the answer into its middle.
    pub fn avoid_walls(&mut self) {
        for index in 1..Self::FIXED_ROWS {
            let wall = self.rows[index];
            if wall.offset > 0.0 {
                self.rows.push(Row { weight: 1.0, ..wall });
            }
        }
    }

    /// The number of conditions, the cap and the walls included.
    #[inline]
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// A mark to [`rewind`](Self::rewind) to.
    #[inline]
    pub fn mark(&self) -> Checkpoint {
        Checkpoint {
            rows: self.rows.len(),
            basis: self.basis,
            has_infeasible_row: self.has_infeasible_row,
        }
    }

    /// Forgets the conditions added since `mark`.
    #[inline]
    pub fn rewind(&mut self, mark: Checkpoint) {
        self.rows.truncate(mark.rows);
        self.basis = mark.basis;
        self.has_infeasible_row = mark.has_infeasible_row;
    }

    /// The conditions added since `mark`.
    pub fn since(&self, mark: Checkpoint) -> Conditions {
        Conditions(self.rows[mark.rows..].to_vec())
    }

    /// Adds conditions that were taken from this programme.
    pub fn restore(&mut self, conditions: &Conditions) {
        self.rows.extend(&conditions.0);
    }

    /// The programme with its conditions loosened just enough for a point of the box to meet them.
    /// `None` if it is proved to meet them as they are.
    pub fn loosened_to(&self, point: &Point) -> Option<Self> {
        let step = IntervalVector::between(&self.centre, point);
        let needed = |row: &Row| -step.dot(row.normal).low;
        self.rows.iter().any(|row| row.offset < needed(row)).then(|| {
            let rows =
                self.rows.iter().map(|row| Row { offset: row.offset.max(needed(row)), ..*row });
            Self { rows: rows.collect(), ..*self }
        })
    }

    /// Finds about the best point. Returns `None` only with a Farkas certificate that no point of
    /// the box meets the conditions with a slack of 0 or more.
    pub fn solve(&mut self) -> Option<Optimum> {
        let Vertex { place, .. } = self.search(true)?;
        Some(Optimum { point: self.point_at(&place), slack: place.w.max(0.0) })
    }

    /// About the best point, even if it fails the conditions that ask for slack.
    pub fn best_point(&mut self) -> Point {
        self.search(false).map_or(self.centre, |vertex| self.point_at(&vertex.place))
    }

    fn point_at(&self, place: &Vector4<f64>) -> Point {
        self.centre + place.xyz().sup(&-self.reach).inf(&self.reach)
    }

    /// A proved upper bound on the slack at every point of the box.
    pub fn most_slack(&mut self) -> f64 {
        self.search(false)
            .map_or(f64::NEG_INFINITY, |vertex| self.dual_bound(vertex.multipliers.into_iter()))
    }

    /// Cuts `bounds` down along each axis on which the programme's box is not flat. The result is
    /// proved to keep each of its points in that box that meets the conditions. No condition may
    /// ask for slack.
    pub fn narrowed(&mut self, mut bounds: Bounds) -> Bounds {
        let mark = self.mark();
        for axis in 0..3 {
            if self.reach[axis] == 0.0 {
                continue;
            }
            // With this row the slack is at most the step from the centre along the axis, so the
            // dual bound on the slack bounds that step.
            let [down, up] = [-1.0, 1.0].map(|sign| {
                self.require(Vector::ith(axis, sign).into(), 0.0.into(), 1.0);
                let most = self.most_slack();
                self.rewind(mark);
                most
            });
            bounds.min[axis] = bounds.min[axis].max((self.centre[axis] - down).next_down());
            bounds.max[axis] = bounds.max[axis].min((self.centre[axis] + up).next_up());
        }
        bounds
    }

    /// Runs the dual simplex method, from the last basis if that is still dual feasible.
    ///
    /// Returns `None` only if it is proved that the rows of weight zero cannot be met or, with
    /// `needs_slack`, that only a negative slack is possible.
    fn search(&mut self, needs_slack: bool) -> Option<Vertex> {
        regionc_diagnostic::checkpoint();
        if self.has_infeasible_row && needs_slack {
            return None;
        }
        // A slight slope in the objective breaks ties, so that the method does not cycle.
        let objective = [-1.0e-15, -0.7e-15, -0.4e-15, -1.0];
        let noise = 2.0 * f64::EPSILON * self.reach.max();
        let factor = |basis: [usize; 4]| {
            let factors = LuFactors::of(basis.map(|row| self.rows[row].coefficients()))?;
            Some((factors.express(objective), factors))
        };
        let warm =
            Some(self.basis.0).filter(|basis| basis.iter().all(|&row| row < self.rows.len()));
        let warm = warm.and_then(factor).filter(|(multipliers, _)| multipliers.min() > -1e-13);
        let mut basis = if warm.is_some() { self.basis.0 } else { Basis::default().0 };
        let mut next = warm.or_else(|| factor(basis));
        let mut best = Vertex { place: Vector4::zeros(), multipliers: [(0, 1.0); 4] };
        for _ in 0..MAX_PIVOTS {
            let Some((multipliers, factors)) = next else { break };
            let place = factors.solve(basis.map(|row| -self.rows[row].offset));
            best =
                Vertex { place, multipliers: std::array::from_fn(|k| (basis[k], multipliers[k])) };
            // The slack only falls from one vertex to the next.
            if needs_slack && place.w < 0.0 && self.dual_bound(best.multipliers.into_iter()) < 0.0 {
                return None;
            }

            // The most violated row enters the basis, and the ratio test picks the one that leaves.
            let mut entering = 0;
            let mut worst = -noise;
            for (index, row) in self.rows.iter().enumerate() {
                let excess = row.excess(&place);
                if excess < worst && !basis.contains(&index) {
                    (entering, worst) = (index, excess);
                }
            }
            if worst == -noise {
                break;
            }
            let shares = factors.express(self.rows[entering].coefficients());
            let ratio = |slot: usize| (slot, multipliers[slot].max(0.0) / shares[slot]);
            let least = 1e-13 * shares.amax();
            let pivots = (0..4).filter(|&slot| shares[slot] > least).map(ratio);
            let Some((leaving, _)) = pivots.min_by(|(_, a), (_, b)| a.total_cmp(b)) else {
                // The dual is unbounded, and its ray is the candidate for a Farkas certificate.

                let certificate = basis.into_iter().zip((-shares).data.0[0]);
                let dual_bound = self.dual_bound(certificate.chain([(entering, 1.0)]));
                if dual_bound < if needs_slack { 0.0 } else { f64::MIN } {
                    return None;
                }
                break;
            };
            basis[leaving] = entering;
            next = factor(basis);
        }
        self.basis = Basis(best.multipliers.map(|(row, _)| row));
        Some(best)
    }

    /// An upper bound on the slack, by weak duality, from any multipliers. Those that are not
    /// positive are left out.
    ///
    /// The rows, times their multipliers, add up to
    /// `normal · (p - centre) + offset ≥ weight · slack`. The left side is at most `most`
    /// throughout the box, so the slack is at most `most / weight`. If no row has weight and `most`
    /// is negative, the sum is a Farkas certificate, and the bound is -∞. All sums are rounded
    /// outward.
    fn dual_bound(&self, multipliers: impl Iterator<Item = (usize, f64)>) -> f64 {
        let mut normal = IntervalVector::from(Vector::zeros());
        let mut offset = Interval::from(0.0);
        let mut weight = None;
        for (row, multiplier) in multipliers.filter(|&(_, multiplier)| multiplier > 0.0) {
            let row = &self.rows[row];
            if !(row.offset * multiplier * row.normal.sum()).is_finite() {
                return f64::INFINITY;
            }
            normal = normal + IntervalVector::from(row.normal) * multiplier;
            offset = offset + Interval::from(row.offset) * multiplier;
            if row.weight > 0.0 {
                weight =
                    Some(Interval::from(row.weight) * multiplier + weight.unwrap_or(0.0.into()));
            }
        }
        let most = (offset + normal.most_within(&self.reach)).high;
        match weight {
            Some(weight) => (Interval::from(most) / weight).high,
            None if most < 0.0 => f64::NEG_INFINITY,
            None => f64::INFINITY,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unit_box() -> LinearProgramme {
        LinearProgramme::new(&Bounds::around([Point::origin(), Point::new(1.0, 1.0, 1.0)]))
    }

    #[test]
    fn finds_the_ball_inscribed_in_a_tetrahedron() {
        let mut programme = unit_box();
        programme.avoid_walls();
        let slope = -Vector::repeat(1.0).normalize();
        programme.require_beyond(&Point::new(1.0, 0.0, 0.0), slope.into(), 0.0, 1.0);
        let radius = 1.0 / (3.0 + 3f64.sqrt());
        let point = programme.solve().unwrap().point;
        let dual_bound = programme.most_slack();
        assert!((point.coords - Vector::repeat(radius)).norm() < 1e-12);
        assert!((0.0..1e-12).contains(&(dual_bound - radius)));
    }

    #[test]
    fn tells_a_hairline_gap_from_a_hairline_overlap() {
        let origin = Point::new(0.3, 0.4, 0.5);
        let normal = Vector::new(1.0, 2.0, 3.0).normalize();
        for (gap, weight) in [(1e-13, 1.0), (-1e-13, 1.0), (1e-13, 0.0), (-1e-13, 0.0)] {
            let mut programme = unit_box();
            programme.require_beyond(&origin, normal.into(), gap, weight);
            programme.require_beyond(&origin, (-normal).into(), 0.0, weight);
            assert_eq!(programme.solve().is_none(), gap > 0.0);
        }
    }

    #[test]
    fn the_dual_bound_is_never_below_the_slack_of_a_known_point() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let inside = Point::from(Vector::from_fn(|_, _| f64::from(random.u8(..=4)) / 4.0));
            let mut programme = unit_box();
            for _ in 0..random.usize(1..12) {
                let normal = Vector::from_fn(|_, _| f64::from(random.i8(-2..=2)));
                programme.require_beyond(&inside, normal.into(), 0.0, f64::from(random.u8(..2)));
            }
            assert!(programme.most_slack() >= 0.0 && programme.solve().is_some());
        }
    }
}
