//! Tables of points, as spreadsheets and scripts save them.

mod layout;
mod row;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use csv::StringRecord;
use regionc_csg::{Label, Point};
use regionc_diagnostic::Encoding;

use self::layout::Layout;
use self::row::Rows;
use crate::error::{Malformed, Parsed};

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
}

impl Table {
    /// Finds the delimiter and the coordinate columns, and reads the points.
    pub fn parse(bytes: Vec<u8>) -> Parsed<Self> {
        let (text, encoding) = Encoding::decode_lines(bytes)?;
        let mut table = Self { layout: Layout::detect(&text)?, points: Vec::new(), text, encoding };
        table.points = table.read_points()?;
        Ok(table)
    }

    /// Whether there is a z column.
    pub fn has_z(&self) -> bool {
        self.layout.axes.len() == 3
    }

    fn rows(&self) -> Rows<'_> {
        Rows::new(&self.text, self.layout.rows_start, self.layout.delimiter)
    }

    fn read_points(&self) -> Parsed<Vec<Point>> {
        let (mut points, mut rows) = (Vec::new(), self.rows());
        let (mut has_comma, mut has_point, mut summary) = (false, false, None);
        while let Some(row) = rows.next() {
            let fail = |cause| fault_at(&self.text, row.start, cause);
            let Some(point) = self.layout.point_in(&row).map_err(fail)? else { continue };
            points.push(point);
            if self.layout.delimiter != b',' {
                for &column in &self.layout.axes {
                    has_comma |= row.cells[column].contains(',');
                    has_point |= row.cells[column].contains('.');
                }
                if has_comma && has_point {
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
        if points.is_empty() { Err("the table has no rows".into()) } else { Ok(points) }
    }

    /// Writes the table with its title, comments and columns, and with the labels as its last two
    /// columns. It is in UTF-8, unless it came in a code page, which it keeps.
    pub fn write(
        &self,
        out: &mut dyn Write,
        regions: &[Label],
        materials: &[Label],
    ) -> io::Result<()> {
        if self.encoding.is_unicode() {
            return self.write_text(out, regions, materials);
        }
        let mut text = Vec::new();
        self.write_text(&mut text, regions, materials)?;
        out.write_all(&self.encoding.encode(&String::from_utf8_lossy(&text)))
    }

    fn write_text(
        &self,
        out: &mut dyn Write,
        regions: &[Label],
        materials: &[Label],
    ) -> io::Result<()> {
        let Layout { delimiter, header, width, table_start, .. } = &self.layout;
        out.write_all(&self.text.as_bytes()[..*table_start])?;
        let is_stale = |column: &usize| {
            header.as_ref().is_some_and(|header| LABEL_COLUMNS.contains(&header[*column].trim()))
        };
        let kept: Vec<_> = (0..*width).filter(|column| !is_stale(column)).collect();
        let mut line = String::new();
        let mut put = |out: &mut dyn Write, cells: &StringRecord, labels: [&str; 2]| {
            let cells = kept.iter().map(|&column| cells.get(column).unwrap_or_default());
            row::join(&mut line, cells.chain(labels), *delimiter);
            out.write_all(line.as_bytes())
        };
        header.iter().try_for_each(|header| put(out, header, LABEL_COLUMNS))?;
        let (mut rows, mut labels) = (self.rows(), regions.iter().zip(materials));
        let (mut first, mut second) = (itoa::Buffer::new(), itoa::Buffer::new());
        while let Some(row) = rows.next() {
            if row::is_comment(row.text) {
                writeln!(out, "{}", row.text)?;
            } else if !row.is_blank() {
                let (region, material) = labels.next().unwrap_or((&0, &0));
                put(out, row.cells, [first.format(*region), second.format(*material)])?;
            }
        }
        Ok(())
    }
}

/// A fault in the line of `text` that holds the byte `offset`.
fn fault_at(text: &str, offset: usize, cause: String) -> Malformed {
    Malformed::at(text[..offset].matches('\n').count() + 1, cause)
}

/// Starts a table for points that come from no table.
pub fn write_header(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "x,y,z,{}", LABEL_COLUMNS.join(","))
}

/// Writes further rows of such a table.
pub fn write_points(
    out: &mut dyn Write,
    points: &[Point],
    regions: &[Label],
    materials: &[Label],
) -> io::Result<()> {
    let mut text = Vec::new();
    crate::rows::write_rows(&mut text, points.len(), |k, row| {
        row.point(&points[k]).int(regions[k]).int(materials[k])
    })?;
    text.iter_mut().filter(|byte| **byte == b' ').for_each(|byte| *byte = b',');
    out.write_all(&text)
}
