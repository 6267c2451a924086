//! Gaussian elimination on four unknowns. The simplex method needs a matrix and its transpose
//! solved at every pivot, and nalgebra would factor each by itself.

use nalgebra::Vector4;

/// The LU factors of a matrix, with partial pivoting.
pub(crate) struct LuFactors {
    /// L below the diagonal, and U on and above it.
    packed: [[f64; 4]; 4],
    /// The row of the matrix that each row came from.
    order: [usize; 4],
}

impl LuFactors {
    /// Factors the matrix with the given rows. Returns `None` if a pivot is exactly zero.
    #[inline]
    pub(crate) fn of(mut packed: [[f64; 4]; 4]) -> Option<Self> {
        let mut order = [0, 1, 2, 3];
        for k in 0..4 {
            let larger = |best: usize, row: usize| {
                if packed[row][k].abs() > packed[best][k].abs() { row } else { best }
            };
            let pivot = (k + 1..4).fold(k, larger);
            packed.swap(k, pivot);
            order.swap(k, pivot);
            let top = packed[k];
            if top[k] == 0.0 {
                return None;
            }
            for row in &mut packed[k + 1..] {
                row[k] /= top[k];
                for column in k + 1..4 {
                    row[column] -= row[k] * top[column];
                }
            }
        }
        Some(Self { packed, order })
    }

    /// Solves `A x = values`.
    #[inline]
    pub(crate) fn solve(&self, values: [f64; 4]) -> Vector4<f64> {
        let m = &self.packed;
        let mut x = [0.0; 4];
        for k in 0..4 {
            x[k] = (0..k).fold(values[self.order[k]], |rest, j| rest - m[k][j] * x[j]);
        }
        for k in (0..4).rev() {
            x[k] = (k + 1..4).fold(x[k], |rest, j| rest - m[k][j] * x[j]) / m[k][k];
        }
        x.into()
    }

    /// Solves `Aᵀ x = sum`, which gives the weights with which the rows add up to `sum`.
    #[inline]
    pub(crate) fn express(&self, sum: [f64; 4]) -> Vector4<f64> {
        let m = &self.packed;
        let mut x = [0.0; 4];
        let mut weights = [0.0; 4];
        for k in 0..4 {
            x[k] = (0..k).fold(sum[k], |rest, j| rest - m[j][k] * x[j]) / m[k][k];
        }
        for k in (0..4).rev() {
            x[k] = (k + 1..4).fold(x[k], |rest, j| rest - m[j][k] * x[j]);
            weights[self.order[k]] = x[k];
        }
        weights.into()
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Matrix4;

    use super::*;

    #[test]
    fn solutions_satisfy_their_systems() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [a, b, c, d, values] = [0; 5].map(|_| [0; 4].map(|_| f64::from(random.i8(-3..=3))));
            let columns = Matrix4::from([a, b, c, d]);
            if columns.determinant().abs() > 0.5 {
                let factors = LuFactors::of([a, b, c, d]).unwrap();
                let wanted = Vector4::from(values);
                assert!((columns.transpose() * factors.solve(values) - wanted).amax() < 1e-10);
                assert!((columns * factors.express(values) - wanted).amax() < 1e-10);
            }
        }
    }
}
