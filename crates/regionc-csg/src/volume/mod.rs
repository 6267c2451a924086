//! The volumes of regions and materials, from the geometry alone.
//!
//! A zone's own box is bisected. Boxes that pruning settles count exactly, and the others are
//! measured along random lines. Each round draws fresh lines, so the choice of what to split does
//! not bias the result. These are estimates, not proofs.

mod lines;

use rayon::prelude::*;

use self::lines::{Sample, sample, weighed};
use crate::{Bounds, Geometry, Tape, Vector, Zone};

/// An error is so many standard deviations. Three are too few, as rare lines carry much of the scatter.
pub(crate) const DEVIATIONS: f64 = 4.0;
/// A blind box is split until it is this many times the wanted error, or less.
const BLIND_SIZE: f64 = 8.0;
/// The search for a zone ends at so many boxes, or sooner if no line has met it.
const MAX_BOXES: usize = 200_000;
const MAX_EMPTY_BOXES: usize = 4096;
/// Lines are slow in a box with more atoms than this, so it is bisected, up to so many times.
const CROWD: usize = 16;
const CROWDED_DEPTH: u32 = 18;

/// A volume, and how far it may be from the truth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    /// The volume.
    pub volume: f64,
    /// Four standard deviations or, if that is more, an allowance for what no line has met.
    pub error: f64,
}

impl Geometry {
    /// The volume that each of `zones` has within `domain`, to the fraction `accuracy` if that can be
    /// reached. In a flat domain it is the area. With `may_overlap`, a zone has only what it wins.
    pub fn volumes(
        &self,
        zones: &[Zone],
        may_overlap: bool,
        domain: &Bounds,
        accuracy: f64,
    ) -> Vec<Estimate> {
        let ranked = self.by_rising_priority(zones);
        let within = |own: Option<Bounds>| own.map_or(*domain, |own| own.intersection(domain));
        let boxes: Vec<_> =
            ranked.par_iter().map(|zone| within(self.enclose([zone.formula]))).collect();
        let measure = |zone: &Zone| {
            let rank = ranked.iter().position(|own| own.id == zone.id).unwrap_or_default();
            let bounds = boxes[rank];
            let later = rank + 1..if may_overlap { ranked.len() } else { 0 };
            let rivals =
                later.filter(|&other| boxes[other].meets(&bounds)).map(|other| &ranked[other]);
            let tape = self.tape([zone].into_iter().chain(rivals).map(|own| own.formula));
            let mut division = Division::default();
            let flat = |bounds: &Bounds| bounds.size().map(|length| length == 0.0);
            if !bounds.is_empty() && flat(&bounds) == flat(domain) {
                division.add(self, &tape, bounds, 0, Cuts::default());
            }
            division.refine(self, accuracy)
        };
        zones.par_iter().map(measure).collect()
    }
}

/// A box that a zone's boundary may cross.
struct Open {
    bounds: Bounds,
    tape: Tape,
    depth: u32,
}

/// How a box is to be bisected.
#[derive(Clone, Copy, Default)]
struct Cuts {
    count: u32,
    /// An axis that is not cut. Lines that stay long cross a thin layer whole, and scatter less.
    spared: Option<usize>,
}

/// The boxes that a zone may have a share of.
#[derive(Default)]
struct Division {
    /// The volume of those that it fills.
    filled: f64,
    open: Vec<Open>,
}

impl Division {
    /// Adds a box, after the `cuts` and any more that a crowd of atoms needs.
    fn add(&mut self, geometry: &Geometry, tape: &Tape, bounds: Bounds, depth: u32, cuts: Cuts) {
        let tape =
            tape.prune_to_last(|atom| geometry[atom].signs_over(&bounds, geometry.tolerance()));
        if tape.keys().next() != Some(0) {
            return;
        }
        if tape.atoms().is_empty() {
            self.filled += bounds.content();
        } else if cuts.count > 0 || (tape.atoms().len() > CROWD && depth < CROWDED_DEPTH) {
            let variations = tape.atoms().iter().map(|&atom| geometry[atom].variation());
            let variation = variations.fold(Vector::zeros(), |most, own| most.sup(&own));
            let mut lengths = variation.zip_map(&bounds.size(), weighed);
            if let Some(spared) = cuts.spared.filter(|_| cuts.count > 0) {
                lengths[spared] = -0.5;
            }
            let (axis, rest) =
                (lengths.imax(), Cuts { count: cuts.count.saturating_sub(1), ..cuts });
            for half in bounds.split(axis, bounds.centre()[axis]) {
                self.add(geometry, &tape, half, depth + 1, rest);
            }
        } else {
            self.open.push(Open { bounds, tape, depth });
        }
    }

    fn refine(mut self, geometry: &Geometry, accuracy: f64) -> Estimate {
        let mut seed = 0;
        loop {
            let draw = |(index, own): (usize, &Open)| {
                sample(geometry, &own.tape, &own.bounds, (seed + index) as u64)
            };
            let samples: Vec<_> =
                self.open.par_iter().with_min_len(64).enumerate().map(draw).collect();
            seed += samples.len();
            let volume = self.filled + samples.iter().map(|own| own.volume).sum::<f64>();
            let variance: f64 = samples.iter().map(|own| own.variance).sum();
            let (wanted, scatter) = (accuracy * volume, DEVIATIONS * variance.sqrt());

            let pairs = || self.open.iter().zip(&samples);
            let hidden = |(own, sample): (&Open, &Sample)| {
                if sample.is_blind { own.bounds.content() / BLIND_SIZE } else { 0.0 }
            };
            let cuts_for = |pair @ (own, sample): (&Open, &Sample)| {
                let is_noisy = 2.0 * sample.variance * samples.len() as f64 > variance;
                if own
                    .bounds
                    .size()
                    .iter()
                    .any(|&length| length != 0.0 && length <= 4.0 * geometry.tolerance())
                {
                    None
                } else if hidden(pair) > wanted {
                    Some(Cuts { count: 3, spared: None })
                } else {
                    (scatter > wanted && is_noisy)
                        .then_some(Cuts { count: 2, spared: Some(sample.axis) })
                }
            };
            let cuts: Vec<_> = pairs().map(cuts_for).collect();
            let limit = if volume > 0.0 { MAX_BOXES } else { MAX_EMPTY_BOXES };
            if cuts.iter().all(Option::is_none) || samples.len() > limit {
                return Estimate { volume, error: pairs().map(hidden).fold(scatter, f64::max) };
            }
            for (own, cuts) in std::mem::take(&mut self.open).into_iter().zip(cuts) {
                match cuts {
                    Some(cuts) => self.add(geometry, &own.tape, own.bounds, own.depth, cuts),
                    None => self.open.push(own),
                }
            }
        }
    }
}
