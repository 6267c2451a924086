//! Small linear programmes in three dimensions, with answers that can be relied on.
//!
//! The search is a dual simplex method in floating point, and may go wrong. What it finds is only
//! a set of multipliers; the bound that they imply is worked out with outward rounding. A poor
//! search therefore gives a weak bound, never a false one.

use nalgebra::Vector4;

use crate::factors::Factors;

use crate::{Bounds, Interval, IntervalVector, Point, Vector};

const MAX_PIVOTS: usize = 60;

/// The condition `normal · (p - centre) + offset ≥ weight · slack` on a point `p`.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    normal: Vector,
    offset: f64,
    weight: f64,
}

impl Row {
    fn coefficients(&self) -> [f64; 4] {
        [self.normal.x, self.normal.y, self.normal.z, -self.weight]
    }

    fn excess(&self, vertex: &Vector4<f64>) -> f64 {
        Vector4::from(self.coefficients()).dot(vertex) + self.offset
    }
}

/// Seeks the point of a box that meets linear conditions with the most slack.
#[derive(Clone, Debug)]
pub struct Programme {
    centre: Point,
    reach: Vector,
    rows: Vec<Row>,
}

/// The answer to a [`Programme`].
#[derive(Clone, Copy, Debug)]
pub struct Optimum {
    /// About the best point.
    pub point: Point,
    /// Proved: no point of the box has more slack. If negative, none meets all the conditions.
    pub ceiling: f64,
}

impl Programme {
    /// Rows that every programme starts with: a cap on the slack, then the walls of the box.
    const FIXED_ROWS: usize = 7;

    /// No conditions yet, within `bounds`.
    pub fn new(bounds: &Bounds) -> Self {
        let reach = bounds.reach();
        let mut rows = Vec::with_capacity(32);
        rows.push(Row { normal: Vector::zeros(), offset: 4.0 * reach.norm(), weight: 1.0 });
        for side in [-1.0, 1.0] {
            let wall =
                |axis| Row { normal: Vector::ith(axis, side), offset: reach[axis], weight: 0.0 };
            rows.extend((0..3).map(wall));
        }
        Self { centre: bounds.centre(), reach, rows }
    }

    /// The point that offsets refer to.
    pub fn centre(&self) -> Point {
        self.centre
    }

    /// How far the box reaches from the centre.
    pub fn reach(&self) -> Vector {
        self.reach
    }

    /// Adds `normal · (p - centre) + offset ≥ weight · slack`, for whichever values in the
    /// intervals make it easiest. A row of weight zero must hold, but needs no slack.
    pub fn require(&mut self, normal: IntervalVector, offset: Interval, weight: f64) {
        let middle = normal.middle();
        let doubt = (normal - middle.into()).most_within(&self.reach);
        self.rows.push(Row { normal: middle, offset: (offset + doubt).high, weight });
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

    /// A mark to [`rewind`](Self::rewind) to.
    pub fn mark(&self) -> usize {
        self.rows.len()
    }

    /// Forgets the conditions added since `mark`.
    pub fn rewind(&mut self, mark: usize) {
        self.rows.truncate(mark);
    }

    /// Finds the best point and bounds its slack.
    pub fn solve(&self) -> Optimum {
        // A slight slope in the objective breaks ties, so that the method does not go in circles.
        let objective = Vector4::new(1.0e-15, 0.7e-15, 0.4e-15, 1.0);
        let noise = 2.0 * f64::EPSILON * self.reach.max();
        let mut basis = [0, 1, 2, 3];
        let mut best = (basis, Vector4::x(), Vector4::zeros());
        for _ in 0..MAX_PIVOTS {
            let rows = basis.map(|row| &self.rows[row]);
            let Some(factors) = Factors::of(rows.map(Row::coefficients)) else { break };
            let vertex = factors.solve(rows.map(|row| -row.offset));
            let multipliers = factors.express((-objective).into());
            best = (basis, multipliers, vertex);

            let excesses = self.rows.iter().map(|row| row.excess(&vertex)).enumerate();
            let broken = excesses.filter(|(row, excess)| *excess < -noise && !basis.contains(row));
            let Some((entering, _)) = broken.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            let shares = factors.express(self.rows[entering].coefficients());
            let ratio = |&slot: &usize| multipliers[slot].max(0.0) / shares[slot];
            let pivots = (0..4).filter(|&slot| shares[slot] > 1e-13 * shares.amax());
            match pivots.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) {
                Some(leaving) => basis[leaving] = entering,
                None => {
                    let contradiction = basis.into_iter().zip((-shares).data.0[0]);
                    let ceiling = self.ceiling(contradiction.chain([(entering, 1.0)]));
                    if ceiling < 0.0 {
                        return Optimum { point: self.centre, ceiling };
                    }
                    break;
                }
            }
        }
        let (basis, multipliers, vertex) = best;
        let offset = vertex.xyz().sup(&-self.reach).inf(&self.reach);
        let ceiling = self.ceiling(basis.into_iter().zip(multipliers.data.0[0]));
        Optimum { point: self.centre + offset, ceiling }
    }

    /// The bound on the slack that follows from adding up rows with the given multipliers.
    fn ceiling(&self, multipliers: impl Iterator<Item = (usize, f64)>) -> f64 {
        let mut normal = IntervalVector::from(Vector::zeros());
        let (mut offset, mut weight) = (Interval::from(0.0), None);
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

    fn unit_box() -> Programme {
        Programme::new(&Bounds::around([Point::origin(), Point::new(1.0, 1.0, 1.0)]))
    }

    #[test]
    fn finds_the_ball_inscribed_in_a_tetrahedron() {
        let mut programme = unit_box();
        programme.avoid_walls();
        let slope = -Vector::repeat(1.0).normalize();
        programme.require_beyond(&Point::new(1.0, 0.0, 0.0), slope.into(), 0.0, 1.0);
        let radius = 1.0 / (3.0 + 3f64.sqrt());
        let Optimum { point, ceiling } = programme.solve();
        assert!((point.coords - Vector::repeat(radius)).norm() < 1e-12);
        assert!((0.0..1e-12).contains(&(ceiling - radius)));
    }

    #[test]
    fn tells_a_hairline_gap_from_a_hairline_overlap() {
        let origin = Point::new(0.3, 0.4, 0.5);
        let normal = Vector::new(1.0, 2.0, 3.0).normalize();
        for (gap, weight) in [(1e-13, 1.0), (-1e-13, 1.0), (1e-13, 0.0), (-1e-13, 0.0)] {
            let mut programme = unit_box();
            programme.require_beyond(&origin, normal.into(), gap, weight);
            programme.require_beyond(&origin, (-normal).into(), 0.0, weight);
            assert_eq!(programme.solve().ceiling < 0.0, gap > 0.0);
        }
    }

    #[test]
    fn the_ceiling_is_never_below_the_slack_of_a_known_point() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let inside = Point::from(Vector::from_fn(|_, _| f64::from(random.u8(..=4)) / 4.0));
            let mut programme = unit_box();
            for _ in 0..random.usize(1..12) {
                let normal = Vector::from_fn(|_, _| f64::from(random.i8(-2..=2)));
                programme.require_beyond(&inside, normal.into(), 0.0, f64::from(random.u8(..2)));
            }
            assert!(programme.solve().ceiling >= 0.0);
        }
    }
}
