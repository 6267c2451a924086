//! An RGB image, with alpha blending and PNG encoding.

use crate::palette::Colour;

#[derive(Clone, Debug)]
pub(crate) struct Bitmap {
    pub width: usize,
    /// The pixels row by row, from the top.
    pub pixels: Vec<Colour>,
}

impl Bitmap {
    pub(crate) fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    pub(crate) fn png(&self) -> Vec<u8> {
        debug_assert!(self.pixels.len().is_multiple_of(self.width));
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
    pub(crate) fn cover(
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
}
