//! `.vtu` files. Text, base64 and appended data are read, plain or compressed; base64 is written.

mod payload;
mod read;
mod write;

pub(crate) use read::parse;
pub(crate) use write::write;
