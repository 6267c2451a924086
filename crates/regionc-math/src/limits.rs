//! The range of numbers that a geometry may have.

use regionc_diagnostic::{Diagnostic, Exact, Result};

/// The greatest size of a coordinate. With [`MIN_LENGTH`], it keeps products of a few coordinates
/// from overflow and underflow.
const MAX_COORDINATE: f64 = 1e30;
/// The shortest length that a model may have.
pub const MIN_LENGTH: f64 = 1e-30;

/// Fails on a NaN, or on a number that is too large to be a coordinate or a length.
pub fn check_finite(values: impl IntoIterator<Item = f64>) -> Result<()> {
    match values.into_iter().find(|value| value.is_nan() || value.abs() > MAX_COORDINATE) {
        Some(value) => Err(Diagnostic::error(format!(
            "{} cannot be a coordinate or a length: the limit is {MAX_COORDINATE:e}",
            Exact(value)
        ))),
        None => Ok(()),
    }
}
