//! Reads the headers, images and event tables of FITS files, all as streams.

mod column;
mod coordinates;
mod events;
mod file;
mod header;
mod image;
mod labelled;
mod stream;

pub use coordinates::PhysicalKeywords;
pub use events::{Binning, Events};
pub use file::{Hdu, HduChoice, is_fits};
pub(crate) use header::BLOCK;
pub use header::Header;
pub use image::Image;
pub use labelled::KeptRows;
