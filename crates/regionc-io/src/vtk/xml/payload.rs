//! Unpacks the bytes of a binary array: a header of sizes, then data that may be compressed in
//! blocks.

use std::borrow::Cow;
use std::io::Read;

use base64::Engine;

use super::base64_engine;
use crate::error::{Parsed, check_room};
use crate::scan::Scanner;
use crate::vtk::number::NumberType;

#[derive(Clone, Copy, Debug)]
pub(super) enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

/// How the file lays out its binary arrays.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub header: NumberType,
    pub big_endian: bool,
    pub compressor: Option<Compressor>,
}

/// Decodes base64 in which the header and the data may each have padding of their own.
pub(super) fn from_base64(text: &[u8]) -> Parsed<Vec<u8>> {
    let mut text = Cow::Borrowed(text.trim_ascii());
    // Without an early exit, the search is vectorised.
    if text.iter().fold(false, |has_blank, &byte| has_blank | (byte <= b' ')) {
        text.to_mut().retain(|byte| !byte.is_ascii_whitespace());
    }
    let engine = base64_engine();
    let mut rest = &text[..];
    let mut bytes = Vec::new();
    while !rest.is_empty() {
        let padded = memchr::memchr(b'=', rest).map_or(rest.len(), |at| at / 4 * 4 + 4);
        let (part, later) = rest.split_at(padded.min(rest.len()));
        engine.decode_vec(part, &mut bytes).map_err(|_| "an array is not valid base64")?;
        rest = later;
    }
    Ok(bytes)
}

impl Layout {
    /// The data of the array at the start of `stored`.
    pub(super) fn unpack(self, stored: &[u8]) -> Parsed<Cow<'_, [u8]>> {
        let mut stored = Scanner::new(stored);
        let short = |_| "an array is shorter than its header says";
        let mut size = || {
            Parsed::Ok(
                self.header
                    .decode(stored.bytes(self.header.size()).map_err(short)?, self.big_endian)?
                    .real(0) as usize,
            )
        };
        let Some(compressor) = self.compressor else {
            let length = size()?;
            return Ok(stored.bytes(length).map_err(short)?.into());
        };
        let blocks = size()?;
        let block_size = size()?;
        let last_size = size()?;
        let packed_sizes = (0..blocks).map(|_| size()).collect::<Parsed<Vec<_>>>()?;
        let last_size = if last_size > 0 { last_size.min(block_size) } else { block_size };
        if blocks > 0 {
            check_room((blocks - 1) as f64 * block_size as f64 + last_size as f64, "one array")?;
        }
        let mut data = Vec::new();
        for (block, packed_size) in packed_sizes.into_iter().enumerate() {
            let size = if block + 1 == blocks { last_size } else { block_size };
            let unpacked = compressor.expand(stored.bytes(packed_size).map_err(short)?, size);
            data.extend(
                unpacked
                    .filter(|bytes| bytes.len() == size)
                    .ok_or("a compressed array is damaged")?,
            );
        }
        Ok(data.into())
    }
}

impl Compressor {
    /// Decompresses one block of `size` bytes. Returns `None` if it is damaged.
    fn expand(self, mut packed: &[u8], size: usize) -> Option<Vec<u8>> {
        // None of the three methods compresses by more than this factor, so a false size costs no
        // memory.
        let mut bytes = vec![0; size.min(packed.len().saturating_mul(8192))];
        match self {
            Self::Zlib => {
                let mut decoder = flate2::bufread::ZlibDecoder::new(packed);
                decoder.read_exact(&mut bytes).ok()?;
                // The checksum is tested only on reaching the end.
                if decoder.read(&mut [0]).ok()? > 0 {
                    return None;
                }
            }
            Self::Lz4 => {
                if lz4_flex::block::decompress_into(packed, &mut bytes).ok()? != size {
                    return None;
                }
            }
            Self::Lzma => {
                // The decoder does unchecked arithmetic on the index size in the footer, so check
                // it first.
                let &[.., a, b, c, d, _, _, b'Y', b'Z'] = packed else { return None };
                if u32::from_le_bytes([a, b, c, d]) as usize > packed.len() {
                    return None;
                }
                let mut unfilled = &mut bytes[..];
                lzma_rs::xz_decompress(&mut packed, &mut unfilled).ok()?;
                if !unfilled.is_empty() {
                    return None;
                }
            }
        }
        Some(bytes)
    }
}
