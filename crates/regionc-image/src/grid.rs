//! The size and the coordinates of the image that a region file is read for.

use std::path::{Path, PathBuf};

use regionc_algebra::{Frame, PhysicalMap};
use regionc_diagnostic::Diagnostic;
use regionc_io::fits::{Hdu, HduChoice, Header};

const MAX_SIDE: usize = 1 << 20;
const MAX_PIXELS: usize = 1 << 34;

/// Where a [`PixelGrid`] comes from.
#[derive(Clone, Debug)]
pub enum GridSource {
    /// A width and a height, with no sky coordinates.
    Sized([usize; 2]),
    /// The header of an image or an event list in a FITS file.
    Like(PathBuf, HduChoice),
}

/// The pixels of an image, with their physical and sky coordinates.
#[derive(Debug)]
pub struct PixelGrid {
    /// This is `None` for an event list that does not give the limits of its columns.
    size: Option<[usize; 2]>,
    pub(crate) header: Header,
    frame: Frame,
    path: Option<PathBuf>,
}

impl PixelGrid {
    /// Reads the header, if the source is a file. A size that is given outright is checked at once.
    pub fn of(source: &GridSource) -> Result<Self, Diagnostic> {
        match source {
            &GridSource::Sized(size) => {
                let grid = Self {
                    size: Some(size),
                    header: Header::default(),
                    frame: Frame::default(),
                    path: None,
                };
                grid.size().map(|_| grid)
            }
            GridSource::Like(path, choice) => {
                let header = Hdu::open(path, *choice)?.image_header().clone();
                let frame = frame_of(&header);
                Ok(Self { size: header.size(), header, frame, path: Some(path.clone()) })
            }
        }
    }

    /// The transforms from physical and sky coordinates to these pixels.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The FITS file that the grid was read from, if any.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The width and the height. It fails if they are unknown, zero or too large for a mask.
    pub(crate) fn size(&self) -> Result<[usize; 2], Diagnostic> {
        let size @ [width, height] = self.size.ok_or_else(|| {
            let path = self.path.clone().unwrap_or_default();
            Diagnostic::error(format!(
                "{}: the table does not say which pixels it has",
                path.display()
            ))
            .hint("give its columns `X` and `Y` the keywords `TLMINn` and `TLMAXn`")
        })?;
        if size.contains(&0) {
            return Err(Diagnostic::error(format!("a mask of {width}x{height} has no pixels")));
        }
        if width.max(height) > MAX_SIDE || width * height > MAX_PIXELS {
            let limit = format!("{MAX_SIDE} pixels a side or {MAX_PIXELS} in all");
            let message = format!("a mask of {width}x{height} passes the limit of {limit}");
            return Err(Diagnostic::error(message));
        }
        Ok(size)
    }
}

pub(crate) fn frame_of(header: &Header) -> Frame {
    let physical =
        header.physical().map(|map| PhysicalMap { scale: map.scale, origin: map.origin });
    Frame::new(&header.values().collect(), header.size(), physical)
}

/// The warning for regions that hold no pixel of the grid.
pub(crate) fn nothing_inside() -> Diagnostic {
    Diagnostic::warning("no pixel is in any region")
        .hint("check that the regions are for this image, and in the coordinates that they name")
}
