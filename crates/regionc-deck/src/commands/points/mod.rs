//! Making, moving and filtering points.

pub(crate) mod copypts;
pub(crate) mod createpts;
pub(crate) mod filter;
pub(crate) mod random;
pub(crate) mod regnpts;
pub(crate) mod sphere;
pub(crate) mod transform;
