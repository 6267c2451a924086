//! Building an orthonormal frame, one direction at a time.

use crate::Vector;

/// Unit vectors at right angles, which span the directions added so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct OrthonormalBasis {
    vectors: [Vector; 3],
    rank: usize,
}

impl OrthonormalBasis {
    /// The new unit vector, unless `direction` leaves the span by less than `least`.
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
