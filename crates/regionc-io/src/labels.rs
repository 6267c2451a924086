//! Recognises the fields that hold labels, in formats that store all data as real numbers.

use regionc_mesh::{COLOUR, Values};

/// Whether a field of this name holds the numbers of regions, materials or colours.
pub(crate) fn is_label_field(name: &str) -> bool {
    ["region", "material", COLOUR].contains(&name)
}

/// Returns integers for a label field whose values all fit an `i32`, and otherwise real numbers.
pub(crate) fn labels_or_reals(name: &str, values: Vec<f64>) -> Values {
    if is_label_field(name) && values.iter().all(|&value| f64::from(value as i32) == value) {
        Values::Int(values.into_iter().map(|value| value as i32).collect())
    } else {
        Values::Real(values)
    }
}
