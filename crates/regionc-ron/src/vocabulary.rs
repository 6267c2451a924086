//! The stored form of a model's small enums and lists.

use regionc_model::{DefinitionId, Rules, SurfaceId};
use serde::{Deserialize, Serialize};

/// The name under which a set of [`Rules`] is stored.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Dialect {
    Deck,
    Algebra,
    /// This variant is new in version 2.
    Cells,
}

impl Dialect {
    pub(crate) fn of(rules: &Rules) -> Self {
        let mut all = [Self::Deck, Self::Algebra, Self::Cells].into_iter();
        all.find(|dialect| dialect.rules() == *rules).expect("each language's rules have a name")
    }

    pub(crate) fn rules(self) -> Rules {
        match self {
            Self::Deck => Rules::PARTITION,
            Self::Algebra => Rules::FIGURES,
            Self::Cells => Rules::TRANSPORT,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "regionc_model::Boundary")]
pub(crate) enum Boundary {
    Free,
    Reflect,
    Interface,
    ConstrainedInterface,
    Virtual,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "regionc_model::Kind")]
pub(crate) enum Kind {
    Region,
    Material,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "regionc_model::Primitive")]
pub(crate) enum Primitive {
    Plane,
    Ellipsoid([f64; 3]),
    Cylinder([f64; 2]),
    Cone {
        radius: f64,
        slope: f64,
        is_double: bool,
    },
    Torus {
        major: f64,
        across: f64,
        along: f64,
    },
    Quadric {
        squares: [f64; 3],
        slopes: [f64; 3],
        constant: f64,
    },
    /// This variant is new in version 3.
    Coefficients([f64; 10]),
}

/// A model's promises. They refer to surfaces and definitions by their indices, from 0.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Promises {
    periodic: Vec<[u32; 2]>,
    unreachable: Vec<u32>,
    uncut: Vec<u32>,
}

impl Promises {
    pub(crate) fn of(promises: &regionc_model::Promises) -> Self {
        Self {
            periodic: promises.periodic.iter().map(|pair| pair.map(|SurfaceId(n)| n)).collect(),
            unreachable: promises.unreachable.iter().map(|&SurfaceId(n)| n).collect(),
            uncut: promises.uncut.iter().map(|&DefinitionId(n)| n).collect(),
        }
    }

    pub(crate) fn into_live(self) -> regionc_model::Promises {
        regionc_model::Promises {
            periodic: self.periodic.into_iter().map(|pair| pair.map(SurfaceId)).collect(),
            unreachable: self.unreachable.into_iter().map(SurfaceId).collect(),
            uncut: self.uncut.into_iter().map(DefinitionId).collect(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}
