//! Reads single numbers, which are text or binary, and whose widths depend on the version.

use super::Reader;
use crate::error::Parsed;

impl Reader<'_> {
    pub(super) fn int(&mut self) -> Parsed<i64> {
        if self.binary {
            Ok(i32::from_le_bytes(self.file.array()?).into())
        } else {
            self.file.int_as("a whole number", |number| i32::try_from(number).ok().map(i64::from))
        }
    }

    pub(super) fn end_row(&mut self) -> Parsed<()> {
        if self.binary { Ok(()) } else { self.file.end_line() }
    }

    /// A count or tag, which version 4.1 stores in eight bytes.
    pub(super) fn size(&mut self) -> Parsed<i64> {
        match (self.binary, self.is_version_2) {
            (true, false) => Ok(i64::from_le_bytes(self.file.array()?)),
            (true, true) => self.int(),
            (false, _) => self.file.int("a whole number"),
        }
    }

    pub(super) fn real(&mut self) -> Parsed<f64> {
        if self.binary { Ok(f64::from_le_bytes(self.file.array()?)) } else { self.file.value() }
    }

    pub(super) fn count(&mut self, what: &str) -> Parsed<usize> {
        self.size().and_then(|count| self.file.plausible(count, what))
    }

    /// A count on a line of its own, which is text even in a binary file.
    pub(super) fn text_count(&mut self, what: &str) -> Parsed<usize> {
        let count = self.file.count(what)?;
        self.file.rest_of_line();
        Ok(count)
    }
}
