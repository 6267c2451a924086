//! The public [`Verdict`] of a check.

use std::fmt;

/// The overall result of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// Every rule holds.
    Proved,
    /// No fault was found, but some rule could not be proved.
    Undecided,
    /// Some rule does not hold.
    Violated,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Undecided => "undecided",
            Self::Violated => "violated",
        })
    }
}
