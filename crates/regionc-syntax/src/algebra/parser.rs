//! From tokens to entries. An error ends its own entry only.

use chumsky::prelude::*;
use logos::Logos;
use regionc_diagnostic::{Diagnostic, FileId, MAX_ERRORS, Result, Span, parse_real};

use super::lexer::{FORMS, PASSED_OVER, SKY_SYSTEMS, Token, form, is_among, is_header};
use super::{Argument, Call, Document, Entry, MAX_ARGUMENTS, MAX_REGIONS, Pixels};
use crate::expression::{Extra, Symbol, check_brackets, expression};
use crate::{Expression, Operator, waived_rules};

const SAVE_IN_PIXELS: &str =
    "in DS9, choose Region > Save and set Coordinate System to Image or Physical";

/// More would pass the limit on outlines, which takes longer to find.
const MAX_EXCLUDES: usize = 250_000;

type Spanned<'a> = (Token<'a>, Span);

/// Parses a region file or expression. Errors go to `diagnostics`.
pub fn parse(text: &str, file: FileId, diagnostics: &mut Vec<Diagnostic>) -> Document {
    let mut tokens = Token::lexer(text)
        .spanned()
        .map(|(token, range)| (token.unwrap_or(Token::Unknown), Span::new(file, range)))
        .peekable();
    let mut document = Document::default();
    // `None` while the coordinates are on the sky, which has been reported.
    let mut pixels = Some(Pixels::default());
    let mut waived = Vec::new();
    let (mut regions, mut exclusions) = (0, 0);
    while tokens.peek().is_some() {
        let line: Vec<_> = tokens.by_ref().take_while(|(token, _)| *token != Token::End).collect();
        let mut line = line.as_slice();
        let mut title = None;
        if let [code @ .., (Token::Comment(comment), span)] = line {
            document.is_saved |= is_header(comment);
            document.is_ciao |= is_header(comment) && comment.contains("CIAO");
            waived.extend(waived_rules(comment, *span, diagnostics));
            title = comment
                .split_once("text={")
                .and_then(|(_, rest)| rest.split_once('}'))
                .map(|(title, _)| title.to_owned());
            line = code;
        }
        while let [(Token::Word(word), span), rest @ ..] = line
            && (is_among(word, &["image", "physical"]) || is_sky(word))
        {
            document.is_saved = true;
            pixels = (!is_sky(word)).then(|| {
                if word.eq_ignore_ascii_case("image") { Pixels::Image } else { Pixels::Physical }
            });
            if pixels.is_none() {
                diagnostics.push(
                    Diagnostic::error(format!(
                        "`{word}` coordinates are not pixels, and cannot be read"
                    ))
                    .at(*span)
                    .hint(SAVE_IN_PIXELS),
                );
            }
            line = rest;
        }
        let Some(pixels) = pixels.filter(|_| !is_passed_over(line)) else { continue };
        for part in parts(line) {
            if diagnostics.len() >= MAX_ERRORS {
                diagnostics.push(Diagnostic::too_many_errors(part[0].1));
                return Document::default();
            }
            match entry(part, document.is_ciao) {
                Ok((excludes, expression)) => {
                    let span = part[0].1.to(part[part.len() - 1].1);
                    let (count, limit, what) = match excludes {
                        true => (&mut exclusions, MAX_EXCLUDES, "global excludes"),
                        false => (&mut regions, MAX_REGIONS, "regions"),
                    };
                    *count += 1;
                    if *count > limit {
                        diagnostics.push(Diagnostic::too_many(what, limit).at(span));
                        return Document::default();
                    }
                    document.entries.push(Entry {
                        excludes,
                        expression,
                        pixels,
                        title: title.take(),
                        waived: std::mem::take(&mut waived),
                        span,
                    });
                }
                Err(error) => diagnostics.push(error),
            }
        }
    }
    document
}

/// DS9 also has `wcsa` to `wcsz`.
fn is_sky(word: &str) -> bool {
    is_among(word, &SKY_SYSTEMS) || (word.len() == 4 && is_among(&word[..3], &["wcs"]))
}

fn is_passed_over(line: &[Spanned]) -> bool {
    let first_word = line.iter().find(|(token, _)| !matches!(token, Token::Plus | Token::Minus));
    matches!(first_word, Some((Token::Word(word), _)) if is_among(word, &PASSED_OVER))
}

/// A comma between shapes, outside all brackets, also ends a region.
fn parts<'a, 'b>(mut line: &'a [Spanned<'b>]) -> Vec<&'a [Spanned<'b>]> {
    // DS9 ends each member of a composite with `||`.
    if let [members @ .., (Token::Symbol(Symbol::Join(Operator::Or)), span)] = line
        && span.range().len() == 2
        && matches!(members.last(), Some((Token::Symbol(Symbol::Close), _)))
    {
        line = members;
    }
    let (mut depth, mut start, mut parts) = (0, 0, Vec::new());
    for (index, (token, _)) in line.iter().enumerate() {
        depth += i32::from(*token == Token::Symbol(Symbol::Open))
            - i32::from(*token == Token::Symbol(Symbol::Close));
        if *token == Token::Comma
            && depth == 0
            && !matches!(line.get(index + 1), Some((Token::Number(_) | Token::Steps, _)))
        {
            parts.push(&line[start..index]);
            start = index + 1;
        }
    }
    parts.into_iter().chain([&line[start..]]).filter(|part| !part.is_empty()).collect()
}

/// Whether the entry is a global exclude, and its expression.
fn entry(part: &[Spanned], is_ciao: bool) -> Result<(bool, Expression<Call>)> {
    let is_argument = |token: &Token| matches!(token, Token::Number(_) | Token::Comma);
    let is_number = |(token, _): &&Spanned| matches!(token, Token::Number(_));
    for run in part.split(|(token, _)| !is_argument(token)) {
        if let Some((_, span)) = run.iter().filter(is_number).nth(MAX_ARGUMENTS) {
            return Err(Diagnostic::too_many("numbers in a shape", MAX_ARGUMENTS).at(*span));
        }
    }
    let excludes = part[0].0 == Token::Minus;
    let mut tokens = Vec::<Spanned>::new();
    for (index, (token, span)) in
        part.iter().enumerate().skip(usize::from(excludes || part[0].0 == Token::Plus))
    {
        match token {
            // DS9 once wrote a point's mark before it, as in `diamond point`.
            Token::Word(_) if part.get(index + 1).is_some_and(is_point) => {}
            Token::Word(word) if form(word).is_none() => {
                return Err(Diagnostic::error(format!("there is no shape `{word}`"))
                    .at(*span)
                    .suggest(word, FORMS.map(|(name, _)| name)));
            }
            Token::Number(number)
                if parse_real(number).is_none() || number.ends_with(['d', 'D']) =>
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
                tokens.push((Token::Symbol(Symbol::Join(Operator::Or)), *span))
            }
            Token::Minus if is_ciao => tokens.extend(
                [Symbol::Join(Operator::And), Symbol::Not]
                    .map(|symbol| (Token::Symbol(symbol), *span)),
            ),
            _ => tokens.push((token.clone(), *span)),
        }
    }
    check_brackets(tokens.iter().filter_map(|(token, span)| {
        if let Token::Symbol(symbol) = token { Some((*symbol, *span)) } else { None }
    }))?;

    let (tokens, spans): (Vec<_>, Vec<_>) = tokens.into_iter().unzip();
    let parsed = expression(call(&spans), Token::Symbol).parse(tokens.as_slice()).into_result();
    parsed.map(|expression| (excludes, expression)).map_err(|errors| {
        let index = errors[0].span().start;
        let after_operator =
            index == 0 || matches!(tokens[index - 1], Token::Symbol(Symbol::Not | Symbol::Join(_)));
        let error = match tokens.get(index) {
            Some(Token::Minus) => Diagnostic::error("a `-` can only start a region")
                .hint("to leave a shape out of this region alone, write `&!`"),
            _ if after_operator => Diagnostic::error("expected a shape"),
            Some(Token::Word(_)) => {
                Diagnostic::error("expected an operator or `;` before this shape")
            }
            _ => Diagnostic::error("expected a number, an operator or the end of the region"),
        };
        error.at(spans.get(index).copied().unwrap_or(part[part.len() - 1].1))
    })
}

fn is_point((token, _): &Spanned) -> bool {
    matches!(token, Token::Word(word) if word.eq_ignore_ascii_case("point"))
}

fn bad_number(text: &str) -> Diagnostic {
    if text.contains([':', '"', '\'', '°']) || text.ends_with(['d', 'D', 'h', 'm', 's', 'r']) {
        Diagnostic::error(format!("`{text}` is a position or an angle on the sky, not pixels"))
            .hint(SAVE_IN_PIXELS)
    } else {
        Diagnostic::error(format!("`{text}` is not a number"))
    }
}

fn call<'a>(
    spans: &'a [Span],
) -> impl Parser<'a, &'a [Token<'a>], Call, Extra<'a, Token<'a>>> + Clone {
    let number = select! { Token::Number(text) => text }.filter_map(parse_real);
    let argument = number
        .map(Argument::Number)
        .or(just(Token::Steps).ignore_then(number).map(Argument::Steps));
    let arguments = argument.separated_by(just(Token::Comma).or_not()).collect::<Vec<_>>();
    let bracketed = arguments
        .clone()
        .delimited_by(just(Token::Symbol(Symbol::Open)), just(Token::Symbol(Symbol::Close)));
    select! { Token::Word(word) => word }.filter_map(form).then(bracketed.or(arguments)).map_with(
        move |(form, arguments), extra| {
            let tokens: SimpleSpan = extra.span();
            Call { form, arguments, span: spans[tokens.start].to(spans[tokens.end - 1]) }
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Form;

    fn parsed(text: &str) -> (Document, Vec<String>) {
        let mut diagnostics = Vec::new();
        (
            parse(text, FileId::default(), &mut diagnostics),
            diagnostics.into_iter().map(|error| error.message).collect(),
        )
    }

    #[test]
    fn brackets_commas_and_case_are_free() {
        let (document, errors) = parsed("CIRCLE 1 -2 3;cir(1 -2, 3), Circ 1,-2,3");
        assert_eq!((document.entries.len(), errors.len()), (3, 0));
        for entry in document.entries {
            let Expression::Operand(call) = entry.expression else { panic!("not a single shape") };
            assert_eq!(
                (call.form, call.arguments),
                (Form::Circle, [1.0, -2.0, 3.0].map(Argument::Number).to_vec())
            );
        }
    }

    #[test]
    fn a_ds9_file_keeps_its_shapes_only() {
        let text = "# Region file format: DS9 version 4.1\nglobal color=green font=\"a;b\" dash=0\nimage\n\
            +circle(1,2,3) # color=red text={M31; core}\n# vector(1,2,3,4)\ntext 1 2 {a;b}\n-box(1,2,3,4,0)\n";
        let (document, errors) = parsed(text);
        let entries: Vec<_> = document
            .entries
            .iter()
            .map(|entry| (entry.excludes, entry.pixels, entry.title.as_deref()))
            .collect();
        assert_eq!(
            entries,
            [(false, Pixels::Image, Some("M31; core")), (true, Pixels::Image, None)]
        );
        assert!(document.is_saved && errors.is_empty());
    }

    #[test]
    fn the_sky_is_never_read_as_pixels() {
        for text in [
            "fk5\ncircle(202.4,47.2,0.01)",
            "fk5;circle(1,2,3)",
            "circle(13:29:52,47.1,3)",
            "circle(1,2,3\")",
            "circle(1d,2d,3)",
        ] {
            let (document, errors) = parsed(text);
            assert!(
                document.entries.is_empty()
                    && errors.len() == 1
                    && errors[0].contains("not pixels"),
                "{text}: {errors:?}"
            );
        }
    }

    #[test]
    fn numbers_that_touch_are_not_two_arguments() {
        assert_eq!(
            parsed("circle(10-5,3)\nbox(1.2.3,4,5)").1,
            ["`10-5` is not a number", "`1.2.3` is not a number"]
        );
    }

    #[test]
    fn each_faulty_region_gets_its_own_error() {
        let errors =
            parsed("circel(1,2,3)\ncircle(1,2,3) &\nbox(1,2,3,4) -pie(1,2,3,4)\n(field()").1;
        assert_eq!(
            errors,
            [
                "there is no shape `circel`",
                "expected a shape",
                "a `-` can only start a region",
                "this `(` is never closed"
            ]
        );
    }
}
