//! The Boolean grammar that decks and the region algebra share.

use chumsky::input::ValueInput;
use chumsky::prelude::*;
use regionc_diagnostic::{Diagnostic, Result, Span};

/// How deep brackets may nest. The parser recurses on them, so they are counted beforehand.
const MAX_NESTING: usize = 100;

/// A way to join operands, from the one that binds tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Intersection.
    And,
    /// In an odd number of the operands.
    Xor,
    /// Union.
    Or,
}

/// A Boolean expression over operands of type `T`.
#[derive(Clone, Debug, PartialEq)]
pub enum Expression<T> {
    /// A leaf.
    Operand(T),
    /// The complement.
    Not(Box<Self>),
    /// Two or more operands under one operator.
    Chain(Operator, Vec<Self>),
}

/// The punctuation of expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    Not,
    Join(Operator),
    Open,
    Close,
}

pub(crate) type Extra<'a, Token> = extra::Err<Rich<'a, Token>>;

/// Parses `operand`s joined by the tokens that `token` makes of each symbol.
pub(crate) fn expression<'a, I, T>(
    operand: impl Parser<'a, I, T, Extra<'a, I::Token>> + Clone + 'a,
    token: fn(Symbol) -> I::Token,
) -> impl Parser<'a, I, Expression<T>, Extra<'a, I::Token>> + Clone
where
    I: ValueInput<'a, Span = SimpleSpan, Token: Clone + PartialEq>,
    T: 'a,
{
    let symbol = move |symbol| just(token(symbol));
    recursive(move |whole| {
        let bracketed = whole.delimited_by(symbol(Symbol::Open), symbol(Symbol::Close));
        let primary = operand.map(Expression::Operand).or(bracketed);
        let negated = symbol(Symbol::Not).repeated().count().then(primary).map(|(nots, inner)| {
            if nots % 2 == 1 { Expression::Not(Box::new(inner)) } else { inner }
        });
        [Operator::And, Operator::Xor, Operator::Or].into_iter().fold(
            negated.boxed(),
            |tighter, operator| {
                let later = symbol(Symbol::Join(operator)).ignore_then(tighter.clone());
                let chain = tighter.then(later.repeated().collect::<Vec<_>>());
                chain
                    .map(move |(first, mut operands)| {
                        if operands.is_empty() {
                            return first;
                        }
                        operands.insert(0, first);
                        Expression::Chain(operator, operands)
                    })
                    .boxed()
            },
        )
    })
}

/// Makes sure that brackets pair up and do not nest too deep.
pub(crate) fn check_brackets(symbols: impl Iterator<Item = (Symbol, Span)>) -> Result<()> {
    let mut open = Vec::new();
    for (symbol, span) in symbols {
        match symbol {
            Symbol::Open if open.len() == MAX_NESTING => {
                let message = format!("brackets nest deeper than the limit of {MAX_NESTING}");
                return Err(Diagnostic::error(message).at(span));
            }
            Symbol::Open => open.push(span),
            Symbol::Close if open.pop().is_none() => {
                return Err(Diagnostic::error("this `)` has no `(` before it").at(span));
            }
            _ => {}
        }
    }
    open.pop().map_or(Ok(()), |span| Err(Diagnostic::error("this `(` is never closed").at(span)))
}
