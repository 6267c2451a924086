//! Parses OpenMC's XML into a tree of elements, and the text of a cell's region into an expression.

use std::ops::Range;

use logos::Logos;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use regionc_diagnostic::{Diagnostic, FileId, Result, Span, parse_real};

use crate::Operator;
use crate::expression::Symbol;
use crate::halfspaces::{self, Operand, Region, Side, Token};

/// How deep elements may lie in one another.
const MAX_DEPTH: usize = 64;

/// Whether a text is XML.
pub fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with('<')
}

/// An element, with its attributes among its children: OpenMC takes any field in either way.
#[derive(Clone, Debug, Default)]
pub struct Element {
    /// The name of the tag or the attribute.
    pub name: String,
    /// The tag that opens it, or that has the attribute.
    pub span: Span,
    /// Its text, without that of its children.
    pub text: String,
    /// Where its text stands in the file, if it does so in one piece and letter for letter.
    pub text_span: Option<Span>,
    /// The first of its text that follows a comment or a tag, with other text before that.
    pub resumed: Option<Span>,
    /// Its attributes and then its child elements, in the order written.
    pub children: Vec<Self>,
}

/// An element that has those at the top of a file as its children.
pub fn parse(text: &str, file: FileId) -> Result<Element> {
    let mut reader = Reader::from_str(text);
    // OpenMC's parser takes an `&` that starts no entity as it stands.
    reader.config_mut().allow_dangling_amp = true;
    let mut open = vec![Element::default()];
    let mut is_amid_text = false;
    loop {
        let start = text.floor_char_boundary(reader.buffer_position() as usize);
        let event = reader.read_event();
        let span = Span::new(
            file,
            start..text.floor_char_boundary(reader.buffer_position() as usize).max(start),
        );
        let fail = |cause: &dyn std::fmt::Display| {
            Diagnostic::error(format!("this is not valid XML: {cause}")).at(span.before())
        };
        let event = event.map_err(|cause| fail(&cause))?;
        let depth = open.len();
        match &event {
            Event::Start(_) if depth > MAX_DEPTH => {
                return Err(Diagnostic::too_many("elements within each other", MAX_DEPTH).at(span));
            }
            Event::Start(tag) | Event::Empty(tag) => {
                open.push(Element::opened(tag, span, text).map_err(|cause| fail(&cause))?)
            }
            Event::Text(_) | Event::GeneralRef(_) => {
                open[depth - 1].append(&text[span.range()], span, is_amid_text)
            }
            Event::CData(data) => {
                open[depth - 1].append(data, span, false);
                open[depth - 1].text_span = None;
            }
            Event::Eof if depth == 1 => return Ok(open.remove(0)),
            Event::Eof => {
                return Err(
                    Diagnostic::error("this element is never closed").at(open[depth - 1].span)
                );
            }
            _ => {}
        }
        is_amid_text = matches!(event, Event::Text(_) | Event::GeneralRef(_));
        if matches!(event, Event::End(_) | Event::Empty(_))
            && let [.., outer, inner] = &mut open[..]
        {
            outer.children.push(std::mem::take(inner));
            open.pop();
        }
    }
}

impl Element {
    /// The element that a tag opens, with its attributes. `source` is the whole text, of which the
    /// tag is a part.
    fn opened(tag: &BytesStart, span: Span, source: &str) -> quick_xml::Result<Self> {
        let mut element = Self { name: tag.name().as_ref().into(), span, ..Self::default() };
        for attribute in tag.attributes() {
            let attribute = attribute?;
            let mut field = Self { name: attribute.key.as_ref().into(), span, ..Self::default() };
            let start = attribute.value.as_ptr().addr().wrapping_sub(source.as_ptr().addr());
            let range = Some(start)
                .filter(|start| span.range().contains(start))
                .map(|start| start..start + attribute.value.len());
            field.append(
                &attribute.value,
                range.clone().map_or(span, |range| Span::new(span.file, range)),
                false,
            );
            field.text_span.take_if(|_| range.is_none());
            element.children.push(field);
        }
        Ok(element)
    }

    fn append(&mut self, written: &str, span: Span, is_amid_text: bool) {
        let text = unescape(written).unwrap_or(written.into());
        if !is_amid_text && !self.text.trim().is_empty() && !text.trim().is_empty() {
            self.resumed.get_or_insert(span);
        }
        self.text_span = (self.text.is_empty() && text == written).then_some(span);
        self.text += &text;
    }

    /// The first element of that name within it, at any depth.
    pub fn find(&self, name: &str) -> Option<&Self> {
        self.all(name)
            .find(|child| !child.children.is_empty())
            .or_else(|| self.children.iter().find_map(|child| child.find(name)))
    }

    /// Its children of that name.
    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The text of a field, unless that is missing or blank.
    pub fn field(&self, name: &str) -> Option<&str> {
        self.all(name).next().map(|child| child.text.trim()).filter(|text| !text.is_empty())
    }

    /// An error about one of its fields.
    pub fn fault(&self, name: &str, fault: &str) -> Diagnostic {
        Diagnostic::error(format!("`{name}` {fault}")).at(self.span_of(name))
    }

    /// Where a field is written, or where this element is if it lacks the field.
    fn span_of(&self, name: &str) -> Span {
        self.all(name).next().unwrap_or(self).span
    }

    fn list<T>(&self, name: &str, what: &str, read: impl Fn(&str) -> Option<T>) -> Result<Vec<T>> {
        let words = self.field(name).unwrap_or_default().split_whitespace();
        words
            .map(|word| {
                read(word)
                    .ok_or_else(|| self.fault(name, &format!("has `{word}`, which is no {what}")))
            })
            .collect()
    }

    /// The numbers in a field.
    pub fn reals(&self, name: &str) -> Result<Vec<f64>> {
        self.list(name, "number", parse_real)
    }

    /// The counts, or the numbers of things, in a field. `void` is 0.
    pub fn counts(&self, name: &str) -> Result<Vec<u32>> {
        self.list(name, "whole number from 0 to 2147483647", |word| match word {
            "void" => Some(0),
            _ => word.parse::<i32>().ok()?.try_into().ok(),
        })
    }

    /// The count in a field that has at most one.
    pub fn count(&self, name: &str) -> Result<Option<u32>> {
        match self.counts(name)?[..] {
            [_, _, ..] => Err(self.fault(name, "must be one number")),
            ref counts => Ok(counts.first().copied()),
        }
    }

    /// Its `id`.
    pub fn id(&self) -> Result<u32> {
        self.count("id")?.ok_or_else(|| self.fault("id", "is missing"))
    }

    /// The field with a cell's region. `surfaces` is its older name.
    pub fn region_field(&self) -> &'static str {
        if self.field("region").is_some() { "region" } else { "surfaces" }
    }

    /// A cell's region.
    pub fn region(&self) -> Result<Region> {
        let name = self.region_field();
        let text = self.field(name).unwrap_or_default();
        let span = self.span_of(name);
        let token = |(lexeme, range): (Result<Lexeme, ()>, _)| {
            let word: &str = &text[range];
            let token = match lexeme {
                Ok(Lexeme::Symbol(symbol)) => Some(Token::Symbol(symbol)),
                Ok(Lexeme::Surface) => word.parse::<i32>().ok().map(|signed| {
                    let surface = signed.unsigned_abs();
                    let is_positive = !word.starts_with('-');
                    Token::Operand(Operand::Side(Side { surface, facet: None, is_positive, span }))
                }),
                Err(()) => None,
            };
            token.map(|token| (token, span)).ok_or_else(|| {
                self.fault(name, &format!("has `{word}`, which is no surface, bracket, `|` or `~`"))
            })
        };
        halfspaces::parse(&Lexeme::lexer(text).spanned().map(token).collect::<Result<Vec<_>>>()?)
    }
}

/// The intersections in the text of a valid region that stand beside a `|` without brackets.
pub fn bare_intersections(region: &str) -> Vec<Range<usize>> {
    /// The text between two brackets.
    #[derive(Default)]
    struct Group {
        /// The runs of operands that a `|` has ended, each with their count.
        runs: Vec<(Range<usize>, usize)>,
        start: Option<usize>,
        end: usize,
        operands: usize,
    }
    impl Group {
        fn end_run(&mut self) {
            let start = self.start.take().unwrap_or(self.end);
            self.runs.push((start..self.end, std::mem::take(&mut self.operands)));
        }
        fn close(mut self, bare_runs: &mut Vec<Range<usize>>) {
            self.end_run();
            let is_union = self.runs.len() > 1;
            bare_runs.extend(
                self.runs
                    .into_iter()
                    .filter(|&(_, operands)| is_union && operands > 1)
                    .map(|(run, _)| run),
            );
        }
    }

    let mut outer = Vec::new();
    let mut group = Group::default();
    let mut bare_runs = Vec::new();
    for (lexeme, range) in Lexeme::lexer(region).spanned() {
        group.start.get_or_insert(range.start);
        match lexeme {
            Ok(Lexeme::Symbol(Symbol::Open)) => outer.push(std::mem::take(&mut group)),
            Ok(Lexeme::Symbol(Symbol::Join(_))) => group.end_run(),
            Ok(Lexeme::Symbol(Symbol::Not)) | Err(()) => {}
            Ok(operand) => {
                if matches!(operand, Lexeme::Symbol(Symbol::Close)) {
                    std::mem::replace(&mut group, outer.pop().unwrap_or_default())
                        .close(&mut bare_runs);
                }
                group.end = range.end;
                group.operands += 1;
            }
        }
    }
    group.close(&mut bare_runs);
    bare_runs
}

#[derive(Logos)]
#[logos(skip r"\s+")]
enum Lexeme {
    #[regex("[+-]?[0-9]+")]
    Surface,
    #[token("(", |_| Symbol::Open)]
    #[token(")", |_| Symbol::Close)]
    #[token("~", |_| Symbol::Not)]
    #[token("|", |_| Symbol::Join(Operator::Or))]
    Symbol(Symbol),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_intersection_beside_a_union_is_bare() {
        let bare = |text: &'static str| -> Vec<_> {
            bare_intersections(text).into_iter().map(|run| &text[run]).collect()
        };
        assert_eq!(bare("-9 ~(1 2 | 3)"), ["1 2"]);
        assert_eq!(bare("~1 (2 | 3)|4 |-5 (6)"), ["~1 (2 | 3)", "-5 (6)"]);
        assert!(bare("-9 ((1 2) | ~(3 4)) (5 | 6)").is_empty());
    }
}
