//! Inspects a table's columns: those that hold no coordinates, and those that could be misread.

use regionc_mesh::{Field, Values};

use super::layout::{AXES, Layout};
use super::row::{self, Rows};
use super::title::{Confidence, axis_named};
use super::{LABEL_COLUMNS, Table};

impl Table {
    /// Returns a warning for each thing that may have been misread, or that writing the table will
    /// lose.
    pub fn warnings(&self) -> Vec<String> {
        let Layout { header, axes, delimiter, rows_start, .. } = &self.layout;
        let mut warnings = Vec::new();
        let titles: Vec<_> = header.iter().flatten().map(str::trim).collect();
        for (axis, title) in AXES.iter().zip(axes.iter().filter_map(|&column| titles.get(column))) {
            if axis_named(title).is_some_and(|(_, confidence)| confidence == Confidence::Guess) {
                warnings.push(format!("the column `{title}` is taken for {axis}; if another is meant, call that `{axis}`"));
            }
        }
        let mut may_be_thousands = self.has_decimal_commas && *delimiter != b';';
        let mut labels: Vec<_> =
            (0..titles.len()).filter(|&column| LABEL_COLUMNS.contains(&titles[column])).collect();
        let mut rows = Rows::new(&self.text, *rows_start, *delimiter);
        while (may_be_thousands || !labels.is_empty())
            && let Some(row) = rows.next()
        {
            if row::is_comment(row.text) {
                continue;
            }
            let cell = |column: usize| row.cells.get(column).unwrap_or_default().trim();
            let mut fractions = axes.iter().filter_map(|&column| cell(column).split_once(','));
            may_be_thousands &= fractions.all(|(whole, rest)| {
                rest.len() == 3 && !whole.trim_start_matches('-').starts_with('0')
            });
            for column in
                labels.extract_if(.., |column| cell(*column).contains(char::is_alphabetic))
            {
                warnings.push(format!(
                    "the column `{}` holds text, which the labels replace; rename it to keep it",
                    titles[column]
                ));
            }
        }
        if may_be_thousands {
            warnings.push(
                "commas are taken for decimal marks, although they could group thousands".into(),
            );
        }
        warnings
    }

    /// Returns the columns other than coordinates and labels. Numeric columns come as fields, with
    /// NaN for an empty cell; of the others, only the titles are returned.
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
        let mut fields = Vec::new();
        let mut texts = Vec::new();
        for (column, numbers) in columns {
            let title = header[column].trim();
            match numbers {
                Some(numbers) => fields.push(Field::scalar(title, Values::Real(numbers))),
                None => texts.push(title.into()),
            }
        }
        (fields, texts)
    }
}
