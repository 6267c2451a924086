//! `createpts/random` and `perturb`. A deck always gets the same numbers, which are not LaGriT's.

use fastrand::Rng;
use regionc_csg::{Degrees, Point, Vector};
use regionc_diagnostic::{Diagnostic, Result};

use crate::args::Args;
use crate::coordinates::System;
use crate::object::{Place, check_finite};
use crate::session::Session;

pub(crate) fn perturb(session: &mut Session, args: &mut Args) -> Result<()> {
    let mut random = session.random();
    let object = session.active();
    let (nodes, parents) = (object.select_parents(args)?, object.parents());
    let reach = args.triple_or("a distance", 0.0)?.coords;
    let mut steps = vec![Vector::zeros(); object.len(Place::Nodes)];
    for node in nodes {
        steps[node as usize] = reach.map(|reach| reach * (2.0 * random.f64() - 1.0));
    }
    for (point, parent) in object.mesh.points.iter_mut().zip(parents) {
        *point += steps[parent as usize];
    }
    check_finite(&object.mesh.points)
}

/// The corners, edges, faces and inside of a box in some coordinates each get points of their own.
pub(crate) fn scatter(session: &mut Session, args: &mut Args) -> Result<()> {
    let system = args.keyword_or(&System::KEYWORDS, System::Cartesian)?;
    let spacing = args.real_or("the spacing", 1.0)?;
    if spacing <= 0.0 {
        return Err(Diagnostic::error("the spacing must be positive").at(args.last().span));
    }
    let least = args.triple_or("a limit", 0.0)?;
    let mut limit = |axis: usize| args.real_or("a limit", least[axis]);
    let most = Point::new(limit(0)?, limit(1)?, limit(2)?);
    let origin = args.triple_or("the origin", 0.0)?.coords;
    let margin = args.real_or("the distance from the edges", spacing / 2.0)?.max(0.0);
    let mut random = match [args.integer_or("a seed", 0)?, args.integer_or("a seed", 0)?] {
        [first, second] if first > 0 && second > 0 => {
            Rng::with_seed((first as u64).rotate_left(32) ^ second as u64)
        }
        _ => session.random(),
    };

    let block = Block { system, least: least.inf(&most), most: least.sup(&most), spacing, margin };
    let [first, second, third] = [0, 1, 2].map(|axis| block.stations(axis));
    let mut parts = Vec::new();
    for &a in &first {
        parts.extend(second.iter().flat_map(|&b| third.iter().map(move |&c| [a, b, c])));
    }
    parts.sort_by_key(|part| part.iter().filter(|own| own.is_none()).count());
    let object = session.active();
    object.check_room(parts.iter().map(|&part| block.tries(part)).sum(), 50.0)?;
    let mut points = Vec::new();
    for part in parts {
        let tries =
            (0..block.tries(part) as usize).filter_map(|_| block.try_point(part, &mut random));
        points.extend(tries.map(|own| system.to_space(own) + origin));
    }
    object.add_points(points)
}

/// For each axis, the coordinate that a corner, edge or face has. `None` where it has all.
type Part = [Option<f64>; 3];

struct Block {
    system: System,
    least: Point,
    most: Point,
    spacing: f64,
    margin: f64,
}

impl Block {
    fn is_ring(&self, axis: usize) -> bool {
        matches!((self.system, axis), (System::Cylindrical, 1) | (System::Spherical, 2))
            && self.most[axis] - self.least[axis] >= 360.0
    }

    fn stations(&self, axis: usize) -> Vec<Option<f64>> {
        match [self.least[axis], self.most[axis]] {
            _ if self.is_ring(axis) => vec![None],
            [least, most] if least == most => vec![Some(least)],
            [least, most] => vec![Some(least), Some(most), None],
        }
    }

    /// The length of a unit step in each coordinate.
    fn stretches(&self, at: Point) -> Vector {
        let arc = at.x.abs().to_radians();
        match self.system {
            System::Cartesian => Vector::repeat(1.0),
            System::Cylindrical => Vector::new(1.0, arc, 1.0),
            System::Spherical => Vector::new(1.0, arc, arc * Degrees(at.y).sin_cos().0.abs()),
        }
    }

    /// Where those are greatest in a part.
    fn widest(&self, part: Part) -> Vector {
        let free = Point::new(self.most.x, 90f64.clamp(self.least.y, self.most.y), 0.0);
        self.stretches(Vector::from_fn(|axis, _| part[axis].unwrap_or(free[axis])).into())
    }

    fn margin(&self, axis: usize) -> f64 {
        if self.is_ring(axis) { 0.0 } else { self.margin }
    }

    /// How many points a part would have, if it were everywhere as wide as at its widest.
    fn tries(&self, part: Part) -> f64 {
        let lengths = (self.most - self.least).component_mul(&self.widest(part));
        let free = (0..3).filter(|&axis| part[axis].is_none());
        let counts = free.map(|axis| (lengths[axis] - self.margin(axis)).max(0.0) / self.spacing);
        (counts.product::<f64>() + 1e-9).floor()
    }

    fn try_point(&self, part: Part, random: &mut Rng) -> Option<Point> {
        let widest = self.widest(part);
        let coordinate = |axis: usize| {
            let span = self.most[axis] - self.least[axis];
            let margin = (self.margin(axis) / widest[axis]).min(span / 2.0);
            part[axis]
                .unwrap_or_else(|| self.least[axis] + margin + (span - 2.0 * margin) * random.f64())
        };
        let point = Point::from([0, 1, 2].map(coordinate));
        let shares = self.stretches(point).component_div(&widest);
        let chance: f64 =
            (0..3).filter(|&axis| part[axis].is_none()).map(|axis| shares[axis]).product();
        (random.f64() < chance).then_some(point)
    }
}
