//! Finds the header and data unit (HDU) of a FITS file that holds the image or the events.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use regionc_diagnostic::Result;

use super::events::{Events, has_positions};
use super::header::{BLOCK, Header};
use super::image::Image;
use super::stream::{self, Source, read_error};
use crate::error::{Malformed, Parsed};
use crate::extension;

/// What is wanted of a file, unless its name picks an extension, as `obs.fits[2]` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HduChoice {
    /// The first image or table called `EVENTS`, or else any table with columns `X` and `Y`.
    Any,
    /// As `Any`, except that images are passed over.
    Table,
}

/// An HDU whose header has been read, but not its data.
pub enum Hdu {
    /// An image.
    Image(Image),
    /// A binary table with columns `X` and `Y`.
    Events(Box<Events>),
}

impl Hdu {
    /// Opens a file, which may be compressed with gzip.
    pub fn open(name: &Path, choice: HduChoice) -> Result<Self> {
        let (path, picked) = split_selector(name);
        if picked.is_some_and(|text| {
            text.contains(['<', '>', '=', ':', '('])
                || matches!(split_selector(&path), (_, Some(_)))
        }) {
            return Err(Malformed::new("brackets can pick an extension, but cannot filter it")
                .in_file(name));
        }
        let search = |is_wanted: &dyn Fn(usize, &Header) -> bool| {
            Self::find(&path, stream::open(&path)?, is_wanted).map_err(|fault| fault.in_file(&path))
        };
        let is_called = |header: &Header, name: &str| {
            let (name, version) =
                name.split_once(',').map_or((name, None), |(name, version)| (name, Some(version)));
            header.value("EXTNAME").is_some_and(|extname| extname.eq_ignore_ascii_case(name.trim()))
                && version
                    .is_none_or(|version| version.trim() == header.value("EXTVER").unwrap_or("1"))
        };
        let (data, complaint) = match picked {
            Some(name) => (
                search(&|index, header| name.parse() == Ok(index) || is_called(header, name))?,
                format!("it has no extension `{name}`"),
            ),
            None => {
                let usual = search(&|_, header| {
                    (choice == HduChoice::Any && header.size().is_some())
                        || ["EVENTS", "STDEVT"].iter().any(|name| is_called(header, name))
                            && header.value("XTENSION") == Some("BINTABLE")
                })?;
                let data = match usual {
                    None if path.is_file() => search(&|_, header| has_positions(header))?,
                    data => data,
                };
                let image = if choice == HduChoice::Any { "no image, and " } else { "" };
                (data, format!("it holds {image}no binary table with columns `X` and `Y`"))
            }
        };
        data.ok_or_else(|| Malformed::new(complaint).in_file(&path))
    }

    /// Returns the first HDU of `source` that `is_wanted`, given its index and header.
    pub fn find(
        path: &Path,
        mut source: Box<dyn Read + Send>,
        is_wanted: &dyn Fn(usize, &Header) -> bool,
    ) -> Parsed<Option<Self>> {
        let mut next = Some(Header::read(&mut source, "SIMPLE")?.ok_or("it is not a FITS file")?);
        let mut index = 0;
        let mut start = 0;
        while let Some(header) = next {
            if is_wanted(index, &header) {
                return Self::new(path.into(), source, header, start).map(Some);
            }
            let length = header.data_length()?;
            let padded = length.next_multiple_of(BLOCK as u64);
            if io::copy(&mut (&mut source).take(padded), &mut io::sink()).map_err(read_error)?
                < length
            {
                return Err(read_error(io::ErrorKind::UnexpectedEof.into()));
            }
            index += 1;
            start += header.length() + padded;
            next = Header::read(&mut source, "XTENSION")?;
        }
        Ok(None)
    }

    fn new(path: PathBuf, source: Source, header: Header, start: u64) -> Parsed<Self> {
        if header.size().is_some() {
            Ok(Self::Image(Image { path, source, header }))
        } else if header.value("XTENSION") == Some("BINTABLE") {
            Ok(Self::Events(Events::new(path, source, header, start)?.into()))
        } else {
            Err("that extension is neither an image nor a binary table".into())
        }
    }

    /// The header of the image, or of the one that the events are binned into.
    pub fn image_header(&self) -> &Header {
        match self {
            Self::Image(image) => &image.header,
            Self::Events(events) => &events.binned,
        }
    }
}

/// Splits `obs.fits[2]` into the path and the text in brackets, unless a file has the whole name.
fn split_selector(name: &Path) -> (PathBuf, Option<&str>) {
    let parts = name.to_str().and_then(|name| name.strip_suffix(']')?.rsplit_once('['));
    match parts.filter(|_| !name.exists()) {
        Some((path, picked)) => (path.into(), Some(picked.trim())),
        None => (name.into(), None),
    }
}

/// Whether a file is FITS, by its name or else by its first bytes.
pub fn is_fits(name: &Path) -> bool {
    let (path, _) = split_selector(name);
    let mut start = [0; 9];
    matches!(extension(&path).as_str(), "fits" | "fit" | "fts")
        || (path.is_file()
            && stream::open(&path).is_ok_and(|mut source| source.read_exact(&mut start).is_ok())
            && &start == b"SIMPLE  =")
}
