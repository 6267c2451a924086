//! Recognises the column titles that name coordinates.

use csv::StringRecord;

const NAMES: [&[&str]; 3] = [
    &["x", "xic", "easting", "points:0"],
    &["y", "yic", "northing", "points:1"],
    &["z", "zic", "elevation", "elev", "points:2"],
];
/// The words that may follow the name of a coordinate without changing its meaning.
const QUALIFIERS: [&str; 16] = [
    "coord",
    "coords",
    "coordinate",
    "pos",
    "position",
    "center",
    "centre",
    "centroid",
    "utm",
    "m",
    "km",
    "cm",
    "mm",
    "ft",
    "px",
    "image",
];

/// How surely a title names a coordinate, from the surest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Confidence {
    /// `x`.
    Exact,
    /// `X (m)`, `x_coord`, `Points:0`, `easting`.
    Usual,
    /// `x_nad83`, but also `x_err` and `Z-score`.
    Guess,
}

/// Returns the axis that a title names, and how surely it does.
pub(super) fn axis_named(title: &str) -> Option<(usize, Confidence)> {
    let is_padding = |c: char| "#\"'\u{feff}".contains(c) || c.is_whitespace();
    let title = title.trim_matches(is_padding).to_lowercase();
    let without_unit = title.split(['(', '[']).next()?;
    let mut words = without_unit.split(|c: char| "_-/".contains(c) || c.is_whitespace());
    let stem = words.next()?;
    let axis = NAMES.iter().position(|names| names.contains(&stem))?;
    let confidence = if title == NAMES[axis][0] {
        Confidence::Exact
    } else if words.all(|word| word.is_empty() || QUALIFIERS.contains(&word)) {
        Confidence::Usual
    } else {
        Confidence::Guess
    };
    Some((axis, confidence))
}

/// The columns of x, y and perhaps z, if `row` is a header that names them.
pub(super) fn named_axes(row: &StringRecord) -> Result<Option<Vec<usize>>, String> {
    let named: Vec<_> = row.iter().map(axis_named).collect();
    let columns = [0, 1, 2].map(|axis| {
        let best =
            named.iter().flatten().filter(|(named_axis, _)| *named_axis == axis).min().copied();
        let is_best = |&column: &usize| best.is_some() && named[column] == best;
        (0..row.len()).filter(is_best).collect::<Vec<_>>()
    });
    if columns[0].is_empty() || columns[1].is_empty() {
        return Ok(None);
    }
    match columns.iter().find(|columns| columns.len() > 1) {
        Some(twice) => Err(format!(
            "both `{}` and `{}` could be the coordinate; rename one",
            &row[twice[0]], &row[twice[1]]
        )),
        None => Ok(Some(columns.concat())),
    }
}
