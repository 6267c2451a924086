//! The volumes of regions and materials, from the geometry alone.
//!
//! A zone's box is cut into convex cells, first at the zone's planes. A cell that the zone then fills
//! counts exactly, and so does one that a single sheet divides (`shadows`). Any other is a `leaf`, whose
//! volume lies between bounds, and the leaves with the greatest errors are refined in turn: by `slices` where
//! the curved atoms do not cross (`nesting`), and otherwise by halving. Only what is left when the work
//! runs out is sampled (`lines`), and the result then says so. A hierarchy that is too large to unroll
//! has only `sampling`.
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
use self::leaf::{Leaf, Tally};
pub use self::sampling::sampled_volumes;

/// The error of a sample is so many standard deviations. Fewer are too few, as rare lines or points
/// carry much of the scatter.
pub(crate) const DEVIATIONS: f64 = 5.0;
/// A round refines the leaves whose error is at least this fraction of the greatest.
const REFINED_FRACTION: f64 = 1.0 / 8.0;
/// So many cells cost about as much as a pair of random lines.
const CELLS_PER_PAIR: usize = 4;
/// A leaf whose error is under this fraction of its cell's volume is never sampled.
const LEAST_SAMPLED_ERROR: f64 = 1e-4;
/// A zone in which no volume has been found yet gets this many times less work.
const EMPTY_ZONE_DIVISOR: usize = 16;

/// A volume, and how far it may be from the truth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    /// The volume.
    pub volume: f64,
    /// A bound on the error, rounding included; or only a likely bound, if it `is_sampled`. It is
    /// never negative.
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
        // A sum rounds by half a unit in its last place at most, and by no more than either term.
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
    /// The error that is wanted, as a fraction of the volume.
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
            return Estimate::within(0.0, geometry.displacement() * walls);
        }
        let chart = Chart::new(geometry, &bounds, position_error(geometry, &tape, &bounds));
        let Estimate { volume, error, is_sampled } = refined(&chart, &tape, effort);
        debug_assert!(error >= 0.0 || error.is_nan(), "an error is a sum of sizes");
        // A volume that is within its error of 0 is given as 0, with an error that covers it.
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

/// How far the atoms of a tape may be from their surfaces within a box: by the rounding of the
/// numbers that place them, and by what merging and simplifying have moved them.
fn position_error(geometry: &Geometry, tape: &Tape, bounds: &Bounds) -> f64 {
    let atoms = tape.atoms().iter().map(|&atom| &geometry[atom]);
    let largest = atoms.map(Atom::anchor_size).fold(bounds.magnitude(), f64::max);
    2.0 * f64::EPSILON * (largest + bounds.size().max()) + geometry.displacement()
}

/// The zone's volume in the chart, by adaptive refinement. It ends when the error is as small as is
/// wanted or as the settled cells allow, or when the work runs out.
fn refined(chart: &Chart, tape: &Tape, effort: Effort) -> Estimate {
    let mut tally = Tally::default();
    Cell::whole(chart, tape).into_iter().for_each(|cell| tally.add(chart, cell));
    let sum = |leaves: &[Leaf], start: Estimate| {
        leaves.iter().fold(start, |sum, leaf| sum + leaf.measure)
    };
    loop {
        let total = sum(&tally.leaves, tally.settled);
        let wanted = effort.accuracy * (total.volume - total.error);
        let is_close = total.error <= wanted || total.error <= 2.0 * tally.settled.error;
        // Flat faces are worth measuring exactly, whatever accuracy was asked for.
        let is_flat = |leaf: &Leaf| {
            let patches = &leaf.cell.patches;
            patches.len() == leaf.cell.tape.atoms().len()
                && patches.iter().all(|patch| patch.is_two_sided)
        };
        let has_sheets = tally.leaves.iter().any(|leaf| !leaf.cell.patches.is_empty());
        let limit = if wanted > 0.0 || has_sheets {
            effort.cells
        } else {
            effort.cells / EMPTY_ZONE_DIVISOR
        };
        let greatest = tally
            .leaves
            .iter()
            .filter(|leaf| !is_close || is_flat(leaf))
            .map(|leaf| leaf.measure.error);
        let Some(greatest) = greatest.reduce(f64::max) else { return total };
        if tally.work >= limit {
            return if is_close { total } else { sampled(chart, &tally, total, effort) };
        }

        let is_due = |leaf: &mut Leaf| {
            leaf.measure.error >= REFINED_FRACTION * greatest && (!is_close || is_flat(leaf))
        };
        let due: Vec<_> = tally.leaves.extract_if(.., is_due).collect();
        let refine = |leaf: Leaf| {
            let mut part = Tally::default();
            part.refine(chart, leaf);
            part
        };
        for part in due.into_par_iter().with_min_len(8).map(refine).collect::<Vec<_>>() {
            tally.settled += part.settled;
            tally.leaves.extend(part.leaves);
            tally.work += 1 + part.work;
        }
    }
}

/// The total with the loosely bounded leaves sampled, if that more than halves the error of
/// `bounded`. Otherwise it is `bounded`.
fn sampled(chart: &Chart, tally: &Tally, bounded: Estimate, effort: Effort) -> Estimate {
    let Tally { settled, ref leaves, .. } = *tally;
    let is_loose =
        |leaf: &&Leaf| leaf.measure.error > LEAST_SAMPLED_ERROR * leaf.cell.shape.volume();
    let loose: Vec<_> = leaves.iter().filter(is_loose).map(|leaf| &leaf.cell).collect();
    let known =
        leaves.iter().filter(|leaf| !is_loose(leaf)).fold(settled, |sum, leaf| sum + leaf.measure);
    if loose.is_empty() {
        return bounded;
    }
    let estimate = known + lines::estimate(chart, &loose, effort.cells / CELLS_PER_PAIR);
    if 2.0 * estimate.error < bounded.error { estimate } else { bounded }
}
