//! Refines a mesh by bisecting edges, and by inserting the centroids of cells.

use regionc_diagnostic::Result;
use regionc_math::Point;

use super::{Remesher, oriented_size};
use crate::edges::{Edge, distinct_edges, filter_edges};
use crate::voronoi::face_share;
use crate::{CellIndex, NodeIndex, Simplex, Touch, check_fits};

const BYTES_PER_CELL: f64 = 150.0;
/// A Voronoi face counts as negative below this fraction of its edge's squared length, or of its
/// length among triangles.
const ROUNDING: f64 = 1e-8;

/// Where an edge is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bisection {
    /// At its midpoint.
    Plain,
    /// At the foot of the perpendicular from the node that sees it at the widest angle, which
    /// leaves right angles there.
    Foot,
    /// At its midpoint, after any longer edge of a cell round it. This is longest-edge bisection
    /// (Rivara, 1984), which keeps the shapes of the cells from degrading.
    Rivara,
}

/// Some of the edges that no flip may remove.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Borders {
    /// Those on the mesh's outside.
    Outside,
    /// Also those between colours.
    All,
}

impl<const N: usize> Remesher<'_, N> {
    /// Inserts a cell's centroid, and joins it to each side.
    pub(super) fn centre(&mut self, cell: CellIndex) {
        let whole = self.complex.cell(cell);
        let middle = self.add_middle(&whole.nodes);
        self.complex.remove_cell(cell);
        for node in whole.nodes {
            self.complex.add_cell(whole.replacing(node, middle));
        }
    }

    /// Splits each of the `edges` that still exists. The longest go first, which leaves better
    /// cells.
    pub(super) fn bisect_all(&mut self, mut edges: Vec<Edge>, by: Bisection) -> Result<()> {
        let count = self.complex.cells.len() + edges.len() * [2, 6][N - 3];
        check_fits(count as f64, BYTES_PER_CELL, "cells")?;
        edges.sort_by(|&a, &b| self.complex.length(a).total_cmp(&self.complex.length(b)));
        while let Some(&edge) = edges.last() {
            let complex = &self.complex;
            let shell = complex.shell(edge);
            let others = shell.iter().flat_map(|&cell| complex.cell(cell).pairs());
            let longest = others.max_by(|&a, &b| complex.length(a).total_cmp(&complex.length(b)));
            match longest {
                Some(other)
                    if by == Bisection::Rivara && complex.length(other) > complex.length(edge) =>
                {
                    edges.push(other);
                    continue;
                }
                Some(_) => {
                    let middle = self.add_middle(&edge);
                    if by == Bisection::Foot {
                        self.move_to_foot(middle, edge, &shell);
                    }
                    self.complex.split_at(edge, middle);
                }
                None => {}
            }
            edges.pop();
        }
        Ok(())
    }

    /// Moves the newest node, `middle`, along its edge as [`Bisection::Foot`] says, but not to an
    /// end.
    fn move_to_foot(&mut self, middle: NodeIndex, edge: Edge, shell: &[CellIndex]) {
        let [a, b] = self.complex.ends(edge);
        let ring = self.complex.ring(edge, shell);
        let cosine = |apex: &Point| (a - apex).normalize().dot(&(b - apex).normalize());
        let apexes = ring.iter().map(|&node| self.complex.point(node));
        let Some(apex) = apexes.min_by(|p, q| cosine(p).total_cmp(&cosine(q))) else { return };
        let margin = if N == 3 { 1e-3 } else { 0.1 };
        let fraction =
            ((apex - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(margin, 1.0 - margin);
        self.complex.points[middle as usize] = a + (b - a) * fraction;
        self.lineage.fractions.insert(self.lineage.new_nodes.len() - 1, fraction);
    }

    /// The edges that pass `test`, sorted and distinct, each with its lower node first.
    fn edges_where(&self, test: &(dyn Fn(Edge) -> bool + Sync)) -> Vec<Edge> {
        let cells = &self.complex.cells;
        let edges = distinct_edges(cells.len(), &|chunk| {
            let mut edges = Vec::with_capacity(chunk.len() * N * (N - 1) / 2);
            for cell in cells[chunk].iter().filter(|cell| !cell.is_removed()) {
                edges.extend(cell.pairs());
            }
            edges
        });
        filter_edges(edges, test)
    }

    /// Bisects edges at the `chosen` nodes until none is longer than `length`. A new node counts as
    /// chosen if both ends of its edge do.
    pub(super) fn shorten(&mut self, length: f64, chosen: &[bool], touch: Touch) -> Result<()> {
        let inner =
            self.complex.cells.iter().filter(|cell| cell.nodes.iter().all(|&k| chosen[k as usize]));
        let content: f64 =
            inner.map(|cell| oriented_size(&self.complex.corners(cell)).norm()).sum();
        check_fits(content / length.powi(N as i32 - 1), BYTES_PER_CELL, "cells")?;
        let first = chosen.len();
        let mut chosen = chosen.to_vec();
        loop {
            let edges = self.edges_where(&|edge @ [a, b]| {
                let (has_a, has_b) = (chosen[a as usize], chosen[b as usize]);
                (if touch == Touch::AnyNode { has_a || has_b } else { has_a && has_b })
                    && self.complex.length(edge) > length
            });
            if edges.is_empty() {
                return Ok(());
            }
            self.bisect_all(edges, Bisection::Rivara)?;
            for around in &self.lineage.new_nodes[chosen.len() - first..] {
                chosen.push(around.iter().all(|&node| chosen[node as usize]));
            }
        }
    }

    /// Flips toward a Delaunay mesh and splits the border edges whose Voronoi faces are still
    /// negative, for at most `rounds` rounds.
    pub(super) fn mend(
        &mut self,
        on: Borders,
        by: Bisection,
        rounds: usize,
        damage: f64,
    ) -> Result<()> {
        self.reconnect(self.complex.live_cells(), damage);
        for _ in 0..rounds {
            let edges = self.edges_where(&|edge| self.is_negative_border(edge, on));
            if edges.is_empty() {
                break;
            }
            let first = self.complex.points.len();
            self.bisect_all(edges, by)?;
            self.reconnect(self.complex.stars[first..].concat(), damage);
        }
        Ok(())
    }

    /// Whether an edge lies `on` the borders and has a Voronoi face of negative area.
    fn is_negative_border(&self, edge: Edge, on: Borders) -> bool {
        let complex = &self.complex;
        let shell = complex.shell(edge);
        let cells = || shell.iter().map(|&cell| complex.cell(cell));
        let is_outside = shell.len() < complex.ring(edge, &shell).len().max(2);
        let is_between =
            || cells().any(|cell| self.colour(&cell) != self.colour(&complex.cell(shell[0])));
        let share = |cell: Simplex<N>| {
            let corners =
                edge.map(|end| cell.nodes.iter().take_while(|&&node| node != end).count());
            face_share(&complex.corners(&cell), corners)
        };
        // Each colour's part of the face counts for itself, as a solver may keep them apart.
        let is_negative = |member: Simplex<N>| {
            let part = cells()
                .filter(|cell| on == Borders::Outside || self.colour(cell) == self.colour(&member));
            part.map(share).sum::<f64>() < -ROUNDING * complex.length(edge).powi(N as i32 - 2)
        };
        (is_outside || (on == Borders::All && is_between())) && cells().any(is_negative)
    }
}
