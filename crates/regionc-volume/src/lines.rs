//! The last resort: a zone's volume in many cells, from the lengths that it cuts out of random lines.

use rayon::prelude::*;
use regionc_csg::{Segment, Truth, Valuation};
use regionc_math::{Point, Vector};

use crate::cell::Cell;
use crate::chart::Chart;
use crate::{DEVIATIONS, Estimate};

/// The fewest pairs of lines in a cell. The pairs are antithetic: each line is the other mirrored
/// in the middle of the cell's box, which cancels the slope of a surface.
const LEAST_PAIRS: usize = 3;

/// The zone's volume in `cells`, by stratified sampling: each cell is a stratum, and gets a share
/// of the `pairs` of lines by the size of its box.
///
/// The error has the form of Bernstein's inequality: some standard deviations, and a term for what
/// all the lines may have missed. So it is never 0.
pub(crate) fn estimate(chart: &Chart, cells: &[&Cell], pairs: usize) -> Estimate {
    let share = cells.iter().map(|cell| cell.shape.bounds().content()).sum::<f64>() / pairs as f64;
    let draw = |(seed, cell): (usize, &&Cell)| {
        let count = (cell.shape.bounds().content() / share).ceil() as usize;
        samples(chart, cell, count.max(LEAST_PAIRS), seed as u64)
    };
    let mut volume = 0.0;
    let mut variance = 0.0;
    for samples in cells.par_iter().enumerate().map(draw).collect::<Vec<_>>() {
        let count = samples.len() as f64;
        let mean = samples.iter().sum::<f64>() / count;
        let squares: f64 = samples.iter().map(|sample| (sample - mean) * (sample - mean)).sum();
        volume += mean;
        variance += squares / (count * (count - 1.0));
    }
    let missed = DEVIATIONS * DEVIATIONS / 3.0 * share / 2.0;
    Estimate { volume, error: DEVIATIONS * variance.sqrt() + missed, is_sampled: true }
}

/// Unbiased estimates of the zone's volume in a cell, one from each pair of lines. The lines run
/// along the axis that best crosses the atoms.
fn samples(chart: &Chart, cell: &Cell, count: usize, seed: u64) -> Vec<f64> {
    let bounds = cell.shape.bounds();
    let middle = chart.in_model(&bounds.centre());
    let normals: Vector = cell
        .tape
        .atoms()
        .iter()
        .map(|&atom| {
            let (_, gradient) = chart.geometry[atom].measure(&middle);
            gradient.abs()
        })
        .sum();
    let axis = chart.flattened(normals.add_scalar(1e-9).component_mul(&bounds.size())).imax();
    let mut random = fastrand::Rng::with_seed(seed);
    let sample = |_| {
        let place = Vector::from_fn(|_, _| random.f64());
        let starts = [place, place.map(|part| 1.0 - part)].map(|place| bounds.lerp(place));
        let length: f64 =
            starts.iter().map(|start| length_along(chart, cell, start, axis, &mut random)).sum();
        length / 2.0 * bounds.content() / bounds.size()[axis]
    };
    (0..count).map(sample).collect()
}

/// The length that the zone has, within a cell, of the line along `axis` through `point`.
fn length_along(
    chart: &Chart,
    cell: &Cell,
    point: &Point,
    axis: usize,
    random: &mut fastrand::Rng,
) -> f64 {
    let direction = Vector::ith(axis, 1.0);
    let [entry, exit] = cell.shape.stretch_of(point, &direction);
    if entry >= exit {
        return 0.0;
    }
    let start = chart.in_model(&(point + direction * entry));
    let mut valuation = Valuation::default();
    let is_held = |segment: &Segment| {
        // Not the middle: an open sheet's side can change where no triangle is crossed.
        let probe =
            start + direction * (segment.start + (segment.end - segment.start) * random.f64());
        let signs =
            cell.tape.atoms().iter().map(|&atom| chart.geometry[atom].sign(&probe, 0.0).into());
        cell.holds(signs, &mut valuation) == Truth::Yes
    };
    let segments = chart.geometry.segments(&cell.tape, start, direction, exit - entry);
    segments.filter(is_held).map(|segment| segment.end - segment.start).sum()
}
