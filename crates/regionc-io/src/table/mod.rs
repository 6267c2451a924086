//! Tables of points, as spreadsheets and scripts save them.

mod layout;
mod row;
#[cfg(test)]
mod tests;
mod write;

use regionc_csg::Point;
use regionc_diagnostic::Encoding;
use regionc_mesh::{Field, Values};

use self::layout::Layout;
use self::row::Rows;
pub use self::write::{Delimiter, write_header, write_points};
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
        Ok(table)
    }

    /// Whether there is a z column.
    pub fn has_z(&self) -> bool {
        self.layout.axes.len() == 3
    }

    fn read_points(&mut self) -> Parsed<()> {
        let mut rows = Rows::new(&self.text, self.layout.rows_start, self.layout.delimiter);
        let mut has_point = false;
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
                    has_point |= row.cells[column].contains('.');
                }
                if self.has_decimal_commas && has_point {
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

    /// The columns other than coordinates and labels: those of numbers as fields, in which an empty
    /// cell is not a number, and the titles of the rest.
    pub fn other_columns(&self) -> (Vec<Field>, Vec<String>) {
        let Some(header) = &self.layout.header else { return Default::default() };
        let is_other = |column: &usize| {
            !self.layout.axes.contains(column) && !header[*column].trim().is_empty()
        };
        let others = self.kept_columns().filter(is_other);
        let mut columns: Vec<_> = others.map(|column| (column, Some(Vec::new()))).collect();
        let mut rows = Rows::new(&self.text, self.layout.rows_start, self.layout.delimiter);
        while let Some(row) = rows.next() {
            if row::is_comment(row.text) || row.is_blank() {
                continue;
            }
            for (column, numbers) in &mut columns {
                let cell = row.cells.get(*column).unwrap_or_default().trim();
                let number =
                    if cell.is_empty() { Some(f64::NAN) } else { self.layout.number(cell) };
                match (numbers.as_mut(), number) {
                    (Some(numbers), Some(number)) => numbers.push(number),
                    _ => *numbers = None,
                }
            }
        }
        let (mut fields, mut texts) = (Vec::new(), Vec::new());
        for (column, numbers) in columns {
            let title = header[column].trim();
            match numbers {
                Some(numbers) => fields.push(Field::scalar(title, Values::Real(numbers))),
                None => texts.push(title.into()),
            }
        }
        (fields, texts)
    }

    /// All but the labels of an earlier run.
    fn kept_columns(&self) -> impl Iterator<Item = usize> {
        let title = |column| self.layout.header.as_ref().map_or("", |header| header[column].trim());
        (0..self.layout.width).filter(move |&column| !LABEL_COLUMNS.contains(&title(column)))
    }
}

/// A fault in the line of `text` that holds the byte `offset`.
fn fault_at(text: &str, offset: usize, cause: String) -> Malformed {
    Malformed::at(text[..offset].matches('\n').count() + 1, cause)
}
