//! Giving nodes and cells their materials and types.

pub(crate) mod resetpts;
pub(crate) mod setpts;
pub(crate) mod settets;
