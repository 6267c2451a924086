//! Detects where a table starts, which delimiter it uses, and which columns hold the coordinates.

use csv::StringRecord;
use regionc_diagnostic::parse_real;
use regionc_math::Point;

use super::fault_at;
use super::row::{Row, Rows, is_comment};
use super::title::{axis_named, named_axes};
use crate::error::Parsed;

/// The header, or the first row of numbers, must come within this many lines.
const MAX_PREAMBLE: usize = 100;
pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub delimiter: u8,
    pub header: Option<StringRecord>,
    /// The columns of x, y and perhaps z.
    pub axes: Vec<usize>,
    pub width: usize,
    /// The byte offset of the header, or of the first row if there is no header.
    pub table_start: usize,
    /// The byte offset at which the rows start.
    pub rows_start: usize,
}

impl Layout {
    /// A title may mention x and y too, so the header is the last line before the numbers that
    /// names them.
    pub(super) fn detect(text: &str) -> Parsed<Self> {
        let mut end = 0;
        let mut previous = None;
        let mut named: Option<Parsed<Self>> = None;
        for line in text.split_inclusive('\n').take(MAX_PREAMBLE) {
            let start = end;
            end += line.len();
            let fail = |cause| fault_at(text, start, cause);
            let text = &text[..end];
            let is_comment = is_comment(line);
            if let Some(Ok(layout)) = &named
                && !is_comment
                && layout.has_number(text, start)
            {
                break;
            }
            if let Some(header) = Self::with_header(text, start).map_err(fail).transpose() {
                named = Some(header);
            } else if !is_comment && let Some(layout) = Self::without_header(text, start) {
                let bare = || layout.accept_without_header(previous).map_err(fail);
                return named.unwrap_or_else(bare);
            }
            if !is_comment && line.contains(char::is_alphanumeric) {
                previous = Some(line.trim());
            }
        }
        named.unwrap_or_else(|| {
            let wanted = "a header with `x` and `y` columns nor a row of numbers";
            Err(format!("found neither {wanted} in the first {MAX_PREAMBLE} lines").into())
        })
    }

    /// The layout if the last line of `text`, at `start`, is a header.
    fn with_header(text: &str, start: usize) -> Result<Option<Self>, String> {
        let titles = text[start..].trim_start_matches(['#', '%', '/', ' ']);
        let table_start = text.len() - titles.len();
        for delimiter in delimiters_in(titles) {
            let mut rows = Rows::new(text, table_start, delimiter);
            let Some(Row { cells, .. }) = rows.next() else { continue };
            let header = if delimiter == b' ' { with_units_joined(cells) } else { cells.clone() };
            let is_prose =
                delimiter == b' ' && header.len() > 8 && axis_named(&header[0]).is_none();
            if !is_prose && let Some(axes) = named_axes(&header)? {
                let width = header.len();
                let header = Some(header);
                let rows_start = text.len();
                return Ok(Some(Self { delimiter, header, axes, width, table_start, rows_start }));
            }
        }
        Ok(None)
    }

    /// The layout if the last line of `text`, at `start`, is a point.
    fn without_header(text: &str, start: usize) -> Option<Self> {
        delimiters_in(&text[start..]).find_map(|delimiter| {
            let mut rows = Rows::new(text, start, delimiter);
            let cells = rows.next()?.cells;
            let is_filled = |&column: &usize| !cells[column].trim().is_empty();
            let width = (0..cells.len()).rfind(is_filled)? + 1;
            let axes = (0..width.min(3)).collect();
            let table_start = start;
            let rows_start = start;
            let layout = Self { delimiter, header: None, axes, width, table_start, rows_start };
            (width >= 2 && layout.point(cells).is_ok()).then_some(layout)
        })
    }

    /// Whether the last line of `text`, at `start`, has a number for any coordinate.
    fn has_number(&self, text: &str, start: usize) -> bool {
        Rows::new(text, start, self.delimiter).next().is_some_and(|row| {
            let mut cells = self.axes.iter().filter_map(|&column| row.cells.get(column));
            cells.any(|cell| self.number(cell.trim()).is_some())
        })
    }

    pub(super) fn number(&self, cell: &str) -> Option<f64> {
        let decimal_comma =
            || (self.delimiter != b',').then(|| parse_real(&cell.replacen(',', ".", 1)))?;
        parse_real(cell).or_else(decimal_comma)
    }

    /// Accepts a table without a header only if it has nothing but coordinates, and the `previous`
    /// line does not look like a header or a damaged row.
    fn accept_without_header(self, previous: Option<&str>) -> Result<Self, String> {
        let cells = |line: &str| {
            line.split(self.delimiter as char).filter(|cell| !cell.trim().is_empty()).count()
        };
        match previous {
            Some(titles)
                if cells(titles) == self.width
                    || titles.starts_with(|c: char| {
                        c.is_ascii_digit()
                            || "+-\u{2212}.#".contains(c)
                            || c == char::from(self.delimiter)
                    }) =>
            {
                Err(format!(
                    "the line above, `{titles:.80}`, is neither a point nor a header that names `x`, `y` and `z`"
                ))
            }
            _ if self.width > 3 => Err(format!(
                "there are {} columns and no header; add one that names `x`, `y` and `z`",
                self.width
            )),
            _ => Ok(self),
        }
    }

    /// The point in a row, unless the row is blank or a comment.
    pub(super) fn point_in(&self, row: &Row) -> Result<Option<Point>, String> {
        if row.has_open_quote() {
            return Err("a quote in this row is never closed".into());
        }
        if is_comment(row.text) {
            let may_be_name = row.text.trim_start()[1..].starts_with(char::is_alphanumeric);
            if may_be_name && self.point(row.cells).is_ok() {
                return Err(format!(
                    "`{:.40}` could be a name or start a comment; put it in quotes, or a blank after the `#`",
                    &row.cells[0]
                ));
            }
            return Ok(None);
        }
        if row.is_blank() { Ok(None) } else { self.point(row.cells).map(Some) }
    }

    fn point(&self, row: &StringRecord) -> Result<Point, String> {
        // With blanks as delimiters, nothing shows which cell of a short row is missing.
        let is_short = self.delimiter == b' ' && row.len() < self.width;
        if is_short || row.iter().skip(self.width).any(|cell| !cell.trim().is_empty()) {
            let hint = if self.delimiter == b',' {
                "; with decimal commas, separate the columns by `;`"
            } else {
                ""
            };
            return Err(format!("this row has {} columns, not {}{hint}", row.len(), self.width));
        }
        let mut point = Point::origin();
        for (axis, &column) in self.axes.iter().enumerate() {
            let cell = row.get(column).unwrap_or_default().trim();
            point[axis] = self.number(cell).ok_or_else(|| match cell {
                "" => format!("{} is missing", AXES[axis]),
                _ => format!("{} is `{cell:.40}`, which is not a plain number", AXES[axis]),
            })?;
        }
        Ok(point)
    }
}

/// Lists the delimiters that occur in a line, the likeliest first. A blank stands for any white
/// space.
fn delimiters_in(line: &str) -> impl Iterator<Item = u8> {
    let parts = |&delimiter: &u8| match delimiter {
        b' ' => line.split_whitespace().nth(1).is_some(),
        _ => line.as_bytes().contains(&delimiter),
    };
    b"\t;, ".iter().copied().filter(parts)
}

/// Joins each unit to the word before it, so that `X (m)` is one title even with blanks as
/// delimiters.
fn with_units_joined(words: &StringRecord) -> StringRecord {
    let words: Vec<_> = words.iter().collect();
    words.chunk_by(|_, next| next.starts_with(['(', '['])).map(|title| title.concat()).collect()
}
