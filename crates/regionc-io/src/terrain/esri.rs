//! Reads terrain from ESRI's ASCII grids.

use std::collections::BTreeMap;

use regionc_diagnostic::plain_text;
use regionc_mesh::Mesh;

use crate::error::{Malformed, Parsed};
use crate::scan::Scanner;

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
/// The value that marks a missing height, unless the header gives another.
const NO_DATA: f64 = -9999.0;

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<Mesh> {
    let text = plain_text(bytes)?;
    let mut file = Scanner::new(text.as_bytes());
    let mut header = BTreeMap::new();
    while let Some(key) = KEYS.into_iter().find(|key| file.eat(key)) {
        header.insert(key, file.value()?);
    }
    let lacks = |key: &str| {
        Malformed::at(file.line_number(), format!("the header has no positive `{key}`"))
    };
    let positive =
        |key: &str| header.get(key).copied().filter(|&value| value > 0.0).ok_or_else(|| lacks(key));
    let [columns, rows] = [positive("ncols")?, positive("nrows")?].map(f64::ceil);
    let steps = [
        positive("dx").or_else(|_| positive("cellsize"))?,
        positive("dy").or_else(|_| positive("cellsize"))?,
    ];
    let first = |axis: usize, [corner, centre]: [&str; 2]| {
        let middle = header
            .get(corner)
            .map(|corner| corner + steps[axis] / 2.0)
            .or(header.get(centre).copied());
        middle.ok_or_else(|| Malformed::new(format!("the header has no `{corner}` or `{centre}`")))
    };
    let [west, south] =
        [first(0, ["xllcorner", "xllcenter"])?, first(1, ["yllcorner", "yllcenter"])?];

    let count = file.plausible((columns * rows) as i64, "cells")?;
    let no_data = header.get("nodata_value").copied().unwrap_or(NO_DATA);
    let heights = (0..count).map(|_| file.value().map(|value| super::height(value, Some(no_data))));
    let heights = heights.collect::<Parsed<Vec<_>>>()?;
    file.end()?;
    super::raster(columns as usize, &heights, |column, row| {
        [west + column * steps[0], south + (rows - 1.0 - row) * steps[1]]
    })
}
