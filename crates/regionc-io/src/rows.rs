//! Writes lines of numbers as text, formatted in parallel. Real numbers keep every digit, and a
//! blank always separates two columns.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;
use regionc_math::Point;
use regionc_mesh::{Field, NodeIndex, Values};

const ROWS_PER_TASK: usize = 4096;
const TASKS_PER_WRITE: usize = 16;

/// Text being built, with a blank after each item.
#[derive(Default)]
pub(crate) struct Row(Vec<u8>);

impl Row {
    pub(crate) fn word(&mut self, word: &str) -> &mut Self {
        self.0.extend_from_slice(word.as_bytes());
        self.0.push(b' ');
        self
    }

    pub(crate) fn int(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(value))
    }

    pub(crate) fn real(&mut self, value: f64) -> &mut Self {
        self.word(zmij::Buffer::new().format(value))
    }

    pub(crate) fn point(&mut self, point: &Point) -> &mut Self {
        self.real(point.x).real(point.y).real(point.z)
    }

    /// Appends node indices as numbers counted from 1.
    pub(crate) fn nodes(&mut self, nodes: impl IntoIterator<Item = NodeIndex>) -> &mut Self {
        nodes.into_iter().fold(self, |row, node| row.int(node + 1))
    }

    /// Appends all components of the field's tuple at `index`.
    pub(crate) fn tuple(&mut self, field: &Field, index: usize) -> &mut Self {
        (index * field.components..(index + 1) * field.components).fold(
            self,
            |row, at| match &field.values {
                Values::Int(values) => row.int(values[at]),
                Values::Long(values) => row.int(values[at]),
                Values::Real(values) => row.real(values[at]),
            },
        )
    }

    #[inline]
    fn end_line(&mut self) {
        self.0.pop_if(|last| *last == b' ');
        self.0.push(b'\n');
    }
}

/// Writes `count` lines in order. `fill` appends the items of the line with the given index.
pub(crate) fn write_rows(
    out: &mut dyn Write,
    count: usize,
    fill: impl Fn(usize, &mut Row) -> &mut Row + Sync,
) -> io::Result<()> {
    write_chunks(out, count, &|indices| {
        let mut text = Row::default();
        for index in indices {
            fill(index, &mut text).end_line();
        }
        text.0
    })
}

/// Formats chunks of rows in parallel, and writes them in order. It is not generic, so that all
/// callers of [`write_rows`] share one copy of the thread pool's code.
fn write_chunks(
    out: &mut dyn Write,
    count: usize,
    format_rows: &(dyn Fn(Range<usize>) -> Vec<u8> + Sync),
) -> io::Result<()> {
    let task = |start: usize| format_rows(start..count.min(start + ROWS_PER_TASK));
    let starts: Vec<_> = (0..count).step_by(ROWS_PER_TASK).collect();
    // Each batch is written while the next is formatted.
    let mut ready = Vec::<Vec<u8>>::new();
    for starts in starts.chunks(TASKS_PER_WRITE) {
        let mut next = Vec::new();
        rayon::in_place_scope(|scope| {
            match starts {
                &[only] => next.push(task(only)),
                _ => scope.spawn(|_| next = starts.par_iter().copied().map(task).collect()),
            }
            ready.iter().try_for_each(|text| out.write_all(text))
        })?;
        ready = next;
    }
    ready.iter().try_for_each(|text| out.write_all(text))
}

/// Writes indices as numbers from 1, ten to a line, as LaGriT and FEHM list nodes.
pub(crate) fn write_list(out: &mut dyn Write, indices: &[u32]) -> io::Result<()> {
    write_rows(out, indices.len().div_ceil(10), |line, row| {
        indices[line * 10..]
            .iter()
            .take(10)
            .fold(row, |row, index| row.word(&format!("{:10}", index + 1)))
    })
}

/// Returns `name` with `_` for each character that would end a field or a line.
pub(crate) fn one_word(name: &str) -> String {
    name.replace(|c: char| c.is_whitespace() || c.is_control() || c == ',' || c == '"', "_")
}
