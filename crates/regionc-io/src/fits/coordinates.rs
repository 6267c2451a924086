//! Reads an image's size and physical coordinates from its header, and copies its World Coordinate
//! System (WCS) keywords to the header of a mask.

use super::header::{Header, keyword_of};

/// Keywords of coordinate systems start with one of these, and go on with digits, `_`, and at most
/// one letter for an alternative system.
const COORDINATE_STEMS: [&str; 25] = [
    "CTYPE", "CUNIT", "CRVAL", "CRPIX", "CDELT", "CROTA", "CNAME", "CD", "PC", "PV", "PS", "LTM",
    "LTV", "WCSNAME", "WCSTY", "RADESYS", "RADECSYS", "EQUINOX", "EPOCH", "LONPOLE", "LATPOLE",
    "A_", "B_", "AP_", "BP_",
];

/// What a header says of the map from physical to image coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PhysicalKeywords {
    /// The number of image pixels for each physical pixel.
    pub scale: f64,
    /// The image coordinates of the physical origin.
    pub origin: [f64; 2],
}

impl Header {
    /// Whether this is the header of a tile-compressed image.
    pub(super) fn is_tiled(&self) -> bool {
        self.value("ZIMAGE") == Some("T")
    }

    /// The width and the height, if this is an image.
    pub fn size(&self) -> Option<[usize; 2]> {
        let is_tiled = self.is_tiled();
        let length = |axis| {
            self.number(&format!("{}NAXIS{axis}", if is_tiled { "Z" } else { "" }))
                .filter(|&length| length >= 1.0)
        };
        (is_tiled || self.value("XTENSION").is_none_or(|kind| kind == "IMAGE"))
            .then_some([length(1)? as usize, length(2)? as usize])
    }

    /// Returns the map from physical coordinates, unless it stretches, turns or flips them. It comes
    /// from IRAF's `LTM` and `LTV`, or else from the alternative system `P`.
    pub fn physical(&self) -> Option<PhysicalKeywords> {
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
        let is_square = (x_scale - y_scale).abs() <= 1e-6 * x_scale
            && x_scale > 0.0
            && (x_scale + x_offset + y_offset).is_finite()
            && get("LTM1_2".into(), 0.0) == 0.0
            && get("LTM2_1".into(), 0.0) == 0.0;
        is_square.then_some(PhysicalKeywords { scale: x_scale, origin: [x_offset, y_offset] })
    }

    /// The header of a mask, with this one's coordinate keywords for the first two axes.
    pub(crate) fn for_mask(&self, bits: usize, [width, height]: [usize; 2]) -> Vec<u8> {
        let mut mask = Self::default();
        mask.set("SIMPLE", "T");
        for (keyword, value) in
            [("BITPIX", bits), ("NAXIS", 2), ("NAXIS1", width), ("NAXIS2", height)]
        {
            mask.set(keyword, value);
        }
        let copied = self.cards.iter().filter(|card| is_coordinate_keyword(keyword_of(card)));
        mask.cards.extend(copied.cloned());
        mask.bytes()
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
    let is_old_matrix = ["PC", "CD"].iter().any(|stem| {
        matches!(keyword.strip_prefix(stem), Some("001001" | "001002" | "002001" | "002002"))
    });
    COORDINATE_STEMS.iter().any(fits)
        || is_old_matrix
        || matches!(keyword, "MJD-OBS" | "DATE-OBS" | "MJDREF")
}
