//! What a particle transport model promises its solver, beyond that its cells fit together.

use crate::{DefinitionId, SurfaceId};

/// What a particle transport model promises its solver. The rule `boundary` holds it to that.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Promises {
    /// Planes, each of which hands its particles on to the other.
    pub periodic: Vec<[SurfaceId; 2]>,
    /// Surfaces that would turn a particle back, were they not below the root. None may reach them.
    pub unreachable: Vec<SurfaceId>,
    /// Cells that nothing which they lie in may cut, since the solver does not look.
    pub uncut: Vec<DefinitionId>,
}

impl Promises {
    /// Whether nothing is promised.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}
