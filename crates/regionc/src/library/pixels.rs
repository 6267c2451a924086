//! The image that a region file is read for.

use regionc_diagnostic::Diagnostic;
use regionc_io::fits::Header;

use super::options::Image;

const MAX_SIDE: usize = 1 << 20;
const MAX_PIXELS: usize = 1 << 34;

#[derive(Debug)]
pub(super) struct Pixels {
    pub size: [usize; 2],
    pub header: Header,
}

impl Pixels {
    pub(super) fn of(image: &Image) -> Result<Self, Diagnostic> {
        let (size @ [width, height], header) = match image {
            Image::Sized(size) => (*size, Header::default()),
            Image::Like(path) => {
                let header = Header::open(path)?;
                (header.size().unwrap_or([1, 1]), header)
            }
        };
        if size.contains(&0) {
            return Err(Diagnostic::error(format!("a mask of {width}x{height} has no pixels")));
        }
        if width.max(height) > MAX_SIDE || width * height > MAX_PIXELS {
            let limit = format!("{MAX_SIDE} pixels a side or {MAX_PIXELS} in all");
            let message = format!("a mask of {width}x{height} passes the limit of {limit}");
            return Err(Diagnostic::error(message));
        }
        Ok(Self { size, header })
    }
}
