//! Reads the bytes of a FITS file, which may be compressed with gzip.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use regionc_diagnostic::Result;

use crate::error::{Malformed, unreadable};

pub(super) type Source = Box<dyn Read + Send>;

/// About this many bytes are read at a time.
pub(super) const BATCH_BYTES: usize = 1 << 22;

pub(super) fn open(path: &Path) -> Result<Source> {
    let mut file = BufReader::new(File::open(path).map_err(|cause| unreadable(path, cause))?);
    let start = file.fill_buf().map_err(|cause| unreadable(path, cause))?;
    Ok(if start.starts_with(&[0x1f, 0x8b]) {
        Box::new(flate2::bufread::MultiGzDecoder::new(file))
    } else {
        Box::new(file)
    })
}

pub(super) fn read_error(cause: io::Error) -> Malformed {
    match cause.kind() {
        ErrorKind::UnexpectedEof => "the file ends within its data".into(),
        _ => cause.to_string().into(),
    }
}

/// Reads `count` rows of `width` bytes, and passes them to `visit` in batches. The next batch is
/// read while `visit` runs.
pub(super) fn each_batch(
    source: &mut Source,
    path: &Path,
    width: usize,
    mut count: u64,
    visit: &mut (dyn FnMut(&[u8]) -> Result<()> + Send),
) -> Result<()> {
    let mut read = |batch: &mut Vec<u8>| {
        let rows = count.min((BATCH_BYTES / width).max(1) as u64);
        count -= rows;
        batch.resize(rows as usize * width, 0);
        source.read_exact(batch).map_err(|cause| read_error(cause).in_file(path))
    };
    let (mut batch, mut ahead) = (Vec::new(), Vec::new());
    read(&mut batch)?;
    while !batch.is_empty() {
        let (read, visited) = rayon::join(|| read(&mut ahead), || visit(&batch));
        visited.and(read)?;
        std::mem::swap(&mut batch, &mut ahead);
    }
    Ok(())
}
