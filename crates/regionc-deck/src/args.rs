//! Reads a command's arguments one by one. A wrong one gives an error that points at it.
//!
//! In a deck, slashes, commas or spaces separate the fields of a statement. A method that ends in
//! `_or` gives its default for a field that is empty, missing or `-def-`. The parameter `what`
//! describes the argument in error messages.

use regionc_diagnostic::{Diagnostic, Result, Span, listed, parse_real};
use regionc_math::Point;
use regionc_syntax::deck::{Field, Statement};

type Compare = fn(&f64, &f64) -> bool;

const COMPARISONS: [(&str, Compare); 6] = [
    ("eq", f64::eq),
    ("ne", f64::ne),
    ("lt", f64::lt),
    ("le", f64::le),
    ("gt", f64::gt),
    ("ge", f64::ge),
];

/// Whether the field is one of the `keywords`.
pub(crate) fn is_any(field: &Field, keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| field.is(keyword))
}

/// A cursor over a statement's fields. An empty field asks for the default.
#[derive(Clone, Debug)]
pub(crate) struct Args<'a> {
    pub statement: &'a Statement,
    next: usize,
}

impl<'a> Args<'a> {
    /// Starts after the `skipped` fields that name the command.
    pub(crate) fn new(statement: &'a Statement, skipped: usize) -> Self {
        Self { statement, next: skipped }
    }

    /// The fields that have not been taken.
    pub(crate) fn rest(&self) -> &'a [Field] {
        self.statement.fields.get(self.next..).unwrap_or_default()
    }

    pub(crate) fn take_rest(&mut self) -> &'a [Field] {
        let rest = self.rest();
        self.next += rest.len();
        rest
    }

    pub(crate) fn peek(&self) -> Option<&'a Field> {
        self.rest().first()
    }

    pub(crate) fn is_done(&self) -> bool {
        self.rest().is_empty()
    }

    /// Whether the next field is one of `keywords`.
    pub(crate) fn next_is(&self, keywords: &[&str]) -> bool {
        self.peek().is_some_and(|field| is_any(field, keywords))
    }

    pub(crate) fn next_is_number(&self) -> bool {
        self.peek().is_some_and(|field| parse_real(&field.text).is_some())
    }

    /// The field that was taken last.
    pub(crate) fn last(&self) -> &'a Field {
        &self.statement.fields[self.next.min(self.statement.fields.len()) - 1]
    }

    pub(crate) fn span(&self) -> Span {
        self.statement.span()
    }

    /// Takes the next field. Gives `None` if it is empty or there is none.
    pub(crate) fn optional(&mut self) -> Option<&'a Field> {
        let field = self.peek()?;
        self.next += 1;
        (!field.text.is_empty()).then_some(field)
    }

    /// Takes the next field if it is one of `keywords`.
    pub(crate) fn eat(&mut self, keywords: &[&str]) -> bool {
        let matches = self.next_is(keywords);
        self.next += usize::from(matches);
        matches
    }

    /// An error at the next field.
    pub(crate) fn expected(&self, what: &str) -> Diagnostic {
        let (found, span) = match self.peek() {
            Some(field) if field.text.is_empty() => ("an empty field".into(), field.span),
            Some(field) => (format!("`{}`", field.text), field.span),
            None => ("the end of the statement".into(), self.last().span),
        };
        Diagnostic::error(format!("expected {what}, found {found}")).at(span)
    }

    fn parsed<T>(&mut self, what: &str, parse: impl FnOnce(&'a Field) -> Option<T>) -> Result<T> {
        let value = self.peek().and_then(parse).ok_or_else(|| self.expected(what))?;
        self.next += 1;
        Ok(value)
    }

    fn or_default<T>(
        &mut self,
        default: T,
        take: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.is_done() || self.eat(&["", "-def-"]) { Ok(default) } else { take(self) }
    }

    pub(crate) fn name(&mut self, what: &str) -> Result<&'a Field> {
        self.parsed(what, |field| (!field.text.is_empty()).then_some(field))
    }

    /// The next field, or else the `default` name.
    pub(crate) fn name_or(&mut self, default: &str) -> Field {
        self.optional()
            .filter(|field| !field.is("-def-"))
            .cloned()
            .unwrap_or_else(|| self.implied(default))
    }

    /// A field for a name that the statement implies without writing it. Its span is the
    /// statement's.
    pub(crate) fn implied(&self, name: &str) -> Field {
        Field { text: name.into(), span: self.span() }
    }

    /// Takes a comparison and a value, in either order. Without a comparison it is `eq`.
    pub(crate) fn comparison(&mut self) -> Result<impl Fn(f64) -> bool + use<>> {
        let before = self.try_keyword(&COMPARISONS);
        let value = self.real("the value to compare with")?;
        let compare = before.map_or_else(|| self.keyword_or(&COMPARISONS, f64::eq), Ok)?;
        Ok(move |number| compare(&number, &value))
    }

    pub(crate) fn next_is_comparison(&self) -> bool {
        self.clone().try_keyword(&COMPARISONS).is_some()
    }

    /// Skips a range of three fields, and returns a cursor at its start. Whether the range is of
    /// nodes or of cells may depend on later arguments.
    pub(crate) fn skip_range(&mut self) -> Self {
        let start = self.clone();
        self.next = (self.next + 3).min(self.statement.fields.len());
        start
    }

    pub(crate) fn real(&mut self, what: &str) -> Result<f64> {
        let looks_like_name =
            self.peek().is_some_and(|field| field.text.starts_with(char::is_alphabetic));
        self.parsed(&format!("a finite number for {what}"), |field| parse_real(&field.text))
            .map_err(|error| {
                if looks_like_name {
                    error.hint("if this is a name, `define` it first")
                } else {
                    error
                }
            })
    }

    pub(crate) fn real_or(&mut self, what: &str, default: f64) -> Result<f64> {
        self.or_default(default, |args| args.real(what))
    }

    /// A whole number, which may be written with a point.
    pub(crate) fn integer(&mut self, what: &str) -> Result<i64> {
        let whole = |field: &Field| {
            parse_real(&field.text).filter(|value| value.fract() == 0.0 && value.abs() < 1e15)
        };
        self.parsed(&format!("a whole number for {what}"), whole).map(|value| value as i64)
    }

    pub(crate) fn integer_or(&mut self, what: &str, default: i64) -> Result<i64> {
        self.or_default(default, |args| args.integer(what))
    }

    /// A whole number of at least 1.
    pub(crate) fn count(&mut self, what: &str) -> Result<usize> {
        let count = self.integer(what)?;
        let too_few = || {
            Diagnostic::error(format!("{what} must be at least 1, not {count}"))
                .at(self.last().span)
        };
        usize::try_from(count).ok().filter(|&count| count > 0).ok_or_else(too_few)
    }

    pub(crate) fn point(&mut self, what: &str) -> Result<Point> {
        Ok(Point::new(self.real(what)?, self.real(what)?, self.real(what)?))
    }

    pub(crate) fn points<const N: usize>(&mut self, what: &str) -> Result<[Point; N]> {
        let mut points = [Point::origin(); N];
        for point in &mut points {
            *point = self.point(what)?;
        }
        Ok(points)
    }

    /// Three numbers, each of which may be left out.
    pub(crate) fn triple_or(&mut self, what: &str, default: f64) -> Result<Point> {
        Ok(Point::new(
            self.real_or(what, default)?,
            self.real_or(what, default)?,
            self.real_or(what, default)?,
        ))
    }

    /// Takes the next field if it is a keyword of `choices`, and gives that keyword's value.
    pub(crate) fn try_keyword<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(keyword, _)| self.eat(&[keyword])).map(|&(_, value)| value)
    }

    pub(crate) fn keyword<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T> {
        self.try_keyword(choices).ok_or_else(|| {
            let keywords: Vec<_> = choices.iter().map(|&(keyword, _)| keyword).collect();
            self.expected_keyword(&keywords)
        })
    }

    /// This is apart from [`keyword`](Self::keyword) so that it is compiled only once.
    fn expected_keyword(&self, keywords: &[&str]) -> Diagnostic {
        self.expected(&listed(keywords, "or"))
            .suggest(self.peek().map_or("", |field| &field.text), keywords.iter().copied())
    }

    pub(crate) fn keyword_or<T: Copy>(&mut self, choices: &[(&str, T)], default: T) -> Result<T> {
        self.or_default(default, |args| args.keyword(choices))
    }
}
