//! LaGriT's commands, in folders by subject. No command imports another: what two share is a method
//! of the mesh object or a function of `regionc-mesh`.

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
