//! Compares a labelled mesh from any program with its geometry. It takes its truth from the geometry
//! alone, and shares no code with the meshers, whose faults it must catch. `docs/audit.md` gives the
//! limits.
//!
//! - `cells` and `flow` judge the cells by themselves.
//! - `borders` finds the facets between zones, and the pieces that they enclose.
//! - `scene` holds those with the geometry, and tells what the geometry has near a facet.
//! - `facets` compares the facets with the surfaces, and `pieces` and `contacts` compare the topology.
//! - `labels` finds the regions in a mesh from a file.
//!
//! Volumes are left to the caller, which measures them anyway.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod audit;
mod borders;
mod brief;
mod cells;
mod contacts;
mod facets;
mod findings;
mod flow;
mod labels;
mod pieces;
mod scene;

pub use audit::audit;
pub use brief::Brief;
pub use findings::{Fault, Findings, Refinement, doubt};
pub use labels::adopt_labels;
pub use scene::NODE_TOLERANCE;
