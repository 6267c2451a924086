//! Draws seeded random numbers, points and frames.

use fastrand::Rng;
use nalgebra::Rotation3;

use super::{Point, Vector};

/// Draws numbers either freely or from a coarse lattice, on which things coincide and touch.
pub struct Dice {
    pub(super) random: Rng,
    pub(super) on_lattice: bool,
}

impl Dice {
    /// Every third seed keeps to the lattice.
    pub fn new(seed: u64) -> Self {
        Self { random: Rng::with_seed(seed), on_lattice: seed.is_multiple_of(3) }
    }

    /// A uniform number, which is rounded to eighths if this seed keeps to the lattice.
    pub(super) fn between(&mut self, least: f64, most: f64) -> f64 {
        let value = self.freely(least, most);
        if self.on_lattice { ((value * 8.0).round() / 8.0).max(least) } else { value }
    }

    /// A uniform number that is never rounded to the lattice.
    pub(super) fn freely(&mut self, least: f64, most: f64) -> f64 {
        least + (most - least) * self.random.f64()
    }

    /// A log-uniform number.
    pub(super) fn size(&mut self, least: f64, most: f64) -> f64 {
        libm::exp(self.freely(libm::log(least), libm::log(most)))
    }

    pub(super) fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    /// A point of the unit cube that is at least an eighth from its walls.
    pub(super) fn point(&mut self) -> Point {
        Point::from([0; 3].map(|_| self.between(0.125, 0.875)))
    }

    /// A point anywhere in the unit cube, and off the lattice.
    pub(super) fn anywhere(&mut self) -> Point {
        Point::from([0; 3].map(|_| self.random.f64()))
    }

    /// A unit vector.
    pub(super) fn direction(&mut self) -> Vector {
        self.anywhere().coords.add_scalar(-0.5).normalize()
    }

    /// Three directions at right angles.
    pub(super) fn frame(&mut self) -> [Vector; 3] {
        let first = self.random.usize(..3);
        let turn = [0; 3].map(|_| if self.on_lattice { 0.0 } else { 6.0 * self.random.f64() });
        [0, 1, 2].map(|k| Rotation3::new(turn.into()) * Vector::ith((first + k) % 3, 1.0))
    }

    /// A coordinate within `spread` of one at which the search cuts the box round the unit cube.
    pub(super) fn near_a_cut(&mut self, spread: f64) -> f64 {
        let (mut low, mut high) = (-0.05, 1.05);
        for _ in 0..self.random.u8(..3) {
            *(if self.random.bool() { &mut low } else { &mut high }) = low + 0.4871 * (high - low);
        }
        (low + 0.4871 * (high - low) + self.freely(-spread, spread)).clamp(0.1, 0.9)
    }

    /// A place for a small fault: half of them are by the search's cuts.
    pub(super) fn fault_site(&mut self, spread: f64) -> Point {
        if self.random.bool() {
            self.point()
        } else {
            [0; 3].map(|_| self.near_a_cut(spread)).into()
        }
    }
}
