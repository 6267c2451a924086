//! Setting, computing and printing attributes.

pub(crate) mod derived;
mod listing;
pub(crate) mod math;
pub(crate) mod modatt;
pub(crate) mod print;
pub(crate) mod readatt;
pub(crate) mod setatt;
mod switches;
