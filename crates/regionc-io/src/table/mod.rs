//! Reads and writes tables of points, as spreadsheets and scripts save them.

mod columns;
mod layout;
mod row;
#[cfg(test)]
mod tests;
mod title;
mod write;

use regionc_diagnostic::Encoding;
use regionc_math::Point;

use self::layout::Layout;
use self::row::Rows;
pub use self::write::{Delimiter, write_cells, write_header, write_points};
use crate::error::{Malformed, Parsed};

/// One thread writes this many rows at a time.
const ROWS_PER_PART: usize = 4096;
const LABEL_COLUMNS: [&str; 2] = ["region", "material"];
/// What a spreadsheet calls a last row that sums up the others.
const SUMMARIES: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];

/// A table with a point in each row.
#[derive(Clone, Debug)]
pub struct Table {
    /// The point of each row. Without a z column, z is 0.
    pub points: Vec<Point>,
    text: String,
    encoding: Encoding,
    layout: Layout,
    has_decimal_commas: bool,
    /// The byte offset of the row of every [`ROWS_PER_PART`]th point.
    part_starts: Vec<usize>,
}

impl Table {
    /// Finds the delimiter and the coordinate columns, and reads the points.
    pub fn parse(bytes: Vec<u8>) -> Parsed<Self> {
        let (text, encoding) = Encoding::decode_lines(bytes)?;
        let layout = Layout::detect(&text)?;
        let mut table = Self {
            points: Vec::new(),
            text,
            encoding,
            layout,
            has_decimal_commas: false,
            part_starts: Vec::new(),
        };
        table.read_points()?;
        debug_assert_eq!(table.part_starts.len(), table.points.len().div_ceil(ROWS_PER_PART));
        Ok(table)
    }

    /// Whether there is a z column.
    pub fn has_z(&self) -> bool {
        self.layout.axes.len() == 3
    }

    fn read_points(&mut self) -> Parsed<()> {
        let mut rows = Rows::new(&self.text, self.layout.rows_start, self.layout.delimiter);
        let mut has_decimal_points = false;
        let mut summary = None;
        while let Some(row) = rows.next() {
            let fail = |cause| fault_at(&self.text, row.start, cause);
            let Some(point) = self.layout.point_in(&row).map_err(fail)? else { continue };
            if self.points.len().is_multiple_of(ROWS_PER_PART) {
                self.part_starts.push(row.start);
            }
            self.points.push(point);
            if self.layout.delimiter != b',' {
                for &column in &self.layout.axes {
                    self.has_decimal_commas |= row.cells[column].contains(',');
                    has_decimal_points |= row.cells[column].contains('.');
                }
                if self.has_decimal_commas && has_decimal_points {
                    let cause = "the coordinates have both `,` and `.`, so one of them may group \
                        thousands; use one decimal mark, and no grouping";
                    return Err(fail(cause.into()));
                }
            }
            let title = row.cells[0].trim().trim_end_matches(':');
            summary =
                SUMMARIES.iter().any(|word| title.eq_ignore_ascii_case(word)).then_some(row.start);
        }
        if let Some(start) = summary {
            let cause = "the last row seems to sum up the others; delete it, or else rename it";
            return Err(fault_at(&self.text, start, cause.into()));
        }
        if self.points.is_empty() { Err("the table has no rows".into()) } else { Ok(()) }
    }

    /// Lists all columns but those with the labels of an earlier run.
    fn kept_columns(&self) -> impl Iterator<Item = usize> {
        let title = |column| self.layout.header.as_ref().map_or("", |header| header[column].trim());
        (0..self.layout.width).filter(move |&column| !LABEL_COLUMNS.contains(&title(column)))
    }
}

/// A fault in the line of `text` that holds the byte `offset`.
fn fault_at(text: &str, offset: usize, cause: String) -> Malformed {
    Malformed::at(text[..offset].matches('\n').count() + 1, cause)
}
