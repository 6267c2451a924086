//! Setting, computing and printing attributes.

mod listing;
pub(crate) mod math;
pub(crate) mod print;
pub(crate) mod readatt;
pub(crate) mod setatt;
mod switches;
