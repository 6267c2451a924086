//! A hierarchy of a sheet's triangles that also bounds the ways in which they face.
//!
//! Away from the rim, the step from the nearest point of a sheet lies among the normals there if it
//! leads above, and among their opposites if it leads below. So a part of the sheet cannot put a
//! point below it unless the point is in the cone of those opposites.

use std::ops::Range;

use regionc_math::{Bounds, Sign, Vector};

use crate::outlook::{NEAR_TIE, Outlook};
use crate::{Sheet, TriangleId};

const LEAF: usize = 4;
/// The spread of a cone that says nothing.
const ALL_ROUND: f64 = 2.0;
/// A node's pseudo-normal stands for its triangles if none is further from it than this chord, 60°.
const MAX_NODE_SPREAD: f64 = 1.0;

#[derive(Debug)]
pub(crate) struct Cones {
    triangles: Vec<TriangleId>,
    /// Each part is followed by its first half.
    parts: Vec<Part>,
}

#[derive(Debug)]
struct Part {
    bounds: Bounds,
    /// Every unit normal at a node of the part is within `spread` of this one.
    axis: Vector,
    spread: f64,
    /// Whether it reaches the rim, where a step need not lie among the normals.
    has_rim: bool,
    triangles: Range<u32>,
    /// The first part that is not within this one.
    end: u32,
}

impl Cones {
    pub(crate) fn new(sheet: &Sheet) -> Self {
        let mut spreads = vec![(0.0f64, false); sheet.nodes.len()];
        for triangle in sheet.triangle_ids() {
            for (k, node) in sheet.triangles[triangle.index()].into_iter().enumerate() {
                let spread = (sheet.node_normals[node as usize] - sheet.normal(triangle)).norm();
                let (own, is_on_rim) = &mut spreads[node as usize];
                *is_on_rim |= sheet.neighbour(triangle, k).is_none();
                *own = own.max(if spread < MAX_NODE_SPREAD { spread } else { ALL_ROUND });
            }
        }
        let mut cones = Self { triangles: sheet.triangle_ids().collect(), parts: Vec::new() };
        cones.add(sheet, &spreads, 0..sheet.triangles.len());
        cones
    }

    /// Adds the part with these triangles, and those within it. Returns its place.
    fn add(&mut self, sheet: &Sheet, spreads: &[(f64, bool)], range: Range<usize>) -> usize {
        let own = &mut self.triangles[range.clone()];
        let bounds = Bounds::around(own.iter().flat_map(|&triangle| sheet.corners(triangle)));
        let (index, triangles) = (self.parts.len(), range.start as u32..range.end as u32);
        self.parts.push(Part {
            bounds,
            axis: Vector::z(),
            spread: 0.0,
            has_rim: false,
            triangles,
            end: 0,
        });
        let inner: Vec<_> = if own.len() <= LEAF {
            let nodes = own.iter().flat_map(|triangle| sheet.triangles[triangle.index()]);
            nodes.map(|node| (sheet.node_normals[node as usize], spreads[node as usize])).collect()
        } else {
            let (along, middle) = (bounds.size().imax(), own.len() / 2);
            let place = |own: &TriangleId| sheet.corners(*own)[0][along];
            own.select_nth_unstable_by(middle, |a, b| place(a).total_cmp(&place(b)));
            let halves = [range.start..range.start + middle, range.start + middle..range.end];
            let halves = halves.map(|half| self.add(sheet, spreads, half));
            halves
                .map(|half| {
                    let own = &self.parts[half];
                    (own.axis, (own.spread, own.has_rim))
                })
                .into()
        };
        let end = self.parts.len() as u32;
        let part = &mut self.parts[index];
        let sum: Vector = inner.iter().map(|cone| cone.0).sum();
        part.axis = sum.try_normalize(0.0).unwrap_or(part.axis);
        let reaches = inner.iter().map(|(axis, (spread, _))| (axis - part.axis).norm() + spread);
        (part.spread, part.end) = (reaches.fold(0.0, f64::max), end);
        part.has_rim = inner.iter().any(|(_, (_, is_on_rim))| *is_on_rim);
        index
    }

    /// Includes every triangle that is nearest to some point of the box and puts it on `side`.
    pub(crate) fn suspects(
        &self,
        outlook: Outlook,
        side: Sign,
    ) -> impl Iterator<Item = TriangleId> {
        let mut next = 0;
        let leaves = std::iter::from_fn(move || {
            loop {
                let part = self.parts.get(next)?;
                if !outlook.admits_box(&part.bounds) || !part.may_face(&outlook, side) {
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
    fn may_face(&self, outlook: &Outlook, side: Sign) -> bool {
        let cosine = 1.0 - self.spread * self.spread / 2.0 - NEAR_TIE;
        let middle = (outlook.centre - self.bounds.min) - self.bounds.size() / 2.0;
        let reach = outlook.reach + self.bounds.size() / 2.0;
        let furthest = side.factor() * self.axis.dot(&middle) + self.axis.abs().dot(&reach);
        let furthest = furthest + 2.0 * outlook.noise;
        // Then every step leads to the other side of every plane that could decide.
        if furthest < -self.spread * (middle.abs() + reach).norm() && self.spread < MAX_NODE_SPREAD
        {
            return false;
        }
        let shortest = (middle.abs() - reach).sup(&Vector::zeros()).norm();
        let shortest = shortest.max(outlook.step.norm() - outlook.reach.norm());
        self.has_rim || cosine <= 0.0 || furthest >= cosine * shortest
    }
}
