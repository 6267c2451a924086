//! Reads a face set from an AVS file that has only cell data, in two columns: cell and side.

use regionc_diagnostic::plain_text;
use regionc_mesh::{Cells, Side};

use crate::error::Parsed;
use crate::scan::Scanner;

/// Reads the number of a cell and of one of its sides from each row, which may be numbered.
pub fn parse_sides(bytes: Vec<u8>, cells: &Cells) -> Parsed<Vec<Side>> {
    let text = plain_text(bytes)?;
    let mut file = Scanner::new(text.as_bytes());
    let mut header = file.line("the header")?;
    for wanted in [0, 0, 0, 2] {
        header.int_as("the header `0 0 0 2 0`", |count| (count == wanted).then_some(()))?;
    }
    for what in ["the sizes of the columns", "a column's name", "a column's name"] {
        file.line(what)?;
    }
    let mut sides = Vec::new();
    while let Ok(mut line) = file.line("a side") {
        let mut ahead = line.clone();
        if (0..3).all(|_| ahead.word("").is_ok()) {
            line.int("the number of the row")?;
        }
        let index = |number: i64| usize::try_from(number).ok()?.checked_sub(1);
        let cell = line
            .int_as("the number of a cell", |number| index(number).filter(|&k| k < cells.len()))?;
        let side = |number| cells.kinds()[cell].sides_from_base().nth(index(number)?);
        sides.push(Side::new(cell, line.int_as("the number of one of its sides", side)?));
        line.end()?;
    }
    Ok(sides)
}
