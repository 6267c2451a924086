//! Choices about how a deck is read and checked.

use std::path::Path;

use regionc_algebra::PieZero;
use regionc_csg::Settings;
use regionc_diagnostic::Diagnostic;
use regionc_image::GridSource;
use regionc_io::fits::{HduChoice, is_fits};
use regionc_math::Bounds;
use regionc_syntax::algebra;

use super::policy::Policy;

/// Choices about how a deck is read and checked. Each is the command line's option of that name.
/// A value that is not valid is an error when the deck is read or checked.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) defines: Vec<(String, String)>,
    pub(super) settings: Settings,
    pub(super) geometry: Option<String>,
    pub(super) pie_zero: Option<PieZero>,
    pub(super) dialect: Option<algebra::Dialect>,
    pub(super) image: Option<GridSource>,
    allowed: Vec<String>,
    denied: Vec<String>,
    partition: Option<Vec<String>>,
    budget: Option<f64>,
}

/// An axis of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axis {
    /// Along the rows.
    X,
    /// Along the columns.
    Y,
}

/// The program whose conventions a region file follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// funtools.
    Funtools,
    /// SAOImage DS9.
    Ds9,
    /// CIAO, in which a pie has radii, and an exclusion takes only from the shapes before it.
    Ciao,
}

impl Options {
    /// The [`budget`](Self::budget) unless it is set. It may change between releases.
    pub const DEFAULT_BUDGET: f64 = regionc_check::Options::DEFAULT_BUDGET as f64 / 1e6;

    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overrides the deck's `define` of `name`.
    pub fn define(mut self, name: &str, value: impl ToString) -> Self {
        self.defines.push((name.into(), value.to_string()));
        self
    }

    /// Sets the domain to the box between two corners.
    pub fn bounds(mut self, corner: [f64; 3], opposite: [f64; 3]) -> Self {
        // A box round the corners would pass over a NaN, so it becomes a number that is refused later.
        let corners =
            [corner, opposite].map(|point| point.map(|x| if x.is_nan() { f64::MAX } else { x }));
        self.settings.bounds = Some(Bounds::around(corners.map(Into::into)));
        self
    }

    /// Sets the distance within which a point is on a surface.
    pub fn tolerance(mut self, distance: f64) -> Self {
        self.settings.tolerance = Some(distance);
        self
    }

    /// Picks the geometry to label or mesh, if not the one in force at the deck's end.
    pub fn geometry(self, name: &str) -> Self {
        Self { geometry: Some(name.into()), ..self }
    }

    /// Passes over the findings of a rule, such as `overlap`.
    pub fn allow(mut self, rule: &str) -> Self {
        self.allowed.push(rule.into());
        self
    }

    /// Makes errors of the findings of a rule, or of all `warnings`.
    pub fn deny(mut self, rule: &str) -> Self {
        self.denied.push(rule.into());
        self
    }

    /// Names the regions that form the partition.
    pub fn partition(self, regions: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { partition: Some(regions.into_iter().map(Into::into).collect()), ..self }
    }

    /// Sets the work that a rule may take before it is undecided, in millions of steps.
    pub fn budget(self, millions: f64) -> Self {
        Self { budget: Some(millions), ..self }
    }

    /// Sets the axis that pie angles count from, in a region file.
    pub fn pie_zero(self, axis: Axis) -> Self {
        Self { pie_zero: Some(if axis == Axis::X { PieZero::X } else { PieZero::Y }), ..self }
    }

    /// Says which program a region file is for, whatever its header says.
    pub fn dialect(self, dialect: Dialect) -> Self {
        let dialect = match dialect {
            Dialect::Funtools => algebra::Dialect::Funtools,
            Dialect::Ds9 => algebra::Dialect::Ds9,
            Dialect::Ciao => algebra::Dialect::Ciao,
        };
        Self { dialect: Some(dialect), ..self }
    }

    /// Sets the size in pixels of the deck's [`mask`](crate::Deck::mask).
    pub fn image_size(self, width: usize, height: usize) -> Self {
        Self { image: Some(GridSource::Sized([width, height])), ..self }
    }

    /// Reads regions for a FITS image or event table. It gives them its sky coordinates and physical
    /// pixels, the [`mask`](crate::Deck::mask) its size, and [`count`](crate::Deck::count) its data.
    /// `FILE[NAME]` or `FILE[2]` picks an extension.
    pub fn image_like(self, path: impl AsRef<Path>) -> Self {
        Self { image: Some(GridSource::Like(path.as_ref().into(), HduChoice::Any)), ..self }
    }

    /// Reads regions for a file that is to be [labelled](crate::Deck::label_file). If that is FITS
    /// and no image is set, they take their coordinates from its table.
    pub fn for_input(self, path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let table = || is_fits(path).then(|| GridSource::Like(path.into(), HduChoice::Table));
        Self { image: self.image.or_else(table), ..self }
    }

    pub(super) fn policy(&self) -> Result<Policy, Diagnostic> {
        let mut options =
            regionc_check::Options { partition: self.partition.clone(), ..Default::default() };
        if self.partition.as_ref().is_some_and(Vec::is_empty) {
            return Err(Diagnostic::error("the partition must name at least one region"));
        }
        match self.budget {
            Some(millions) if millions > 0.0 => options.budget = (millions * 1e6) as u64,
            Some(_) => return Err(Diagnostic::error("the budget must be a positive number")),
            None => {}
        }
        Policy::new(options, &self.allowed, &self.denied)
    }

    pub(super) fn validate(&self) -> Result<(), Diagnostic> {
        if self.settings.tolerance.is_some_and(|tolerance| !(tolerance > 0.0 && tolerance < 1e30)) {
            return Err(Diagnostic::error("the tolerance must be a positive number"));
        }
        let is_usable = |bounds: Bounds| bounds.magnitude() < 1e30 && bounds.size().max() > 0.0;
        if !self.settings.bounds.is_none_or(is_usable) {
            return Err(Diagnostic::error(
                "the bounds must be two different corners, with coordinates below 1e30",
            ));
        }
        Ok(())
    }
}
