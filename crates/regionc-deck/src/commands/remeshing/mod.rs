//! Refining, reconnecting and smoothing.

pub(crate) mod recon;
pub(crate) mod refine;
pub(crate) mod smooth;
