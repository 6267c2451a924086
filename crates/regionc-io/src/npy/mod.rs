//! Reads points from NumPy's `.npy` files as a stream, and writes labels and masks to them.

mod header;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use regionc_diagnostic::Result;
use regionc_math::Point;
use regionc_model::Label;

use self::header::Header;
pub(crate) use self::header::write_header;
use crate::error::{Malformed, Parsed, unreadable};

/// An array with a row of two or three coordinates for each point.
pub struct PointStream<R = File> {
    path: PathBuf,
    source: R,
    layout: Layout,
    next: usize,
    buffer: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
struct Layout {
    start: u64,
    rows: usize,
    columns: usize,
    by_column: bool,
    is_float: bool,
    /// The size of one number in bytes.
    size: usize,
    big_endian: bool,
}

impl PointStream {
    /// Opens a file and reads its header.
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(path, File::open(path).map_err(|cause| unreadable(path, cause))?)
    }
}

impl<R: Read + Seek> PointStream<R> {
    /// Reads the header from `source`. Messages call it `path`.
    pub fn new(path: &Path, mut source: R) -> Result<Self> {
        let layout = Layout::read(&mut source).map_err(|fault| fault.in_file(path))?;
        Ok(Self { path: path.into(), source, layout, next: 0, buffer: Vec::new() })
    }

    /// How many points the file has.
    pub fn rows(&self) -> usize {
        self.layout.rows
    }

    /// Whether the points have a z. If not, it is 0.
    pub fn has_z(&self) -> bool {
        self.layout.columns == 3
    }

    /// Replaces `points` with the next `most` points or fewer. At the end of the file, it is left
    /// empty.
    pub fn read(&mut self, points: &mut Vec<Point>, most: usize) -> Result<()> {
        points.resize(most.min(self.layout.rows - self.next), Point::origin());
        if self.layout.is_as_in_memory() {
            let offset = self.layout.start + (self.next * size_of::<Point>()) as u64;
            read_at(&mut self.source, offset, bytemuck::cast_slice_mut(points))
                .map_err(|cause| unreadable(&self.path, cause))?;
        } else {
            self.read_and_convert(points)?;
        }
        let values: &[f64] = bytemuck::cast_slice(points);
        // Without an early exit, the first search is vectorised.
        if !values.iter().fold(true, |all, value| all & value.is_finite()) {
            let row = self.next + values.iter().take_while(|value| value.is_finite()).count() / 3;
            let cause = format!("row {row} has a coordinate that is not a finite number");
            return Err(Malformed::new(cause).in_file(&self.path));
        }
        self.next += points.len();
        Ok(())
    }

    fn read_and_convert(&mut self, points: &mut [Point]) -> Result<()> {
        let Layout { start, rows, columns, by_column, size, .. } = self.layout;
        let count = points.len();
        self.buffer.resize(count * columns * size, 0);
        let runs = if by_column { columns } else { 1 };
        for (run, bytes) in
            self.buffer.chunks_mut((count * columns * size / runs).max(1)).enumerate()
        {
            let first = if by_column { run * rows + self.next } else { self.next * columns };
            read_at(&mut self.source, start + (first * size) as u64, bytes)
                .map_err(|cause| unreadable(&self.path, cause))?;
        }
        match (self.layout.is_float, size) {
            (true, 8) => self.convert(points, f64::from_le_bytes),
            (true, _) => self.convert(points, |bytes| f32::from_le_bytes(bytes).into()),
            (false, 8) => self.convert(points, |bytes| i64::from_le_bytes(bytes) as f64),
            (false, _) => self.convert(points, |bytes| i32::from_le_bytes(bytes).into()),
        }

        Ok(())
    }

    fn convert<const N: usize>(&mut self, points: &mut [Point], value: impl Fn([u8; N]) -> f64) {
        let (words, _) = self.buffer.as_chunks_mut::<N>();
        if self.layout.big_endian {
            for word in words.iter_mut() {
                word.reverse();
            }
        }
        let (row_step, axis_step) =
            if self.layout.by_column { (1, points.len()) } else { (self.layout.columns, 1) };
        for (row, point) in points.iter_mut().enumerate() {
            let coordinate = |axis: usize| value(words[row * row_step + axis * axis_step]);
            *point = Point::new(
                coordinate(0),
                coordinate(1),
                if self.layout.columns == 3 { coordinate(2) } else { 0.0 },
            );
        }
    }
}

fn read_at(source: &mut (impl Read + Seek), offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    source.seek(SeekFrom::Start(offset))?;
    source.read_exact(bytes)
}

impl Layout {
    /// Whether the file's bytes are those of a slice of [`Point`]s, and need no conversion.
    fn is_as_in_memory(&self) -> bool {
        let is_native = self.big_endian == cfg!(target_endian = "big");
        is_native && self.is_float && self.size == 8 && self.columns == 3 && !self.by_column
    }

    fn read(source: &mut (impl Read + Seek)) -> Parsed<Self> {
        let Header { descr, fortran_order, shape } = Header::read(source)?;
        let &[rows, columns @ (2 | 3)] = shape.as_slice() else {
            return Err(format!(
                "the array has the shape {shape:?}, not a row of x, y, z for each point"
            )
            .into());
        };
        let &[order @ (b'<' | b'>'), letter @ (b'f' | b'i'), size @ (b'4' | b'8')] =
            descr.as_bytes()
        else {
            return Err(
                format!("the array holds '{}'; save it as float64", descr.escape_debug()).into()
            );
        };
        let size = size - b'0';
        let invalid = |cause: io::Error| Malformed::new(cause.to_string());
        let start = source.stream_position().map_err(invalid)?;
        let length = source.seek(SeekFrom::End(0)).map_err(invalid)?;
        if rows.saturating_mul(columns * u64::from(size)) > length - start {
            return Err(
                format!("the file claims {rows} points, but has only {length} bytes").into()
            );
        }
        Ok(Self {
            start,
            rows: rows as usize,
            columns: columns as usize,
            by_column: fortran_order,
            is_float: letter == b'f',
            size: size.into(),
            big_endian: order == b'>',
        })
    }
}

/// Starts an array of `rows` records with the fields `region` and `material`.
pub fn write_labels_header(out: &mut dyn Write, rows: usize) -> io::Result<()> {
    write_header(out, "[('region', '<i4'), ('material', '<i4')]", &format!("({rows},)"))
}

/// Writes records of the array that [`write_labels_header`] started.
pub fn write_labels(out: &mut dyn Write, regions: &[Label], materials: &[Label]) -> io::Result<()> {
    debug_assert_eq!(regions.len(), materials.len());
    regions.chunks(1 << 14).zip(materials.chunks(1 << 14)).try_for_each(|(regions, materials)| {
        let records: Vec<_> = regions
            .iter()
            .zip(materials)
            .map(|(region, material)| [region.to_le(), material.to_le()])
            .collect();
        out.write_all(bytemuck::cast_slice(&records))
    })
}
