//! Long cells round narrow cylinders.
//!
//! Cells of one size in all directions would have to be as short as a well is narrow. A sleeve
//! instead has rings of nodes that widen outward, repeated at slices as far apart as the size. Those
//! take the place of the lattice's nodes nearby. The Delaunay cells of such nodes are prisms, cut in
//! three, as long as no other node comes within half a slice of them.

mod nodes;

use regionc_csg::{Atom, AtomId, Quadric};
use regionc_math::{Bounds, BoxTree, Point, Vector};
use rustc_hash::FxHashSet;

pub(super) use self::nodes::insert;
use crate::Job;
use crate::job::AtomIndex;
use crate::place::{between, foot, passage};
use crate::size::{SizeField, Spot};
use crate::states::States;

/// A cylinder gets a sleeve if its polygon's sides are under this part of the size, and it is so
/// many radii long.
const NARROW: f64 = 0.125;
const LONG: f64 = 12.0;
/// Axes are parallel under this angle in radians, and the same within this part of the radius.
const PARALLEL: f64 = 1e-3;
const SAME_AXIS: f64 = 0.05;
/// Parallel cylinders need so many sides' room between them.
const ROOM: f64 = 0.6;
/// The size, in radii, where a cylinder ends within the model.
const TIP_SIZE: f64 = 2.0;
/// Where the size is under this many sides, the lattice follows the cylinder by itself.
const LEAST_SLICE: f64 = 0.8;

/// A narrow cylinder.
#[derive(Clone)]
struct Bore {
    atom: AtomId,
    quadric: Quadric,
    radius: f64,
    /// The angle that a side of its polygon spans.
    turn: f64,
    /// The part of its axis along which it bounds something, and a little more.
    span: [Point; 2],
    /// Where it stops doing so within the model.
    tips: Vec<Point>,
}

/// Bores on one axis.
pub(super) struct Sleeve {
    /// By rising radius.
    bores: Vec<Bore>,
    axis: Vector,
    span: [Point; 2],
    /// The other sleeves that come near.
    neighbours: Vec<usize>,
}

impl Sleeve {
    fn turn(&self) -> f64 {
        self.bores.iter().map(|bore| bore.turn).fold(f64::INFINITY, f64::min)
    }

    /// The side of the innermost polygon.
    fn side(&self) -> f64 {
        self.turn() * self.bores[0].radius
    }

    fn radius(&self) -> f64 {
        self.bores[self.bores.len() - 1].radius
    }

    /// From the outermost bore.
    fn distance(&self, point: &Point) -> f64 {
        foot(self.span, point).1 - self.radius()
    }

    fn is_parallel_to(&self, axis: &Vector) -> bool {
        self.axis.cross(axis).norm() < PARALLEL
    }

    fn bounds(&self, margin: f64) -> Bounds {
        Bounds::around(self.span).padded(self.radius() + margin)
    }
}

pub(super) fn find(job: &Job, field: &SizeField, states: &States) -> Vec<Sleeve> {
    let atoms = states.root.atoms().iter();
    let mut bores: Vec<_> = atoms.filter_map(|&atom| bore(job, field, states, atom)).collect();
    bores.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    let mut sleeves = Vec::<Sleeve>::new();
    for bore in bores {
        let shares_axis = |sleeve: &&mut Sleeve| {
            let inner = &sleeve.bores[0];
            bore.span.iter().all(|end| inner.quadric.radial(end).norm() < SAME_AXIS * inner.radius)
        };
        if let Some(sleeve) = sleeves.iter_mut().find(shares_axis) {
            let [from, to] = bore.span.map(|end| sleeve.axis.dot(&(end - sleeve.span[0])));
            let length = (sleeve.span[1] - sleeve.span[0]).norm();
            sleeve.span =
                [from.min(0.0), to.max(length)].map(|way| sleeve.span[0] + sleeve.axis * way);
            sleeve.bores.push(bore);
        } else {
            let axis = (bore.span[1] - bore.span[0]).normalize();
            sleeves.push(Sleeve {
                axis,
                span: bore.span,
                bores: vec![bore],
                neighbours: Vec::new(),
            });
        }
    }
    link(&mut sleeves, field);
    let is_crowded = |sleeve: &Sleeve| {
        sleeve.neighbours.iter().map(|&other| &sleeves[other]).any(|other| {
            let gaps = [(sleeve, other), (other, sleeve)]
                .map(|(a, b)| a.span.map(|end| b.distance(&end) - a.radius()));
            let room = ROOM * (sleeve.turn() * sleeve.radius()).max(other.turn() * other.radius());
            sleeve.is_parallel_to(&other.axis) && gaps.as_flattened().iter().any(|&gap| gap < room)
        })
    };
    let mut crowded = sleeves.iter().map(is_crowded).collect::<Vec<_>>().into_iter();
    sleeves.retain(|_| crowded.next() == Some(false));
    link(&mut sleeves, field);
    sleeves
}

fn link(sleeves: &mut [Sleeve], field: &SizeField) {
    let tree = BoxTree::new(sleeves.iter().map(|sleeve| sleeve.bounds(field.overall)));
    for (index, sleeve) in sleeves.iter_mut().enumerate() {
        sleeve.neighbours =
            tree.meeting(sleeve.bounds(field.overall)).filter(|&other| other != index).collect();
    }
}

/// The atom as a bore, if it is narrow and long enough.
fn bore(job: &Job, field: &SizeField, states: &States, atom: AtomId) -> Option<Bore> {
    let geometry = job.geometry();
    let Atom::Quadric(quadric) = geometry[atom] else { return None };
    let (axis, radius) = (quadric.axis()?, quadric.radius()?);
    // Parallel bores must agree on the way, so that their slices line up.
    let axis = axis * axis[axis.iamax()].signum();
    if field.turn * radius > NARROW * field.overall {
        return None;
    }
    let bounds = job.domain.bounds.padded(2.0 * radius);
    let [entry, exit] = passage(0..3, &bounds, &quadric.centre, &axis);
    let [start, end] =
        (entry < exit).then(|| [entry, exit].map(|way| quadric.centre + axis * way))?;
    let tape = states
        .plain(&geometry.prune(&states.root, &Bounds::around([start, end]).padded(2.0 * radius)));

    let mut stops = geometry.crossings(&tape, &start, &axis);
    stops.retain(|&stop| stop < exit - entry);
    stops.push(exit - entry);
    let stretches = stops.windows(2).map(|pair| {
        let ends = [pair[0], pair[1]].map(|stop| start + axis * stop);
        let reach =
            Vector::from_fn(|k, _| 2.0 * radius * (1.0 - axis[k] * axis[k]).max(0.0).sqrt());
        let own = geometry.prune(&tape, &Bounds::at(between(ends, 0.5)).grown(reach));
        (ends, own.atoms().contains(&atom), own.keys().next().is_some())
    });
    let stretches: Vec<_> = stretches.collect();
    let mut live = stretches.iter().filter(|stretch| stretch.1).map(|stretch| stretch.0);
    let [from, to] = live.next().map(|first| [first[0], live.next_back().unwrap_or(first)[1]])?;
    let inner = job.domain.bounds.padded(-2.0 * radius);
    let tips = stretches.windows(2).filter(|pair| pair[0].1 != pair[1].1 && pair[0].2 && pair[1].2);
    let tips: Vec<_> = tips.map(|pair| pair[0].0[1]).filter(|tip| inner.contains(tip)).collect();

    let margin =
        |end: &Point| 2.0 * if tips.contains(end) { TIP_SIZE * radius } else { field.overall };
    let span = [from - axis * margin(&from), to + axis * margin(&to)];
    let turn = field.turn.min(field.most_on(atom.index() as AtomIndex) / radius);
    ((to - from).norm() >= LONG * radius).then_some(Bore {
        atom,
        quadric,
        radius,
        turn,
        span,
        tips,
    })
}

pub(super) fn atoms(sleeves: &[Sleeve]) -> FxHashSet<AtomId> {
    sleeves.iter().flat_map(|sleeve| &sleeve.bores).map(|bore| bore.atom).collect()
}

/// Slices must be short at a tip, and where another sleeve passes at an angle.
pub(super) fn spots(sleeves: &[Sleeve], field: &SizeField) -> Vec<Spot> {
    let mut spots = Vec::new();
    for sleeve in sleeves {
        for bore in &sleeve.bores {
            spots.extend(bore.tips.iter().map(|&centre| Spot {
                centre,
                reach: 0.0,
                size: TIP_SIZE * bore.radius,
            }));
        }
        let others = sleeve.neighbours.iter().map(|&other| &sleeves[other]);
        for other in others.filter(|other| !sleeve.is_parallel_to(&other.axis)) {
            let mut way = 0.0;
            while way < (sleeve.span[1] - sleeve.span[0]).norm() {
                let centre = sleeve.span[0] + sleeve.axis * way;
                let gap = other.distance(&centre) - sleeve.radius();
                let size = gap.max(0.9 * LEAST_SLICE * sleeve.side());
                spots.extend((size < field.overall).then_some(Spot {
                    centre,
                    reach: 1.1 * sleeve.radius(),
                    size,
                }));
                way += size.max(sleeve.radius()) / 2.0;
            }
        }
    }
    spots
}
