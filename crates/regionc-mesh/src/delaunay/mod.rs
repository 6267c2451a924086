//! Delaunay meshes of given points, with exact predicates and no flat cells.
//!
//! On a lattice nearly every decision is a tie, and rounding in the coordinates breaks ties at
//! random, which leaves flat tetrahedra between cubes. So distances are measured in a metric that
//! is skewed by about one part in ten million. That outweighs the rounding, and decides all ties
//! alike. What is left are flat cells on the hull, and those are peeled off.
//!
//! `order` sorts the points into rounds, `passes` shares each round among `blocks` of space, and
//! `insert` puts one block's points into the `tets` that all blocks share.

mod blocks;
mod insert;
mod order;
mod passes;
mod planar;
mod polygon;
mod predicate;
mod probe;
mod seams;
mod sieve;
mod tets;
mod twins;
mod wide;

use rayon::prelude::*;
use regionc_csg::{Bounds, Point};
use regionc_diagnostic::{Diagnostic, Result};

use self::order::Order;
use self::passes::Triangulation;
pub use self::planar::triangulate;
pub use self::polygon::{fill_outline, fill_polygon};
use self::predicate::Metric;
use self::twins::distinct;
use crate::{CellKind, Cells, NodeIndex};

/// A cell lower than this part of the [`reach`] is flat. Coordinates that went through a text file
/// have 12 digits.
const FLAT: f64 = 2e-12;

/// The tetrahedra on the `chosen` points. Of points that coincide but for rounding, only the first
/// is used. If the points have lain further out, `remoteness` is how many times their size.
pub fn tetrahedralize(points: &[Point], chosen: &[NodeIndex], remoteness: f64) -> Result<Cells> {
    let in_a_plane = || {
        Diagnostic::error("the points lie in one plane, so they have no tetrahedra")
            .hint("for triangles, create the mesh object with the type `triplane`")
    };
    let bounds = Bounds::around(chosen.iter().map(|&node| points[node as usize]));
    let reach = reach(&bounds, remoteness);
    let order = Order::new(points, &distinct(points, chosen, FLAT * reach), &bounds);
    let sorted = order.nodes.par_iter().map(|&node| points[node as usize]).collect();
    let spacing = bounds.size().max() / libm::cbrt(chosen.len() as f64);
    let metric = Metric::outweighing(f64::EPSILON * reach / spacing);

    let mut triangulation = Triangulation::start(sorted, metric)?.ok_or_else(in_a_plane)?;
    for round in order.rounds {
        triangulation.add(round)?;
    }
    let mut nodes = triangulation.finish(FLAT * reach).into_flattened();
    if nodes.is_empty() {
        return Err(in_a_plane());
    }
    nodes.par_iter_mut().for_each(|node| *node = order.nodes[*node as usize]);
    Ok(Cells::uniform(CellKind::Tet, nodes))
}

/// The length that rounding in the coordinates is in proportion to.
fn reach(bounds: &Bounds, remoteness: f64) -> f64 {
    (bounds.size().max() * remoteness.max(1.0)).max(bounds.magnitude())
}

#[cfg(test)]
mod tests;
