//! The sides of surfaces, of which a random deck's regions are intersections.

use std::fmt;

/// A deck's relation between a point and a surface. `Le` and `Ge` hold the surface itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Lt,
    Le,
    Gt,
    Ge,
}

impl Relation {
    /// This side of the surface with the given index.
    pub(super) fn of(self, surface: usize) -> Side {
        Side { relation: self, surface }
    }

    /// The same side, with the surface if it was without, and without it if it was with.
    pub(super) fn toggled(self) -> Self {
        match self {
            Self::Lt => Self::Le,
            Self::Le => Self::Lt,
            Self::Gt => Self::Ge,
            Self::Ge => Self::Gt,
        }
    }

    /// Whether it holds inside, on and outside the surface.
    pub(super) fn holds(self) -> [bool; 3] {
        match self {
            Self::Lt => [true, false, false],
            Self::Le => [true, true, false],
            Self::Gt => [false, false, true],
            Self::Ge => [false, true, true],
        }
    }
}

/// One side of a surface. It is displayed as a deck writes it, such as `le s3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Side {
    pub relation: Relation,
    /// An index into the draft's surfaces.
    pub surface: usize,
}

impl fmt::Display for Side {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let relation = match self.relation {
            Relation::Lt => "lt",
            Relation::Le => "le",
            Relation::Gt => "gt",
            Relation::Ge => "ge",
        };
        write!(formatter, "{relation} s{}", self.surface)
    }
}
