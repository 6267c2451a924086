//! The funtools region algebra, and the region files of DS9 and CIAO.

mod lexer;
mod parser;

use regionc_diagnostic::{Rule, Span};

pub use lexer::is_algebra;
pub use parser::parse;

use crate::Expression;

/// A shape may have this many numbers.
pub const MAX_ARGUMENTS: usize = 400_000;
/// A file may make this many regions.
pub const MAX_REGIONS: usize = 100_000;

/// The form that a shape's name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Form {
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

/// An argument of a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    /// A coordinate, length or angle.
    Number(f64),
    /// `n=`: the range just before it is divided into this many steps.
    Steps(f64),
}

/// A shape as it is written.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    /// What it is.
    pub form: Form,
    /// In order.
    pub arguments: Vec<Argument>,
    /// From its name to its last argument.
    pub span: Span,
}

/// The pixels that coordinates count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pixels {
    /// Those of the detector, which an image may have binned or cropped.
    #[default]
    Physical,
    /// Those of the image.
    Image,
}

/// A line, or a part between semicolons.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// Whether it has a leading `-`, and so takes its pixels out of every region.
    pub excludes: bool,
    /// Its shapes.
    pub expression: Expression<Call>,
    /// The coordinate system in force.
    pub pixels: Pixels,
    /// The text of the `text={...}` property after it, if any.
    pub title: Option<String>,
    /// The rules that comments above it waive.
    pub waived: Vec<Rule>,
    /// All of it.
    pub span: Span,
}

/// A parsed region file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    /// In order.
    pub entries: Vec<Entry>,
    /// Whether it has a header or names a coordinate system, as files that programs save do.
    pub is_saved: bool,
    /// Whether the header says that CIAO saved it.
    pub is_ciao: bool,
}
