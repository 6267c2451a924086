//! The tokens of the region algebra.

use logos::Logos;
use regionc_diagnostic::Span;

use super::{ShapeKind, SkySystem, System};
use crate::Operator;
use crate::expression::Symbol;

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"[ \t\x0c\x1a\u{a0}\u{2002}-\u{200b}\u{202f}\u{feff}]+")]
pub(super) enum Token<'a> {
    #[regex(r"[a-zA-Z_][a-zA-Z0-9_]*")]
    Word(&'a str),
    /// A number, with whatever is glued to it, such as a unit.
    #[regex(r#"[-+\u{2212}]?(\.[0-9]+|[0-9]+\.?[0-9]*)([eE][-+]?[0-9]+)?([a-zA-Z:"'°][a-zA-Z0-9:."']*)?"#)]
    Number(&'a str),
    /// The `n=` that divides a range into steps.
    #[regex(r"[nN][ \t]*=")]
    Steps,
    #[token("!", |_| Symbol::Not)]
    #[regex(r"&&?|\*", |_| Symbol::Join(Operator::And))]
    #[token("^", |_| Symbol::Join(Operator::Xor))]
    #[regex(r"\|\|?", |_| Symbol::Join(Operator::Or))]
    #[token("(", |_| Symbol::Open)]
    #[token(")", |_| Symbol::Close)]
    Symbol(Symbol),
    #[token(",")]
    Comma,
    #[token("+")]
    Plus,
    #[regex(r"[-\u{2212}]")]
    Minus,
    #[regex(r"#[^\r\n]*", allow_greedy = true)]
    Comment(&'a str),
    /// The text of an annotation, which may hold anything.
    #[regex(r#"\{[^}\r\n]*\}|"[^"\r\n]*"|'[^'\r\n]*'"#)]
    Text,
    #[regex(r";|\r\n|\r|\n")]
    End,
    Unknown,
}

pub(super) type Spanned<'a> = (Token<'a>, Span);

pub(super) const SHAPES: [(&str, ShapeKind); 17] = [
    ("annulus", ShapeKind::Annulus),
    ("box", ShapeKind::Box),
    ("bpanda", ShapeKind::BoxPanda),
    ("circle", ShapeKind::Circle),
    ("cpanda", ShapeKind::Panda),
    ("ellipse", ShapeKind::Ellipse),
    ("epanda", ShapeKind::EllipsePanda),
    ("field", ShapeKind::Field),
    ("line", ShapeKind::Line),
    ("panda", ShapeKind::Panda),
    ("pie", ShapeKind::Pie),
    ("point", ShapeKind::Point),
    ("polygon", ShapeKind::Polygon),
    ("qtpie", ShapeKind::Pie),
    ("rectangle", ShapeKind::Rectangle),
    ("rotbox", ShapeKind::Box),
    ("sector", ShapeKind::Pie),
];

const SYSTEMS: [(&str, System); 10] = [
    ("physical", System::Physical),
    ("image", System::Image),
    ("fk4", System::Sky(SkySystem::Fk4)),
    ("b1950", System::Sky(SkySystem::Fk4)),
    ("fk5", System::Sky(SkySystem::Fk5)),
    ("j2000", System::Sky(SkySystem::Fk5)),
    ("icrs", System::Sky(SkySystem::Icrs)),
    ("galactic", System::Sky(SkySystem::Galactic)),
    ("ecliptic", System::Sky(SkySystem::Ecliptic)),
    ("wcs", System::Sky(SkySystem::OfImage)),
];

/// The things that DS9 draws but that enclose no pixels.
pub(super) const ANNOTATIONS: [&str; 6] =
    ["text", "vector", "ruler", "compass", "projection", "segment"];

/// The coordinate system that `word` names, if it is one that can be read.
pub(super) fn system(word: &str) -> Option<System> {
    SYSTEMS.iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|&(_, system)| system)
}

/// Whether `word` names any coordinate system. DS9 also has `wcsa` to `wcsz`.
pub(super) fn is_system(word: &str) -> bool {
    system(word).is_some()
        || is_among(word, &["linear", "amplifier", "detector"])
        || (word.len() == 4 && is_among(&word[..3], &["wcs"]))
}

/// The shape that `word` names in full, or by three letters or more.
pub(super) fn shape_kind(word: &str) -> Option<ShapeKind> {
    let word = word.to_ascii_lowercase();
    SHAPES
        .iter()
        .find(|(name, _)| word.len() >= 3 && name.starts_with(&word))
        .map(|&(_, kind)| kind)
}

pub(super) fn is_among(word: &str, keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

pub(super) fn is_header(comment: &str) -> bool {
    comment.to_ascii_lowercase().contains("region file format")
}

/// Whether text starts as the region algebra does, rather than as a deck.
pub fn is_algebra(text: &str) -> bool {
    let decisive = |token| match token {
        Ok(Token::Comment(comment)) => is_header(comment).then_some(true),
        Ok(Token::End) => None,
        Ok(Token::Word(word)) => {
            Some(shape_kind(word).is_some() || is_system(word) || is_among(word, &["global"]))
        }
        Ok(Token::Minus | Token::Plus | Token::Symbol(Symbol::Not | Symbol::Open)) => Some(true),
        _ => Some(false),
    };
    Token::lexer(text).find_map(decisive).unwrap_or(false)
}
