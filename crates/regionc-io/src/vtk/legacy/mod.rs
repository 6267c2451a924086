//! Reads grids and polygon data from legacy `.vtk` files of versions up to 5.1, and writes
//! unstructured grids in binary version 4.2.

mod read;
mod write;

pub(crate) use read::parse;
pub(crate) use write::write;

/// The roles that a field can have in such a file, each with the components that it may have.
const ROLES: [(&str, std::ops::RangeInclusive<usize>); 4] =
    [("Scalars", 1..=4), ("Vectors", 3..=3), ("Normals", 3..=3), ("Tensors", 9..=9)];
