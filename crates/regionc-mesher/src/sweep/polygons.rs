//! Columns of cells on the Voronoi polygons of a plan. Their tops follow the horizons, so faces are
//! square to their connections only where those are level.

use rayon::prelude::*;
use regionc_diagnostic::Result;
use regionc_math::{Point, Vector};
use regionc_mesh::{NodeIndex, Polyhedra, check_fits};
use regionc_model::Kind;

use super::horizons::Horizons;
use super::slabs::levels;
use crate::Job;
use crate::draft::Draft;
use crate::job::AtomIndex;
use crate::states::Labels;
use crate::tags::Tagger;
use crate::voronoi::{Tile, with_cells};

const BYTES_PER_CELL: f64 = 700.0;

/// A slab, and the parts of the way through it at which a layer starts and ends.
type Layer = (usize, [f64; 2]);

/// What stands on a tile.
struct Column<'a> {
    tile: &'a Tile,
    axis: usize,
    /// At each corner: the height of each horizon, and those at which the slabs start and end.
    heights: Vec<Vec<f64>>,
    levels: Vec<Vec<f64>>,
    /// The share of each corner in the seed. All are positive, so a layer with any thickness has some there.
    weights: Vec<f64>,
    /// For each slab that has a thickness, a point in it.
    samples: Vec<Option<Point>>,
}

impl<'a> Column<'a> {
    fn new(tile: &'a Tile, horizons: &Horizons) -> Self {
        let heights: Vec<_> = tile.edges.iter().map(|edge| horizons.heights(&edge.start)).collect();
        let own: Vec<_> = heights.iter().map(|own| levels(own, horizons)).collect();
        let at_seed = levels(&horizons.heights(&tile.seed), horizons);
        let sample = |slab: usize| {
            let thickness = |levels: &[f64]| levels[slab + 1] - levels[slab];
            let thickest = (0..own.len())
                .max_by(|&a, &b| thickness(&own[a]).total_cmp(&thickness(&own[b])))?;
            let middle = |mut place: Point, levels: &[f64]| {
                place[horizons.axis] = levels[slab].midpoint(levels[slab + 1]);
                (thickness(levels) > 0.0).then_some(place)
            };
            let corner = middle(tile.edges[thickest].start, &own[thickest])?;
            // A corner may lie on an upright surface.
            let near = corner.lerp(&tile.seed, 0.1);
            let inside = || middle(near, &levels(&horizons.heights(&near), horizons));
            middle(tile.seed, &at_seed).or_else(inside).or(Some(corner))
        };
        let samples = (0..at_seed.len() - 1).map(sample).collect();
        Self {
            tile,
            axis: horizons.axis,
            heights,
            levels: own,
            weights: mean_value_weights(tile),
            samples,
        }
    }

    fn corner(&self, corner: usize, slab: usize, part: f64) -> Point {
        let (mut point, levels) = (self.tile.edges[corner].start, &self.levels[corner]);
        point[self.axis] = levels[slab] * (1.0 - part) + levels[slab + 1] * part;
        point
    }

    fn above_seed(&self, slab: usize, part: f64) -> Point {
        let mut point = self.tile.seed;
        let parts = self
            .weights
            .iter()
            .enumerate()
            .map(|(k, weight)| weight * self.corner(k, slab, part)[self.axis]);
        point[self.axis] = parts.sum();
        point
    }

    /// The horizon that is nearest to a `ring` over the corners.
    fn atom_at(&self, ring: &[Point], job: &Job, horizons: &Horizons) -> AtomIndex {
        let gap = |horizon: usize| -> f64 {
            ring.iter()
                .zip(&self.heights)
                .map(|(point, own)| (own[horizon] - point[self.axis]).abs())
                .sum()
        };
        let count = horizons.list.len();
        let nearest = (0..count + 2).min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(count);
        horizons
            .list
            .get(nearest)
            .map_or_else(|| job.wall(self.axis, nearest > count), |own| own.id.index() as AtomIndex)
    }
}

/// Floater's mean value coordinates of the seed.
fn mean_value_weights(tile: &Tile) -> Vec<f64> {
    let count = tile.edges.len();
    let way = |k: usize| -> Vector { tile.edges[k % count].start - tile.seed };
    let half_tangent = |k: usize| {
        let (a, b) = (way(k).normalize(), way(k + 1).normalize());
        (a - b).norm() / (a + b).norm()
    };
    let weights: Vec<_> = (0..count)
        .map(|k| (half_tangent(k + count - 1) + half_tangent(k)) / way(k).norm())
        .collect();
    let total: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}

/// Gives a swept draft these cells in place of its own. `counts` has the layers of each slab.
pub(super) fn stack(
    job: &Job,
    draft: Draft,
    tiles: &[Tile],
    horizons: &Horizons,
    counts: &[f64],
) -> Result<Draft> {
    check_fits(tiles.len() as f64 * counts.iter().sum::<f64>(), BYTES_PER_CELL, "cells")
        .map_err(|error| error.hint("give a larger `--size`"))?;
    let columns: Vec<_> = tiles.par_iter().map(|tile| Column::new(tile, horizons)).collect();
    let samples: Vec<_> =
        columns.iter().flat_map(|own| own.samples.iter().flatten().copied()).collect();
    let [regions, materials] =
        [Kind::Region, Kind::Material].map(|kind| job.subject.labels(kind, &samples));
    let mut found = regions.into_iter().zip(materials).map(Labels::from);
    let layers = counts.iter().enumerate().flat_map(|(slab, &count)| {
        let count = count.max(1.0);
        (0..count as usize).map(move |k| (slab, [k as f64 / count, (k + 1) as f64 / count]))
    });
    let layers: Vec<Layer> = layers.collect();

    // For each column and layer, its cell.
    let (mut cells, mut centres, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    for column in &columns {
        let own: Vec<_> =
            column.samples.iter().map(|sample| sample.and_then(|_| found.next())).collect();
        let cell = |&(slab, [low, high]): &Layer| {
            labels.push(own[slab].filter(|own| *own != [0; 2])?);
            centres.push(column.above_seed(slab, low.midpoint(high)));
            Some(centres.len() as NodeIndex - 1)
        };
        cells.push(layers.iter().map(cell).collect::<Vec<_>>());
    }

    let mut polyhedra = Polyhedra::new(centres.len(), &job.domain.bounds);
    let (mut patch, tagger) = (polyhedra.patch(&centres), Tagger::new(job));
    let mut add = |cell: NodeIndex,
                   other: Option<NodeIndex>,
                   ring: &[Point],
                   place,
                   atom: &dyn Fn() -> Option<AtomIndex>| {
        let parts = other.is_none_or(|other| labels[other as usize] != labels[cell as usize]);
        if let Some((face, atom)) =
            patch.add(cell, other, ring, place).zip(parts.then(atom).flatten())
        {
            face.tags = tagger.numbers(atom, other.is_some(), ring);
        }
    };
    for (column, own) in columns.iter().zip(&cells) {
        let corners = 0..column.tile.edges.len();
        let thick: Vec<_> =
            (0..layers.len()).filter(|&layer| column.samples[layers[layer].0].is_some()).collect();
        for (rank, &layer) in thick.iter().enumerate() {
            let ((slab, parts), Some(cell)) = (layers[layer], own[layer]) else { continue };
            let [below, above] =
                [rank.wrapping_sub(1), rank + 1].map(|rank| own[*thick.get(rank)?]);
            for (is_top, other) in
                [(false, below), (true, above)].into_iter().filter(|own| own.0 || own.1.is_none())
            {
                let part = parts[usize::from(is_top)];
                let level: Vec<_> =
                    corners.clone().map(|corner| column.corner(corner, slab, part)).collect();
                let ring: Vec<_> =
                    if is_top { level.clone() } else { level.iter().rev().copied().collect() };
                add(cell, other, &ring, column.above_seed(slab, part), &|| {
                    Some(column.atom_at(&level, job, horizons))
                });
            }
            for (k, edge) in column.tile.edges.iter().enumerate() {
                let (other, next) =
                    (edge.other.and_then(|tile| cells[tile][layer]), (k + 1) % corners.end);
                let ring = [(k, 0), (next, 0), (next, 1), (k, 1)]
                    .map(|(at, end)| column.corner(at, slab, parts[end]));
                let centre = centres[cell as usize];
                let place = match other {
                    Some(other) if other < cell => continue,
                    Some(other) => centre.lerp(&centres[other as usize], 0.5),
                    None => {
                        centre
                            + square_to(
                                [edge.start, column.tile.edges[next].start],
                                column.tile.seed,
                            )
                    }
                };
                add(cell, other, &ring, place, &|| edge.atom);
            }
        }
    }
    polyhedra.take(patch);
    Ok(with_cells(draft, centres, labels.into_iter(), polyhedra))
}

/// The step from `point` to the line through two others.
fn square_to([from, to]: [Point; 2], point: Point) -> Vector {
    let along = (to - from).try_normalize(0.0).unwrap_or_default();
    (from - point) - along * along.dot(&(from - point))
}
