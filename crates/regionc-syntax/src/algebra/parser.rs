//! Parses a region file line by line into entries. An error ends only the entry that it is in.

use logos::Logos;
use regionc_diagnostic::{Diagnostic, FileId, MAX_ERRORS, Result, Rule, Span};

use super::entry::{entry, nesting};
use super::lexer::{ANNOTATIONS, Spanned, Token, is_among, is_header, is_system, system};
use super::properties::{self, Directive};
use super::{Dialect, Document, Entry, MAX_REGIONS, System};
use crate::expression::Symbol;
use crate::{Expression, Operator, waived_rules};

/// A file may have this many excludes. More would pass the limit on outlines, which takes longer to
/// find.
const MAX_EXCLUDES: usize = 250_000;

/// Parses a region file or expression. A `dialect` overrules its header. Errors go to `diagnostics`.
pub fn parse(
    text: &str,
    file: FileId,
    dialect: Option<Dialect>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Document {
    let mut tokens = Token::lexer(text)
        .spanned()
        .map(|(token, range)| (token.unwrap_or(Token::Unknown), Span::new(file, range)))
        .peekable();
    let mut reader = Reader {
        text,
        dialect,
        document: Document {
            is_saved: dialect.is_some(),
            is_ciao: dialect == Some(Dialect::Ciao),
            ..Document::default()
        },
        diagnostics,
        system: Some(System::default()),
        includes: true,
        has_background: false,
        tile: None,
        composite: None,
        waived: Vec::new(),
        region_count: 0,
        exclude_count: 0,
    };
    while tokens.peek().is_some() {
        let line: Vec<_> = tokens.by_ref().take_while(|(token, _)| *token != Token::End).collect();
        if let Err(last) = reader.line(&line) {
            diagnostics.push(last);
            return Document::default();
        }
    }
    reader.document
}

/// Shapes that DS9 has grouped. Each but the last ends with `||`.
#[derive(Default)]
struct Composite {
    title: Option<String>,
    excludes: bool,
    /// The index of its entry, once it has a member.
    entry: Option<usize>,
}

/// The parser, with the settings that earlier lines have made.
struct Reader<'a> {
    text: &'a str,
    dialect: Option<Dialect>,
    document: Document,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// The coordinate system in force. It is `None` within one that cannot be read, which has been
    /// reported.
    system: Option<System>,
    /// The `include` property of shapes that have none of their own.
    includes: bool,
    /// Whether a shape has been marked as background.
    has_background: bool,
    /// A `tile` line that has not been reported.
    tile: Option<Span>,
    composite: Option<Composite>,
    waived: Vec<Rule>,
    region_count: usize,
    exclude_count: usize,
}

impl Reader<'_> {
    /// Reads the tokens of one line. An error that it returns ends the reading of the file.
    fn line(&mut self, whole: &[Spanned]) -> Result<()> {
        let mut code = whole;
        let mut remark = "";
        if let [before @ .., (Token::Comment(comment), span)] = whole {
            self.waived.extend(waived_rules(comment, *span, self.diagnostics));
            if is_header(comment) {
                self.document.is_saved = true;
                self.document.is_ciao |= self.dialect.is_none() && comment.contains("CIAO");
            }
            code = before;
            remark = &comment[1..];
        }
        while let [(Token::Word(word), span), rest @ ..] = code
            && is_system(word)
        {
            self.enter(word, *span);
            code = rest;
        }
        let Some(&(_, last)) = whole.last() else { return Ok(()) };
        let first_word =
            code.iter().find(|(token, _)| !matches!(token, Token::Plus | Token::Minus));
        match first_word {
            None if code.is_empty() => self.obey(properties::directive(remark), last),
            Some((Token::Word(word), _))
                if is_among(word, &ANNOTATIONS)
                    || is_among(word, &["global", "composite", "tile"]) =>
            {
                let (_, first) = code[0];
                let span = first.to(last);
                let text = &self.text[span.range()];
                match is_among(word, &["global"]) {
                    true => self.globals(text, span),
                    false => self.obey(properties::directive(text), span),
                }
            }
            _ => {
                if properties::hides_shape(remark) {
                    let warning = Diagnostic::warning("the shape after `;` is a part of a comment");
                    self.diagnostics.push(warning.at(last).hint("give it a line of its own"));
                }
                if properties::is_background(remark)
                    && !std::mem::replace(&mut self.has_background, true)
                {
                    let warning = Diagnostic::finding(
                        Rule::Nonstandard,
                        "a shape that is marked `background` is a region like the others",
                    );
                    self.diagnostics.push(warning.at(last).hint(
                        "for `count --background`, keep those shapes in a file of their own",
                    ));
                }
                self.shapes(code, remark)?
            }
        }
        Ok(())
    }

    fn enter(&mut self, name: &str, span: Span) {
        self.document.is_saved = true;
        self.system = system(name);
        if self.system.is_none() {
            let error = Diagnostic::error(format!("`{name}` coordinates cannot be read")).at(span);
            self.diagnostics.push(error.hint("save the regions in fk5, icrs, image or physical"));
        }
    }

    fn globals(&mut self, text: &str, span: Span) {
        self.includes = properties::includes(text).unwrap_or(self.includes);
        if let Some(name) = properties::word_after(text, "coordsys") {
            self.enter(name, span);
        }
    }

    fn obey(&mut self, directive: Option<Directive>, span: Span) {
        match directive {
            Some(Directive::System(name)) => {
                self.document.is_saotng = true;
                self.enter(name, span)
            }
            Some(Directive::Tile) => self.tile = Some(span),
            Some(Directive::Composite { title, excludes }) => {
                let title = title.map(String::from);
                self.composite = Some(Composite { title, excludes, entry: None });
            }
            Some(Directive::LastAnnotation) => self.composite = None,
            None => {}
        }
    }

    fn shapes(&mut self, mut code: &[Spanned], remark: &str) -> Result<()> {
        let Some(system) = self.system else { return Ok(()) };
        if let Some(tile) = self.tile.take_if(|_| !matches!(system, System::Sky(_))) {
            let error = Diagnostic::error("these shapes are in the pixels of one tile of a mosaic");
            self.diagnostics.push(error.at(tile).hint(
                "save them in sky coordinates, or keep one tile's shapes without the `tile` line",
            ));
        }
        let mut goes_on = false;
        if let [members @ .., (Token::Symbol(Symbol::Join(Operator::Or)), span)] = code
            && span.range().len() == 2
            && matches!(members.last(), Some((Token::Symbol(Symbol::Close) | Token::Number(_), _)))
        {
            code = members;
            goes_on = true;
            self.composite.get_or_insert_default();
        }
        let mut title = properties::property(remark, "text").map(String::from);
        let includes = properties::includes(remark).unwrap_or(self.includes);
        for part in parts(code) {
            let (_, start) = part[0];
            let (_, end) = part[part.len() - 1];
            if self.diagnostics.len() >= MAX_ERRORS {
                return Err(Diagnostic::too_many_errors(start));
            }
            match entry(part, system, self.document.is_ciao) {
                Ok((is_negated, expression)) => {
                    let waived = std::mem::take(&mut self.waived);
                    self.add(Entry {
                        excludes: is_negated || !includes,
                        expression,
                        is_composite: false,
                        title: title.take(),
                        waived,
                        span: start.to(end),
                    })?
                }
                Err(error) => self.diagnostics.push(error),
            }
        }
        if !goes_on {
            self.composite = None;
        }
        Ok(())
    }

    fn add(&mut self, mut entry: Entry) -> Result<()> {
        let entries = &mut self.document.entries;
        entry.excludes |= self.composite.as_ref().is_some_and(|composite| composite.excludes);
        let (count, limit, what) = if entry.excludes {
            (&mut self.exclude_count, MAX_EXCLUDES, "global excludes")
        } else {
            (&mut self.region_count, MAX_REGIONS, "regions")
        };
        *count += 1;
        if *count > limit {
            return Err(Diagnostic::too_many(what, limit).at(entry.span));
        }
        match self.composite.as_mut().filter(|_| !entry.excludes) {
            Some(Composite { entry: Some(index), .. }) => {
                let whole = &mut entries[*index];
                whole.waived.extend(entry.waived);
                if let Expression::Chain(_, members) = &mut whole.expression {
                    members.push(entry.expression);
                }
            }
            Some(composite) => {
                composite.entry = Some(entries.len());
                entries.push(Entry {
                    expression: Expression::Chain(Operator::Or, vec![entry.expression]),
                    is_composite: true,
                    title: composite.title.take().or(entry.title),
                    ..entry
                });
            }
            None => entries.push(entry),
        }
        Ok(())
    }
}

/// Splits a line into regions at the commas between shapes, outside all brackets.
fn parts<'a, 'b>(line: &'a [Spanned<'b>]) -> Vec<&'a [Spanned<'b>]> {
    let mut depth = 0;
    let mut start = 0;
    let mut parts = Vec::new();
    for (index, (token, _)) in line.iter().enumerate() {
        depth += nesting(token);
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
