//! The Z-order space-filling curve (Morton, 1966). Points that are near each other along the curve
//! are mostly near in space.

use regionc_math::{Bounds, Point};

/// The bits of each coordinate that place a point on the curve.
const BITS: u32 = 19;

/// The curve through a cube that holds a given box.
pub(crate) struct MortonCurve {
    origin: Point,
    scale: f64,
}

impl MortonCurve {
    /// A code takes this many bits, and leaves the higher ones free.
    pub(crate) const CODE_BITS: u32 = 3 * BITS;

    pub(crate) fn through(bounds: &Bounds) -> Self {
        Self { origin: bounds.min, scale: f64::from((1 << BITS) - 1) / bounds.size().max() }
    }

    /// The Morton code of a point: the bits of its quantised coordinates, interleaved.
    #[inline]
    pub(crate) fn code(&self, point: &Point) -> u64 {
        let cell = ((point - self.origin) * self.scale).map(|x| spread(x as u64));
        cell.x << 2 | cell.y << 1 | cell.z
    }
}

/// Moves bit `k` to bit `3 k`. Each step parts the groups of bits into halves.
#[inline]
fn spread(value: u64) -> u64 {
    let steps = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    steps.into_iter().fold(value % (1 << BITS), |bits, (shift, mask)| (bits | bits << shift) & mask)
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_bit_goes_three_times_as_high() {
        (0..super::BITS).for_each(|bit| assert_eq!(super::spread(1 << bit), 1 << (3 * bit)));
    }
}
