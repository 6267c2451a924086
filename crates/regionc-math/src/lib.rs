//! The arithmetic of space: points, boxes, frames, signs and intervals. It knows no model.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod bounds;
mod decimal;
mod degrees;
mod interval;
mod limits;
mod orthonormal;
mod parry;
mod placement;
mod plane;
mod quadratic;
mod sign;
mod union_find;

pub use bounds::Bounds;
pub use decimal::{in_common_unit, written_normal, written_step};
pub use degrees::Degrees;
pub use interval::{Interval, IntervalVector};
pub use limits::{MIN_LENGTH, check_finite};
pub use orthonormal::OrthonormalBasis;
pub use parry::{BoxTree, hull_distance};
pub use placement::{Placement, PlacementKey};
pub use plane::{Plane, ordered_dot};
pub use quadratic::quadratic_roots;
pub use sign::{Sign, Signs};
pub use union_find::UnionFind;

/// A place in space.
pub type Point = nalgebra::Point3<f64>;
/// A displacement or a direction.
pub type Vector = nalgebra::Vector3<f64>;
