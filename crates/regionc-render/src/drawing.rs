//! A picture as a list of marks, which can become either pixels or SVG.

use crate::bitmap::Bitmap;
use crate::palette::Colour;

/// The size of a character, in pixels.
pub(crate) const CHARACTER: [usize; 2] = [7, 16];

/// One element of a drawing. Positions are in pixels from the top left.
#[derive(Clone, Debug)]
pub(crate) enum Mark {
    Image { corner: [usize; 2], bitmap: Bitmap },
    Block { corner: [usize; 2], size: [usize; 2], colour: Colour },
    Ring { centre: [f64; 2], radius: f64, width: f64, colour: Colour },
    Text { corner: [usize; 2], text: String, colour: Colour },
}

/// A section with its axes and legend.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub(crate) size: [usize; 2],
    pub(crate) marks: Vec<Mark>,
}
