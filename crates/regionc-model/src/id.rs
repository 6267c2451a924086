//! The numbers by which the parts of a model refer to surfaces, regions and materials.

/// The index of a region or material in a [`Model`](crate::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefinitionId(pub u32);

impl DefinitionId {
    /// The place among all the model's regions and materials.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The number of a region or material: the one in its file, or else counted from 1 in order of
/// definition. The label 0 stands for none.
pub type Label = u32;

/// The index of a surface in a [`Model`](crate::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SurfaceId(pub u32);

impl SurfaceId {
    /// The place among all the model's surfaces.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The index of a term in a [`Definition`](crate::Definition).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermId(pub u32);

impl TermId {
    /// The place among the definition's terms.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
