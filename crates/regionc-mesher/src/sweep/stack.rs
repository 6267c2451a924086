//! The cells of a swept mesh, layer by layer from the bottom.

use regionc_diagnostic::Result;
use regionc_math::Point;
use regionc_mesh::{CellKind, Cells, NodeIndex, Side, check_fits, prism_to_tets};

use super::horizons::Horizons;
use super::slabs::Slabs;
use crate::Job;
use crate::draft::{Border, Draft};
use crate::job::AtomIndex;
use crate::plan::Plan;
use crate::states::Labels;

const BYTES_PER_CELL: f64 = 90.0;

/// The nodes of a prism's bottom and top. They are the same where its bed has pinched out.
type Prism = [[NodeIndex; 3]; 2];

pub(super) fn stack(
    job: &Job,
    plan: &Plan,
    horizons: &Horizons,
    slabs: &Slabs,
    prisms: bool,
) -> Result<Draft> {
    let each = if prisms { 1.0 } else { 3.0 };
    check_fits(
        each * plan.triangles.len() as f64 * slabs.layers.iter().sum::<f64>(),
        BYTES_PER_CELL,
        "cells",
    )
    .map_err(|error| error.hint("give a larger `--size`"))?;
    let mut stack = Stack {
        job,
        plan,
        horizons,
        slabs,
        across: plan.across(),
        points: Vec::new(),
        cells: Cells::default(),
        labels: Vec::new(),
        borders: Vec::new(),
    };
    let mut bottom = vec![None; plan.points.len()];
    for (slab, &layers) in slabs.layers.iter().enumerate() {
        stack.rise(&mut bottom, slab, 0.0);
        for layer in 0..layers as usize {
            let mut top = bottom.clone();
            stack.rise(&mut top, slab, (layer + 1) as f64 / layers);
            for (index, triangle) in plan.triangles.iter().enumerate() {
                let Some(labels) = slabs.column(index).labels[slab] else { continue };
                let prism = [&bottom, &top].map(|level| {
                    triangle.nodes.map(|node| level[node as usize].unwrap_or_default())
                });
                let first = stack.cells.len();
                if prisms {
                    add_whole(&mut stack.cells, prism)
                } else {
                    add_tets(&mut stack.cells, prism, triangle.nodes)
                }
                stack.labels.resize(stack.cells.len(), labels);
                stack.add_borders(
                    first,
                    prism,
                    index,
                    slab,
                    [layer == 0, layer + 1 == layers as usize],
                );
            }
            bottom = top;
        }
    }
    let draft = Draft::new(stack.points, stack.cells, stack.labels.iter().copied(), stack.borders);
    Ok(Draft { axis: Some(horizons.axis), ..draft })
}

/// Neighbours match, as all take the corners in the order of the plan's nodes.
fn add_tets(cells: &mut Cells, prism: Prism, in_plan: [NodeIndex; 3]) {
    prism_to_tets(prism, in_plan).for_each(|tet| cells.push(CellKind::Tet, tet));
}

/// A prism that has pinched out at one corner is a pyramid, and at two a tetrahedron.
fn add_whole(cells: &mut Cells, prism @ [bottom, top]: Prism) {
    let mut pinched = (0..3).filter(|&corner| bottom[corner] == top[corner]);
    match (pinched.next(), pinched.next()) {
        (None, _) => cells.push(CellKind::Prism, bottom.into_iter().chain(top)),
        (Some(apex), None) => {
            let [a, b] = [(apex + 1) % 3, (apex + 2) % 3];
            cells.push(CellKind::Pyramid, [bottom[a], top[a], top[b], bottom[b], bottom[apex]]);
        }
        _ => add_tets(cells, prism, bottom),
    }
}

struct Stack<'a> {
    job: &'a Job<'a>,
    plan: &'a Plan,
    horizons: &'a Horizons<'a>,
    slabs: &'a Slabs<'a>,
    across: Vec<[Option<usize>; 3]>,
    points: Vec<Point>,
    cells: Cells,
    labels: Vec<Labels>,
    borders: Vec<Border>,
}

impl Stack<'_> {
    /// Brings the node over each of the plan's to a fraction of the way through a slab. One that is
    /// there already stays.
    fn rise(&mut self, level: &mut [Option<NodeIndex>], slab: usize, fraction: f64) {
        for ((node, place), levels) in
            level.iter_mut().zip(&self.plan.points).zip(&self.slabs.levels)
        {
            let (mut point, [low, high]) = (*place, [levels[slab], levels[slab + 1]]);
            point[self.horizons.axis] =
                if fraction == 1.0 { high } else { low + (high - low) * fraction };
            if node.is_none_or(|node| self.points[node as usize] != point) {
                *node = Some(self.points.len() as NodeIndex);
                self.points.push(point);
            }
        }
    }

    /// Those of the cells from `first` on, which fill a prism. `is_at_end` says whether that is the
    /// lowest and the highest of its slab.
    fn add_borders(
        &mut self,
        first: usize,
        prism: Prism,
        triangle: usize,
        slab: usize,
        is_at_end: [bool; 2],
    ) {
        let Some(&own) = self.labels.get(first) else { return };
        let is_border = |beyond: &Option<Labels>| beyond.is_none_or(|beyond| beyond > own);
        for end in (0..2).filter(|&end| is_at_end[end]) {
            let (beyond, atom) = self.past_end(triangle, slab, end == 1);
            if is_border(&beyond) {
                self.add_sides(first, &prism[end], atom, beyond);
            }
        }
        for side in 0..3 {
            let beyond =
                self.across[triangle][side].and_then(|other| self.slabs.column(other).labels[slab]);
            if let Some(atom) =
                is_border(&beyond).then(|| self.beside(triangle, side, slab)).flatten()
            {
                let nodes = prism.map(|level| [level[side], level[(side + 1) % 3]]);
                self.add_sides(first, nodes.as_flattened(), atom, beyond);
            }
        }
    }

    /// The atom that an upright side of a slab stands for. Off the curves, that is a horizon which
    /// crosses another so near to the side that the plan has no line for it.
    fn beside(&self, triangle: usize, side: usize, slab: usize) -> Option<AtomIndex> {
        self.plan.curve(self.plan.triangles[triangle].edge(side)).or_else(|| {
            let [own, other] = [triangle, self.across[triangle][side]?]
                .map(|own| &self.slabs.column(own).ranked[..slab]);
            let horizon = own.iter().find(|horizon| !other.contains(horizon))?;
            Some(self.horizons.list[*horizon].id.index() as AtomIndex)
        })
    }

    fn add_sides(
        &mut self,
        first: usize,
        nodes: &[NodeIndex],
        atom: AtomIndex,
        beyond: Option<Labels>,
    ) {
        for index in first..self.cells.len() {
            let cell = self.cells.get(index);
            let sides = (0..cell.kind.sides().len())
                .filter(|&side| cell.side(side).all(|node| nodes.contains(&node)));
            self.borders.extend(sides.map(|side| Border {
                side: Side::new(index, side),
                atom,
                beyond,
            }));
        }
    }

    /// The labels of the next slab with a thickness, above or below, and the atom between the two.
    fn past_end(&self, triangle: usize, slab: usize, is_up: bool) -> (Option<Labels>, AtomIndex) {
        let (column, nodes) = (self.slabs.column(triangle), self.plan.triangles[triangle].nodes);
        let is_thick =
            |&slab: &usize| nodes.iter().any(|&node| self.slabs.thickness(node, slab) > 0.0);
        let next = if is_up {
            (slab + 1..column.labels.len()).find(is_thick)
        } else {
            (0..slab).rfind(is_thick)
        };
        let ranks =
            if is_up { slab..next.unwrap_or(column.ranked.len()) } else { next.unwrap_or(0)..slab };
        // Horizons beyond the domain's ends are ranked there too, and bound nothing.
        let [low, high] = self.horizons.range;
        let range = low - self.horizons.touching..=high + self.horizons.touching;
        let is_within = |&rank: &usize| {
            let heights = nodes.map(|node| self.slabs.heights[node as usize][column.ranked[rank]]);
            range.contains(&(heights.iter().sum::<f64>() / 3.0))
        };
        // Of several that touch, one that parts two labels comes first, and then a flat one.
        let remoteness = |&rank: &usize| {
            let horizon = column.ranked[rank];
            (
                column.labels[rank] == column.labels[rank + 1],
                !self.horizons.is_flat(horizon),
                horizon,
            )
        };
        let horizon =
            ranks.filter(is_within).min_by_key(remoteness).map(|rank| column.ranked[rank]);
        let atom = horizon.map(|horizon| self.horizons.list[horizon].id.index() as AtomIndex);
        (
            next.and_then(|next| column.labels[next]),
            atom.unwrap_or(self.job.wall(self.horizons.axis, is_up)),
        )
    }
}
