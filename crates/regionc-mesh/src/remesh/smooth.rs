//! Moving nodes toward the middle of their neighbours.
//!
//! A node on a border stays within all of the border's planes at it, so one where that is curved does
//! not move.

use rayon::prelude::*;
use regionc_csg::{Point, Vector};
use smallvec::SmallVec;

use super::{Work, extent, girth};
use crate::NodeIndex;

/// Planes at less than this angle, in radians, are one.
const SAME_PLANE: f64 = 1e-7;
/// A move that fails is tried again at half the length, so many times in all.
const TRIES: i32 = 3;

/// How nodes are moved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Smoothing {
    /// How often each.
    pub sweeps: usize,
    /// The part of the way that it goes each time.
    pub relaxation: f64,
    /// Whether a move must improve the shapes of its cells, or need only keep them positive.
    pub must_improve: bool,
}

/// Unit vectors, square to each other, along which a node must not move.
type Barred = SmallVec<[Vector; 3]>;

impl<const N: usize> Work<'_, N> {
    pub(super) fn smooth(&mut self, nodes: &[NodeIndex], how: Smoothing) {
        let mut free: Vec<_> = nodes.par_iter().map(|&node| (node, self.barred(node))).collect();
        free.retain(|(node, barred)| {
            barred.len() < 3 && !self.complex.stars[*node as usize].is_empty()
        });
        for _ in 0..how.sweeps {
            for (node, barred) in &free {
                self.shift(*node, barred, how);
            }
        }
    }

    fn barred(&self, node: NodeIndex) -> Barred {
        let (complex, mut barred) = (&self.complex, Barred::new());
        let mut bar = |normal: Vector| {
            let rest = without(normal.try_normalize(0.0).unwrap_or_default(), &barred);
            barred.extend(rest.try_normalize(SAME_PLANE));
        };
        for &cell in &complex.stars[node as usize] {
            let own = complex.cell(cell);
            let up = extent(&complex.corners(&own));
            if N == 3 {
                bar(up);
            }
            for side in own.without(node).into_iter().map(|apex| own.without(apex)) {
                let other = complex.across(cell, &side).map(|other| complex.cell(other));
                if other.is_none_or(|other| self.colour(&other) != self.colour(&own)) {
                    let way = |k: usize| complex.point(side[k]) - complex.point(side[0]);
                    bar(way(1).cross(&if N == 3 { up } else { way(2) }));
                }
            }
        }
        barred
    }

    fn shift(&mut self, node: NodeIndex, barred: &Barred, how: Smoothing) {
        let (complex, start) = (&self.complex, self.complex.point(node));
        let mut others: SmallVec<[_; 96]> =
            complex.star(node).flat_map(|cell| cell.without(node)).collect();
        others.sort_unstable();
        others.dedup();
        let sum: Vector = others.iter().map(|&other| complex.point(other) - start).sum();
        let step = without(sum / others.len() as f64, barred) * how.relaxation;
        let (least, total) = self.shapes(node, start);
        let is_allowed = |place: &Point| {
            let (new_least, new_total) = self.shapes(node, *place);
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

    /// The least and the sum of size over girth, made free of scale, if `node` were at `place`.
    fn shapes(&self, node: NodeIndex, place: Point) -> (f64, f64) {
        self.complex.star(node).fold((f64::INFINITY, 0.0), |(least, total), cell| {
            let now = self.complex.corners(&cell);
            let moved: [_; N] =
                std::array::from_fn(|k| if cell.nodes[k] == node { place } else { now[k] });
            let girth = girth(&moved);
            let shape = if N == 3 {
                extent(&moved).dot(&extent(&now).try_normalize(0.0).unwrap_or_default()) / girth
            } else {
                extent(&moved).x / (girth * girth.sqrt())
            };
            (least.min(shape), total + shape)
        })
    }
}

fn without(vector: Vector, barred: &Barred) -> Vector {
    barred.iter().fold(vector, |rest, unit| rest - unit * unit.dot(&rest))
}
