//! `regnpts`: points along rays, where they pass through a region.

use rayon::prelude::*;
use regionc_csg::{Geometry, Segment, Tape};
use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Point, Vector};
use regionc_model::Kind;

use crate::args::Args;
use crate::object::{MeshObject, Place};
use crate::session::Session;
use crate::spacing::Spacing;

/// What rays start from.
#[derive(Clone, Copy, Debug)]
enum Source {
    Plane,
    Line,
    Point,
    Nodes,
}

/// Where points go along a ray.
#[derive(Clone, Copy, Debug)]
enum Distribution {
    /// Only where the ray enters, where it leaves, or both.
    Surfaces { entry: bool, exit: bool },
    /// This many between the first entry and the last exit.
    Count(usize),
    /// This far apart from each entry on.
    Spacing(f64),
}

/// How the gaps of a [`Distribution::Count`] change along a ray.
#[derive(Clone, Copy, Debug)]
struct Zoning {
    ratio: f64,
    /// Gaps are measured in this power of the distance: 2 or 3 give equal volumes.
    power: f64,
    /// The length of the longest ray, if its gaps apply to all.
    shared_length: Option<f64>,
}

struct Ray {
    origin: Point,
    direction: Vector,
    /// The intervals of distance in which it is in the region, in order. There is at least one.
    spans: Vec<[f64; 2]>,
}

pub(crate) fn shoot(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = args.name("a region")?;
    let region = session.scope().names(Kind::Region).get(name)?;
    let geometry = session.geometry();
    let tape = geometry.tape([geometry.formula(region)]);
    let object = session.active();
    let distribution = distribution(args)?;
    let targets = object.points_at(&object.select(Place::Nodes, args)?);
    let (origins, volume_power) = origins(object, &targets, args)?;
    let mode = args.integer_or("the zoning switch", 0)?;
    let ratio = args.real_or("the ratio", 1.0)?;
    let most = usize::try_from(args.integer_or("the most points", -1)?).unwrap_or(usize::MAX);

    let rays: Vec<_> = origins
        .par_iter()
        .zip(&targets)
        .filter_map(|(origin, target)| Ray::cast(&geometry, &tape, *origin, target))
        .collect();
    let longest = rays.iter().map(|ray| ray.extent()[1] - ray.extent()[0]).fold(0.0, f64::max);
    let zoning = Zoning {
        ratio: if mode > 0 && ratio > 0.0 { ratio } else { 1.0 },
        power: if mode == 2 { volume_power } else { 1.0 },
        shared_length: (mode == 3).then_some(longest),
    };
    let per_ray = match distribution {
        Distribution::Surfaces { .. } => 2.0,
        Distribution::Count(count) => count as f64,
        Distribution::Spacing(spacing) => (longest / spacing).min(most as f64),
    };
    object.check_room(per_ray * rays.len() as f64, 70.0)?;
    let points: Vec<_> = rays
        .par_iter()
        .flat_map_iter(|ray| ray.points(&geometry, &tape, distribution, zoning, most))
        .collect();
    if rays.is_empty() {
        return Err(Diagnostic::error(format!(
            "no ray passes through `{}` and out again",
            name.text
        ))
        .at(name.span));
    }
    object.add_points(points)
}

/// Reads the distribution. A whole number is a count, and one with a decimal point is a spacing.
fn distribution(args: &mut Args) -> Result<Distribution> {
    if let Some(count) = args.peek().and_then(|field| field.text.parse().ok()) {
        args.optional();
        return Ok(Distribution::Count(count));
    }
    if args.next_is_number() {
        let spacing = args.real("the spacing")?;
        return if spacing > 0.0 {
            Ok(Distribution::Spacing(spacing))
        } else {
            Err(Diagnostic::error("the spacing must be positive").at(args.last().span))
        };
    }
    let inside = Distribution::Surfaces { entry: true, exit: false };
    let outside = Distribution::Surfaces { entry: false, exit: true };
    let both = Distribution::Surfaces { entry: true, exit: true };
    args.keyword(&[
        ("inside", inside),
        ("in", inside),
        ("outside", outside),
        ("out", outside),
        ("both", both),
    ])
}

/// Where the ray through each target starts, and the power of distance that volume grows with.
fn origins(object: &MeshObject, targets: &[Point], args: &mut Args) -> Result<(Vec<Point>, f64)> {
    let each = |origin: &dyn Fn(&Point) -> Point| targets.iter().map(origin).collect();
    let unit = |vector: Vector, fault: &str| {
        vector.try_normalize(0.0).ok_or_else(|| Diagnostic::error(fault))
    };
    let sources = [
        ("xyz", Source::Plane),
        ("rtz", Source::Line),
        ("rtp", Source::Point),
        ("points", Source::Nodes),
    ];
    Ok(match args.keyword(&sources)? {
        Source::Plane => {
            let [a, b, c] = args.points("the plane that rays start from")?;
            let normal = unit((b - a).cross(&(c - a)), "the plane's three points lie on one line")?;
            (each(&|target| target - normal * normal.dot(&(target - a))), 1.0)
        }
        Source::Line => {
            let [a, b] = args.points("the line that rays start from")?;
            // The manual's example has a third point, as for a plane.
            if args.rest().len() >= 5 {
                args.point("an unused point")?;
            }
            let axis = unit(b - a, "the two points of the line are the same")?;
            (each(&|target| a + axis * axis.dot(&(target - a))), 2.0)
        }
        Source::Point => (vec![args.point("the point that rays start from")?; targets.len()], 3.0),
        Source::Nodes => {
            let origins = object.points_at(&object.select(Place::Nodes, args)?);
            if origins.len() != targets.len() {
                return Err(Diagnostic::error(format!(
                    "there are {} points to start from, for {} rays",
                    origins.len(),
                    targets.len()
                )));
            }
            (origins, 1.0)
        }
    })
}

impl Ray {
    /// Casts a ray from `origin` through `target`. Gives `None` if no stretch of finite length is
    /// in the region.
    fn cast(geometry: &Geometry, tape: &Tape, origin: Point, target: &Point) -> Option<Self> {
        let direction = (target - origin).try_normalize(0.0)?;
        let mut spans: Vec<[f64; 2]> = Vec::new();
        for Segment { start, end, middle } in
            geometry.segments(tape, origin, direction, f64::INFINITY)
        {
            if !geometry.holding(tape, &middle).is_empty() {
                match spans.last_mut().filter(|[_, last_end]| *last_end == start) {
                    Some([_, last_end]) => *last_end = end,
                    None => spans.push([start, end]),
                }
            }
        }
        (!spans.is_empty()).then_some(Self { origin, direction, spans })
    }

    /// The distances of the first entry and the last exit.
    fn extent(&self) -> [f64; 2] {
        [self.spans[0][0], self.spans[self.spans.len() - 1][1]]
    }

    /// The points along the ray. With a count or a spacing, the ends of a span get points only if
    /// the region includes them.
    fn points(
        &self,
        geometry: &Geometry,
        tape: &Tape,
        distribution: Distribution,
        zoning: Zoning,
        most: usize,
    ) -> Vec<Point> {
        let at = |distance: f64| self.origin + self.direction * distance;
        let owned = |distance: &f64| !geometry.holding(tape, &at(*distance)).is_empty();
        let margin = geometry.tolerance();
        let mut distances = Vec::new();
        for &[from, to] in &self.spans {
            let inner: Vec<_> = match distribution {
                Distribution::Surfaces { entry, exit } => {
                    distances.extend(entry.then_some(from).into_iter().chain(exit.then_some(to)));
                    continue;
                }
                Distribution::Spacing(spacing) => (1..)
                    .map(|k| from + spacing * f64::from(k))
                    .take_while(|&distance| distance < to - margin)
                    .take(most)
                    .collect(),
                Distribution::Count(count) => {
                    let [first, last] = self.extent();
                    let last = zoning.shared_length.map_or(last, |length| first + length);
                    let [low, high] =
                        [first, last].map(|distance| libm::pow(distance, zoning.power));
                    let spacing = Spacing::new(count + 2, true, zoning.ratio);
                    let all = spacing
                        .between(low, high)
                        .map(|raised| libm::pow(raised, 1.0 / zoning.power));
                    all.filter(|&distance| from + margin < distance && distance < to - margin)
                        .collect()
                }
            };
            let exit = Some(to).filter(|_| inner.len() < most).filter(owned);
            distances.extend(Some(from).filter(owned).into_iter().chain(inner).chain(exit));
        }
        distances.into_iter().map(at).collect()
    }
}
