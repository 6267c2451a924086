//! Making, moving and filtering points.

pub(crate) mod copypts;
pub(crate) mod createpts;
pub(crate) mod filter;
pub(crate) mod regnpts;
pub(crate) mod transform;
