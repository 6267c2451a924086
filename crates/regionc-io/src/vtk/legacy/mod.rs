//! Legacy `.vtk` files. Grids and polygon data of versions up to 5.1 are read; grids of 4.2 are
//! written, in binary.

mod read;
mod write;

pub(crate) use read::parse;
pub(crate) use write::write;
