//! Searches for a *witness*: a point that meets a set of sign constraints. The search is heuristic
//! and may fail, but each point that it returns has been confirmed by evaluating its signs.

use std::collections::VecDeque;

use regionc_math::{Bounds, OrthonormalBasis, Point, Sign, Signs, Vector};
use regionc_simplex::LinearProgramme;

use super::{Band, Prover, SignConstraint, Strictness};

/// The most rounds in which a point is moved further from the atoms that it must be off.
const IMPROVEMENTS: usize = 8;
/// The most steps of Newton's method. Where surfaces only touch, each step just halves the error.
const NEWTON_STEPS: usize = 50;

/// Whether some point of a box meets a set of constraints.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Feasibility {
    /// This point has been confirmed to meet them.
    Found(Point),
    /// It is proved that no point does.
    Refuted,
    /// They were neither met nor refuted near this point.
    Unknown(Point),
}

impl Prover<'_> {
    /// Looks for a point of the box that meets the constraints, well clear of the atoms that it
    /// must be off. This is sequential linear programming from `start`, in a shrinking trust
    /// region. `None` proves nothing.
    pub(crate) fn find_witness(
        &self,
        bounds: &Bounds,
        constraints: &[SignConstraint],
        start: Point,
    ) -> Option<Point> {
        let mut point = start;
        let mut best: Option<(Point, f64)> = None;
        let mut reach = bounds.size().max();
        for _ in 0..IMPROVEMENTS {
            self.spend(3 + 2 * constraints.len());
            point = self.project(bounds.clamp(&point), constraints);
            if bounds.contains(&point)
                && self.satisfies(&point, constraints)
                && !self.is_on_fringe(&point, constraints)
            {
                let clearance = self.clearance(&point, constraints);
                if best.is_some_and(|(_, earlier)| clearance <= 1.2 * earlier) {
                    break;
                }
                best = Some((point, clearance));
            }
            point = bounds.clamp(&point);
            let mut programme =
                LinearProgramme::new(&Bounds::at(point).padded(reach).intersection(bounds));
            programme.avoid_walls();
            for constraint in constraints {
                let (distance, gradient) = self.context.geometry[constraint.atom].measure(&point);
                Band::new(constraint.signs, self.context.tolerance, self.context.tolerance).apply(
                    &mut programme,
                    &point,
                    gradient.into(),
                    distance,
                );
            }
            point = programme.best_point();
            reach *= 0.4;
        }
        best.map(|(point, _)| point)
    }

    /// Whether the point is in the outer half of the band of every atom that it must be on. There
    /// mere rounding parts atoms that coincide, so it shows nothing.
    fn is_on_fringe(&self, point: &Point, constraints: &[SignConstraint]) -> bool {
        let on = constraints.iter().filter(|constraint| constraint.is_on());
        let distances =
            on.map(|constraint| self.context.geometry[constraint.atom].distance(point).abs());
        distances.reduce(f64::min).is_some_and(|least| least > self.context.tolerance / 2.0)
    }

    /// The distance to the nearest atom that the point must be off.
    pub(crate) fn clearance(&self, point: &Point, constraints: &[SignConstraint]) -> f64 {
        let strict = constraints.iter().filter(|constraint| constraint.strict_side().is_some());
        strict
            .map(|constraint| self.context.geometry[constraint.atom].distance(point).abs())
            .fold(self.context.domain.size().max(), f64::min)
    }

    /// Moves a point, by Newton's method, onto the atoms that it must be on, and onto those that it
    /// may touch but has passed. Returns the best iterate, which need not be on them.
    pub(crate) fn project(&self, mut point: Point, constraints: &[SignConstraint]) -> Point {
        let touching: Vec<_> =
            constraints.iter().filter(|constraint| constraint.signs.has(Sign::On)).collect();
        let mut active: Vec<_> = touching.iter().map(|constraint| constraint.is_on()).collect();
        let mut best = point;
        let mut least_miss = f64::INFINITY;
        for _ in 0..NEWTON_STEPS {
            let mut step = Vector::zeros();
            let mut directions = OrthonormalBasis::default();
            let mut miss = 0.0f64;
            for (constraint, active) in touching.iter().zip(&mut active) {
                let (distance, gradient) = self.context.geometry[constraint.atom].measure(&point);
                *active |= !constraint.signs.has(Sign::of(distance, self.context.rounding));
                if *active {
                    miss = miss.max(distance.abs());
                    let gradient = self.context.flattened(gradient);
                    if let Some(new) = directions.add(gradient, 1e-7) {
                        step -= new * ((distance + gradient.dot(&step)) / gradient.dot(&new));
                    }
                }
            }
            if miss < least_miss {
                best = point;
                least_miss = miss;
            }
            if miss <= self.context.rounding / 4.0
                || step.norm() > self.context.domain.size().norm()
                || point + step == point
            {
                break;
            }
            self.spend(1);
            point += step;
        }
        best
    }

    /// Tries to refute the constraints in a box or to find a witness there, without splitting it.
    pub(crate) fn decide_in_box(
        &self,
        bounds: &Bounds,
        constraints: &[SignConstraint],
    ) -> Feasibility {
        let Some(start) = self.candidate(bounds, constraints, Strictness::Loose) else {
            return Feasibility::Refuted;
        };
        match self.find_witness(bounds, constraints, start) {
            Some(point) => Feasibility::Found(point),
            None if constraints.iter().any(SignConstraint::is_on)
                && self.candidate(bounds, constraints, Strictness::Exact).is_none() =>
            {
                Feasibility::Refuted
            }
            None => Feasibility::Unknown(start),
        }
    }

    /// Splits the box until a witness is found, the constraints are refuted in every part, or the
    /// budget or the tolerance is reached.
    pub(crate) fn decide_by_splitting(
        &self,
        bounds: &Bounds,
        constraints: &[SignConstraint],
    ) -> Feasibility {
        let atoms: Vec<_> = constraints.iter().map(|constraint| constraint.atom).collect();
        let is_possible = |bounds: &Bounds| {
            constraints.iter().all(|constraint| {
                self.signs_over(constraint.atom, bounds) & constraint.signs != Signs::NONE
            })
        };
        let mut queue = VecDeque::from([*bounds]);
        let mut result = Feasibility::Refuted;
        while let Some(bounds) = queue.pop_front() {
            if !is_possible(&bounds) {
                continue;
            }
            match self.decide_in_box(&bounds, constraints) {
                Feasibility::Refuted => {}
                Feasibility::Found(witness) => return Feasibility::Found(witness),
                unknown if self.is_out_of_budget() => return unknown,
                unknown => match self.context.split(&bounds, &atoms, self.context.tolerance) {
                    Some(halves) => queue.extend(halves),
                    None => result = unknown,
                },
            }
        }
        result
    }
}
