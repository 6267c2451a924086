//! Builds Delaunay meshes of given points, with exact predicates and no flat cells.
//!
//! Tetrahedra are made by parallel Bowyer-Watson insertion. `order` sorts the points into rounds,
//! `passes` shares each round among `blocks` of space, and `insert` puts one block's points into
//! the `tets` that all blocks share. Triangles are made by the `spade` crate, in `planar` and
//! `polygon`.
//!
//! On a lattice nearly every in-sphere test is a tie, and rounding in the coordinates breaks ties
//! at random, which leaves flat tetrahedra between cubes. So distances are measured in a metric
//! that is skewed by about one part in ten million. That outweighs the rounding, and decides all
//! ties alike. The flat cells that remain lie on the hull, and are peeled off.

mod blocks;
mod compaction;
mod double_double;
mod duplicates;
mod edge_map;
mod insert;
mod order;
mod passes;
mod planar;
mod polygon;
mod predicate;
mod search;
mod tets;

use rayon::prelude::*;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Bounds, Point};

use self::duplicates::distinct;
use self::order::InsertionOrder;
use self::passes::Triangulation;
pub use self::planar::triangulate;
pub use self::polygon::{fill_outline, fill_polygon};
use self::predicate::Metric;
use crate::{CellKind, Cells, NodeIndex};

/// A cell is flat if its height is less than this fraction of the [`reach`]. Coordinates that went
/// through a text file have 12 digits.
const FLAT: f64 = 2e-12;
/// With a [`reach`] in this range, the predicates neither overflow nor underflow.
const EXACT_RANGE: std::ops::Range<f64> = 1e-30..1e30;

/// The Delaunay tetrahedra of the `chosen` points. All have positive volume, and they fill the
/// convex hull but for flat cells on it. Of points that coincide but for rounding, only the one
/// with the lowest index is used.
///
/// If the points once lay further from the origin, and so carry more rounding, `remoteness` is that
/// distance over the size of their box.
pub fn tetrahedralize(points: &[Point], chosen: &[NodeIndex], remoteness: f64) -> Result<Cells> {
    let in_a_plane = || {
        Diagnostic::error("the points lie in one plane, so they have no tetrahedra")
            .hint("for triangles, create the mesh object with the type `triplane`")
    };
    let bounds = Bounds::around(chosen.iter().map(|&node| points[node as usize]));
    let reach = reach(&bounds, remoteness);
    let order = InsertionOrder::new(points, &distinct(points, chosen, FLAT * reach), &bounds);
    let sorted = order.nodes.par_iter().map(|&node| points[node as usize]).collect();
    let spacing = bounds.size().max() / libm::cbrt(chosen.len() as f64);
    let metric = Metric::outweighing(f64::EPSILON * reach / spacing);

    let mut triangulation = Triangulation::start(sorted, metric)?.ok_or_else(in_a_plane)?;
    for round in order.rounds {
        triangulation.add(round)?;
    }
    debug_assert!(!EXACT_RANGE.contains(&reach) || triangulation.is_delaunay());
    let mut nodes = triangulation.finish(FLAT * reach).into_flattened();
    if nodes.is_empty() {
        return Err(in_a_plane());
    }
    nodes.par_iter_mut().for_each(|node| *node = order.nodes[*node as usize]);
    Ok(Cells::uniform(CellKind::Tet, nodes))
}

/// The length to which the rounding error of the coordinates is proportional.
fn reach(bounds: &Bounds, remoteness: f64) -> f64 {
    (bounds.size().max() * remoteness.max(1.0)).max(bounds.magnitude())
}

#[cfg(test)]
mod tests;
