//! The roots of a quadratic.

/// The roots of `a t² + 2 half_b t + c`, in the form that avoids cancellation. A root that does not
/// exist is not finite.
#[inline]
pub fn quadratic_roots(a: f64, half_b: f64, c: f64) -> [f64; 2] {
    let q = -(half_b + (half_b * half_b - a * c).sqrt().copysign(half_b));
    [q / a, c / q]
}
