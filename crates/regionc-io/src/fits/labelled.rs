//! Copies a FITS file, adding a column `region` to its table of events, and perhaps dropping rows.

use std::io::{Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use regionc_diagnostic::Result;
use regionc_model::Label;

use super::column::MAX_COLUMNS;
use super::events::Events;
use super::header::{BLOCK, Header, keyword_of};
use super::stream::{self, BATCH_BYTES, Source, read_error};
use crate::error::{Malformed, Parsed};
use crate::{Output, extension};

const COLUMN: &str = "region";
const LABEL_BYTES: usize = size_of::<Label>();

/// Which rows a copy has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeptRows {
    /// It has every row.
    All,
    /// It has only the rows whose label is not 0. This is their number.
    Inside(u64),
}

impl Events {
    /// Writes the whole file to `path`, with the labels that `label` gives to each batch of rows.
    /// Other extensions, other columns and the heap keep their bytes.
    pub fn write_labelled(
        mut self,
        path: &Path,
        kept_rows: KeptRows,
        mut label: impl FnMut(&[u8]) -> Vec<Label> + Send,
    ) -> Result<()> {
        let input = self.path.clone();
        let width = self.binning().row_width();
        let fault = |fault: Malformed| fault.in_file(&input);
        let rows = if let KeptRows::Inside(rows) = kept_rows { rows } else { self.rows };
        let (header, label_offset) = self.labelled_header(rows).map_err(fault)?;
        let old_length = self.header.data_length().map_err(fault)?;
        let new_length = header.data_length().map_err(fault)?;
        let mut sink = Sink::create(path)?;
        sink.copy(&mut stream::open(&input)?, &input, self.start)?;
        sink.put(&header.bytes())?;
        let mut written = 0;
        let mut bytes = Vec::new();
        self.each_batch(|batch| {
            bytes.clear();
            for (row, label) in batch.chunks(width).zip(label(batch)) {
                if label > 0 || kept_rows == KeptRows::All {
                    bytes.extend_from_slice(&row[..label_offset]);
                    bytes.extend_from_slice(&label.to_be_bytes());
                    bytes.extend_from_slice(
                        row.get(label_offset + LABEL_BYTES..).unwrap_or_default(),
                    );
                    written += 1;
                }
            }
            sink.put(&bytes)
        })?;
        let heap = old_length - self.rows * width as u64;
        if written != rows {
            return Err(fault("it changed while it was read".into()));
        }
        if sink.copy(&mut self.source, &input, heap)? < heap {
            return Err(fault(read_error(std::io::ErrorKind::UnexpectedEof.into())));
        }
        let padding = |length: u64| length.next_multiple_of(BLOCK as u64) - length;
        sink.put(&vec![0; padding(new_length) as usize])?;
        let skipped = (&mut self.source).take(padding(old_length)).read_to_end(&mut bytes);
        skipped.map_err(|cause| fault(read_error(cause)))?;
        sink.copy(&mut self.source, &input, u64::MAX)?;
        sink.finish()
    }

    /// Returns the header of a labelled table of `rows` rows, and the byte offset of the label in a
    /// row.
    fn labelled_header(&self, rows: u64) -> Parsed<(Header, usize)> {
        let mut header = self.header.clone();
        let old_width = self.binning().row_width();
        let earlier = self.columns.iter().find(|column| column.name.eq_ignore_ascii_case(COLUMN));
        let (label_offset, width) = match earlier.map(|column| column.format(&header)) {
            Some(Ok(format)) if format.bits == 32 && format.is_unscaled() => {
                (format.offset, old_width)
            }
            Some(_) => return Err("it has a column `region` of another type; rename that".into()),
            None if self.columns.len() as u64 == MAX_COLUMNS => {
                return Err("the table has no room for another column".into());
            }
            None => {
                let number = self.columns.len() + 1;
                header.set("TFIELDS", number);
                header.set_text(&format!("TTYPE{number}"), COLUMN);
                header.set_text(&format!("TFORM{number}"), "J");
                (old_width, old_width + LABEL_BYTES)
            }
        };
        header.set("NAXIS1", width);
        header.set("NAXIS2", rows);
        if header.value("THEAP").is_some() {
            let gap = header.count("THEAP")?.saturating_sub(self.rows * old_width as u64);
            header.set("THEAP", (rows * width as u64).saturating_add(gap));
        }
        header.cards.retain(|card| !matches!(keyword_of(card), "CHECKSUM" | "DATASUM"));
        Ok((header, label_offset))
    }
}

/// An output, compressed if its name asks for that.
struct Sink {
    output: Output,
    gzip: Option<GzEncoder<Vec<u8>>>,
}

impl Sink {
    fn create(path: &Path) -> Result<Self> {
        let is_gzip = matches!(extension(path).as_str(), "gz" | "ftz");
        let gzip = is_gzip.then(|| GzEncoder::new(Vec::new(), Compression::fast()));
        Ok(Self { output: Output::create(path)?, gzip })
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.output.write(|out| match &mut self.gzip {
            Some(gzip) => {
                gzip.write_all(bytes)?;
                out.write_all(&std::mem::take(gzip.get_mut()))
            }
            None => out.write_all(bytes),
        })
    }

    /// Copies up to `limit` bytes, and says how many there were.
    fn copy(&mut self, source: &mut Source, path: &Path, limit: u64) -> Result<u64> {
        let mut copied = 0;
        let mut bytes = Vec::new();
        loop {
            bytes.clear();
            let mut part = source.take((limit - copied).min(BATCH_BYTES as u64));
            if part.read_to_end(&mut bytes).map_err(|cause| read_error(cause).in_file(path))? == 0 {
                return Ok(copied);
            }
            self.put(&bytes)?;
            copied += bytes.len() as u64;
        }
    }

    fn finish(mut self) -> Result<()> {
        if let Some(gzip) = self.gzip {
            self.output.write(|out| out.write_all(&gzip.finish()?))?;
        }
        self.output.finish()
    }
}
