//! NumPy's `.npy`: points are read as a stream, and labels and masks are written.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use npyz::{DType, NpyHeader, Order};
use regionc_csg::{Label, Point};
use regionc_diagnostic::Result;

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
    /// NumPy's letter for the kind of number, and its size.
    number: (u8, usize),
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

    /// Replaces `points` by the next ones, at most `most`. It is left empty at the end.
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
        let Layout { start, rows, columns, by_column, number: (_, size), .. } = self.layout;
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
        match self.layout.number {
            (b'f', 8) => self.convert(points, f64::from_le_bytes),
            (b'f', _) => self.convert(points, |bytes| f32::from_le_bytes(bytes).into()),
            (_, 8) => self.convert(points, |bytes| i64::from_le_bytes(bytes) as f64),
            _ => self.convert(points, |bytes| i32::from_le_bytes(bytes).into()),
        }

        Ok(())
    }

    fn convert<const N: usize>(&mut self, points: &mut [Point], value: impl Fn([u8; N]) -> f64) {
        let words = self.buffer.as_chunks_mut::<N>().0;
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
    /// No header of a plain array comes near this length.
    const MAX_HEADER: u64 = 1024;

    fn is_as_in_memory(&self) -> bool {
        let is_native = self.big_endian == cfg!(target_endian = "big");
        is_native && self.number == (b'f', 8) && self.columns == 3 && !self.by_column
    }

    fn read(source: &mut (impl Read + Seek)) -> Parsed<Self> {
        let invalid =
            |cause: io::Error| Malformed::new(format!("this is not a valid `.npy` file: {cause}"));
        let mut head = Vec::new();
        source.by_ref().take(Self::MAX_HEADER).read_to_end(&mut head).map_err(invalid)?;
        if !head.starts_with(b"\x93NUMPY") {
            return Err("it is not a `.npy` file; write one with `numpy.save`".into());
        }
        // The header's parser backtracks on brackets, and trusts the header's length.
        let text = head.split(|&byte| byte == b'}').next().unwrap_or_default();
        let is_long =
            head.get(6).is_some_and(|&major| major > 1) && head.get(10..12) != Some(&[0, 0]);
        if is_long
            || head.iter().skip(10).take(text.len()).filter(|byte| b"([{".contains(byte)).count()
                > 4
        {
            return Err(
                "the array must hold plain numbers, with a row of x, y, z for each point".into()
            );
        }
        // It also multiplies the sizes unchecked.
        let dictionary = head.get(10..).unwrap_or_default().split(|&byte| byte == b'\n').next();
        let sizes = dictionary.unwrap_or_default().split(|byte| !byte.is_ascii_digit());
        let size = |digits: &[u8]| digits.iter().fold(0.0, |n, d| 10.0 * n + f64::from(d - b'0'));
        if sizes.map(|digits| size(digits).max(1.0)).product::<f64>() > 1e18 {
            return Err("the header claims more numbers than a file can hold".into());
        }
        if head.len() as u64 == Self::MAX_HEADER && !head[10..].contains(&b'\n') {
            return Err(format!(
                "its header is longer than the limit of {} bytes",
                Self::MAX_HEADER
            )
            .into());
        }
        let mut rest = &head[..];
        let header = NpyHeader::from_reader(&mut rest).map_err(invalid)?;
        let &[rows, columns @ (2 | 3)] = header.shape() else {
            return Err(format!(
                "the array has the shape {:?}, not a row of x, y, z for each point",
                header.shape()
            )
            .into());
        };
        let code =
            if let DType::Plain(code) = header.dtype() { code.to_string() } else { String::new() };
        let &[order, letter @ (b'f' | b'i'), size @ (b'4' | b'8')] = code.as_bytes() else {
            return Err(
                format!("the array holds {}; save it as float64", header.dtype().descr()).into()
            );
        };
        let start = (head.len() - rest.len()) as u64;
        let size = size - b'0';
        let length = source.seek(SeekFrom::End(0)).map_err(invalid)?;
        if rows.saturating_mul(columns * u64::from(size)) > length - start {
            return Err(
                format!("the file claims {rows} points, but has only {length} bytes").into()
            );
        }
        let rows = rows as usize;
        let columns = columns as usize;
        let by_column = header.order() == Order::Fortran;
        Ok(Self {
            start,
            rows,
            columns,
            by_column,
            number: (letter, size.into()),
            big_endian: order == b'>',
        })
    }
}

/// Writes the header of an array in C order. `descr` and `shape` are Python literals.
pub(crate) fn write_header(out: &mut dyn Write, descr: &str, shape: &str) -> io::Result<()> {
    let text = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}");
    let length = (text.len() + 11).next_multiple_of(64) - 10;
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{text:0$}", length - 1)
}

/// Starts an array of `rows` records with the fields `region` and `material`.
pub fn write_labels_header(out: &mut dyn Write, rows: usize) -> io::Result<()> {
    write_header(out, "[('region', '<i4'), ('material', '<i4')]", &format!("({rows},)"))
}

/// Writes further records.
pub fn write_labels(out: &mut dyn Write, regions: &[Label], materials: &[Label]) -> io::Result<()> {
    regions.chunks(1 << 14).zip(materials.chunks(1 << 14)).try_for_each(|(regions, materials)| {
        let records: Vec<_> =
            regions.iter().zip(materials).map(|(r, m)| [r.to_le(), m.to_le()]).collect();
        out.write_all(bytemuck::cast_slice(&records))
    })
}
