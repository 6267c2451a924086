//! Reads Exodus II from netCDF 3 or 4, and writes it as netCDF 3.

mod read;
mod write;

pub(crate) use self::read::parse;
pub use self::write::{Sets, write};

/// The global field that holds the time, by VTK's custom.
const TIME: &str = "TimeValue";
/// The title that is written for a mesh that has none.
const TITLE: &str = "regionc";
