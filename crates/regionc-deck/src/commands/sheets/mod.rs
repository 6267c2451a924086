//! Making surfaces from meshes, and meshes from surfaces.

pub(crate) mod extract;
pub(crate) mod extrude;
pub(crate) mod offset;
pub(crate) mod stack;
pub(crate) mod triangulate;
