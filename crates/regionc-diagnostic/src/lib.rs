//! Source files, spans, and findings as data. Nothing here prints.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod diagnostic;
mod interrupt;
mod number;
mod rule;
mod severity;
mod source;
mod span;
mod text;
mod wording;

pub use diagnostic::{Diagnostic, Edit, Fix, Label, MAX_ERRORS};
pub use interrupt::{Interrupt, checkpoint};
pub use number::{Exact, Rounded, parse_real, pasteable};
pub use rule::Rule;
pub use severity::Severity;
pub use source::{Position, SourceFile, Sources};
pub use span::{FileId, Span};
pub use text::{Encoding, decode, plain_text};
pub use wording::{counted, listed};

/// The result of a step that stops at its first error.
pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;
