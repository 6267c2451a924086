//! What a particle transport model promises its solver, beyond that its cells fit together.

use crate::{DefinitionId, SurfaceId};

/// What a particle transport model promises its solver. The rule `boundary` holds it to that.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Promises {
    /// Pairs of periodic planes: a particle that leaves by one comes back by the other.
    pub periodic: Vec<[SurfaceId; 2]>,
    /// Surfaces that would reflect a particle if they were in the root universe. No particle may
    /// reach them.
    pub unreachable: Vec<SurfaceId>,
    /// Cells that no enclosing cell or tile may cut, since the solver does not test for that.
    pub uncut: Vec<DefinitionId>,
}

impl Promises {
    /// Whether nothing is promised.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}
