//! Setting, computing and printing attributes.

pub(crate) mod derived;
pub(crate) mod distance;
pub(crate) mod interpolate;
mod listing;
pub(crate) mod math;
pub(crate) mod modatt;
pub(crate) mod order;
pub(crate) mod print;
pub(crate) mod readatt;
pub(crate) mod setatt;
mod switches;
