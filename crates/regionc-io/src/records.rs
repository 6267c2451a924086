//! Writes Fortran's unformatted sequential records.

use std::io::{self, Write};

/// Writes `bytes` between two copies of their count.
pub(crate) fn write_record(out: &mut dyn Write, bytes: &[u8]) -> io::Result<()> {
    let length = i32::try_from(bytes.len())
        .map_err(|_| io::Error::other("there is too much data for a binary file"))?;
    [&length.to_ne_bytes()[..], bytes, &length.to_ne_bytes()]
        .iter()
        .try_for_each(|part| out.write_all(part))
}
