//! Writes images of region numbers, a band of rows at a time, so that any size fits in memory.

use std::io::{self, Write};

use regionc_csg::{Labeller, Raster};
use regionc_math::{Point, Vector};
use regionc_model::Label;

use crate::fits::{BLOCK, Header};

/// About this many pixels are labelled between writes.
const BAND_PIXELS: usize = 1 << 21;

/// The labels of the pixels from (1, 1) to (width, height).
#[derive(Clone, Copy)]
pub struct MaskWriter<'a> {
    /// What labels the centre of each pixel.
    pub labeller: &'a Labeller<'a>,
    /// The width and the height.
    pub size: [usize; 2],
    /// The highest label, which sets the type of the pixels.
    pub highest: Label,
}

/// Runs `background` in the thread pool while `foreground` runs in this thread, and waits for both.
fn overlap(
    background: &mut (dyn FnMut() + Send),
    foreground: &mut dyn FnMut() -> io::Result<()>,
) -> io::Result<()> {
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| background());
        foreground()
    })
}

impl MaskWriter<'_> {
    /// Passes bands of whole rows to `visit`, from the bottom or from the top. The next band is
    /// labelled while `visit` runs. The first band that `visit` gets is empty.
    pub fn each_band<T: Copy + Default + Send + Sync>(
        &self,
        from_top: bool,
        encode: impl Fn(Label) -> T + Sync,
        mut visit: impl FnMut(&[T]) -> io::Result<()>,
    ) -> io::Result<()> {
        let [width, height] = self.size;
        let rows = (BAND_PIXELS / width).clamp(1, height);
        let (mut ready, mut next) = (Vec::new(), Vec::new());
        for first in (0..height).step_by(rows) {
            let (y, direction) = if from_top { (height - first, -1.0) } else { (first + 1, 1.0) };
            let raster = Raster {
                origin: Point::new(1.0, y as f64, 0.0),
                across: Vector::x(),
                along: Vector::y() * direction,
                width,
            };
            next.resize(width * rows.min(height - first), T::default());
            overlap(&mut || self.labeller.paint(&raster, &mut next, &encode), &mut || {
                visit(&ready)
            })?;
            std::mem::swap(&mut ready, &mut next);
        }
        visit(&ready)
    }

    /// The number of bytes in a pixel. FITS has no unsigned type above one byte.
    fn depth(&self) -> usize {
        match self.highest {
            0..=0xff => 1,
            0x100..=0x7fff => 2,
            _ => 4,
        }
    }

    fn write_pixels(&self, out: &mut dyn Write, from_top: bool) -> io::Result<()> {
        match self.depth() {
            1 => self.each_band(from_top, |label| label as u8, |band| out.write_all(band)),
            2 => self.each_band(
                from_top,
                |label| (label as u16).to_be_bytes(),
                |band| out.write_all(band.as_flattened()),
            ),
            _ => self
                .each_band(from_top, Label::to_be_bytes, |band| out.write_all(band.as_flattened())),
        }
    }

    /// Writes a FITS image, with the coordinate keywords of `like`.
    pub fn write_fits(&self, out: &mut dyn Write, like: &Header) -> io::Result<()> {
        out.write_all(&like.for_mask(8 * self.depth(), self.size))?;
        self.write_pixels(out, false)?;
        let length = self.size[0] * self.size[1] * self.depth();
        out.write_all(&vec![0; length.next_multiple_of(BLOCK) - length])
    }

    /// Writes an array whose element `[y - 1, x - 1]` is the pixel (x, y), as FITS readers give it.
    pub fn write_npy(&self, out: &mut dyn Write) -> io::Result<()> {
        let descr =
            if self.depth() == 1 { "'|u1'".into() } else { format!("'>i{}'", self.depth()) };
        crate::npy::write_header(out, &descr, &format!("({}, {})", self.size[1], self.size[0]))?;
        self.write_pixels(out, false)
    }

    /// Writes a PNG with the top row first. Its values are the labels: indices into a palette of
    /// `colour`s if they fit a byte, and otherwise 16-bit greys.
    pub fn write_png(
        &self,
        out: &mut dyn Write,
        colour: impl Fn(Label) -> [u8; 3],
    ) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.size[0] as u32, self.size[1] as u32);
        encoder.set_compression(png::Compression::Fast);
        match self.depth() {
            1 => {
                encoder.set_color(png::ColorType::Indexed);
                encoder.set_palette((0..=self.highest).flat_map(colour).collect::<Vec<_>>());
            }
            2 => encoder.set_depth(png::BitDepth::Sixteen),
            _ => return Err(io::Error::other("a PNG cannot hold so many regions; write FITS")),
        }
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer()?;
        self.write_pixels(&mut stream, true)?;
        stream.finish()?;
        Ok(writer.finish()?)
    }
}
