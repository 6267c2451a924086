//! Reading and writing files.

pub(crate) mod dump;
pub(crate) mod read;
mod solvers;
mod zones;
