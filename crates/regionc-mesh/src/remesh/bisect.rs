//! Adding nodes in the middles of edges and cells.

use rayon::prelude::*;
use regionc_csg::Point;
use regionc_diagnostic::Result;

use super::{Work, extent};
use crate::voronoi::face_share;
use crate::{CellIndex, NodeIndex, Simplex, Touch, check_fits};

const BYTES_PER_CELL: f64 = 150.0;
/// A face counts as negative if it is so by this part of its pieces.
const ROUNDING: f64 = 1e-8;

/// How an edge is parted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bisection {
    /// In the middle.
    Plain,
    /// Beneath the node that sees it at the widest angle, which leaves right angles there.
    Foot,
    /// In the middle, after any longer edge of a cell round it, so that the cells keep their shapes.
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

type Edge = [NodeIndex; 2];

impl<const N: usize> Work<'_, N> {
    pub(super) fn centre(&mut self, cell: CellIndex) {
        let whole = self.complex.cell(cell);
        let middle = self.add_middle(&whole.nodes);
        self.complex.remove_cell(cell);
        for node in whole.nodes {
            self.complex.add_cell(whole.replacing(node, middle));
        }
    }

    /// The longest go first, which leaves the better cells.
    pub(super) fn bisect_all(&mut self, mut edges: Vec<Edge>, by: Bisection) -> Result<()> {
        let count = self.complex.cells.len() + edges.len() * [2, 6][N - 3];
        check_fits(count as f64, BYTES_PER_CELL, "cells")?;
        edges.sort_by(|&a, &b| self.complex.length(a).total_cmp(&self.complex.length(b)));
        while let Some(&edge) = edges.last() {
            let (complex, shell) = (&self.complex, self.complex.shell(edge));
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

    fn move_to_foot(&mut self, middle: NodeIndex, edge: Edge, shell: &[CellIndex]) {
        let ([a, b], ring) = (self.complex.ends(edge), self.complex.ring(edge, shell));
        let cosine = |apex: &Point| (a - apex).normalize().dot(&(b - apex).normalize());
        let apexes = ring.iter().map(|&node| self.complex.point(node));
        let Some(apex) = apexes.min_by(|p, q| cosine(p).total_cmp(&cosine(q))) else { return };
        let margin = if N == 3 { 1e-3 } else { 0.1 };
        let fraction =
            ((apex - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(margin, 1.0 - margin);
        self.complex.points[middle as usize] = a + (b - a) * fraction;
        self.lineage.fractions.insert(self.lineage.middles.len() - 1, fraction);
    }

    fn edges_where(&self, test: impl Fn(Edge) -> bool + Sync) -> Vec<Edge> {
        let cells = self.complex.cells.par_iter().filter(|cell| !cell.is_removed());
        let mut edges: Vec<_> =
            cells.flat_map_iter(|cell| cell.pairs()).map(|[a, b]| [a.min(b), a.max(b)]).collect();
        edges.par_sort_unstable();
        edges.dedup();
        edges.into_par_iter().filter(|&edge| test(edge)).collect()
    }

    /// A new node is among the chosen if the ends of its edge both are.
    pub(super) fn shorten(&mut self, length: f64, chosen: &[bool], touch: Touch) -> Result<()> {
        let inner =
            self.complex.cells.iter().filter(|own| own.nodes.iter().all(|&k| chosen[k as usize]));
        let content: f64 = inner.map(|cell| extent(&self.complex.corners(cell)).norm()).sum();
        check_fits(content / length.powi(N as i32 - 1), BYTES_PER_CELL, "cells")?;
        let (mut chosen, first) = (chosen.to_vec(), chosen.len());
        loop {
            let edges = self.edges_where(|edge @ [a, b]| {
                let ends = (chosen[a as usize], chosen[b as usize]);
                (if touch == Touch::AnyNode { ends.0 || ends.1 } else { ends.0 && ends.1 })
                    && self.complex.length(edge) > length
            });
            if edges.is_empty() {
                return Ok(());
            }
            self.bisect_all(edges, Bisection::Rivara)?;
            for around in &self.lineage.middles[chosen.len() - first..] {
                chosen.push(around.iter().all(|&node| chosen[node as usize]));
            }
        }
    }

    pub(super) fn mend(
        &mut self,
        on: Borders,
        by: Bisection,
        rounds: usize,
        damage: f64,
    ) -> Result<()> {
        self.reconnect(self.complex.live_cells(), damage);
        for _ in 0..rounds {
            let edges = self.edges_where(|edge| self.is_negative_border(edge, on));
            if edges.is_empty() {
                break;
            }
            let first = self.complex.points.len();
            self.bisect_all(edges, by)?;
            self.reconnect(self.complex.stars[first..].concat(), damage);
        }
        Ok(())
    }

    fn is_negative_border(&self, edge: Edge, on: Borders) -> bool {
        let (complex, shell) = (&self.complex, self.complex.shell(edge));
        let cells = || shell.iter().map(|&cell| complex.cell(cell));
        let is_outside = shell.len() < complex.ring(edge, &shell).len().max(2);
        let is_between =
            || cells().any(|cell| self.colour(&cell) != self.colour(&complex.cell(shell[0])));
        let share = |cell: Simplex<N>| {
            let corners = edge.map(|end| cell.nodes.iter().take_while(|&&own| own != end).count());
            face_share(&complex.corners(&cell), corners)
        };
        // Each colour's part of the face counts for itself, as a solver may keep them apart.
        let is_negative = |own: Simplex<N>| {
            let part = cells()
                .filter(|cell| on == Borders::Outside || self.colour(cell) == self.colour(&own));
            part.map(share).sum::<f64>() < -ROUNDING * complex.length(edge).powi(N as i32 - 2)
        };
        (is_outside || (on == Borders::All && is_between())) && cells().any(is_negative)
    }
}
