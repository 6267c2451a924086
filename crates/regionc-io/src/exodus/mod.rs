//! Exodus II. It is read from netCDF 3 or 4, and written as netCDF 3.

mod read;
mod write;

pub(crate) use self::read::parse;
pub use self::write::{Set, Sets, write};

/// The global field that holds the time, by VTK's custom.
const TIME: &str = "TimeValue";
/// That of a file which had none.
const TITLE: &str = "regionc";
