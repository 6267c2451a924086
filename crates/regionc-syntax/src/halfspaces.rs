//! The region of a cell in OpenMC and MCNP, where operands that stand side by side intersect.

use chumsky::prelude::*;
use regionc_diagnostic::{Diagnostic, Result, Span};

use crate::expression::{Symbol, check_brackets, expression};
use crate::{Expression, Operator};

/// A leaf of a region.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    /// A side of a surface.
    Side(Side),
    /// The points of another cell, which MCNP has only after `#`.
    Cell(u32, Span),
}

/// A signed surface number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Side {
    pub surface: u32,
    /// The facet of a macrobody, counted from 1.
    pub facet: Option<usize>,
    pub is_positive: bool,
    pub span: Span,
}

/// The region of a cell. `None` is all space.
pub type Region = Option<Expression<Operand>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token {
    Symbol(Symbol),
    Operand(Operand),
}

/// Parses the tokens of a region, with an intersection between operands that stand side by side.
pub(crate) fn parse(written: &[(Token, Span)]) -> Result<Region> {
    let Some(&(_, end)) = written.last() else { return Ok(None) };
    check_brackets(written.iter().filter_map(|&(token, span)| match token {
        Token::Symbol(symbol) => Some((symbol, span)),
        Token::Operand(_) => None,
    }))?;
    let mut tokens = Vec::new();
    let mut spans = Vec::new();
    for &(token, span) in written {
        let follows =
            matches!(tokens.last(), Some(Token::Operand(_) | Token::Symbol(Symbol::Close)));
        if follows && matches!(token, Token::Operand(_) | Token::Symbol(Symbol::Open | Symbol::Not))
        {
            tokens.push(Token::Symbol(Symbol::Join(Operator::And)));
        }
        tokens.push(token);
        spans.resize(tokens.len(), span);
    }
    let parser = expression(select! { Token::Operand(operand) => operand }, Token::Symbol);
    parser.parse(tokens.as_slice()).into_result().map(Some).map_err(|errors| {
        match spans.get(errors[0].span().start) {
            Some(&span) => Diagnostic::error("expected a surface or `(` here").at(span),
            None => Diagnostic::error("the region ends where a surface should follow").at(end),
        }
    })
}
