//! Which side of an atom a point is on, and sets of such sides.

use std::ops::{BitAnd, BitOr, Neg};

/// A point's side of an atom or surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// Inside, or opposite to the normal, by more than the tolerance.
    Below,
    /// Within the tolerance.
    On,
    /// Outside, or on the normal's side, by more than the tolerance.
    Above,
}

impl Sign {
    /// The sign of a signed distance.
    #[inline]
    pub fn of(distance: f64, tolerance: f64) -> Self {
        if distance < -tolerance {
            Self::Below
        } else if distance > tolerance {
            Self::Above
        } else {
            Self::On
        }
    }

    /// -1 for below, 0 for on, and 1 for above.
    #[inline]
    pub fn factor(self) -> f64 {
        f64::from(self as i8 - 1)
    }
}

impl Neg for Sign {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        match self {
            Self::Below => Self::Above,
            Self::On => Self::On,
            Self::Above => Self::Below,
        }
    }
}

/// The signs that an atom may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signs(u8);

impl Signs {
    /// All three signs: nothing is known.
    pub const ANY: Self = Self(0b111);
    /// Off the atom, on either side.
    pub const OFF: Self = Self(0b101);

    /// The empty set, which no point satisfies.
    pub const NONE: Self = Self(0);

    /// The signs of the distances from `least` to `most`.
    #[inline]
    pub fn between(least: f64, most: f64, tolerance: f64) -> Self {
        let first = Sign::of(least, tolerance);
        let last = Sign::of(most, tolerance);
        Self((2 << last as u8) - (1 << first as u8))
    }

    /// Whether `sign` is possible.
    #[inline]
    pub fn has(self, sign: Sign) -> bool {
        self.0 & (1 << sign as u8) != 0
    }

    /// The only possible sign, if there is just one.
    #[inline]
    pub fn single(self) -> Option<Sign> {
        match self.0 {
            0b001 => Some(Sign::Below),
            0b010 => Some(Sign::On),
            0b100 => Some(Sign::Above),
            _ => None,
        }
    }

    /// The signs of the open volumes at or beside the points that have these signs: `On` gives way
    /// to both `Below` and `Above`.
    #[inline]
    pub fn beside(self) -> Self {
        if self.has(Sign::On) { Self::OFF } else { self }
    }

    /// The possible signs, in rising order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Sign> {
        [Sign::Below, Sign::On, Sign::Above].into_iter().filter(move |&sign| self.has(sign))
    }
}

impl From<Sign> for Signs {
    #[inline]
    fn from(sign: Sign) -> Self {
        Self(1 << sign as u8)
    }
}

impl<T: Into<Self>> BitOr<T> for Signs {
    type Output = Self;

    #[inline]
    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl BitAnd for Signs {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
