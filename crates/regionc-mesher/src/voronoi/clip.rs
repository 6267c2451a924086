//! Cutting each cell out of space, by the planes halfway to its Delaunay neighbours.
//!
//! Each face is found for itself, as what the other planes leave of its own. So where many cells meet
//! in one corner, as they do on a mirror, there is no topology to go wrong.

use rayon::prelude::*;
use regionc_diagnostic::Result;
use regionc_math::{Point, Vector};
use regionc_mesh::{NodeIndex, circumcentre, tetrahedralize, triangulate, uses_by_node};
use smallvec::SmallVec;

use super::outline::Outline;
use crate::job::AtomIndex;
use crate::place::across;

/// What lies across a face.
#[derive(Clone, Copy, Debug)]
pub(super) enum Beyond {
    Seed(usize),
    /// Or, without an atom, the box round the model.
    Wall(Option<AtomIndex>),
}

/// A half-space, as seen from a seed.
#[derive(Clone, Copy)]
struct Cut {
    normal: Vector,
    distance: f64,
    beyond: Beyond,
}

/// A convex polygon within a plane.
#[derive(Default)]
struct Polygon {
    /// For each corner: where it is, and what bounds the edge that starts there.
    corners: Vec<([f64; 2], Beyond)>,
    /// Room to work in.
    spare: Vec<([f64; 2], Beyond)>,
}

pub(super) struct Diagram<'a> {
    /// The seeds, and then some far off that give them a hull.
    pub points: Vec<Point>,
    neighbours: Vec<SmallVec<[NodeIndex; 18]>>,
    /// Whether each seed's cell may reach a wall.
    are_coastal: Vec<bool>,
    outline: &'a Outline,
}

impl<'a> Diagram<'a> {
    pub(super) fn new(outline: &'a Outline, mut points: Vec<Point>) -> Result<Self> {
        let (count, mut far) =
            (points.len(), outline.bounds.padded(2.0 * outline.bounds.size().norm()));
        if let Some((axis, first)) = outline.axis.zip(points.first()) {
            (far.min[axis], far.max[axis]) = (first[axis], first[axis]);
        }
        points.extend(far.corners());
        let all: Vec<_> = (0..points.len() as NodeIndex).collect();
        let cells =
            if outline.axis.is_some() { triangulate } else { tetrahedralize }(&points, &all, 1.0)?;
        let (starts, uses) = uses_by_node(cells.nodes(), points.len());
        let width = cells.kinds()[0].node_count();
        let of = |node: usize| {
            let own = uses[starts[node]..starts[node + 1]].iter();
            let mut others = SmallVec::new();
            for &other in own.flat_map(|&at| &cells.nodes()[at as usize / width * width..][..width])
            {
                if other as usize != node && (other as usize) < count && !others.contains(&other) {
                    others.push(other);
                }
            }
            others
        };
        let are_inland: Vec<_> =
            cells.nodes().par_chunks(width).map(|own| is_inland(outline, &points, own)).collect();
        let is_coastal = |node: usize| {
            uses[starts[node]..starts[node + 1]].iter().any(|&at| !are_inland[at as usize / width])
        };
        let are_coastal = (0..count).into_par_iter().map(is_coastal).collect();
        Ok(Self {
            neighbours: (0..count).into_par_iter().map(of).collect(),
            are_coastal,
            points,
            outline,
        })
    }

    /// The nearest come first, as they cut off most.
    fn cuts(&self, seed: usize) -> SmallVec<[Cut; 32]> {
        regionc_diagnostic::checkpoint();
        let centre = self.points[seed];
        let halfway = self.neighbours[seed].iter().map(|&other| {
            let way = self.points[other as usize] - centre;
            Cut {
                normal: way.normalize(),
                distance: way.norm() / 2.0,
                beyond: Beyond::Seed(other as usize),
            }
        });
        let walls =
            self.outline.walls.iter().filter(|_| self.are_coastal[seed]).map(|(&atom, wall)| Cut {
                normal: wall.normal,
                distance: -wall.distance(&centre),
                beyond: Beyond::Wall(Some(atom)),
            });
        let mut cuts: SmallVec<[_; 32]> = halfway.chain(walls).collect();
        cuts.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        cuts
    }

    /// What the `cuts` leave of the plane of `own`, anticlockwise about its normal.
    fn section<'c>(
        &self,
        seed: usize,
        own: &Cut,
        cuts: impl Iterator<Item = &'c Cut>,
        polygon: &'c mut Polygon,
    ) -> impl Iterator<Item = (Point, Beyond)> {
        let (axes, reach) = (across(&own.normal), 2.0 * self.outline.bounds.size().norm());
        let square = [[-reach, -reach], [reach, -reach], [reach, reach], [-reach, reach]];
        polygon.corners.clear();
        polygon.corners.extend(square.map(|corner| (corner, Beyond::Wall(None))));
        for cut in cuts {
            let (a, b) = (axes[0].dot(&cut.normal), axes[1].dot(&cut.normal));
            let limit = cut.distance - own.distance * own.normal.dot(&cut.normal);
            polygon.clip(|[x, y]| a * x + b * y - limit, cut.beyond);
            if polygon.corners.is_empty() {
                break;
            }
        }
        let foot = self.points[seed] + own.normal * own.distance;
        polygon
            .corners
            .iter()
            .map(move |&([x, y], beyond)| (foot + axes[0] * x + axes[1] * y, beyond))
    }

    /// Visits those of a cell's faces that are `wanted`, each with the point of its plane nearest to
    /// the seed, and its corners.
    pub(super) fn for_each_face(
        &self,
        seed: usize,
        wanted: impl Fn(Beyond) -> bool,
        mut visit: impl FnMut(Beyond, Point, &[Point]),
    ) {
        let (cuts, mut ring) = (self.cuts(seed), Vec::with_capacity(16));
        let mut polygon =
            Polygon { corners: Vec::with_capacity(16), spare: Vec::with_capacity(16) };
        for (index, own) in cuts.iter().enumerate().filter(|own| wanted(own.1.beyond)) {
            let others = cuts[..index].iter().chain(&cuts[index + 1..]);
            ring.clear();
            ring.extend(self.section(seed, own, others, &mut polygon).map(|corner| corner.0));
            if ring.len() > 2 {
                visit(own.beyond, self.points[seed] + own.normal * own.distance, &ring);
            }
        }
    }

    /// The cell of a seed in a plan.
    pub(super) fn polygon(&self, seed: usize, axis: usize) -> Vec<(Point, Beyond)> {
        let level =
            Cut { normal: Vector::ith(axis, 1.0), distance: 0.0, beyond: Beyond::Wall(None) };
        self.section(seed, &level, self.cuts(seed).iter(), &mut Polygon::default()).collect()
    }

    pub(super) fn corners(&self, seed: usize) -> Vec<Point> {
        if let Some(axis) = self.outline.axis {
            return self.polygon(seed, axis).into_iter().map(|corner| corner.0).collect();
        }
        let (mut corners, twin) = (Vec::<Point>::new(), 100.0 * self.outline.bounds.resolution());
        self.for_each_face(
            seed,
            |_| true,
            |_, _, ring| {
                for corner in ring {
                    if corners.iter().all(|known| (known - corner).amax() > twin) {
                        corners.push(*corner);
                    }
                }
            },
        );
        corners
    }
}

/// Whether a tetrahedron's circumcentre, which is a corner of its nodes' cells, is surely within the
/// walls. That of a flat one cannot be placed well enough to say so.
fn is_inland(outline: &Outline, points: &[Point], nodes: &[NodeIndex]) -> bool {
    let &[first, a, b, c] = nodes else { return false };
    let corners = [first, a, b, c].map(|node| points[node as usize]);
    let [a, b, c] = [1, 2, 3].map(|k| corners[k] - corners[0]);
    let ([aa, bb, cc], volume) = ([a, b, c].map(|own| own.norm_squared()), a.dot(&b.cross(&c)));
    let way = circumcentre(corners);
    let (centre, margin) = (corners[0] + way, 1e-3 * way.norm());
    volume * volume > 1e-10 * aa * bb * cc
        && outline.walls.values().all(|wall| wall.distance(&centre) < -margin)
}

impl Polygon {
    /// Keeps the part where `height` is not positive.
    #[inline]
    fn clip(&mut self, height: impl Fn([f64; 2]) -> f64, beyond: Beyond) {
        if self.corners.iter().fold(true, |all, corner| all & (height(corner.0) <= 0.0)) {
            return;
        }
        std::mem::swap(&mut self.corners, &mut self.spare);
        self.corners.clear();
        for (k, &(from, own)) in self.spare.iter().enumerate() {
            let to = self.spare.get(k + 1).unwrap_or(&self.spare[0]).0;
            let (start, end) = (height(from), height(to));
            if start <= 0.0 {
                self.corners.push((from, own));
            }
            if (start <= 0.0) != (end <= 0.0) {
                let meeting = |axis: usize| (from[axis] * end - to[axis] * start) / (end - start);
                self.corners
                    .push(([meeting(0), meeting(1)], if start <= 0.0 { beyond } else { own }));
            }
        }
    }
}
