//! The volumes of regions and materials, from the geometry alone.
//!
//! A zone's box is cut into convex cells, first at the zone's planes. A cell that the zone then fills
//! counts exactly, and so does one that a single sheet divides (`shadows`). Any other is a `leaf`, whose
//! volume lies between bounds, and the leaves with the most doubt are refined in turn: by `slices` where
//! the curved atoms do not cross (`nesting`), and otherwise by halving. Only what is left when the work
//! runs out is sampled (`lines`), and the result then says so. A hierarchy that is too large to unroll has only `sampling`.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod cell;
mod chart;
mod leaf;
mod lines;
mod nesting;
mod polytope;
mod quadrature;
mod sampling;
mod shadows;
mod slices;

use std::ops::{Add, AddAssign, Sub};

use rayon::prelude::*;
use regionc_csg::{Atom, Geometry, Tape, Zone};
use regionc_math::Bounds;

use self::cell::Cell;
use self::chart::Chart;
use self::leaf::{Harvest, Leaf};
pub use self::sampling::sampled_volumes;

/// The error of a sample is so many standard deviations. Fewer are too few, as rare lines or points
/// carry much of the scatter.
pub(crate) const DEVIATIONS: f64 = 5.0;
/// A round refines the leaves that have at least this part of the greatest doubt.
const GREED: f64 = 1.0 / 8.0;
/// So many cells cost about as much as a pair of random lines.
const CELLS_PER_PAIR: usize = 4;
/// A leaf whose doubt is under this part of its cell is never sampled.
const VAGUE: f64 = 1e-4;
/// A zone in which no volume has been found yet gets this many times less work.
const THRIFT: usize = 16;

/// A volume, and how far it may be from the truth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    /// The volume.
    pub volume: f64,
    /// A bound, which includes rounding; or only a likely one, if it `is_sampled`.
    pub error: f64,
    /// Whether a part of it comes from random lines or points.
    pub is_sampled: bool,
}

impl Estimate {
    fn within(volume: f64, error: f64) -> Self {
        Self { volume, error, is_sampled: false }
    }
}

impl Add for Estimate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let volume = self.volume + other.volume;
        let rounding = (f64::EPSILON / 2.0 * volume.abs()).min(other.volume.abs());
        Self {
            volume,
            error: self.error + other.error + rounding,
            is_sampled: self.is_sampled || other.is_sampled,
        }
    }
}

impl Sub for Estimate {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self { volume: -other.volume, ..other })
    }
}

impl AddAssign for Estimate {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// How closely a volume is wanted, and what it may cost.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// As a part of the volume.
    pub accuracy: f64,
    /// About how many cells one zone may be cut into.
    pub cells: usize,
}

/// The volume that each of `zones` has within `domain`. In a flat domain it is the area. With
/// `may_overlap`, a zone has only what it wins.
pub fn volumes(
    geometry: &Geometry,
    zones: &[Zone],
    may_overlap: bool,
    domain: &Bounds,
    effort: Effort,
) -> Vec<Estimate> {
    let ranked = geometry.by_rising_priority(zones);
    let boxes: Vec<_> =
        ranked.par_iter().map(|zone| geometry.enclose_within(zone.id, domain)).collect();
    let measure = |zone: &Zone| {
        let rank = ranked.iter().position(|other| other.id == zone.id).unwrap_or_default();
        let bounds = boxes[rank];
        let later = rank + 1..if may_overlap { ranked.len() } else { 0 };
        let rivals = later.filter(|&other| boxes[other].meets(&bounds)).map(|other| &ranked[other]);
        let tape = geometry.tape([zone].into_iter().chain(rivals).map(|zone| zone.formula));
        let flat = |bounds: &Bounds| bounds.size().map(|length| length == 0.0);
        if bounds.is_empty() || flat(&bounds) != flat(domain) {
            // Merging may have closed a sliver, which is taken to be no wider than the domain's walls.
            let walls = 2.0
                * domain.content()
                * domain.size().map(|side| if side > 0.0 { side.recip() } else { 0.0 }).sum();
            return Estimate::within(0.0, geometry.stray() * walls);
        }
        let chart = Chart::new(geometry, &bounds, blur(geometry, &tape, &bounds));
        let Estimate { volume, error, is_sampled } = refined(&chart, &tape, effort);
        // What is not told from nothing is given as nothing.
        let [volume, error] =
            if volume > error { [volume, error] } else { [0.0, volume.max(0.0) + error] };
        Estimate {
            volume: volume / chart.thickness(),
            error: error / chart.thickness(),
            is_sampled,
        }
    };
    zones.par_iter().map(measure).collect()
}

/// How far the atoms of a tape may be from their surfaces within a box: by the rounding of the numbers
/// that place them, and by what lowering allowed itgeometry.
fn blur(geometry: &Geometry, tape: &Tape, bounds: &Bounds) -> f64 {
    let atoms = tape.atoms().iter().map(|&atom| &geometry[atom]);
    let largest = atoms.map(Atom::anchor_size).fold(bounds.magnitude(), f64::max);
    2.0 * f64::EPSILON * (largest + bounds.size().max()) + geometry.stray()
}

fn refined(chart: &Chart, tape: &Tape, effort: Effort) -> Estimate {
    let mut harvest = Harvest::default();
    Cell::whole(chart, tape).into_iter().for_each(|cell| harvest.add(chart, cell));
    let sum = |leaves: &[Leaf], start: Estimate| {
        leaves.iter().fold(start, |sum, leaf| sum + leaf.measure)
    };
    loop {
        let total = sum(&harvest.leaves, harvest.settled);
        let wanted = effort.accuracy * (total.volume - total.error);
        let is_close = total.error <= wanted || total.error <= 2.0 * harvest.settled.error;
        // Flat faces are worth measuring exactly, whatever accuracy was asked for.
        let is_flat = |leaf: &Leaf| {
            let patches = &leaf.cell.patches;
            patches.len() == leaf.cell.tape.atoms().len()
                && patches.iter().all(|patch| patch.is_two_sided)
        };
        let has_sheets = harvest.leaves.iter().any(|leaf| !leaf.cell.patches.is_empty());
        let limit = if wanted > 0.0 || has_sheets { effort.cells } else { effort.cells / THRIFT };
        let greatest = harvest
            .leaves
            .iter()
            .filter(|leaf| !is_close || is_flat(leaf))
            .map(|leaf| leaf.measure.error);
        let Some(greatest) = greatest.reduce(f64::max) else { return total };
        if harvest.work >= limit {
            return if is_close { total } else { sampled(chart, &harvest, total, effort) };
        }

        let is_due = |leaf: &mut Leaf| {
            leaf.measure.error >= GREED * greatest && (!is_close || is_flat(leaf))
        };
        let due: Vec<_> = harvest.leaves.extract_if(.., is_due).collect();
        let refine = |leaf: Leaf| {
            let mut part = Harvest::default();
            part.refine(chart, leaf);
            part
        };
        for part in due.into_par_iter().with_min_len(8).map(refine).collect::<Vec<_>>() {
            harvest.settled += part.settled;
            harvest.leaves.extend(part.leaves);
            harvest.work += 1 + part.work;
        }
    }
}

/// With the leaves sampled whose bounds say little, if that gains much on what is `bounded`.
fn sampled(chart: &Chart, harvest: &Harvest, bounded: Estimate, effort: Effort) -> Estimate {
    let Harvest { settled, ref leaves, .. } = *harvest;
    let is_vague = |leaf: &&Leaf| leaf.measure.error > VAGUE * leaf.cell.shape.volume();
    let vague: Vec<_> = leaves.iter().filter(is_vague).map(|leaf| &leaf.cell).collect();
    let known =
        leaves.iter().filter(|leaf| !is_vague(leaf)).fold(settled, |sum, leaf| sum + leaf.measure);
    if vague.is_empty() {
        return bounded;
    }
    let estimate = known + lines::estimate(chart, &vague, effort.cells / CELLS_PER_PAIR);
    if 2.0 * estimate.error < bounded.error { estimate } else { bounded }
}
