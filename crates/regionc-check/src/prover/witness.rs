//! Finding a point that meets demands. This may fail, but what it finds is confirmed.

use std::collections::VecDeque;

use regionc_math::{Bounds, OrthonormalBasis, Point, Sign, Signs, Vector};
use regionc_simplex::LinearProgramme;

use super::{Band, Contact, Demand, Prover};

const IMPROVEMENTS: usize = 8;
/// Where surfaces only touch, each step of Newton's method just halves the way.
const NEWTON_STEPS: usize = 50;

/// The result of a search that goes on until it is sure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sought {
    Found(Point),
    Refuted,
    Unknown(Point),
}

impl Prover<'_> {
    /// A point of the box that meets the demands, well clear of the atoms that it must be off.
    pub(crate) fn witness(
        &self,
        bounds: &Bounds,
        demands: &[Demand],
        start: Point,
    ) -> Option<Point> {
        let (mut point, mut best) = (start, None::<(Point, f64)>);
        let mut reach = bounds.size().max();
        for _ in 0..IMPROVEMENTS {
            self.spend(3 + 2 * demands.len());
            point = self.project(bounds.clamp(&point), demands);
            if bounds.contains(&point)
                && self.satisfies(&point, demands)
                && !self.is_on_fringe(&point, demands)
            {
                let clearance = self.clearance(&point, demands);
                if best.is_some_and(|(_, earlier)| clearance <= 1.2 * earlier) {
                    break;
                }
                best = Some((point, clearance));
            }
            point = bounds.clamp(&point);
            let mut programme =
                LinearProgramme::new(&Bounds::at(point).padded(reach).intersection(bounds));
            programme.avoid_walls();
            for demand in demands {
                let (distance, gradient) = self.stage.geometry[demand.atom].measure(&point);
                Band::new(demand.signs, self.stage.tolerance, self.stage.tolerance).apply(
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
    fn is_on_fringe(&self, point: &Point, demands: &[Demand]) -> bool {
        let on = demands.iter().filter(|demand| demand.is_on());
        let distances = on.map(|demand| self.stage.geometry[demand.atom].distance(point).abs());
        distances.reduce(f64::min).is_some_and(|least| least > self.stage.tolerance / 2.0)
    }

    /// The distance to the nearest atom that the point must be off.
    pub(crate) fn clearance(&self, point: &Point, demands: &[Demand]) -> f64 {
        let strict = demands.iter().filter(|demand| demand.strict_side().is_some());
        strict
            .map(|demand| self.stage.geometry[demand.atom].distance(point).abs())
            .fold(self.stage.domain.size().max(), f64::min)
    }

    /// Moves a point onto the atoms that it must be on, and those that it may touch but has passed.
    pub(crate) fn project(&self, mut point: Point, demands: &[Demand]) -> Point {
        let touching: Vec<_> = demands.iter().filter(|demand| demand.signs.has(Sign::On)).collect();
        let mut active: Vec<_> = touching.iter().map(|demand| demand.is_on()).collect();
        let mut best = (point, f64::INFINITY);
        for _ in 0..NEWTON_STEPS {
            let mut step = Vector::zeros();
            let mut directions = OrthonormalBasis::default();
            let mut miss = 0.0f64;
            for (demand, active) in touching.iter().zip(&mut active) {
                let (distance, gradient) = self.stage.geometry[demand.atom].measure(&point);
                *active |= !demand.signs.has(Sign::of(distance, self.stage.rounding));
                if *active {
                    miss = miss.max(distance.abs());
                    let gradient = self.stage.flattened(gradient);
                    if let Some(new) = directions.add(gradient, 1e-7) {
                        step -= new * ((distance + gradient.dot(&step)) / gradient.dot(&new));
                    }
                }
            }
            if miss < best.1 {
                best = (point, miss);
            }
            if miss <= self.stage.rounding / 4.0
                || step.norm() > self.stage.domain.size().norm()
                || point + step == point
            {
                break;
            }
            self.spend(1);
            point += step;
        }
        best.0
    }

    /// Tries one box, without splitting it.
    pub(crate) fn attempt(&self, bounds: &Bounds, demands: &[Demand]) -> Sought {
        let Some(start) = self.candidate(bounds, demands, Contact::Loose) else {
            return Sought::Refuted;
        };
        match self.witness(bounds, demands, start) {
            Some(point) => Sought::Found(point),
            None if demands.iter().any(Demand::is_on)
                && self.candidate(bounds, demands, Contact::Exact).is_none() =>
            {
                Sought::Refuted
            }
            None => Sought::Unknown(start),
        }
    }

    /// Splits the box until a point is found, the demands are refuted, or the work is spent.
    pub(crate) fn seek(&self, bounds: &Bounds, demands: &[Demand]) -> Sought {
        let atoms: Vec<_> = demands.iter().map(|demand| demand.atom).collect();
        let is_possible = |bounds: &Bounds| {
            demands
                .iter()
                .all(|demand| self.signs_over(demand.atom, bounds) & demand.signs != Signs::NONE)
        };
        let mut queue = VecDeque::from([*bounds]);
        let mut result = Sought::Refuted;
        while let Some(bounds) = queue.pop_front() {
            match if is_possible(&bounds) {
                self.attempt(&bounds, demands)
            } else {
                Sought::Refuted
            } {
                Sought::Refuted => {}
                found @ Sought::Found(_) => return found,
                unknown if self.is_spent() => return unknown,
                unknown => match self.stage.split(&bounds, &atoms, self.stage.tolerance) {
                    Some(halves) => queue.extend(halves),
                    None => result = unknown,
                },
            }
        }
        result
    }
}
