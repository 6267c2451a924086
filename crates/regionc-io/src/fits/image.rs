//! Reads the pixels of a FITS image, row by row.

use std::path::PathBuf;

use regionc_diagnostic::Result;

use super::column::NumberFormat;
use super::header::Header;
use super::stream::{Source, each_batch};
use crate::error::Parsed;

const MAX_WIDTH: usize = 1 << 20;

/// An image whose pixels are yet to be read.
pub struct Image {
    pub(super) path: PathBuf,
    pub(super) source: Source,
    pub(super) header: Header,
}

impl Image {
    /// Gives `visit` each row from the bottom, with its index. NaN stands for a blank pixel.
    pub fn each_row(mut self, mut visit: impl FnMut(usize, &[f64]) + Send) -> Result<()> {
        let (format, [width, height]) = self.layout().map_err(|fault| fault.in_file(&self.path))?;
        let depth = usize::from(format.bits.unsigned_abs() / 8);
        let mut index = 0;
        let mut values = Vec::new();
        each_batch(&mut self.source, &self.path, width * depth, height as u64, &mut |rows| {
            for row in rows.chunks(width * depth) {
                format.decode(row, depth, &mut values);
                visit(index, &values);
                index += 1;
            }
            Ok(())
        })
    }

    fn layout(&self) -> Parsed<(NumberFormat, [usize; 2])> {
        let header = &self.header;
        if header.is_tiled() {
            return Err("the image is compressed in tiles; unpack it with `funpack` first".into());
        }
        let size = header.size().filter(|size| size[0] <= MAX_WIDTH);
        let size = size.ok_or_else(|| format!("the image is wider than {MAX_WIDTH} pixels"))?;
        for axis in 3..=header.count("NAXIS")?.min(999) {
            let planes = header.count(&format!("NAXIS{axis}"))?;
            if planes != 1 {
                return Err(format!(
                    "it is a cube, whose `NAXIS{axis}` is {planes}; give one plane"
                )
                .into());
            }
        }
        match header.number("BITPIX") {
            Some(bits @ (8.0 | 16.0 | 32.0 | 64.0 | -32.0 | -64.0)) => {
                Ok((NumberFormat::new(header, bits as i8, 0, ["BSCALE", "BZERO", "BLANK"])?, size))
            }
            _ => Err("`BITPIX` is no type of pixel".into()),
        }
    }
}
