//! Parses the tokens of one entry of a region file into its expression.

use chumsky::prelude::*;
use regionc_diagnostic::{Diagnostic, Result, Span, parse_real};

use super::lexer::{SHAPES, Spanned, Token, shape_kind};
use super::number::quantity;
use super::{Argument, Call, MAX_ARGUMENTS, System};
use crate::expression::{Extra, Symbol, check_brackets, expression};
use crate::{Expression, Operator};

/// Whether the entry has a leading `-`, and its expression.
pub(super) fn entry(
    part: &[Spanned],
    system: System,
    is_ciao: bool,
) -> Result<(bool, Expression<Call>)> {
    let is_argument = |token: &Token| matches!(token, Token::Number(_) | Token::Comma);
    let is_number = |(token, _): &&Spanned| matches!(token, Token::Number(_));
    for run in part.split(|(token, _)| !is_argument(token)) {
        if let Some((_, span)) = run.iter().filter(is_number).nth(MAX_ARGUMENTS) {
            return Err(Diagnostic::too_many("numbers in a shape", MAX_ARGUMENTS).at(*span));
        }
    }
    let (lead, _) = &part[0];
    let excludes = *lead == Token::Minus;
    let mut tokens = Vec::<Spanned>::new();
    let mut depth = 0;
    let mut has_union = false;
    for (index, (token, span)) in
        part.iter().enumerate().skip(usize::from(excludes || *lead == Token::Plus))
    {
        match token {
            // DS9 once wrote a point's mark before it, as in `diamond point`.
            Token::Word(_) if part.get(index + 1).is_some_and(is_point) => {}
            Token::Word(word) if shape_kind(word).is_none() => {
                return Err(Diagnostic::error(format!("there is no shape `{word}`"))
                    .at(*span)
                    .suggest(word, SHAPES.map(|(name, _)| name)));
            }
            Token::Number(number)
                if quantity(number).is_none()
                    || (matches!(system, System::Sky(_)) && lacks_minute_mark(number)) =>
            {
                return Err(bad_number(number).at(*span));
            }
            // `10-5` and `1.2.3` would otherwise be two arguments each.
            Token::Number(second)
                if let Some((Token::Number(first), before)) = tokens.last()
                    && before.after() == span.before() =>
            {
                return Err(Diagnostic::error(format!("`{first}{second}` is not a number"))
                    .at(before.to(*span))
                    .hint("put a comma or a blank between arguments; sums are not worked out"));
            }
            Token::Plus if is_ciao => {
                has_union |= depth == 0;
                tokens.push((Token::Symbol(Symbol::Join(Operator::Or)), *span))
            }
            Token::Minus if is_ciao => {
                let symbol = |symbol| (Token::Symbol(symbol), *span);
                // It takes from all the shapes before it, so those are bracketed.
                if depth == 0 && std::mem::take(&mut has_union) {
                    tokens.insert(0, symbol(Symbol::Open));
                    tokens.push(symbol(Symbol::Close));
                }
                tokens.extend([Symbol::Join(Operator::And), Symbol::Not].map(symbol));
            }
            _ => tokens.push((token.clone(), *span)),
        }
        depth += nesting(token);
    }
    check_brackets(tokens.iter().filter_map(|(token, span)| {
        if let Token::Symbol(symbol) = token { Some((*symbol, *span)) } else { None }
    }))?;

    let (tokens, spans): (Vec<_>, Vec<_>) = tokens.into_iter().unzip();
    let parsed =
        expression(call(&spans, system), Token::Symbol).parse(tokens.as_slice()).into_result();
    parsed.map(|expression| (excludes, expression)).map_err(|errors| {
        let index = errors[0].span().start;
        let after_operator =
            index == 0 || matches!(tokens[index - 1], Token::Symbol(Symbol::Not | Symbol::Join(_)));
        let error = match tokens.get(index) {
            Some(Token::Minus) => Diagnostic::error("a `-` can only start a region")
                .hint("to leave a shape out of this region alone, write `&!`; if CIAO saved this, give `--dialect ciao`"),
            Some(Token::Plus) => Diagnostic::error("a `+` can only start a region")
                .hint("to join two shapes, write `|`; if CIAO saved this, give `--dialect ciao`"),
            _ if after_operator => Diagnostic::error("expected a shape"),
            Some(Token::Word(_)) => {
                Diagnostic::error("expected an operator or `;` before this shape")
            }
            _ => Diagnostic::error("expected a number, an operator or the end of the region"),
        };
        let (_, last) = part[part.len() - 1]; error.at(spans.get(index).copied().unwrap_or(last))
    })
}

/// By how much a token deepens the brackets.
pub(super) fn nesting(token: &Token) -> i32 {
    i32::from(*token == Token::Symbol(Symbol::Open))
        - i32::from(*token == Token::Symbol(Symbol::Close))
}

fn is_point((token, _): &Spanned) -> bool {
    matches!(token, Token::Word(word) if word.eq_ignore_ascii_case("point"))
}

/// Whether a text such as `-0d30` is degrees and minutes without the `m`. It would otherwise pass
/// for a number with Fortran's exponent.
fn lacks_minute_mark(text: &str) -> bool {
    text.split_once(['d', 'D'])
        .is_some_and(|(whole, rest)| !whole.contains('.') && rest.parse::<u8>().is_ok())
}

fn bad_number(text: &str) -> Diagnostic {
    Diagnostic::error(format!("`{text}` is not a number")).hint(
        if text.contains([':', 'm']) || lacks_minute_mark(text) {
            "write `13:29:52.7` or `13h29m52.7s`, with minutes and seconds up to 60"
        } else {
            "the units are `\"`, `'`, `d`, `r`, `p` and `i`"
        },
    )
}

fn call<'a>(
    spans: &'a [Span],
    system: System,
) -> impl Parser<'a, &'a [Token<'a>], Call, Extra<'a, Token<'a>>> + Clone {
    let number = select! { Token::Number(text) => text };
    let argument = number
        .filter_map(quantity)
        .map(|(value, unit)| Argument::Number(value, unit))
        .or(just(Token::Steps).ignore_then(number.filter_map(parse_real)).map(Argument::Steps));
    let arguments = argument.separated_by(just(Token::Comma).or_not()).collect::<Vec<_>>();
    let bracketed = arguments
        .clone()
        .delimited_by(just(Token::Symbol(Symbol::Open)), just(Token::Symbol(Symbol::Close)));
    select! { Token::Word(word) => word }
        .filter_map(shape_kind)
        .then(bracketed.or(arguments))
        .map_with(move |(kind, arguments), extra| {
            let tokens: SimpleSpan = extra.span();
            Call { kind, arguments, system, span: spans[tokens.start].to(spans[tokens.end - 1]) }
        })
}
