//! The nodes of sleeves, and the cells that join them to the lattice.

use std::f64::consts::TAU;

use rayon::prelude::*;
use regionc_csg::{Atom, AtomId, Quadric, Tape};
use regionc_diagnostic::Result;
use regionc_math::{Bounds, BoxTree, Plane, Point, Vector};
use regionc_mesh::{NodeIndex, check_fits, tetrahedralize};
use rustc_hash::FxHashSet;

use super::{LEAST_SLICE, Sleeve};
use crate::conform::lattice::BYTES_PER_CELL;
use crate::conform::sizer::GRADING;
use crate::conform::tets::{AtomSet, Node, Tet, Tets};
use crate::job::AtomIndex;
use crate::place::{across, between, foot};
use crate::size::{Spot, Spots, thin_out};
use crate::states::States;
use regionc_csg::for_boxes;

/// Rings reach one size from the bores, and the lattice starts at so many.
const CLEARANCE: f64 = 1.55;
/// Beyond the bores, each ring has this part of the nodes of the last, down to so few.
const THINNING: f64 = 0.8;
const FEWEST: usize = 16;
/// A bore within this many sides of a ring gets none, and is left to be a thin layer on it.
const THIN: f64 = 0.45;
/// A node whose ring's side is under this part of the size can only slide along the axis.
const STRETCHED: f64 = 0.35;
/// Each ring is turned from the last by this part of a side. With a half, four nodes of two rings
/// could lie on a circle, and make a flat cell.
const TWIST: f64 = 0.4817;

/// Replaces all the cells. Returns the bores that are left to be thin layers.
pub(in crate::conform) fn insert(
    sleeves: &[Sleeve],
    tets: &mut Tets,
    states: &mut States,
    overall: f64,
) -> Result<FxHashSet<AtomId>> {
    let tree = BoxTree::new(sleeves.iter().map(|sleeve| sleeve.bounds(CLEARANCE * overall)));
    let near = |point: &Point| tree.meeting(Bounds::at(*point)).map(|index| &sleeves[index]);
    // The lattice has been refined for all that sets the size, so its nodes tell that best.
    let refined = tets.points.iter().zip(&tets.nodes).filter(|(point, node)| {
        node.size < overall as f32
            && near(point).any(|sleeve| sleeve.distance(point) < CLEARANCE * overall)
    });
    let spot = |(&centre, node): (&Point, &Node)| Spot {
        centre,
        reach: node.size.into(),
        size: node.size.into(),
    };
    let mut spots = refined.map(spot).collect();
    thin_out(&mut spots);
    let spots = Spots::new(spots, GRADING);
    let size_at = |point: &Point, radius: f64| spots.at(point, radius, overall);

    let is_kept = |(point, _): &(Point, Node)| {
        !near(point).any(|sleeve| {
            let distance = sleeve.distance(point);
            distance < CLEARANCE * overall && {
                let size =
                    size_at(&between(sleeve.span, foot(sleeve.span, point).0), sleeve.radius());
                size >= LEAST_SLICE * sleeve.side()
                    && distance < CLEARANCE * size.min(size_at(point, 0.0))
            }
        })
    };
    let old = std::mem::take(&mut tets.points).into_par_iter().zip(std::mem::take(&mut tets.nodes));
    (tets.cells, tets.stars) = Default::default();
    for (point, node) in old.filter(is_kept).collect::<Vec<_>>() {
        tets.add_node(point, node);
    }
    let mut layers = FxHashSet::default();
    for sleeve in sleeves {
        let rings = rings(sleeve, tets, overall);
        let has_ring = |atom: &AtomId| rings.iter().any(|ring| ring.atom as usize == atom.index());
        layers.extend(sleeve.bores.iter().map(|bore| bore.atom).filter(|atom| !has_ring(atom)));
        add_nodes(sleeve, &rings, sleeves, tets, overall, size_at);
        check_fits(7.0 * tets.points.len() as f64, BYTES_PER_CELL, "cells")?;
    }
    connect(tets, states)?;
    Ok(layers)
}

/// A circle of nodes in each slice.
struct Ring {
    radius: f64,
    count: usize,
    atom: AtomIndex,
}

fn rings(sleeve: &Sleeve, tets: &mut Tets, overall: f64) -> Vec<Ring> {
    let mut count = (TAU / sleeve.turn() - 1e-6).ceil() as usize;
    let mut bores = sleeve.bores.iter().peekable();
    let mut guide = |radius: f64| {
        tets.add_atom(Atom::Quadric(Quadric { offset: -radius, ..sleeve.bores[0].quadric }))
    };
    let steps = sleeve.turn().recip().round();
    let inner = (1..steps as usize).map(|step| step as f64 / steps).map(|share| {
        let radius = share * sleeve.bores[0].radius;
        Ring { radius, count: (share * count as f64).round() as usize, atom: guide(radius) }
    });
    let (mut rings, mut radius) = (inner.collect::<Vec<_>>(), 0.0);
    while radius - sleeve.radius() <= overall {
        let side = radius * TAU / count as f64;
        let bore = bores.next_if(|bore| radius == 0.0 || bore.radius < radius + 1.3 * side);
        let room = bores.peek().map_or(f64::INFINITY, |bore| bore.radius - radius);
        let next = bore.map_or(radius + (0.9 * side).min(room / 2.0), |bore| bore.radius);
        if bore.is_none() && bores.peek().is_none() {
            count = ((count as f64 * THINNING) as usize).max(FEWEST);
        }
        if next - radius > THIN * side {
            let atom = bore.map_or_else(|| guide(next), |bore| bore.atom.index() as AtomIndex);
            rings.push(Ring { radius: next, count, atom });
        }
        radius = next;
    }
    rings
}

/// The centre of each slice, and the size there. Slices lie at whole multiples of a half, a quarter
/// and so on of the overall size, so that those of parallel sleeves line up.
fn slices(
    sleeve: &Sleeve,
    overall: f64,
    size_at: impl Fn(&Point, f64) -> f64,
) -> Vec<(Point, f64)> {
    let [first, last] = sleeve.span.map(|end| sleeve.axis.dot(&end.coords));
    let place = |way: f64| sleeve.span[0] + sleeve.axis * (way - first);
    let steps = (first / overall).floor() as i64..(last / overall).ceil() as i64;
    let mut open: Vec<_> = steps.rev().map(|step| (step as f64 * overall, overall)).collect();
    let mut slices = Vec::new();
    while let Some((start, length)) = open.pop() {
        let size = size_at(&place(start + length / 2.0), sleeve.radius());
        if length > 1.2 * size.max(sleeve.side()) {
            open.extend([(start + length / 2.0, length / 2.0), (start, length / 2.0)]);
        } else if (first..=last).contains(&start) {
            slices.push((place(start), size_at(&place(start), sleeve.radius())));
        }
    }
    slices.retain(|slice| slice.1 >= LEAST_SLICE * sleeve.side());
    slices
}

fn add_nodes(
    sleeve: &Sleeve,
    rings: &[Ring],
    all: &[Sleeve],
    tets: &mut Tets,
    overall: f64,
    size_at: impl Fn(&Point, f64) -> f64,
) {
    let slices = slices(sleeve, overall, &size_at);
    let [first, second] = across(&sleeve.axis);
    let meridian = |tets: &mut Tets, normal| {
        tets.add_atom(Atom::Plane(Plane { origin: sleeve.span[0], normal }))
    };
    let on_axis: AtomSet =
        [first, second].map(|normal| meridian(tets, normal)).into_iter().collect();
    let mut rows = vec![(Vector::zeros(), sleeve.side(), on_axis)];
    for (level, ring) in rings.iter().enumerate() {
        for step in 0..ring.count {
            let turn = TAU / ring.count as f64;
            let (sin, cos) = libm::sincos(turn * (step as f64 + TWIST * (level + 1) as f64));
            let atoms = [ring.atom, meridian(tets, second * cos - first * sin)];
            rows.push((
                (first * cos + second * sin) * ring.radius,
                turn * ring.radius,
                AtomSet::from_slice(&atoms),
            ));
        }
    }
    for (offset, side, atoms) in rows {
        let distance = offset.norm() - sleeve.radius();
        for &(centre, size) in &slices {
            let point = centre + offset;
            let is_bore = distance < 0.1 * side;
            let is_taken = |&other: &usize| all[other].distance(&point) < distance + side;
            if !is_bore && (distance > size || sleeve.neighbours.iter().any(is_taken)) {
                continue;
            }
            let size = if is_bore { size } else { size.min(size_at(&point, 0.0)) };
            if is_bore || side < STRETCHED * size {
                let point = tets.project(point, &atoms, side).unwrap_or(point);
                let excuse = (side < STRETCHED * size).then_some(0.0);
                let mut atoms = atoms.clone();
                atoms.retain(|atom| excuse.is_some() || !tets.is_guide(*atom));
                tets.add_node(point, Node { atoms, size: side as f32, pinned: false, excuse });
            } else if distance <= size {
                tets.add_node(point, Node { size: side.max(size / 2.0) as f32, ..Node::default() });
            }
        }
    }
}

/// Makes the Delaunay cells of all the nodes, and gives each its state.
fn connect(tets: &mut Tets, states: &mut States) -> Result<()> {
    let all: Vec<_> = (0..tets.points.len() as NodeIndex).collect();
    let cells = tetrahedralize(&tets.points, &all, 1.0)?;
    for cells in cells.nodes().as_chunks::<4>().0.chunks(1 << 16) {
        // Nodes may move by about their own size, and a good part of a cell along the axis.
        let around = |nodes: &[NodeIndex; 4]| {
            let bounds = Bounds::around(nodes.map(|node| tets.point(node)));
            let size = nodes.iter().map(|&node| tets.size(node)).fold(0.0, f64::max);
            bounds.grown(bounds.size() / 2.0).padded(size / 2.0)
        };
        let boxes: Vec<_> = cells.iter().map(around).collect();
        let prune = |tape: &Tape, bounds: &Bounds| states.geometry.prune(tape, bounds);
        let tapes = for_boxes(prune, &states.root, &boxes, |_, tape| tape.clone());
        for (&nodes, tape) in cells.iter().zip(tapes) {
            let tag = states.number(tape);
            if tag != States::OUTSIDE {
                tets.add_cell(Tet { nodes, tag });
            }
        }
    }
    Ok(())
}
