//! The image that a region file is read for.

use std::path::PathBuf;

use regionc_algebra::Frame;
use regionc_diagnostic::Diagnostic;
use regionc_io::fits::{Data, Header};

use super::options::Image;

const MAX_SIDE: usize = 1 << 20;
const MAX_PIXELS: usize = 1 << 34;

#[derive(Debug)]
pub(super) struct Pixels {
    /// A table of events may not tell it.
    size: Option<[usize; 2]>,
    pub header: Header,
    pub frame: Frame,
    /// The file that the header is from.
    pub path: Option<PathBuf>,
}

impl Pixels {
    pub(super) fn of(image: &Image) -> Result<Self, Diagnostic> {
        match image {
            &Image::Sized(size) => {
                let (header, frame) = Default::default();
                let pixels = Self { size: Some(size), header, frame, path: None };
                pixels.size().map(|_| pixels)
            }
            Image::Like(path, choice) => {
                let header = Data::open(path, *choice)?.image_header().clone();
                let (size, frame) = (header.size(), frame_of(&header));
                Ok(Self { size, header, frame, path: Some(path.clone()) })
            }
        }
    }

    /// The width and the height, if a mask can have them.
    pub(super) fn size(&self) -> Result<[usize; 2], Diagnostic> {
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

pub(super) fn frame_of(header: &Header) -> Frame {
    Frame::new(&header.values().collect(), header.size(), header.physical())
}

pub(super) fn nothing_inside() -> Diagnostic {
    Diagnostic::warning("no pixel is in any region")
        .hint("check that the regions are for this image, and in the coordinates that they name")
}
