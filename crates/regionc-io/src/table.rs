//! Tables of points, as spreadsheets and scripts save them.

use std::io::{self, Write};

use csv::StringRecord;
use regionc_csg::{Label, Point};
use regionc_diagnostic::{parse_real, plain_text};

use crate::error::{Malformed, Parsed};

/// The header, or the first row of numbers, must come within this many lines.
const MAX_PREAMBLE: usize = 100;
const LABEL_COLUMNS: [&str; 2] = ["region", "material"];

/// A table with a point in each row.
#[derive(Clone, Debug)]
pub struct Table {
    /// The point of each row. Without a z column, z is 0.
    pub points: Vec<Point>,
    text: String,
    layout: Layout,
}

#[derive(Clone, Debug)]
struct Layout {
    delimiter: u8,
    header: Option<StringRecord>,
    /// The columns of x, y and perhaps z.
    axes: Vec<usize>,
    width: usize,
    /// The byte offset of the header or first row, that of the rows, and the lines before the rows.
    table_start: usize,
    rows_start: usize,
    lines_before: usize,
}

impl Table {
    /// Finds the delimiter and the coordinate columns, and reads the points.
    pub fn parse(bytes: Vec<u8>) -> Parsed<Self> {
        let text = plain_text(bytes)?;
        let mut table = Self { layout: Layout::detect(&text)?, points: Vec::new(), text };
        let mut points = Vec::new();
        table.each_row(|row| table.layout.point(row).map(|point| points.push(point)))?;
        if points.is_empty() {
            return Err("the table has no rows".into());
        }
        table.points = points;
        Ok(table)
    }

    /// Whether there is a z column.
    pub fn has_z(&self) -> bool {
        self.layout.axes.len() == 3
    }

    fn each_row(&self, mut visit: impl FnMut(&StringRecord) -> Result<(), String>) -> Parsed<()> {
        let text = &self.text[self.layout.rows_start..];
        let mut reader = reader(text, self.layout.delimiter);
        let mut row = StringRecord::new();
        while reader.read_record(&mut row).map_err(|error| error.to_string())? {
            if self.layout.delimiter == b' ' {
                row = without_gaps(&row);
            }
            if !is_blank(&row) {
                visit(&row).map_err(|cause| {
                    let before = text[..reader.position().byte() as usize].trim_end_matches('\n');
                    Malformed::at(
                        self.layout.lines_before + before.matches('\n').count() + 1,
                        cause,
                    )
                })?;
            }
        }
        Ok(())
    }

    /// Writes the table with its title and columns, and with the labels as its last two columns.
    pub fn write(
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
        let mut writer = csv::WriterBuilder::new().delimiter(*delimiter).from_writer(out);
        let mut put = |row: &StringRecord, labels: [&str; 2]| {
            writer.write_record(
                kept.iter().map(|&column| row.get(column).unwrap_or_default()).chain(labels),
            )
        };
        header.iter().try_for_each(|header| put(header, LABEL_COLUMNS))?;
        let mut labels = regions.iter().zip(materials);
        let mut outcome = Ok(());
        let visited = self.each_row(|row| {
            let (region, material) = labels.next().unwrap_or((&0, &0));
            outcome = put(
                row,
                [itoa::Buffer::new().format(*region), itoa::Buffer::new().format(*material)],
            );
            if outcome.is_ok() { Ok(()) } else { Err(String::new()) }
        });
        outcome?;
        debug_assert!(visited.is_ok(), "the rows were read once already");
        writer.flush()
    }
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

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

fn without_gaps(row: &StringRecord) -> StringRecord {
    row.iter().flat_map(str::split_whitespace).collect()
}

fn is_blank(row: &StringRecord) -> bool {
    row.iter().all(|cell| cell.trim().is_empty()) || row[0].trim_start().starts_with('#')
}

/// The axis that a column's title names: `x`, `X (m)`, `x_coord`, `Points:0`, `easting`.
fn axis_named(title: &str, loosely: bool) -> Option<usize> {
    let title = title.trim_matches(|c: char| c == '#' || c.is_whitespace()).to_lowercase();
    let stem = if loosely { title.split([' ', '(', '[', '_', '-', '/']).next()? } else { &title };
    let names: [&[&str]; 3] = [
        &["x", "xic", "easting", "points:0"],
        &["y", "yic", "northing", "points:1"],
        &["z", "zic", "elevation", "points:2"],
    ];
    names.iter().position(|names| names[..if loosely { names.len() } else { 1 }].contains(&stem))
}

impl Layout {
    fn detect(text: &str) -> Parsed<Self> {
        let mut start = 0;
        let mut unnamed_header = None;
        for (index, line) in text.split_inclusive('\n').enumerate().take(MAX_PREAMBLE) {
            for delimiter in [b'\t', b';', b',', b' '] {
                let row = reader(line.trim_start_matches(['#', ' ']), delimiter)
                    .records()
                    .next()
                    .and_then(Result::ok)
                    .unwrap_or_default();
                let row = if delimiter == b' ' { without_gaps(&row) } else { row };
                let (table_start, rows_start, lines_before, width) =
                    (start, start, index, row.len());
                let mut layout = Self {
                    delimiter,
                    header: None,
                    axes: Vec::new(),
                    width,
                    table_start,
                    rows_start,
                    lines_before,
                };
                let short_words = delimiter != b' '
                    || row.get(0).and_then(|first| axis_named(first, true)).is_some()
                    || row.len() <= 8;
                if let Some(axes) = named_axes(&row)
                    .map_err(|cause| Malformed::at(index + 1, cause))?
                    .filter(|_| short_words)
                {
                    return Ok(Self {
                        header: Some(row),
                        axes,
                        rows_start: start + line.len(),
                        lines_before: index + 1,
                        ..layout
                    });
                }
                layout.axes = (0..width.min(3)).collect();
                if width >= 2 && !line.starts_with('#') && layout.point(&row).is_ok() {
                    return layout
                        .accept_without_header(line, unnamed_header)
                        .map_err(|cause| Malformed::at(index + 1, cause));
                }
            }
            unnamed_header = if line.trim().is_empty() || line.starts_with('#') {
                unnamed_header
            } else {
                Some(line.trim())
            };
            start += line.len();
        }
        Err("found neither a header with `x` and `y` columns nor rows of numbers".into())
    }

    /// Without names, only a table of just the coordinates leaves no doubt.
    fn accept_without_header(self, line: &str, previous: Option<&str>) -> Result<Self, String> {
        let cells = |line: &str| {
            line.split(self.delimiter as char).filter(|cell| !cell.trim().is_empty()).count()
        };
        match previous {
            Some(titles)
                if cells(titles) == self.width
                    || titles.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) =>
            {
                Err(format!(
                    "the line above, `{titles}`, is neither a point nor a header that names `x`, `y` and `z`"
                ))
            }
            _ if cells(line) > 3 => Err(format!(
                "there are {} columns and no header; add one that names `x`, `y` and `z`",
                self.width
            )),
            _ => Ok(self),
        }
    }

    fn point(&self, row: &StringRecord) -> Result<Point, String> {
        if row.iter().skip(self.width).any(|cell| !cell.trim().is_empty()) {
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
            let decimal_comma =
                || (self.delimiter != b',').then(|| parse_real(&cell.replacen(',', ".", 1)))?;
            point[axis] = parse_real(cell).or_else(decimal_comma).ok_or_else(|| match cell {
                "" => format!("{} is missing", ["x", "y", "z"][axis]),
                _ => format!("{} is `{cell}`, which is not a plain number", ["x", "y", "z"][axis]),
            })?;
        }
        Ok(point)
    }
}

/// The columns of x, y and perhaps z, if `row` is a header that names them.
fn named_axes(row: &StringRecord) -> Result<Option<Vec<usize>>, String> {
    let columns = [0, 1, 2].map(|axis| {
        let named = |loosely| {
            (0..row.len())
                .filter(|&column| axis_named(&row[column], loosely) == Some(axis))
                .collect::<Vec<_>>()
        };
        Some(named(false)).filter(|exact| !exact.is_empty()).unwrap_or_else(|| named(true))
    });
    if columns[0].is_empty() || columns[1].is_empty() {
        return Ok(None);
    }
    match columns.iter().find(|columns| columns.len() > 1) {
        Some(twice) => Err(format!(
            "both `{}` and `{}` could be the coordinate; rename one",
            &row[twice[0]], &row[twice[1]]
        )),
        None => Ok(Some(columns.concat())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(text: &str) -> Parsed<Vec<[f64; 3]>> {
        Table::parse(text.into())
            .map(|table| table.points.iter().map(|&point| point.into()).collect())
    }

    #[test]
    fn the_same_points_however_they_were_saved() {
        let saved = [
            "x,y,z\n1.5,-2,3\n4,5,6",
            "\u{feff}Z,id,X,Y\r\n3,a,1.5,−2\r\n6,\"b,c\",4,5\r\n",
            "Survey of 2020, north\n\nx;y;z\n1,5;-2;3\n;;\n4;5;6\n",
            "1.5\t-2\t3\r4\t5\t6\r",
            "# x y z\n  1.5   -2 3\n\n4 5 6\n",
            "1,5;-2;3\n4;5;6\n",
            "X (m), Y (m), Z (m),\n1.5, -2,\u{a0}3,\n4,5,6,\n",
        ];
        for text in saved {
            assert_eq!(points(text), Ok(vec![[1.5, -2.0, 3.0], [4.0, 5.0, 6.0]]), "{text:?}");
        }
    }

    #[test]
    fn what_is_ambiguous_or_wrong_is_named_with_its_line() {
        let cases = [
            ("x,y,z\n1,2,3\n\n1,5,2,3\n", 4, "4 columns"),
            ("x,y,z\n1,two,3\n", 2, "`two`"),
            ("7,1,2,3\n", 1, "no header"),
            ("a,b,c\n1,2,3\n", 2, "`a,b,c`"),
            ("1,2,oops\n1,2,3\n", 2, "neither a point"),
            ("x;y;z\n1.234,5;2;3\n", 2, "`1.234,5`"),
        ];
        for (text, line, cause) in cases {
            let message = points(text).unwrap_err().in_file("t".as_ref()).message;
            assert!(
                message.starts_with(&format!("t:{line}:")) && message.contains(cause),
                "{message}"
            );
        }
    }

    #[test]
    fn columns_are_kept_and_old_labels_replaced() {
        let mut out = Vec::new();
        Table::parse("Wells\nname;x;y;region\n\"a;b\";1,5;2;9\n".into())
            .unwrap()
            .write(&mut out, &[3], &[0])
            .unwrap();
        assert_eq!(
            String::from_utf8(out).unwrap(),
            "Wells\nname;x;y;region;material\n\"a;b\";1,5;2;3;0\n"
        );
    }
}
