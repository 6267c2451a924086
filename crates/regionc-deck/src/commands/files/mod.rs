//! Reading and writing files.

pub(crate) mod dump;
mod exodus;
pub(crate) mod read;
mod solvers;
mod zones;
