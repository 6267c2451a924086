//! The funtools region algebra, and the region files of DS9 and CIAO.

mod entry;
mod lexer;
mod number;
mod parser;
mod properties;
#[cfg(test)]
mod tests;

use regionc_diagnostic::{Rule, Span};

pub use lexer::is_algebra;
pub use parser::parse;

use crate::Expression;

/// A shape may have this many numbers.
pub const MAX_ARGUMENTS: usize = 400_000;
/// A file may make this many regions.
pub const MAX_REGIONS: usize = 100_000;

/// The kind of shape that a name stands for. A panda is a pie and an annulus combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum ShapeKind {
    Annulus,
    Box,
    BoxPanda,
    Circle,
    Ellipse,
    EllipsePanda,
    Field,
    Line,
    Panda,
    Pie,
    Point,
    Polygon,
    Rectangle,
}

/// The program whose conventions a text follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// funtools.
    Funtools,
    /// SAOImage DS9.
    Ds9,
    /// CIAO, in which a pie has radii and an exclusion takes only from the shapes before it.
    Ciao,
}

/// What a number counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Whatever the coordinate system counts.
    Plain,
    /// Degrees, whichever unit of angle was written.
    Degrees,
    /// Written with colons: hours of right ascension, and otherwise degrees.
    Sexagesimal,
    /// Pixels of the image.
    Image,
    /// Pixels of the detector.
    Physical,
}

/// An argument of a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    /// A coordinate, length or angle.
    Number(f64, Unit),
    /// `n=`: the range just before it is divided into this many steps.
    Steps(f64),
}

/// A shape as it is written.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    /// The kind of shape.
    pub kind: ShapeKind,
    /// Its arguments, in the order written.
    pub arguments: Vec<Argument>,
    /// The coordinate system in force.
    pub system: System,
    /// The text from its name to its last argument.
    pub span: Span,
}

/// What coordinates without a unit count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum System {
    /// Pixels of the detector, which an image may have binned or cropped.
    #[default]
    Physical,
    /// Pixels of the image.
    Image,
    /// Degrees on the sky.
    Sky(SkySystem),
}

/// A system of longitude and latitude.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum SkySystem {
    Fk4,
    Fk5,
    Icrs,
    Galactic,
    Ecliptic,
    /// Whichever the image has.
    OfImage,
}

/// A line, a part between semicolons, or a composite.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// Whether it has a leading `-` or `include=0`, and so takes its pixels out of other regions.
    pub excludes: bool,
    /// Its shapes.
    pub expression: Expression<Call>,
    /// Whether it is one region, however many parts its shapes have.
    pub is_composite: bool,
    /// The text of the `text={...}` property after it, if any.
    pub title: Option<String>,
    /// The rules that comments above it waive.
    pub waived: Vec<Rule>,
    /// The text of the whole entry.
    pub span: Span,
}

/// A parsed region file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    /// Its entries, in the order written.
    pub entries: Vec<Entry>,
    /// Whether it has a header or names a coordinate system, as files that programs save do, or
    /// its dialect was given.
    pub is_saved: bool,
    /// Whether it is read by CIAO's conventions.
    pub is_ciao: bool,
    /// Whether it has the `format:` line of SAOtng.
    pub is_saotng: bool,
}
