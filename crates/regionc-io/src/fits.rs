//! FITS headers: reading an image's size and coordinates, and writing them for a mask.
//!
//! Cards are copied as they stand, so that no digit of a coordinate system changes.

use std::io::{self, Read, Write};
use std::path::Path;

use regionc_diagnostic::{Result, parse_real};

use crate::error::{Parsed, unreadable};

pub(crate) const BLOCK: usize = 2880;
const CARD: usize = 80;
/// No real header has more blocks than this.
const MAX_BLOCKS: usize = 10_000;

/// Keywords of coordinate systems start with one of these, and go on with digits, `_`, and at most
/// one letter for an alternative system.
const COORDINATE_STEMS: [&str; 25] = [
    "CTYPE", "CUNIT", "CRVAL", "CRPIX", "CDELT", "CROTA", "CNAME", "CD", "PC", "PV", "PS", "LTM",
    "LTV", "WCSNAME", "WCSTY", "RADESYS", "RADECSYS", "EQUINOX", "EPOCH", "LONPOLE", "LATPOLE",
    "A_", "B_", "AP_", "BP_",
];

/// The header of an image.
#[derive(Clone, Debug, Default)]
pub struct Header {
    cards: Vec<String>,
}

impl Header {
    /// The header of the first image in a file, which may be compressed with gzip or in tiles.
    pub fn open(path: &Path) -> Result<Self> {
        let mut file =
            io::BufReader::new(std::fs::File::open(path).map_err(|cause| unreadable(path, cause))?);
        let is_gzip =
            io::BufRead::fill_buf(&mut file).is_ok_and(|start| start.starts_with(&[0x1f, 0x8b]));
        let header = if is_gzip {
            Self::first_image(&mut flate2::bufread::GzDecoder::new(file))
        } else {
            Self::first_image(&mut file)
        };
        header.map_err(|fault| fault.in_file(path))
    }

    /// Reads up to the first header of an image.
    pub fn first_image(source: &mut impl Read) -> Parsed<Self> {
        let mut header = Self::next(source)
            .filter(|first| first.cards[0].starts_with("SIMPLE"))
            .ok_or_else(|| format!("it is not FITS, or its header has no end within the file or {MAX_BLOCKS} blocks"))?;
        while header.size().is_none() {
            let lengths = (1..=header.number("NAXIS").unwrap_or(0.0).min(999.0) as usize)
                .map(|axis| header.number(&format!("NAXIS{axis}")).unwrap_or(0.0));
            let values = lengths.reduce(|a, b| a * b).unwrap_or(0.0)
                + header.number("PCOUNT").unwrap_or(0.0);
            let blocks =
                (values * header.number("BITPIX").unwrap_or(8.0).abs() / 8.0 / BLOCK as f64).ceil();
            let skipped =
                io::copy(&mut source.take((blocks * BLOCK as f64) as u64), &mut io::sink());
            header = skipped.ok().and_then(|_| Self::next(source)).ok_or("it holds no image")?;
        }
        Ok(header)
    }

    fn next(source: &mut impl Read) -> Option<Self> {
        let (mut header, mut block) = (Self::default(), [0; BLOCK]);
        for _ in 0..MAX_BLOCKS {
            source.read_exact(&mut block).ok()?;
            for card in block.chunks(CARD) {
                header.cards.push(
                    card.iter()
                        .map(|&byte| if byte.is_ascii_graphic() { char::from(byte) } else { ' ' })
                        .collect(),
                );
                if card.starts_with(b"END     ") {
                    return Some(header);
                }
            }
        }
        None
    }

    fn value(&self, keyword: &str) -> Option<&str> {
        let card =
            self.cards.iter().find(|card| card[..8].trim_end() == keyword && &card[8..9] == "=")?;
        card[9..].split('/').next().map(|value| value.trim_matches([' ', '\'']))
    }

    fn number(&self, keyword: &str) -> Option<f64> {
        parse_real(self.value(keyword)?)
    }

    /// The width and the height, if this is an image.
    pub fn size(&self) -> Option<[usize; 2]> {
        let is_tiled = self.value("ZIMAGE") == Some("T");
        let length = |axis| {
            self.number(&format!("{}NAXIS{axis}", if is_tiled { "Z" } else { "" }))
                .filter(|&length| length >= 1.0)
        };
        (is_tiled || self.value("XTENSION").is_none_or(|kind| kind == "IMAGE"))
            .then_some([length(1)? as usize, length(2)? as usize])
    }

    /// Image pixels for each physical pixel, unless that depends on the direction; and the image
    /// coordinates of the physical origin. They come from IRAF's `LTM` and `LTV`, or else from the
    /// alternative system `P`.
    pub fn physical(&self) -> (Option<f64>, [f64; 2]) {
        let get = |keyword: String, default| self.number(&keyword).unwrap_or(default);
        let has_iraf =
            self.cards.iter().any(|card| card.starts_with("LTM") || card.starts_with("LTV"));
        let [(x_scale, x_offset), (y_scale, y_offset)] = [1, 2].map(|axis| {
            if has_iraf {
                (get(format!("LTM{axis}_{axis}"), 1.0), get(format!("LTV{axis}"), 0.0))
            } else {
                let scale = 1.0 / get(format!("CDELT{axis}P"), 1.0);
                (
                    scale,
                    get(format!("CRPIX{axis}P"), 0.0) - scale * get(format!("CRVAL{axis}P"), 0.0),
                )
            }
        });
        let is_square = x_scale == y_scale
            && x_scale > 0.0
            && (x_scale + x_offset + y_offset).is_finite()
            && get("LTM1_2".into(), 0.0) == 0.0
            && get("LTM2_1".into(), 0.0) == 0.0;
        (is_square.then_some(x_scale), [x_offset, y_offset])
    }

    /// Writes the header of a mask, with this one's coordinate keywords for the first two axes.
    pub(crate) fn write_for_mask(
        &self,
        out: &mut dyn Write,
        bits: usize,
        [width, height]: [usize; 2],
    ) -> io::Result<()> {
        let numbers = [("BITPIX", bits), ("NAXIS", 2), ("NAXIS1", width), ("NAXIS2", height)]
            .map(|(keyword, value)| (keyword, value.to_string()));
        let own = [("SIMPLE", "T".into())]
            .into_iter()
            .chain(numbers)
            .map(|(keyword, value): (_, String)| format!("{keyword:8}= {value:>20}"));
        let copied =
            self.cards.iter().filter(|card| is_coordinate_keyword(card[..8].trim_end())).cloned();
        let text: String =
            own.chain(copied).chain(["END".into()]).map(|card| format!("{card:CARD$}")).collect();
        write!(out, "{text:0$}", text.len().next_multiple_of(BLOCK))
    }
}

fn is_coordinate_keyword(keyword: &str) -> bool {
    let fits = |stem: &&str| {
        let Some(rest) = keyword.strip_prefix(stem) else { return false };
        let indices = rest.strip_suffix(|c: char| c.is_ascii_uppercase()).unwrap_or(rest);
        let is_distortion = stem.ends_with('_');
        let axes = indices.split('_').take(if matches!(*stem, "PV" | "PS") { 1 } else { 2 });
        let is_of_image = is_distortion
            || axes
                .into_iter()
                .all(|axis| axis.parse().map_or(stem.len() > 3, |axis: u32| axis <= 2));
        (is_distortion && rest == "ORDER")
            || (indices.chars().all(|c| c.is_ascii_digit() || c == '_') && is_of_image)
    };
    COORDINATE_STEMS.iter().any(fits) || matches!(keyword, "MJD-OBS" | "DATE-OBS" | "MJDREF")
}
