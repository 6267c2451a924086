//! Writes LaGriT's adjacency lists: the cells beside each cell, or round each node.

use std::io::{self, Write};

use crate::rows::write_rows;

/// LaGriT writes this number for the missing cell across a boundary side.
const OUTSIDE: i64 = -99;

/// Writes a row for each list: its number, its length, and its cells.
pub fn write(out: &mut dyn Write, lists: &[Vec<Option<usize>>]) -> io::Result<()> {
    write_rows(out, lists.len(), |index, row| {
        let numbers = lists[index].iter().map(|cell| cell.map_or(OUTSIDE, |cell| cell as i64 + 1));
        numbers.fold(row.int(index + 1).int(lists[index].len()), |row, number| row.int(number))
    })
}
