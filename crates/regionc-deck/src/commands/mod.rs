//! LaGriT's commands, in folders by subject. None borrows from another: what two share lies below
//! both, on the mesh object or in `regionc-mesh`.

pub(crate) mod attributes;
pub(crate) mod cells;
pub(crate) mod cmo;
pub(crate) mod files;
pub(crate) mod geometry;
pub(crate) mod labels;
pub(crate) mod points;
pub(crate) mod remeshing;
pub(crate) mod sets;
pub(crate) mod sheets;
