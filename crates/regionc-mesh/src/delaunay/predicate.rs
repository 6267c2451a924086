//! Exact signs of the two determinants that a Delaunay mesh rests on.

use std::ops::{Add, Mul, Sub};

use dashu_ratio::Relaxed;
use regionc_csg::Point;

/// Exactly: positive if `d` is on the side from which `a`, `b`, `c` run anticlockwise.
#[inline]
pub(super) fn orientation([a, b, c, d]: [&Point; 4]) -> f64 {
    // The walls of a lattice are full of such ties, which are slow to settle otherwise.
    if (0..3).any(|axis| (a[axis] == b[axis]) & (a[axis] == c[axis]) & (a[axis] == d[axis])) {
        return 0.0;
    }
    let coordinates = |p: &Point| robust::Coord3D { x: p.x, y: p.y, z: p.z };
    -robust::orient3d(coordinates(a), coordinates(b), coordinates(c), coordinates(d))
}

/// Squared length is `x (x + k₀ y + k₁ z) + y (y + k₂ z + k₃ y) + z (z + k₄ z)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Metric([f64; 5]);

impl Metric {
    /// A metric whose skew is far above `noise`, the coordinates' rounding over their spacing.
    pub(super) fn outweighing(noise: f64) -> Self {
        let skew = (1e4 * noise).clamp(1e-7, 1e-4);
        Self([-0.813, -0.547, -0.679, 0.231, -0.173].map(|weight| weight * skew))
    }

    /// Exactly: whether `point` is strictly inside the sphere round a positive tetrahedron.
    #[inline]
    pub(super) fn encloses(&self, corners: [&Point; 4], point: &Point) -> bool {
        let offset = |k: usize| <[f64; 3]>::from(corners[k] - point);
        let offsets @ [a, b, c, d] = [offset(0), offset(1), offset(2), offset(3)];
        let reach = |axis: usize| {
            let larger = |a: f64, b: f64| if a > b { a } else { b };
            larger(larger(a[axis].abs(), b[axis].abs()), larger(c[axis].abs(), d[axis].abs()))
        };
        let (x, y, z) = (reach(0), reach(1), reach(2));
        // 24 terms, each through fewer than 24 roundings of half an epsilon.
        let rounding = 24.0 * 12.0 * f64::EPSILON * x * y * z * (x * x + y * y + z * z);
        let determinant = lifted_determinant(offsets, self.0);
        if determinant.abs() > rounding {
            determinant < 0.0
        } else {
            self.encloses_exactly(corners, point)
        }
    }

    #[cold]
    fn encloses_exactly(&self, corners: [&Point; 4], point: &Point) -> bool {
        let exact = |value: f64| Relaxed::try_from(value).expect("coordinates are finite");
        let offsets =
            corners.map(|corner| [0, 1, 2].map(|axis| exact(corner[axis]) - exact(point[axis])));
        lifted_determinant(offsets, self.0.map(exact)) < Relaxed::ZERO
    }
}

/// The determinant whose rows are an offset and its squared length.
#[inline(always)]
fn lifted_determinant<T>([a, b, c, d]: [[T; 3]; 4], k: [T; 5]) -> T
where
    T: Add<Output = T> + Sub<Output = T>,
    for<'a> &'a T: Mul<Output = T> + Add<Output = T>,
{
    let square = |[x, y, z]: &[T; 3]| {
        x * &(x + &(&k[0] * y + &k[1] * z))
            + y * &(y + &(&k[2] * z + &k[3] * y))
            + z * &(z + &(&k[4] * z))
    };
    let plan = |p: &[T; 3], q: &[T; 3]| &p[0] * &q[1] - &p[1] * &q[0];
    let rise = |p: &[T; 3], pp: &T, q: &[T; 3], qq: &T| &p[2] * qq - &q[2] * pp;
    let (aa, bb, cc, dd) = (square(&a), square(&b), square(&c), square(&d));
    &plan(&a, &b) * &rise(&c, &cc, &d, &dd) - &plan(&a, &c) * &rise(&b, &bb, &d, &dd)
        + &plan(&a, &d) * &rise(&b, &bb, &c, &cc)
        + &plan(&b, &c) * &rise(&a, &aa, &d, &dd)
        - &plan(&b, &d) * &rise(&a, &aa, &c, &cc)
        + &plan(&c, &d) * &rise(&a, &aa, &b, &bb)
}
