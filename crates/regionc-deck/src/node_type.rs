//! LaGriT's node types, which are the values of the attribute `itp`. A type says which kinds of
//! surface a node lies on, or that it is a parent or is marked for removal. An interior node has
//! type 0.

use std::ops::{BitAnd, BitOr};

use regionc_model::Boundary;

/// The type of a node that is marked for removal, which LaGriT calls a dud.
pub(crate) const DUD: i32 = 21;
/// The type of an interface node that has one child for each material round it.
pub(crate) const PARENT: i32 = 41;

pub(crate) fn is_dud(node_type: i32) -> bool {
    (20..30).contains(&node_type)
}

/// The kinds of surface that a node lies on, as a set of bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Contacts(usize);

impl Contacts {
    pub(crate) const INTERFACE: Self = Self(1);
    pub(crate) const REFLECT: Self = Self(2);
    const FREE: Self = Self(4);
    const VIRTUAL: Self = Self(8);
    /// The node type for each set of contacts.
    const TYPES: [i32; 16] = [0, 2, 10, 12, 11, 13, 14, 15, 3, 4, 16, 19, 17, 8, 18, 9];

    /// The contact of a node that lies on a surface of this boundary type.
    pub(crate) fn with(boundary: Boundary) -> Self {
        match boundary {
            Boundary::Interface | Boundary::ConstrainedInterface => Self::INTERFACE,
            Boundary::Reflect => Self::REFLECT,
            Boundary::Free => Self::FREE,
            Boundary::Virtual => Self::VIRTUAL,
        }
    }

    /// The contacts that a node type stands for. Duds and parents have none.
    pub(crate) fn of(node_type: i32) -> Self {
        Self(Self::TYPES.iter().position(|&known| known == node_type).unwrap_or(0))
    }

    pub(crate) fn node_type(self) -> i32 {
        Self::TYPES[self.0]
    }

    pub(crate) fn is_interface(self) -> bool {
        self.0 & Self::INTERFACE.0 != 0
    }

    pub(crate) fn is_exterior(self) -> bool {
        self.0 & (Self::REFLECT.0 | Self::FREE.0) != 0
    }

    /// If both are exterior, takes from `other` whether the boundary is reflective or free.
    /// Otherwise nothing changes.
    pub(crate) fn with_exterior_of(self, other: Self) -> Self {
        let outside = Self::REFLECT.0 | Self::FREE.0;
        if self.is_exterior() && other.is_exterior() {
            Self(self.0 & !outside | other.0 & outside)
        } else {
            self
        }
    }

    pub(crate) fn without_interface(self) -> Self {
        Self(self.0 & !Self::INTERFACE.0)
    }
}

impl BitAnd for Contacts {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Contacts {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
