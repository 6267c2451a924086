//! Reads words and numbers from text that may have binary parts.

use std::borrow::Cow;

use regionc_diagnostic::parse_real;
use regionc_math::Point;
use regionc_mesh::Values;

use crate::error::{Malformed, Parsed};

/// A cursor in a file's bytes, which counts lines for its error messages.
#[derive(Clone)]
pub(crate) struct Scanner<'a> {
    rest: &'a [u8],
    line: usize,
    /// Whether words may be taken from later lines.
    multiline: bool,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, line: 1, multiline: true }
    }

    pub(crate) fn error(&self, cause: impl Into<String>) -> Malformed {
        Malformed::at(self.line, cause)
    }

    pub(crate) fn line_number(&self) -> usize {
        self.line
    }

    fn skip_blanks(&mut self) {
        while let [first, rest @ ..] = self.rest
            && first.is_ascii_whitespace()
        {
            self.line += usize::from(*first == b'\n');
            self.rest = rest;
        }
    }

    pub(crate) fn is_done(&mut self) -> bool {
        self.skip_blanks();
        self.rest.is_empty()
    }

    /// Takes the rest of the current line, and returns it trimmed.
    pub(crate) fn rest_of_line(&mut self) -> Cow<'a, str> {
        String::from_utf8_lossy(self.take_line().trim_ascii())
    }

    /// Makes sure that the current line holds no more.
    pub(crate) fn end_line(&mut self) -> Parsed<()> {
        Self { line: self.line, rest: self.take_line(), multiline: false }.end()
    }

    fn take_line(&mut self) -> &'a [u8] {
        let end = memchr::memchr(b'\n', self.rest);
        let (line, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest.get(1..).unwrap_or_default();
        self.line += usize::from(end.is_some());
        line
    }

    /// Takes the next line that is neither blank nor a `#` comment, and returns a scanner for it.
    pub(crate) fn line(&mut self, what: &str) -> Parsed<Self> {
        while !self.is_done() {
            let line = Self { line: self.line, rest: self.take_line(), multiline: false };
            if !line.rest.starts_with(b"#") {
                return Ok(line);
            }
        }
        Err(self.error(format!("expected {what}, but the file ends")))
    }

    pub(crate) fn word(&mut self, what: &str) -> Parsed<&'a str> {
        let line = self.line;
        if self.is_done() {
            return Err(Malformed::at(
                line,
                format!(
                    "expected {what}, but the {} ends",
                    if self.multiline { "file" } else { "line" }
                ),
            ));
        }
        let end = self.rest.iter().position(u8::is_ascii_whitespace).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        std::str::from_utf8(word)
            .map_err(|_| self.error(format!("expected {what}, found binary data")))
    }

    /// Takes the next word, and fails unless `parse` accepts it. The message says that `what` was
    /// expected.
    pub(crate) fn parsed<T>(
        &mut self,
        what: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Parsed<T> {
        let word = self.word(what)?;
        parse(word).ok_or_else(|| self.unexpected(what, word))
    }

    #[cold]
    fn unexpected(&self, what: &str, word: &str) -> Malformed {
        self.error(format!("expected {what}, found `{word:.40}`"))
    }

    pub(crate) fn keyword(&mut self, keyword: &str) -> Parsed<()> {
        self.parsed(&format!("`{keyword}`"), |word| {
            word.eq_ignore_ascii_case(keyword).then_some(())
        })
    }

    /// Takes the next word if it is `keyword`.
    pub(crate) fn eat(&mut self, keyword: &str) -> bool {
        let mut ahead = self.clone();
        let is_next = ahead.word("").is_ok_and(|word| word.eq_ignore_ascii_case(keyword));
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// Takes the next word if `parse`, which gives a value and its length, reads all of it. This is
    /// the quick way for numbers in their usual forms.
    #[inline]
    fn fast_path<T>(&mut self, parse: impl FnOnce(&[u8]) -> Option<(T, usize)>) -> Option<T> {
        let mut ahead = self.clone();
        ahead.skip_blanks();
        let (value, length) = parse(ahead.rest)?;
        ahead.rest = &ahead.rest[length..];
        if !ahead.rest.first().is_none_or(u8::is_ascii_whitespace) {
            return None;
        }
        *self = ahead;
        Some(value)
    }

    #[inline]
    pub(crate) fn int(&mut self, what: &str) -> Parsed<i64> {
        self.int_as(what, Some)
    }

    /// Reads an integer, and fails unless `accept` maps it to a value.
    #[inline]
    pub(crate) fn int_as<T>(&mut self, what: &str, accept: impl Fn(i64) -> Option<T>) -> Parsed<T> {
        let quick = self.fast_path(|bytes| {
            let (number, length) = leading_digits(bytes)?;
            Some((accept(number)?, length))
        });
        quick.map_or_else(|| self.parsed(what, |word| accept(word.parse().ok()?)), Ok)
    }

    /// Reads a data value, which unlike a coordinate may be infinite or NaN.
    pub(crate) fn value(&mut self) -> Parsed<f64> {
        let quick = self.fast_path(finite_number);
        quick.map_or_else(
            || self.parsed("a number", |word| word.parse().ok().or_else(|| parse_real(word))),
            Ok,
        )
    }

    pub(crate) fn point(&mut self) -> Parsed<Point> {
        let mut coordinate = || {
            self.fast_path(finite_number)
                .map_or_else(|| self.parsed("a coordinate", parse_real), Ok)
        };
        Ok(Point::new(coordinate()?, coordinate()?, coordinate()?))
    }

    /// Accepts a count of items only if the rest of the file could hold them.
    pub(crate) fn plausible(&self, count: i64, what: &str) -> Parsed<usize> {
        usize::try_from(count).ok().filter(|&count| count <= self.rest.len()).ok_or_else(|| {
            self.error(format!(
                "the file claims {count} {what}, but has only {} more bytes",
                self.rest.len()
            ))
        })
    }

    pub(crate) fn count(&mut self, what: &str) -> Parsed<usize> {
        let count = self.int(&format!("the number of {what}"))?;
        self.plausible(count, what)
    }

    pub(crate) fn bytes(&mut self, count: usize) -> Parsed<&'a [u8]> {
        let (bytes, rest) = self
            .rest
            .split_at_checked(count)
            .ok_or_else(|| self.error("the binary data ends too soon"))?;
        self.rest = rest;
        Ok(bytes)
    }

    pub(crate) fn array<const N: usize>(&mut self) -> Parsed<[u8; N]> {
        Ok(self.bytes(N)?.try_into().expect("exactly N bytes were taken"))
    }

    pub(crate) fn end(&mut self) -> Parsed<()> {
        if self.is_done() { Ok(()) } else { self.parsed("nothing more", |_| None) }
    }
}

/// Returns the value and the count of the leading digits. It takes at most 18, which cannot
/// overflow.
#[inline]
fn leading_digits(bytes: &[u8]) -> Option<(i64, usize)> {
    let digits = bytes.iter().take(18).take_while(|byte| byte.is_ascii_digit());
    let add = |(number, length): (i64, usize), digit: &u8| {
        (10 * number + i64::from(digit - b'0'), length + 1)
    };
    Some(digits.fold((0, 0), add)).filter(|&(_, length)| length > 0)
}

#[inline]
fn finite_number(bytes: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial(bytes).ok().filter(|(value, _): &(f64, _)| value.is_finite())
}

/// Groups a flat list of coordinates into points, and fails unless all are finite.
pub(crate) fn points_from(values: &Values) -> Parsed<Vec<Point>> {
    if !values.len().is_multiple_of(3) {
        return Err(format!("{} coordinates do not make whole points", values.len()).into());
    }
    let points: Vec<_> = (0..values.len() / 3)
        .map(|k| Point::from([0, 1, 2].map(|axis| values.real(3 * k + axis))))
        .collect();
    match points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
        Some(index) => {
            Err(format!("point {index} has a coordinate that is not a finite number").into())
        }
        None => Ok(points),
    }
}
