//! A bounding volume hierarchy of a sheet's triangles, with a normal cone at each node.
//!
//! Away from the rim, the step from the nearest point of a sheet lies among the normals there if it
//! leads above, and among their opposites if it leads below. So a part of the sheet cannot put a
//! point below it unless the point is in the cone of those opposites.

use std::ops::Range;

use regionc_math::{Bounds, Sign, Vector};

use crate::nearest::{NEAR_TIE, NearestBound};
use crate::{Sheet, TriangleId};

/// The most triangles in a leaf.
const LEAF: usize = 4;
/// The spread of a cone that holds every direction: the diameter of the unit sphere.
const ALL_ROUND: f64 = 2.0;
/// A node's pseudo-normal stands for its triangles if none is further from it than this chord, 60°.
const MAX_NODE_SPREAD: f64 = 1.0;

#[derive(Debug)]
pub(crate) struct Cones {
    triangles: Vec<TriangleId>,
    /// The tree in preorder: each part is followed by its first half.
    parts: Vec<Part>,
}

/// A cone that holds the unit normal of each triangle at some nodes of the sheet.
#[derive(Clone, Copy, Debug)]
struct NormalCone {
    axis: Vector,
    /// No normal is further from the axis than this chord. The cosine of the half-angle is
    /// therefore `1 - spread² / 2`.
    spread: f64,
    /// Whether one of the nodes is on the rim, where a step need not lie among the normals.
    has_rim: bool,
}

/// A node of the hierarchy.
#[derive(Debug)]
struct Part {
    bounds: Bounds,
    /// It covers every corner of the part's triangles.
    cone: NormalCone,
    triangles: Range<u32>,
    /// The first part that is not within this one.
    end: u32,
}

impl Cones {
    pub(crate) fn new(sheet: &Sheet) -> Self {
        let narrowest = |&axis: &Vector| NormalCone { axis, spread: 0.0, has_rim: false };
        let mut at_nodes: Vec<_> = sheet.node_normals.iter().map(narrowest).collect();
        for triangle in sheet.triangle_ids() {
            for (k, node) in sheet.triangles[triangle.index()].into_iter().enumerate() {
                let spread = (sheet.node_normals[node as usize] - sheet.normal(triangle)).norm();
                let cone = &mut at_nodes[node as usize];
                cone.has_rim |= sheet.neighbour(triangle, k).is_none();
                cone.spread =
                    cone.spread.max(if spread < MAX_NODE_SPREAD { spread } else { ALL_ROUND });
            }
        }
        let mut cones = Self { triangles: sheet.triangle_ids().collect(), parts: Vec::new() };
        cones.add(sheet, &at_nodes, 0..sheet.triangles.len());
        debug_assert_eq!(
            cones.parts[0].end as usize,
            cones.parts.len(),
            "the root holds all parts"
        );
        cones
    }

    /// Adds the part with these triangles, and those within it. Returns its place.
    fn add(&mut self, sheet: &Sheet, at_nodes: &[NormalCone], range: Range<usize>) -> usize {
        let members = &mut self.triangles[range.clone()];
        let bounds = Bounds::around(members.iter().flat_map(|&triangle| sheet.corners(triangle)));
        let index = self.parts.len();
        let triangles = range.start as u32..range.end as u32;
        let cone = NormalCone { axis: Vector::z(), spread: 0.0, has_rim: false };
        self.parts.push(Part { bounds, cone, triangles, end: 0 });
        let inner: Vec<_> = if members.len() <= LEAF {
            let nodes = members.iter().flat_map(|triangle| sheet.triangles[triangle.index()]);
            nodes.map(|node| at_nodes[node as usize]).collect()
        } else {
            let along = bounds.size().imax();
            let middle = members.len() / 2;
            let place = |triangle: &TriangleId| sheet.corners(*triangle)[0][along];
            members.select_nth_unstable_by(middle, |a, b| place(a).total_cmp(&place(b)));
            let halves = [range.start..range.start + middle, range.start + middle..range.end];
            let halves = halves.map(|half| self.add(sheet, at_nodes, half));
            halves.map(|half| self.parts[half].cone).into()
        };
        self.parts[index].end = self.parts.len() as u32;
        let outer = &mut self.parts[index].cone;
        let sum: Vector = inner.iter().map(|cone| cone.axis).sum();
        outer.axis = sum.try_normalize(0.0).unwrap_or(outer.axis);
        // By the triangle inequality, the outer cone holds each inner one.
        let reaches = inner.iter().map(|cone| (cone.axis - outer.axis).norm() + cone.spread);
        outer.spread = reaches.fold(0.0, f64::max);
        outer.has_rim = inner.iter().any(|cone| cone.has_rim);
        index
    }

    /// A superset of the triangles that are nearest to some point of the box and put it on `side`.
    pub(crate) fn suspects(
        &self,
        bound: NearestBound,
        side: Sign,
    ) -> impl Iterator<Item = TriangleId> {
        let mut next = 0;
        let leaves = std::iter::from_fn(move || {
            loop {
                let part = self.parts.get(next)?;
                if !bound.admits_box(&part.bounds) || !part.may_face(&bound, side) {
                    next = part.end as usize;
                    continue;
                }
                next += 1;
                if part.end as usize == next {
                    return Some(part.triangles.start as usize..part.triangles.end as usize);
                }
            }
        });
        leaves.flat_map(|range| self.triangles[range].iter().copied())
    }
}

impl Part {
    /// Whether the part may put some point of the box on `side`.
    ///
    /// Every step from the part to the box is within `reach` of `middle`. Along the axis of the
    /// cone, reversed for `Below`, none goes further than `furthest`, and none from a nearest point
    /// is shorter than `shortest`. A step within the cone would need
    /// `furthest ≥ cosine · shortest`.
    fn may_face(&self, bound: &NearestBound, side: Sign) -> bool {
        let NormalCone { axis, spread, has_rim } = self.cone;
        let cosine = 1.0 - spread * spread / 2.0 - NEAR_TIE;
        let middle = (bound.centre - self.bounds.min) - self.bounds.size() / 2.0;
        let reach = bound.reach + self.bounds.size() / 2.0;
        let furthest = side.factor() * axis.dot(&middle) + axis.abs().dot(&reach);
        let furthest = furthest + 2.0 * bound.noise;
        // Then every step leads to the other side of every plane that could decide.
        if furthest < -spread * (middle.abs() + reach).norm() && spread < MAX_NODE_SPREAD {
            return false;
        }
        let shortest = (middle.abs() - reach).sup(&Vector::zeros()).norm();
        let shortest = shortest.max(bound.step.norm() - bound.reach.norm());
        has_rim || cosine <= 0.0 || furthest >= cosine * shortest
    }
}
