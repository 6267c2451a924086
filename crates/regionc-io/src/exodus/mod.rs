//! Exodus II. It is read from netCDF 3 or 4, and written as netCDF 3.

mod read;
mod write;

pub(crate) use self::read::parse;
pub use self::write::{Set, Sets, write};
