//! FITS files: their headers, their images and their tables of events, all read as streams.

mod column;
mod coordinates;
mod events;
mod file;
mod header;
mod image;
mod labelled;
mod stream;

pub use events::{Events, Grid};
pub use file::{Choice, Data, is_fits};
pub(crate) use header::BLOCK;
pub use header::Header;
pub use image::Image;
pub use labelled::Rewrite;
