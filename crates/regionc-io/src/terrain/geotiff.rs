//! Reads terrain from GeoTIFF elevation models in projected coordinates.

use std::io::Cursor;

use regionc_mesh::{Mesh, check_fits};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use crate::error::{Malformed, Parsed};

/// `GTModelTypeGeoKey`, with the value for geographic coordinates.
const IN_DEGREES: [u16; 2] = [1024, 2];
/// `GTRasterTypeGeoKey`, with the value for `RasterPixelIsPoint`.
const PIXEL_IS_POINT: [u16; 2] = [1025, 2];
const GDAL_METADATA: u16 = 42112;

impl From<TiffError> for Malformed {
    fn from(cause: TiffError) -> Self {
        Self::new(format!("it cannot be read as a TIFF image: {cause}"))
    }
}

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<Mesh> {
    let mut file = Decoder::new(Cursor::new(bytes))?;
    let (columns, rows) = file.dimensions()?;
    if !matches!(file.colortype()?, ColorType::Gray(8 | 16 | 32 | 64)) {
        return Err("it is a picture, not one band of heights".into());
    }
    // The decoder would invert such values, as it does those of a picture.
    if matches!(file.get_tag_u32(Tag::PhotometricInterpretation), Ok(0)) {
        return Err(
            "its least value stands for white; save it with `PHOTOMETRIC=MINISBLACK`".into()
        );
    }
    check_fits(f64::from(columns) * f64::from(rows), 100.0, "cells")
        .map_err(|error| error.message)?;
    let keys = file.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    let has_key = |[key, value]: [u16; 2]| {
        keys.as_chunks().0.iter().skip(1).any(|entry| *entry == [key, 0, 1, value])
    };
    if has_key(IN_DEGREES) {
        return Err("its places are in degrees; project it first, as `gdalwarp -t_srs` does".into());
    }
    let mut tag = |tag| file.get_tag_f64_vec(tag).unwrap_or_default();
    let matrix = tag(Tag::ModelTransformationTag);
    let scale = tag(Tag::ModelPixelScaleTag);
    let tie = tag(Tag::ModelTiepointTag);
    let affine = match (&matrix[..], &scale[..], &tie[..]) {
        (&[a, b, _, c, d, e, _, f, ..], ..) => [[a, b, c], [d, e, f]],
        (_, &[dx, dy, ..], &[column, row, _, x, y, _]) => {
            [[dx, 0.0, x - column * dx], [0.0, -dy, y + row * dy]]
        }
        _ => return Err("it does not say where its cells lie".into()),
    };
    let no_data = file
        .get_tag_ascii_string(Tag::GdalNodata)
        .ok()
        .and_then(|text| text.trim().parse::<f64>().ok());
    let metadata = file.get_tag_ascii_string(Tag::Unknown(GDAL_METADATA)).unwrap_or_default();
    let [factor, offset] =
        [metadata_item(&metadata, "SCALE", 1.0)?, metadata_item(&metadata, "OFFSET", 0.0)?];

    macro_rules! widened {
        ($($kind:ident)*) => {
            match file.read_image()? {
                $(DecodingResult::$kind(list) => list.into_iter().map(f64::from).collect(),)*
                _ => return Err("its heights are of an unusual type; save them as 32-bit floats".into()),
            }
        };
    }
    let heights: Vec<f64> = widened!(U8 U16 U32 I8 I16 I32 F32 F64);
    let heights: Vec<_> = heights
        .into_iter()
        .map(|value| Some(super::height(value, no_data)? * factor + offset))
        .collect();
    let shift = if has_key(PIXEL_IS_POINT) { 0.0 } else { 0.5 };
    super::raster(columns as usize, &heights, |column, row| {
        affine.map(|[a, b, c]| a * (column + shift) + b * (row + shift) + c)
    })
}

/// The number in one of GDAL's elements such as `<Item name="SCALE" sample="0">0.1</Item>`.
fn metadata_item(metadata: &str, name: &str, absent: f64) -> Parsed<f64> {
    let Some((_, rest)) = metadata.split_once(&format!("name=\"{name}\"")) else {
        return Ok(absent);
    };
    let number = rest.split(['>', '<']).nth(1).and_then(|text| text.trim().parse().ok());
    number.ok_or_else(|| format!("its `{name}` is no number").into())
}
