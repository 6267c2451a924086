//! Statements: runs of fields between line ends and semicolons.

use std::sync::Arc;

use chumsky::prelude::*;
use regionc_diagnostic::{Diagnostic, FileId, Rule, Span};

use super::lexer::{Token, tokenize};

/// A word, number or operator. Two separators in a row make a field with no text.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// The text, which after substitution may differ from what lies under the span.
    pub text: Arc<str>,
    /// Where it was written.
    pub span: Span,
}

impl Field {
    /// Whether this is `keyword`, in any letter case.
    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }
}

/// One command and its arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// At least one field. Neither the first nor the last is empty.
    pub fields: Vec<Field>,
    /// The rules that comments above or beside it waive.
    pub waived: Vec<Rule>,
}

impl Statement {
    /// From the first field to the last.
    pub fn span(&self) -> Span {
        self.fields[0].span.to(self.fields[self.fields.len() - 1].span)
    }
}

/// Splits a deck into statements. Errors go to `diagnostics` and do not stop it.
pub fn parse(text: &str, file: FileId, diagnostics: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let tokens = tokenize(text, file, diagnostics);
    let lines = lines().parse(&tokens).into_output().expect("every run of tokens is a deck");
    let mut statements = Vec::new();
    let mut waived = Vec::new();
    for items in lines {
        let mut fields = Vec::new();
        for item in items {
            match item {
                Item::Field(field) => fields.push(field),
                Item::Gap(empty) => fields.extend(empty),
                Item::Waiver(rules) => waived.extend(rules),
            }
        }
        let is_written = |field: &Field| !field.text.is_empty();
        fields.truncate(fields.iter().rposition(is_written).map_or(0, |last| last + 1));
        if let Some(first) = fields.iter().position(is_written) {
            fields.drain(..first);
            statements.push(Statement { fields, waived: std::mem::take(&mut waived) });
        }
    }
    statements
}

enum Item {
    Field(Field),
    /// The empty fields within a run of separators.
    Gap(Vec<Field>),
    Waiver(Vec<Rule>),
}

fn lines<'a>() -> impl Parser<'a, &'a [Token<'a>], Vec<Vec<Item>>> {
    let separator = select! { Token::Separator(span) => span };
    let empty_field = separator.map(|span| Field { text: "".into(), span });
    let separators = separator.ignore_then(empty_field.repeated().collect()).map(Item::Gap);
    let single = select! {
        Token::Field(text, span) => Item::Field(Field { text: text.into(), span }),
        Token::Waiver(rules) => Item::Waiver(rules),
    };
    single.or(separators).repeated().collect().separated_by(just(Token::End)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str) -> Vec<String> {
        let mut diagnostics = Vec::new();
        let statements = parse(text, FileId::default(), &mut diagnostics);
        assert_eq!(diagnostics, []);
        let join = |s: &Statement| s.fields.iter().map(|f| &*f.text).collect::<Vec<_>>().join("·");
        statements.iter().map(join).collect()
    }

    #[test]
    fn separators_and_empty_fields() {
        assert_eq!(split("cmo / create,mo/ / /hex/"), ["cmo·create·mo···hex"]);
        assert_eq!(split("a=1;b\t2\u{a0}3\rc"), ["a·1", "b·2·3", "c"]);
    }

    #[test]
    fn comments_are_dropped_wherever_they_stand() {
        assert_eq!(split("* one &\n  # two\ndefine/N/3 # it's three\r\n"), ["define·N·3"]);
        assert_eq!(split("a & # why\n* aside\n b"), ["a·b"]);
    }

    #[test]
    fn an_ampersand_continues_only_at_the_end_of_a_line() {
        assert_eq!(split("r/a & b &  \n & (c)"), ["r·a·&·b·&·(·c·)"]);
    }

    #[test]
    fn names_are_wild_and_paths_may_be_quoted() {
        assert_eq!(split("x/1km_mesh/aq0-300_top/m@sh#1"), ["x·1km_mesh·aq0-300_top·m@sh#1"]);
        assert_eq!(split("read \"data/a b.inp\" 'x/y'"), ["read·data/a b.inp·x/y"]);
        assert_eq!(split("read “data/a b.inp” ‘x’"), ["read·data/a b.inp·x"]);
    }

    #[test]
    fn a_waiver_belongs_to_the_next_statement() {
        let text = "a\n# regionc: allow(overlap, void)\n\nb\nc";
        let statements = parse(text, FileId::default(), &mut Vec::new());
        let waived: Vec<_> = statements.iter().map(|s| s.waived.as_slice()).collect();
        assert_eq!(waived, [&[][..], &[Rule::Overlap, Rule::Void], &[]]);
    }
}
