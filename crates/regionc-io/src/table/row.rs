//! Splits the text of a table into rows of cells, and joins cells into lines.

use csv::StringRecord;

/// What a spreadsheet puts in a cell that it cannot work out. None of these starts a comment.
const ERROR_VALUES: [&str; 9] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"];

/// One line, or more where a quoted cell has line ends.
pub(super) struct Row<'a> {
    pub cells: &'a StringRecord,
    /// The row as it was written, without the last line end.
    pub text: &'a str,
    /// Its byte offset in the file's text.
    pub start: usize,
}

impl Row<'_> {
    pub(super) fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.trim().is_empty())
    }

    /// Whether a stray quote has drawn later lines into this row.
    pub(super) fn has_open_quote(&self) -> bool {
        self.text.contains('\n') && self.text.matches('"').count() % 2 == 1
    }
}

/// The rows of a text from some offset on.
pub(super) struct Rows<'a> {
    text: &'a str,
    start: usize,
    delimiter: u8,
    reader: csv::Reader<&'a [u8]>,
    cells: StringRecord,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, start: usize, delimiter: u8) -> Self {
        let reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(&text.as_bytes()[start..]);
        Self { text, start, delimiter, reader, cells: StringRecord::new() }
    }

    pub(super) fn next(&mut self) -> Option<Row<'_>> {
        let after_last = self.start + self.reader.position().byte() as usize;
        self.reader.read_record(&mut self.cells).ok().filter(|&has_record| has_record)?;
        let end = self.start + self.reader.position().byte() as usize;
        let text = self.text[after_last..end].trim_start_matches('\n');
        let start = end - text.len();
        let text = text.trim_end_matches('\n');
        if self.delimiter == b' ' {
            self.cells = if text.contains('"') {
                self.cells.iter().filter(|cell| !cell.is_empty()).collect()
            } else {
                text.split_whitespace().collect()
            };
        }
        Some(Row { cells: &self.cells, text, start })
    }
}

pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\u{a0}']);
    line.starts_with('#') && !ERROR_VALUES.iter().any(|value| line.starts_with(value))
}

/// Adds a line that reads back as `cells`.
pub(super) fn append<'a>(text: &mut String, cells: impl Iterator<Item = &'a str>, delimiter: u8) {
    for (column, cell) in cells.enumerate() {
        let is_special = |byte| byte == delimiter || byte == b'"' || byte == b'\n';
        if cell.bytes().any(is_special) || (column == 0 && is_comment(cell)) {
            text.extend(["\"", &cell.replace('"', "\"\""), "\""]);
        } else {
            text.push_str(cell);
        }
        text.push(delimiter.into());
    }
    text.pop();
    text.push('\n');
}
