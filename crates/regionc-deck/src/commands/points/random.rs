//! `createpts/random` and `perturb`. A deck always gets the same numbers, which are not LaGriT's.

use fastrand::Rng;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Degrees, Point, Vector};

use crate::args::Args;
use crate::coordinates::System;
use crate::object::{Place, check_finite};
use crate::session::Session;

pub(crate) fn perturb(session: &mut Session, args: &mut Args) -> Result<()> {
    let mut random = session.random();
    let object = session.active();
    let nodes = object.select_parents(args)?;
    let parents = object.parents();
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

/// `createpts/random`: fills a box in some coordinate system with random points. Its corners,
/// edges, faces and interior are each sampled separately.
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

    let block =
        CoordinateBox { system, least: least.inf(&most), most: least.sup(&most), spacing, margin };
    let [first, second, third] = [0, 1, 2].map(|axis| block.stations(axis));
    let mut parts = Vec::new();
    for &a in &first {
        parts.extend(second.iter().flat_map(|&b| third.iter().map(move |&c| [a, b, c])));
    }
    parts.sort_by_key(|part| part.iter().filter(|coordinate| coordinate.is_none()).count());
    let object = session.active();
    object.check_room(parts.iter().map(|&part| block.tries(part)).sum(), 50.0)?;
    let mut points = Vec::new();
    for part in parts {
        let tries =
            (0..block.tries(part) as usize).filter_map(|_| block.try_point(part, &mut random));
        points.extend(tries.map(|point| system.to_space(point) + origin));
    }
    object.add_points(points)
}

/// A corner, edge or face of the box, or its interior: for each axis, the coordinate that is fixed,
/// or `None` if it is free.
type Part = [Option<f64>; 3];

/// A box in the coordinates of `system`.
struct CoordinateBox {
    system: System,
    least: Point,
    most: Point,
    spacing: f64,
    /// How far points stay from the border of their part.
    margin: f64,
}

impl CoordinateBox {
    /// Whether the axis is an angle that goes all the way round, so that it has no ends.
    fn is_ring(&self, axis: usize) -> bool {
        matches!((self.system, axis), (System::Cylindrical, 1) | (System::Spherical, 2))
            && self.most[axis] - self.least[axis] >= 360.0
    }

    /// The values that a [`Part`] can have on an axis.
    fn stations(&self, axis: usize) -> Vec<Option<f64>> {
        match [self.least[axis], self.most[axis]] {
            _ if self.is_ring(axis) => vec![None],
            [least, most] if least == most => vec![Some(least)],
            [least, most] => vec![Some(least), Some(most), None],
        }
    }

    /// The length of a unit step in each coordinate.
    fn scale_factors(&self, at: Point) -> Vector {
        let arc = at.x.abs().to_radians();
        match self.system {
            System::Cartesian => Vector::repeat(1.0),
            System::Cylindrical => Vector::new(1.0, arc, 1.0),
            System::Spherical => Vector::new(1.0, arc, arc * Degrees(at.y).sin_cos().0.abs()),
        }
    }

    /// The greatest scale factors within a part.
    fn greatest_scale_factors(&self, part: Part) -> Vector {
        let free = Point::new(self.most.x, 90f64.clamp(self.least.y, self.most.y), 0.0);
        self.scale_factors(Vector::from_fn(|axis, _| part[axis].unwrap_or(free[axis])).into())
    }

    fn margin(&self, axis: usize) -> f64 {
        if self.is_ring(axis) { 0.0 } else { self.margin }
    }

    /// How many points a part would have if its scale factors were everywhere at their greatest.
    fn tries(&self, part: Part) -> f64 {
        let lengths = (self.most - self.least).component_mul(&self.greatest_scale_factors(part));
        let free = (0..3).filter(|&axis| part[axis].is_none());
        let counts = free.map(|axis| (lengths[axis] - self.margin(axis)).max(0.0) / self.spacing);
        (counts.product::<f64>() + 1e-9).floor()
    }

    /// Draws a point of the part by rejection sampling, so that the accepted ones are uniform in
    /// space.
    fn try_point(&self, part: Part, random: &mut Rng) -> Option<Point> {
        let greatest = self.greatest_scale_factors(part);
        let coordinate = |axis: usize| {
            let span = self.most[axis] - self.least[axis];
            let margin = (self.margin(axis) / greatest[axis]).min(span / 2.0);
            part[axis]
                .unwrap_or_else(|| self.least[axis] + margin + (span - 2.0 * margin) * random.f64())
        };
        let point = Point::from([0, 1, 2].map(coordinate));
        let shares = self.scale_factors(point).component_div(&greatest);
        let chance: f64 =
            (0..3).filter(|&axis| part[axis].is_none()).map(|axis| shares[axis]).product();
        (random.f64() < chance).then_some(point)
    }
}
