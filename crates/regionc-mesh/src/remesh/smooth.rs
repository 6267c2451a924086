//! Laplacian smoothing, which moves each node toward the mean of its neighbours. Nodes move one
//! after another, and a move that would spoil a cell is shortened or refused ("smart" Laplacian
//! smoothing).
//!
//! A node on a border stays within all of the border's planes at it, so one where the border is
//! curved does not move.

use rayon::prelude::*;
use regionc_math::{Point, Vector};
use smallvec::SmallVec;

use super::{Remesher, oriented_size, squared_edges};
use crate::NodeIndex;

/// Planes at less than this angle, in radians, are one.
const SAME_PLANE: f64 = 1e-7;
/// A move that fails is tried again at half the length, so many times in all.
const TRIES: i32 = 3;

/// How nodes are moved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Smoothing {
    /// How many times each node is moved.
    pub sweeps: usize,
    /// The fraction of the way to its neighbours' mean that a node goes each time.
    pub relaxation: f64,
    /// Whether a move must improve the shapes of its cells, or need only keep them positive.
    pub must_improve: bool,
}

/// An orthonormal basis of the directions along which a node must not move.
type FixedDirections = SmallVec<[Vector; 3]>;

impl<const N: usize> Remesher<'_, N> {
    pub(super) fn smooth(&mut self, nodes: &[NodeIndex], how: Smoothing) {
        let mut free: Vec<_> =
            nodes.par_iter().map(|&node| (node, self.fixed_directions(node))).collect();
        free.retain(|(node, fixed)| {
            fixed.len() < 3 && !self.complex.stars[*node as usize].is_empty()
        });
        for _ in 0..how.sweeps {
            for (node, fixed) in &free {
                self.relax(*node, fixed, how);
            }
        }
    }

    /// The span of the normals of the borders at a node, and of its triangles, by Gram-Schmidt.
    fn fixed_directions(&self, node: NodeIndex) -> FixedDirections {
        let complex = &self.complex;
        let mut fixed = FixedDirections::new();
        let mut fix = |normal: Vector| {
            let rest = project_out(normal.try_normalize(0.0).unwrap_or_default(), &fixed);
            fixed.extend(rest.try_normalize(SAME_PLANE));
        };
        for &cell in &complex.stars[node as usize] {
            let simplex = complex.cell(cell);
            let up = oriented_size(&complex.corners(&simplex));
            if N == 3 {
                fix(up);
            }
            for side in simplex.without(node).into_iter().map(|apex| simplex.without(apex)) {
                let other = complex.across(cell, &side).map(|other| complex.cell(other));
                if other.is_none_or(|other| self.colour(&other) != self.colour(&simplex)) {
                    let way = |k: usize| complex.point(side[k]) - complex.point(side[0]);
                    fix(way(1).cross(&if N == 3 { up } else { way(2) }));
                }
            }
        }
        fixed
    }

    /// Moves a node toward the mean of its neighbours, as far as the quality of its cells allows.
    fn relax(&mut self, node: NodeIndex, fixed: &FixedDirections, how: Smoothing) {
        let complex = &self.complex;
        let start = complex.point(node);
        let mut others: SmallVec<[_; 96]> =
            complex.star(node).flat_map(|cell| cell.without(node)).collect();
        others.sort_unstable();
        others.dedup();
        let sum: Vector = others.iter().map(|&other| complex.point(other) - start).sum();
        let step = project_out(sum / others.len() as f64, fixed) * how.relaxation;
        let (least, total) = self.qualities(node, start);
        let is_allowed = |place: &Point| {
            let (new_least, new_total) = self.qualities(node, *place);
            if how.must_improve {
                new_total > total && new_least >= least.min(0.2 * total / others.len() as f64)
            } else {
                new_least > (0.1 * least).min(least)
            }
        };
        if let Some(place) = (0..TRIES).map(|k| start + step * 0.5f64.powi(k)).find(is_allowed) {
            self.complex.points[node as usize] = place;
        }
    }

    /// The least and the total quality of the cells round `node`, if it were at `place`. A cell's
    /// quality is its signed size over the power of its squared edge lengths that makes it free of
    /// scale.
    fn qualities(&self, node: NodeIndex, place: Point) -> (f64, f64) {
        self.complex.star(node).fold((f64::INFINITY, 0.0), |(least, total), cell| {
            let now = self.complex.corners(&cell);
            let moved: [_; N] =
                std::array::from_fn(|k| if cell.nodes[k] == node { place } else { now[k] });
            let squares = squared_edges(&moved);
            let quality = if N == 3 {
                oriented_size(&moved)
                    .dot(&oriented_size(&now).try_normalize(0.0).unwrap_or_default())
                    / squares
            } else {
                oriented_size(&moved).x / (squares * squares.sqrt())
            };
            (least.min(quality), total + quality)
        })
    }
}

/// The part of `vector` that is orthogonal to the `fixed` directions.
fn project_out(vector: Vector, fixed: &FixedDirections) -> Vector {
    fixed.iter().fold(vector, |rest, unit| rest - unit * unit.dot(&rest))
}
