//! Reading and writing files.

pub(crate) mod dump;
mod exodus;
pub(crate) mod names;
pub(crate) mod read;
mod solvers;
mod zones;
