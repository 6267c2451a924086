//! Making, changing, measuring and removing cells.

pub(crate) mod addmesh;
pub(crate) mod connect;
pub(crate) mod geniee;
pub(crate) mod hextotet;
pub(crate) mod quality;
pub(crate) mod remove;
