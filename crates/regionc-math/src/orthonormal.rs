//! An orthonormal basis that grows one direction at a time, by the modified Gram-Schmidt process.

use crate::Vector;

/// Unit vectors at right angles, which span the directions added so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct OrthonormalBasis {
    vectors: [Vector; 3],
    rank: usize,
}

impl OrthonormalBasis {
    /// Extends the basis by the part of `direction` that is orthogonal to it, and returns the new
    /// unit vector. Returns `None`, and changes nothing, if that part is no longer than `least` or
    /// the basis is full.
    #[inline]
    pub fn add(&mut self, direction: Vector, least: f64) -> Option<Vector> {
        let known = self.vectors[..self.rank].iter();
        let rest = known.fold(direction, |rest, known| rest - known * known.dot(&rest));
        let new = rest.try_normalize(least)?;
        *self.vectors.get_mut(self.rank)? = new;
        self.rank += 1;
        Some(new)
    }

    /// How many dimensions they span.
    pub fn rank(&self) -> usize {
        self.rank
    }
}
