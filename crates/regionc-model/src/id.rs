//! The numbers by which the parts of a model refer to surfaces, regions and materials.

/// A region or material of a [`Model`](crate::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefinitionId(pub u32);

impl DefinitionId {
    /// The place among all the model's regions and materials.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The number of a region or material: that in its file, or else counted from 1 in order of
/// definition. 0 is none.
pub type Label = u32;

/// A surface of a [`Model`](crate::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SurfaceId(pub u32);

impl SurfaceId {
    /// The place among all the model's surfaces.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A term of a [`Definition`](crate::Definition).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermId(pub u32);

impl TermId {
    /// The place among the definition's terms.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
