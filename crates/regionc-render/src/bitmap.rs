//! Drawings as pixels.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

use crate::drawing::{CHARACTER, Drawing, Mark};
use crate::palette::{Colour, PAPER};

#[derive(Clone, Debug)]
pub(crate) struct Bitmap {
    pub width: usize,
    /// Row by row, from the top.
    pub pixels: Vec<Colour>,
}

impl Bitmap {
    pub(crate) fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    pub(crate) fn png(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height() as u32);
        encoder.set_color(png::ColorType::Rgb);
        let written = encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(self.pixels.as_flattened()));
        written.expect("an image of this size can always be encoded in memory");
        bytes
    }

    fn blend(&mut self, [x, y]: [usize; 2], colour: Colour, opacity: f64) {
        if let Some(pixel) = self.pixels.get_mut(y * self.width + x).filter(|_| x < self.width) {
            *pixel = std::array::from_fn(|k| {
                (f64::from(pixel[k]) * (1.0 - opacity) + f64::from(colour[k]) * opacity).round()
                    as u8
            });
        }
    }

    /// Blends each pixel of a rectangle with the colour and opacity for its place within it.
    fn cover(
        &mut self,
        [left, top]: [usize; 2],
        [width, height]: [usize; 2],
        paint: impl Fn(usize, usize) -> (Colour, f64),
    ) {
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let (colour, opacity) = paint(x, y);
            self.blend([left + x, top + y], colour, opacity);
        }
    }

    fn draw(&mut self, mark: &Mark) {
        match *mark {
            Mark::Image { corner, ref bitmap } => {
                self.cover(corner, [bitmap.width, bitmap.height()], |x, y| {
                    (bitmap.pixels[y * bitmap.width + x], 1.0)
                })
            }
            Mark::Block { corner, size, colour } => self.cover(corner, size, |_, _| (colour, 1.0)),
            Mark::Ring { centre, radius, width, colour } => {
                let corner = centre.map(|middle| (middle - radius - width) as usize);
                self.cover(corner, [2 * (radius + width) as usize + 2; 2], |x, y| {
                    let distance = libm::hypot(
                        (corner[0] + x) as f64 + 0.5 - centre[0],
                        (corner[1] + y) as f64 + 0.5 - centre[1],
                    );
                    (colour, (width / 2.0 + 0.5 - (distance - radius).abs()).clamp(0.0, 1.0))
                });
            }
            Mark::Text { corner: [left, top], ref text, colour } => {
                let glyph =
                    |character| get_raster(character, FontWeight::Regular, RasterHeight::Size16);
                for (place, glyph) in text
                    .chars()
                    .filter_map(|character| glyph(character).or_else(|| glyph('?')))
                    .enumerate()
                {
                    let size = [glyph.width(), glyph.height()];
                    self.cover([left + place * CHARACTER[0], top], size, |x, y| {
                        (colour, (f64::from(glyph.raster()[y][x]) / 200.0).min(1.0))
                    });
                }
            }
        }
    }
}

impl Drawing {
    /// The bytes of a PNG file.
    pub fn png(&self) -> Vec<u8> {
        let mut bitmap =
            Bitmap { width: self.size[0], pixels: vec![PAPER; self.size[0] * self.size[1]] };
        for mark in &self.marks {
            bitmap.draw(mark);
        }
        bitmap.png()
    }
}
