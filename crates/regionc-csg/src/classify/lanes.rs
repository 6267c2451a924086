//! Running a tape on 64 points at a time: distances in SIMD lanes, logic on bit masks.
//!
//! The arithmetic repeats the scalar code's, in the same order and without fused operations, so
//! the result is the same on every processor.

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, f64x8};
use regionc_math::{Placement, Point, Sign, Vector};
use regionc_model::Label;

use super::Classifier;
use crate::tape::Wire;
use crate::{Atom, Quadric, Tape};

pub(crate) const BATCH: usize = 64;
const WIDTH: usize = 8;

pub(crate) struct Lanes {
    coordinates: [[f64; BATCH]; 3],
    /// The distances from the last quadric, but for its offset. Concentric ones share them.
    lengths: [f64; BATCH],
    /// One bit a point, for each register of the tape.
    registers: Vec<u64>,
}

impl Default for Lanes {
    fn default() -> Self {
        Self { coordinates: [[0.0; BATCH]; 3], lengths: [0.0; BATCH], registers: Vec::new() }
    }
}

/// The places of the bits that are set.
#[inline(always)]
pub(crate) fn each_lane(mut lanes: u64) -> impl Iterator<Item = usize> {
    (0..lanes.count_ones()).map(move |_| {
        let lane = lanes.trailing_zeros() as usize;
        lanes &= lanes - 1;
        lane
    })
}

impl Lanes {
    /// Labels the points at `indices`.
    pub(super) fn label(
        &mut self,
        classifier: &Classifier,
        tape: &Tape,
        points: &[Point],
        indices: &[u32],
        labels: &mut [Label],
    ) {
        dispatch!(Level::new(), simd => self.run(simd, classifier, tape, points, indices, labels));
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        classifier: &Classifier,
        tape: &Tape,
        points: &[Point],
        indices: &[u32],
        labels: &mut [Label],
    ) {
        for batch in indices.chunks(BATCH) {
            let gathered = batch.iter().map(|&index| &points[index as usize]);
            self.split(simd, classifier, tape, gathered, |lanes, label| {
                each_lane(lanes).for_each(|lane| labels[batch[lane] as usize] = label);
            });
        }
    }

    /// Gives `take` each label of one to [`BATCH`] points, with a bit for each point that has it.
    #[inline(always)]
    pub(crate) fn split<'a, S: Simd>(
        &mut self,
        simd: S,
        classifier: &Classifier,
        tape: &Tape,
        points: impl ExactSizeIterator<Item = &'a Point>,
        mut take: impl FnMut(u64, Label),
    ) {
        let count = points.len();
        let [x, y, z] = &mut self.coordinates;
        for (lane, point) in (0..BATCH).zip(points) {
            [x[lane], y[lane], z[lane]] = (*point).into();
        }
        self.registers.clear();
        self.registers.push(u64::MAX);
        let tolerance = classifier.lowered.tolerance();
        let mut last = None::<&Quadric>;
        for atom in tape.atoms().iter().map(|&atom| &classifier.lowered[atom]) {
            if let Atom::Quadric(quadric) = atom
                && last.replace(quadric).is_none_or(|previous| {
                    Quadric { offset: quadric.offset, ..*previous } != *quadric
                })
            {
                self.measure(simd, quadric, count);
            }
            let sides = self.sides(simd, atom, count, tolerance);
            self.registers.extend(sides);
        }
        for inputs in tape.gates() {
            self.registers.push(inputs.iter().fold(u64::MAX, |all, &input| all & self.read(input)));
        }
        let mut unclaimed = u64::MAX >> (BATCH - count);
        let outputs = tape
            .outputs()
            .iter()
            .rev()
            .map(|&(key, wire)| (self.read(wire), classifier.labels[key as usize]));
        for (lanes, label) in outputs.chain([(u64::MAX, 0)]) {
            if unclaimed & lanes != 0 {
                take(unclaimed & lanes, label);
            }
            unclaimed &= !lanes;
        }
    }

    #[inline(always)]
    fn read(&self, wire: Wire) -> u64 {
        self.registers[wire.register()] ^ if wire.is_complement() { u64::MAX } else { 0 }
    }

    /// Sets `lengths` for the first `count` points.
    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, quadric: &Quadric, count: usize) {
        for lane in (0..count).step_by(WIDTH) {
            let relative = self.relative(simd, lane, &quadric.centre);
            let [a, b, c] = &quadric.rows;
            let (a, b, c) = (dot(a, relative), dot(b, relative), dot(c, relative));
            let length = (a * a + b * b + c * c).sqrt() + dot(&quadric.slope, relative);
            self.lengths[lane..lane + WIDTH].copy_from_slice(length.as_slice());
        }
    }

    /// The masks of the first `count` points that are below and above an atom.
    #[inline(always)]
    fn sides<S: Simd>(&self, simd: S, atom: &Atom, count: usize, tolerance: f64) -> [u64; 2] {
        let (mut below, mut above) = (0, 0);
        if let Atom::Sheet(sheet) = atom {
            for lane in 0..count {
                let sign = sheet
                    .sign(&self.coordinates.each_ref().map(|axis| axis[lane]).into(), tolerance);
                below |= u64::from(sign == Sign::Below) << lane;
                above |= u64::from(sign == Sign::Above) << lane;
            }
            return [below, above];
        }
        if let Atom::Quadric(quadric) = atom {
            return masks(simd, &self.lengths, -quadric.offset, 1.0, tolerance);
        }
        // The terms that are left out here are exactly 0.
        if let Atom::Plane(plane) = atom
            && let Some(axis) = plane.axis()
        {
            let origin = plane.origin[axis];
            let sign_factor = plane.normal[axis];
            return masks(simd, &self.coordinates[axis], origin, sign_factor, tolerance);
        }
        for lane in (0..count).step_by(WIDTH) {
            let distance = match atom {
                Atom::Plane(plane) => dot(&plane.normal, self.relative(simd, lane, &plane.origin)),
                Atom::Polynomial(polynomial) => {
                    let places = self.inward(simd, lane, &polynomial.placement);
                    let mut value = f64x8::splat(simd, 0.0);
                    let mut steepness = f64x8::splat(simd, 0.0);
                    for (k, place) in places.into_iter().enumerate() {
                        let half = place * polynomial.squares[k];
                        let rise = half * 2.0 + polynomial.slopes[k];
                        value += (half + polynomial.slopes[k]) * place;
                        steepness += rise * rise;
                    }
                    let value = value + polynomial.constant;
                    let steepness = steepness.sqrt();
                    let root = (steepness * steepness + value.abs() * 4.0).sqrt();
                    value * 2.0 / (steepness + root + f64::MIN_POSITIVE)
                }
                Atom::Torus(torus) => {
                    let [x, y, z] = self.inward(simd, lane, &torus.placement);
                    let across = ((x * x + y * y).sqrt() - torus.major) * torus.scales[0];
                    let along = z * torus.scales[1];
                    (across * across + along * along).sqrt() - torus.minor
                }
                Atom::Quadric(_) | Atom::Sheet(_) => unreachable!("they are handled above"),
            };
            below |= distance.simd_lt(-tolerance).to_bitmask() << lane;
            above |= distance.simd_gt(tolerance).to_bitmask() << lane;
        }
        [below, above]
    }

    #[inline(always)]
    fn inward<S: Simd>(&self, simd: S, lane: usize, placement: &Placement) -> [f64x8<S>; 3] {
        let relative = self.relative(simd, lane, &placement.origin);
        let [a, b, c] = &placement.axes;
        [dot(a, relative), dot(b, relative), dot(c, relative)]
    }

    #[inline(always)]
    fn relative<S: Simd>(&self, simd: S, lane: usize, origin: &Point) -> [f64x8<S>; 3] {
        let [x, y, z] = &self.coordinates;
        [
            f64x8::from_slice(simd, &x[lane..lane + WIDTH]) - origin.x,
            f64x8::from_slice(simd, &y[lane..lane + WIDTH]) - origin.y,
            f64x8::from_slice(simd, &z[lane..lane + WIDTH]) - origin.z,
        ]
    }
}

/// The masks of the `values` whose distance, `(value - origin) sign_factor`, is below `-tolerance`
/// and above `tolerance`.
#[inline(always)]
fn masks<S: Simd>(
    simd: S,
    values: &[f64; BATCH],
    origin: f64,
    sign_factor: f64,
    tolerance: f64,
) -> [u64; 2] {
    let (mut below, mut above) = (0, 0);
    for lane in (0..BATCH).step_by(WIDTH) {
        let distance =
            (f64x8::from_slice(simd, &values[lane..lane + WIDTH]) - origin) * sign_factor;
        below |= distance.simd_lt(-tolerance).to_bitmask() << lane;
        above |= distance.simd_gt(tolerance).to_bitmask() << lane;
    }
    [below, above]
}

#[inline(always)]
fn dot<S: Simd>(vector: &Vector, [x, y, z]: [f64x8<S>; 3]) -> f64x8<S> {
    x * vector.x + y * vector.y + z * vector.z
}
