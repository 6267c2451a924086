//! Formats the values of attributes as text.

use regionc_diagnostic::Exact;

use crate::object::{Attribute, MeshObject};

pub(super) fn name(object: &MeshObject, attribute: Attribute) -> &str {
    object.attributes().find(|(known, _)| *known == attribute).map_or("", |(_, name)| name)
}

/// A table with a column for each attribute.
pub(super) fn values(object: &MeshObject, attributes: &[Attribute], rows: &[u32]) -> String {
    let line = |first: String, cell: &dyn Fn(Attribute) -> String| {
        attributes.iter().fold(format!("{first:>10}"), |line, &attribute| {
            format!("{line} {:>22}", cell(attribute))
        }) + "\n"
    };
    let heading = line(String::new(), &|attribute| name(object, attribute).into());
    let body = rows.iter().map(|&row| {
        line((row + 1).to_string(), &|attribute| Exact(object.value(attribute, row)).to_string())
    });
    [heading].into_iter().chain(body).collect()
}
