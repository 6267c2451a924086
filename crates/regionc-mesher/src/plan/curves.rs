//! Where an atom meets the canvas, as fine polylines. A closed one ends at its first point.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use regionc_csg::{Atom, Quadric};
use regionc_math::{Bounds, Plane, Point, Vector};
use regionc_sheet::Sheet;

use super::contours::{chains, contours};
use super::{Canvas, sorted};
use crate::place::{between, foot, passage};

/// A line has so many segments, so that the parts of it that bound nothing can be told early.
const LINE_SEGMENTS: usize = 256;
/// A quadric is traced along so many rays, and along more until a chord strays by this part of itself.
const RAYS: usize = 64;
const SAG: f64 = 0.008;
/// Along a narrow strip that is not enough, so a chord must also keep within this part of its depth.
const DEPTH: f64 = 4e-4;
const MAX_HALVINGS: u32 = 36;

pub(super) fn trace(canvas: &Canvas, atom: &Atom) -> Vec<Vec<Point>> {
    match atom {
        Atom::Plane(plane) => line(canvas, plane).into_iter().collect(),
        Atom::Quadric(quadric) => oval(canvas, quadric).into_iter().collect(),
        Atom::Polynomial(_) | Atom::Torus(_) => contours(canvas, atom),
        Atom::Sheet(sheet) => slice(canvas, sheet),
    }
}

fn line(canvas: &Canvas, plane: &Plane) -> Option<Vec<Point>> {
    let way = canvas.normal().cross(&plane.normal).try_normalize(1e-12)?;
    let (centre, outward) = (canvas.frame.centre(), way.cross(&canvas.normal()));
    let mut origin = centre - outward * (plane.distance(&centre) / plane.normal.dot(&outward));
    if let Some(axis) = plane.axis() {
        origin[axis] = plane.origin[axis];
    }
    let [entry, exit] = passage(canvas.axes(), &canvas.frame, &origin, &way);
    let ends = (entry < exit).then(|| [entry, exit].map(|length| origin + way * length))?;
    Some(
        (0..=LINE_SEGMENTS).map(|step| between(ends, step as f64 / LINE_SEGMENTS as f64)).collect(),
    )
}

/// A quadric's inside is convex, and so is the part of it within a box round the frame. Each ray from
/// a point in that part leaves it once.
fn oval(canvas: &Canvas, quadric: &Quadric) -> Option<Vec<Point>> {
    let centre = inner_point(canvas, quadric)?;
    let (atom, [first, second]) = (Atom::Quadric(*quadric), canvas.axes());
    let fence = canvas.frame.grown(canvas.frame.size());
    let mut distances = Vec::new();
    let mut rim = |angle: f64| {
        let (sin, cos) = libm::sincos(angle);
        let way = Vector::ith(first, cos) + Vector::ith(second, sin);
        atom.crossings(&centre, &way, canvas.weld, &mut distances);
        centre
            + way
                * distances
                    .drain(..)
                    .fold(passage(canvas.axes(), &fence, &centre, &way)[1], f64::min)
    };
    let mut points = vec![rim(0.0)];
    let step = TAU / RAYS as f64;
    let mut open: Vec<_> = (0..RAYS).rev().map(|ray| (ray as f64 * step, step, 0)).collect();
    while let Some((start, width, depth)) = open.pop() {
        let chord = [points[points.len() - 1], rim(start + width)];
        let length = (chord[1] - chord[0]).norm();
        let strays = Bounds::around(chord).padded(length / 2.0).meets(&canvas.frame)
            && (foot(chord, &rim(start + width / 2.0)).1 > SAG * length
                || quadric.distance(&between(chord, 0.5))
                    < DEPTH * quadric.distance(&centre) - canvas.weld);
        if strays && depth < MAX_HALVINGS && length > 100.0 * canvas.weld {
            open.extend([start + width / 2.0, start].map(|start| (start, width / 2.0, depth + 1)));
        } else {
            points.push(if open.is_empty() { points[0] } else { chord[1] });
        }
    }
    Some(points)
}

/// A point of the frame that is inside the quadric: over its centre, or else the deepest.
fn inner_point(canvas: &Canvas, quadric: &Quadric) -> Option<Point> {
    let is_inside = |point: &Point| quadric.distance(point) < -canvas.weld;
    let [first, second] = canvas.axes();
    let deepest = || {
        let at = |u: f64, v: f64| canvas.frame.lerp(Vector::ith(first, u) + Vector::ith(second, v));
        let best_in_row = |v: f64| at(least(|u| quadric.distance(&at(u, v))), v);
        Some(best_in_row(least(|v| quadric.distance(&best_in_row(v))))).filter(is_inside)
    };
    let centre = canvas.flatten(quadric.centre);
    let is_deep =
        quadric.distance(&centre) < quadric.offset.min(0.0) / 2.0 && canvas.frame.contains(&centre);
    Some(centre).filter(|centre| is_deep && is_inside(centre)).or_else(deepest)
}

/// Where between 0 and 1 a convex function is least.
fn least(function: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (0.0f64, 1.0f64);
    for _ in 0..48 {
        let [left, right] = [0.4, 0.6].map(|share| low + (high - low) * share);
        if function(left) < function(right) { high = right } else { low = left }
    }
    low.midpoint(high)
}

/// The sheet's side goes on beyond its rim, so open ends are drawn on, straight, out of the frame.
fn slice(canvas: &Canvas, sheet: &Sheet) -> Vec<Vec<Point>> {
    let (axis, own) = (canvas.axis, sheet.bounds());
    let mut slab = own;
    let level = canvas.frame.min[axis].clamp(own.min[axis], own.max[axis]);
    (slab.min[axis], slab.max[axis]) = (level, level);
    // A node in the plane counts as above it, unless then the whole sheet would be.
    let is_above = |node: u32| {
        let height = sheet.nodes()[node as usize][axis];
        height > level || (height == level && level > own.min[axis])
    };
    let mut next = BTreeMap::new();
    for triangle in sheet.near(slab) {
        let nodes = sheet.triangles()[triangle.index()];
        let edges = [0, 1, 2].map(|k| [nodes[k], nodes[(k + 1) % 3]]);
        let passing = |sides: [bool; 2]| edges.into_iter().find(|edge| edge.map(is_above) == sides);
        if let (Some(up), Some(down)) = (passing([false, true]), passing([true, false])) {
            next.insert(sorted(up), sorted(down));
        }
    }
    let place = |edge: [u32; 2]| {
        let ends = edge.map(|node| sheet.nodes()[node as usize]);
        canvas.flatten(between(ends, (level - ends[0][axis]) / (ends[1][axis] - ends[0][axis])))
    };
    let follow = |edges: Vec<[u32; 2]>| {
        let is_closed = edges.first() == edges.last();
        let mut points = canvas.polyline(edges.into_iter().map(place), is_closed)?;
        if !is_closed {
            let onward = |end: Point, before: Point| {
                end + (end - before).normalize() * canvas.frame.size().norm()
            };
            points.push(onward(points[points.len() - 1], points[points.len() - 2]));
            points.insert(0, onward(points[0], points[1]));
        }
        Some(points)
    };
    chains(next).into_iter().filter_map(follow).collect()
}
