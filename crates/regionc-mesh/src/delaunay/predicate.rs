//! The exact orientation and in-sphere predicates.
//!
//! Orientation is the adaptive `orient3d` of Shewchuk (1997). The in-sphere test uses a skewed
//! [`Metric`], so it is written here, in three stages: floating point with a semi-static error
//! filter, then double-double arithmetic, then exact rationals.

use std::ops::{Add, Mul, Sub};

use dashu_ratio::Relaxed;
use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x4};
use regionc_math::Point;

use super::double_double::DoubleDouble;

/// More than a determinant can lose to underflow, with coordinates of up to 1e30.
const UNDERFLOW: f64 = 1e-220;
/// How many spheres are tested at once.
pub(super) const LANES: usize = 4;

/// Six times the signed volume of a tetrahedron, with an exact sign. It is positive if `d` is on
/// the side from which `a`, `b`, `c` run anticlockwise.
pub(super) fn orientation([a, b, c, d]: [&Point; 4]) -> f64 {
    // The walls of a lattice are full of such ties, which are slow to settle otherwise.
    if (0..3).any(|axis| (a[axis] == b[axis]) & (a[axis] == c[axis]) & (a[axis] == d[axis])) {
        return 0.0;
    }
    let coordinates = |p: &Point| robust::Coord3D { x: p.x, y: p.y, z: p.z };
    -robust::orient3d(coordinates(a), coordinates(b), coordinates(c), coordinates(d))
}

/// The barycentric coordinates of `point`, not normalised and in rounded arithmetic: for each
/// corner, about the [`orientation`] with `point` in its place.
#[inline]
pub(super) fn rough_weights(corners: [&Point; 4], point: &Point) -> [f64; 4] {
    let [a, b, c, d] =
        [corners[0] - point, corners[1] - point, corners[2] - point, corners[3] - point];
    let (ab, cd) = (a.cross(&b), c.cross(&d));
    [b.dot(&cd), -a.dot(&cd), d.dot(&ab), -c.dot(&ab)]
}

/// A nearly Euclidean metric, in which squared length is `x (x + k₀ y + k₁ z) + y (y + k₂ z + k₃ y)
/// + z (z + k₄ z)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Metric([f64; 5]);

impl Metric {
    /// A metric whose skew is far above `noise`, the coordinates' rounding over their spacing.
    pub(super) fn outweighing(noise: f64) -> Self {
        let skew = (1e4 * noise).clamp(1e-7, 1e-4);
        Self([-0.813, -0.547, -0.679, 0.231, -0.173].map(|weight| weight * skew))
    }

    /// Whether `point` is strictly inside the circumsphere, in this metric, of a positively
    /// oriented tetrahedron. The answer is exact.
    pub(super) fn encloses(&self, corners: [&Point; 4], point: &Point) -> bool {
        let offset = |k: usize| <[f64; 3]>::from(corners[k] - point);
        let offsets @ [a, b, c, d] = [offset(0), offset(1), offset(2), offset(3)];
        let reach =
            |axis: usize| a[axis].abs().max(b[axis].abs()).max(c[axis].abs().max(d[axis].abs()));
        let determinant = lifted_determinant(offsets, &self.0);
        let error = error_bound([reach(0), reach(1), reach(2)]);
        if determinant.abs() > error {
            return determinant < 0.0;
        }
        if corners.contains(&point) {
            return false;
        }
        // The walls of a turned lattice are flat but for rounding, and bring many such cases.
        let offsets = corners
            .map(|corner| [0, 1, 2].map(|axis| DoubleDouble::sum(corner[axis], -point[axis])));
        let determinant = lifted_determinant(offsets, &self.0.map(DoubleDouble::from)).high;
        // Each step is wrong by 2 ε² where it was by ε / 2. The factor of 4 more is a margin.
        if determinant.abs() > 16.0 * f64::EPSILON * error + UNDERFLOW {
            determinant < 0.0
        } else {
            self.encloses_in_rationals(corners, point)
        }
    }

    /// The floating-point stage of [`encloses`](Self::encloses), for several tetrahedra at once.
    #[inline(always)]
    pub(super) fn encloses_in_lanes<S: Simd>(
        &self,
        simd: S,
        tets: [[&Point; 4]; LANES],
        point: &Point,
    ) -> LaneResults {
        let mut offsets = [[f64x4::splat(simd, 0.0); 3]; 4];
        let mut reach = offsets[0];
        for (corner, offset) in offsets.iter_mut().enumerate() {
            let [a, b, c, d] = [tets[0][corner], tets[1][corner], tets[2][corner], tets[3][corner]];
            for axis in 0..3 {
                offset[axis] =
                    f64x4::simd_from(simd, [a[axis], b[axis], c[axis], d[axis]]) - point[axis];
                reach[axis] = reach[axis].max(offset[axis].abs());
            }
        }
        let mut weights = [offsets[0][0]; 5];
        for (weight, &value) in weights.iter_mut().zip(&self.0) {
            *weight = f64x4::splat(simd, value);
        }
        let determinant = lifted_determinant(offsets, &weights);
        LaneResults {
            sure: determinant.abs().simd_gt(error_bound(reach)).to_bitmask(),
            inside: determinant.simd_lt(0.0).to_bitmask(),
        }
    }

    #[cold]
    fn encloses_in_rationals(&self, corners: [&Point; 4], point: &Point) -> bool {
        let exact = |value: f64| Relaxed::try_from(value).expect("coordinates are finite");
        let offsets =
            corners.map(|corner| [0, 1, 2].map(|axis| exact(corner[axis]) - exact(point[axis])));
        lifted_determinant(offsets, &self.0.map(exact)) < Relaxed::ZERO
    }
}

/// The results of in-sphere tests, with one bit for each lane.
#[derive(Clone, Copy)]
pub(super) struct LaneResults {
    sure: u64,
    inside: u64,
}

impl LaneResults {
    /// Whether the point is inside the sphere of `lane`. It is `None` if rounding leaves a doubt,
    /// or a coordinate was not a number.
    #[inline]
    pub(super) fn get(self, lane: usize) -> Option<bool> {
        (self.sure >> lane & 1 == 1).then_some(self.inside >> lane & 1 == 1)
    }
}

/// What a determinant can be evaluated in: floats, SIMD lanes, double-doubles or rationals.
trait Number: Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {}

impl<T: Clone + Add<Output = T> + Sub<Output = T> + Mul<Output = T>> Number for T {}

/// A bound on the error of [`lifted_determinant`], from the largest offset along each axis.
#[inline(always)]
fn error_bound<T>([x, y, z]: [T; 3]) -> T
where
    T: Number + Copy + Mul<f64, Output = T> + Add<f64, Output = T>,
{
    // 24 terms, each through fewer than 24 roundings of half an epsilon.
    x * y * z * (x * x + y * y + z * z) * (24.0 * 12.0 * f64::EPSILON) + UNDERFLOW
}

/// The in-sphere determinant. Each row is a corner's offset from the point, lifted to the
/// paraboloid by its squared length. It is negative if the point is inside.
#[inline(always)]
fn lifted_determinant<T: Number>([a, b, c, d]: [[T; 3]; 4], weights: &[T; 5]) -> T {
    let [a, b, c, d] = [lift(a, weights), lift(b, weights), lift(c, weights), lift(d, weights)];
    term(&a, &b, &c, &d) - term(&a, &c, &b, &d) + term(&a, &d, &b, &c) + term(&b, &c, &a, &d)
        - term(&b, &d, &a, &c)
        + term(&c, &d, &a, &b)
}

#[inline(always)]
fn lift<T: Number>([x, y, z]: [T; 3], weights: &[T; 5]) -> [T; 4] {
    let [xy, xz, yz, yy, zz] = weights;
    let square = times(&x, &(x.clone() + (times(xy, &y) + times(xz, &z))))
        + times(&y, &(y.clone() + (times(yz, &z) + times(yy, &y))))
        + times(&z, &(z.clone() + times(zz, &z)));
    [x, y, z, square]
}

/// The minor of the first two columns in rows `p` and `q`, times that of the others in `r` and `s`.
#[inline(always)]
fn term<T: Number>(p: &[T; 4], q: &[T; 4], r: &[T; 4], s: &[T; 4]) -> T {
    (times(&p[0], &q[1]) - times(&p[1], &q[0])) * (times(&r[2], &s[3]) - times(&s[2], &r[3]))
}

#[inline(always)]
fn times<T: Number>(a: &T, b: &T) -> T {
    a.clone() * b.clone()
}
