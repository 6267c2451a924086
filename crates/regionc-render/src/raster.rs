//! Rasterising a drawing, and encoding it as PNG.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

use crate::bitmap::Bitmap;
use crate::drawing::{CHARACTER, Drawing, Mark};
use crate::palette::PAPER;

impl Bitmap {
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
