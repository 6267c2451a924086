//! Defining surfaces, regions and materials.

pub(crate) mod region;
pub(crate) mod scopes;
pub(crate) mod surface;
