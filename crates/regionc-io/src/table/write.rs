//! Writes tables of points with their labels.

use std::io::{self, Write};

use csv::StringRecord;
use rayon::prelude::*;
use regionc_math::Point;
use regionc_model::Label;

use super::row::{self, Rows};
use super::{LABEL_COLUMNS, ROWS_PER_PART, Table};
use crate::rows::write_rows;

const PARTS_PER_WRITE: usize = 32;

/// The delimiter between the columns of a table that is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    /// The delimiter of the table that was read, or else a comma.
    AsRead,
    /// A comma, or a semicolon where the table has those or decimal commas.
    Comma,
    /// A tab.
    Tab,
}

impl Table {
    /// Writes the table with its title, comments and columns, and with the labels, of which there
    /// is one of each kind for each point, as its last two columns. It is in UTF-8, unless it came
    /// in a code page, which it keeps. With `inside_only`, the rows in no region are left out.
    pub fn write(
        &self,
        out: &mut dyn Write,
        delimiter: Delimiter,
        regions: &[Label],
        materials: &[Label],
        inside_only: bool,
    ) -> io::Result<()> {
        debug_assert_eq!(regions.len(), self.points.len());
        debug_assert_eq!(materials.len(), self.points.len());
        let writer = Writer {
            table: self,
            columns: self.kept_columns().collect(),
            delimiter: self.byte_for(delimiter),
            inside_only,
        };
        let mut put = |text: String| {
            if self.encoding.is_unicode() {
                out.write_all(text.as_bytes())
            } else {
                out.write_all(&self.encoding.unmarked().encode(&text))
            }
        };
        put(writer.head())?;
        let parts: Vec<_> = regions
            .chunks(ROWS_PER_PART)
            .zip(materials.chunks(ROWS_PER_PART))
            .enumerate()
            .collect();
        for parts in parts.chunks(PARTS_PER_WRITE) {
            let text = |&(index, (regions, materials))| writer.part(index, regions, materials);
            parts.par_iter().map(text).collect::<Vec<_>>().into_iter().try_for_each(&mut put)?;
        }
        Ok(())
    }

    fn byte_for(&self, delimiter: Delimiter) -> u8 {
        match delimiter {
            Delimiter::AsRead => self.layout.delimiter,
            Delimiter::Comma if self.has_decimal_commas || self.layout.delimiter == b';' => b';',
            Delimiter::Comma => b',',
            Delimiter::Tab => b'\t',
        }
    }
}

struct Writer<'a> {
    table: &'a Table,
    columns: Vec<usize>,
    delimiter: u8,
    inside_only: bool,
}

impl Writer<'_> {
    /// Returns the text above the rows: the title and the header.
    fn head(&self) -> String {
        let Table { text, layout, .. } = self.table;
        let mut title = &text[..layout.table_start];
        // A spreadsheet would obey a `sep=` line, which is wrong once the delimiter changes.
        if self.delimiter != layout.delimiter && title.starts_with("sep=") {
            title = title.split_once('\n').map_or("", |(_, rest)| rest);
        }
        let mut head = title.to_owned();
        if let Some(header) = &layout.header {
            self.add_row(&mut head, header, LABEL_COLUMNS);
        }
        head
    }

    /// Formats the part with this `index`, which has up to [`ROWS_PER_PART`] points.
    fn part(&self, index: usize, regions: &[Label], materials: &[Label]) -> String {
        let Table { text, layout, part_starts, .. } = self.table;
        let start = if index == 0 { layout.rows_start } else { part_starts[index] };
        let end = part_starts.get(index + 1).copied().unwrap_or(text.len());
        let mut rows = Rows::new(&text[..end], start, layout.delimiter);
        let mut labels = regions.iter().zip(materials);
        let mut digits = [itoa::Buffer::new(), itoa::Buffer::new()];
        let mut part = String::with_capacity(end - start + 8 * regions.len());
        while let Some(row) = rows.next() {
            if row::is_comment(row.text) {
                part.extend([row.text, "\n"]);
            } else if !row.is_blank() {
                let (&region, &material) = labels.next().unwrap_or((&0, &0));
                if self.inside_only && region == 0 {
                    continue;
                }
                let [first, second] = &mut digits;
                self.add_row(&mut part, row.cells, [first.format(region), second.format(material)]);
            }
        }
        part
    }

    fn add_row(&self, text: &mut String, cells: &StringRecord, labels: [&str; 2]) {
        let cells = self.columns.iter().map(|&column| cells.get(column).unwrap_or_default());
        row::append(text, cells.chain(labels), self.delimiter);
    }
}

/// Writes rows of text, with commas between their cells.
pub fn write_cells(out: &mut dyn Write, rows: &[Vec<String>]) -> io::Result<()> {
    let mut text = String::new();
    for cells in rows {
        row::append(&mut text, cells.iter().map(String::as_str), b',');
    }
    out.write_all(text.as_bytes())
}

/// Starts a table for points that come from no table.
pub fn write_header(out: &mut dyn Write, delimiter: Delimiter) -> io::Result<()> {
    write_delimited(out, format!("x y z {}\n", LABEL_COLUMNS.join(" ")).into_bytes(), delimiter)
}

/// Writes rows of the table that [`write_header`] started.
pub fn write_points(
    out: &mut dyn Write,
    delimiter: Delimiter,
    points: &[Point],
    regions: &[Label],
    materials: &[Label],
) -> io::Result<()> {
    let mut text = Vec::new();
    write_rows(&mut text, points.len(), |k, row| {
        row.point(&points[k]).int(regions[k]).int(materials[k])
    })?;
    write_delimited(out, text, delimiter)
}

/// Writes text with the delimiter in place of each blank.
fn write_delimited(out: &mut dyn Write, mut text: Vec<u8>, delimiter: Delimiter) -> io::Result<()> {
    let delimiter = if delimiter == Delimiter::Tab { b'\t' } else { b',' };
    for byte in &mut text {
        *byte = if *byte == b' ' { delimiter } else { *byte };
    }
    out.write_all(&text)
}
