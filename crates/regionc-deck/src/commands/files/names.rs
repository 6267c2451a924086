//! Where `read` and `dump` have their names. Both may leave out the format, if the file's extension
//! tells it.

use regionc_io::extension;
use regionc_syntax::deck::{Field, Statement};

/// The index of the mesh object in `read/avs/FILE/OBJECT`. Without the format, it is one less.
pub(crate) const OBJECT_FIELD: usize = 3;

/// The field that names the mesh object.
pub(crate) fn object_field(statement: &Statement) -> Option<&Field> {
    let by_extension = statement.fields.get(1).is_some_and(|field| field.text.contains('.'));
    statement.fields.get(OBJECT_FIELD - usize::from(by_extension))
}

/// A pattern such as `*.gmv`, if the first argument is a file with one of the `extensions`.
pub(super) fn extension_among(fields: &[Field], extensions: &[&str]) -> Option<String> {
    let extension = extension(fields.get(1)?.text.as_ref().as_ref());
    extensions.contains(&&*extension).then(|| format!("*.{extension}"))
}
