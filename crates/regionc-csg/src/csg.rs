//! A lowered model of either kind, and the result of reading a file in any language.

use std::ops::Deref;
use std::path::PathBuf;

use regionc_diagnostic::Diagnostic;

use regionc_model::{Kind, Model};

use crate::{Geometry, Hierarchy, Labeller, Labelling, Lowered, Settings, Zone};

/// A lowered model, with or without universes.
#[derive(Clone, Debug)]
pub enum Csg {
    /// A model with one frame.
    Flat(Geometry),
    /// A model with universes.
    Nested(Hierarchy),
}

/// The models of a file, and what reading it had to say.
#[derive(Clone, Debug, Default)]
pub struct Loaded {
    /// The models: at least one, unless there is an error. The one in force at a deck's end comes
    /// last.
    pub geometries: Vec<Csg>,
    /// Errors and warnings about the text.
    pub diagnostics: Vec<Diagnostic>,
    /// Why the extent of an open model's points is not known, if it is not.
    pub unknown_extent: Option<Diagnostic>,
    /// The files that the text may make a command read, beyond the sources themselves.
    pub files: Vec<PathBuf>,
}

impl Csg {
    /// Lowers a model, chooses its tolerance, and merges the atoms that coincide within that.
    pub fn new(model: Model, settings: Settings) -> Self {
        if model.universes.is_empty() {
            Self::Flat(Geometry::new(model, settings))
        } else {
            Self::Nested(Hierarchy::new(model, settings))
        }
    }

    /// The geometry, if it has one frame.
    pub fn flat(&self) -> Option<&Geometry> {
        match self {
            Self::Flat(geometry) => Some(geometry),
            Self::Nested(_) => None,
        }
    }
}

impl Deref for Csg {
    type Target = Lowered;

    fn deref(&self) -> &Lowered {
        match self {
            Self::Flat(geometry) => geometry,
            Self::Nested(hierarchy) => hierarchy,
        }
    }
}

impl Labelling for Csg {
    fn labeller(&self, kind: Kind, zones: &[Zone]) -> Labeller<'_> {
        match self {
            Self::Flat(geometry) => geometry.labeller(kind, zones),
            Self::Nested(hierarchy) => hierarchy.labeller(kind, zones),
        }
    }
}
