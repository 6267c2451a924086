//! Masks and counts of regions on FITS images and event lists.
//!
//! A [`PixelGrid`] describes the image that regions are read for. On it, a [`Mask`] gives the region
//! of each pixel, and a [`Counter`] sums the pixels or counts the events in each region. An
//! [`EventList`] is copied with the region of each row.
//!
//! Coordinates follow FITS: the centre of the first pixel is (1, 1). A pixel belongs wholly to the
//! region that holds its centre, and the label 0 means no region.

mod count;
mod events;
mod grid;
mod mask;
mod photometry;
mod run_length;
mod window;

pub use count::Counter;
pub use events::{Coordinates, EventList};
pub use grid::{GridSource, PixelGrid};
pub use mask::Mask;
pub use photometry::{Photometry, Sum};
