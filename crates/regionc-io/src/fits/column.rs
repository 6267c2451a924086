//! Decodes numbers as FITS stores them, in the pixels of an image or a column of a binary table.

use super::header::Header;
use crate::error::Parsed;

/// The FITS standard allows no more columns than this.
pub(super) const MAX_COLUMNS: u64 = 999;
const MAX_ROW_BYTES: u64 = 1 << 26;

/// Where and how one number is stored in each record. Its value is `zero + scale * stored`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct NumberFormat {
    /// The size in bits, which is negative for floating point, as in `BITPIX`.
    pub bits: i8,
    /// The offset in bytes from the start of a record.
    pub offset: usize,
    scale: f64,
    zero: f64,
    /// The stored integer that marks a missing value, or NaN if there is none.
    null: f64,
}

impl NumberFormat {
    /// `keywords` name the scale, the zero and the null.
    pub(super) fn new(
        header: &Header,
        bits: i8,
        offset: usize,
        keywords: [&str; 3],
    ) -> Parsed<Self> {
        let [scale, zero, null] = keywords.map(|keyword| header.checked_number(keyword));
        let null = if bits > 0 { null? } else { None }.unwrap_or(f64::NAN);
        Ok(Self { bits, offset, scale: scale?.unwrap_or(1.0), zero: zero?.unwrap_or(0.0), null })
    }

    pub(super) fn is_whole(&self) -> bool {
        self.bits > 0 && self.scale == 1.0 && self.zero.fract() == 0.0
    }

    pub(super) fn is_unscaled(&self) -> bool {
        self.scale == 1.0 && self.zero == 0.0
    }

    /// Replaces `values` with the value in each record of `width` bytes. A missing value is NaN.
    pub(super) fn decode(&self, records: &[u8], width: usize, values: &mut Vec<f64>) {
        debug_assert!(records.len().is_multiple_of(width));
        values.clear();
        match self.bits {
            8 => self.decode_with(records, width, values, |bytes| u8::from_be_bytes(bytes).into()),
            16 => {
                self.decode_with(records, width, values, |bytes| i16::from_be_bytes(bytes).into())
            }
            32 => {
                self.decode_with(records, width, values, |bytes| i32::from_be_bytes(bytes).into())
            }
            64 => {
                self.decode_with(records, width, values, |bytes| i64::from_be_bytes(bytes) as f64)
            }
            -32 => {
                self.decode_with(records, width, values, |bytes| f32::from_be_bytes(bytes).into())
            }
            _ => self.decode_with(records, width, values, f64::from_be_bytes),
        }
    }

    fn decode_with<const N: usize>(
        self,
        records: &[u8],
        width: usize,
        values: &mut Vec<f64>,
        number: impl Fn([u8; N]) -> f64,
    ) {
        values.extend(records.chunks_exact(width).map(|record| {
            let stored =
                record[self.offset..].first_chunk().map_or(f64::NAN, |bytes| number(*bytes));
            if stored == self.null { f64::NAN } else { self.zero + self.scale * stored }
        }));
    }
}

/// A column of a binary table.
#[derive(Clone, Debug)]
pub(super) struct Column {
    /// Its position in the table, from 1.
    pub number: u64,
    pub name: String,
    /// Its `BITPIX`, if it has exactly one number in each row.
    bits: Option<i8>,
    offset: usize,
}

impl Column {
    /// Lists the columns of a table, and checks that they fill its rows.
    pub(super) fn all(header: &Header) -> Parsed<Vec<Self>> {
        let count = header.count("TFIELDS")?;
        let width = header.count("NAXIS1")?;
        if count > MAX_COLUMNS || width > MAX_ROW_BYTES {
            let limit = format!("{MAX_COLUMNS} columns or {MAX_ROW_BYTES} bytes a row");
            return Err(format!("the table passes the limit of {limit}").into());
        }
        let mut columns = Vec::new();
        let mut offset = 0;
        for number in 1..=count {
            let tform = header.value(&format!("TFORM{number}")).unwrap_or_default();
            let (bytes, bits) = layout(tform).ok_or_else(|| {
                format!("`TFORM{number}` is `{tform}`, which is no type of column")
            })?;
            let name = header.value(&format!("TTYPE{number}")).unwrap_or_default().into();
            columns.push(Self { number, name, bits, offset: offset as usize });
            offset += bytes;
        }
        if offset != width {
            return Err(format!("the columns have {offset} bytes, but `NAXIS1` is {width}").into());
        }
        Ok(columns)
    }

    pub(super) fn format(&self, header: &Header) -> Parsed<NumberFormat> {
        let bits = self.bits.ok_or_else(|| {
            format!("the column `{}` does not have one number in each row", self.name)
        })?;
        let keywords = ["TSCAL", "TZERO", "TNULL"].map(|stem| format!("{stem}{}", self.number));
        NumberFormat::new(header, bits, self.offset, keywords.each_ref().map(String::as_str))
    }
}

/// Returns the width in bytes of a `TFORM`, and its `BITPIX` if it is a single number.
fn layout(tform: &str) -> Option<(u64, Option<i8>)> {
    let (digits, rest) = tform.split_at(tform.find(|letter: char| !letter.is_ascii_digit())?);
    let repeat = if digits.is_empty() { 1 } else { u64::from(digits.parse::<u32>().ok()?) };
    let (bytes, bits) = match rest.bytes().next()?.to_ascii_uppercase() {
        b'X' => return Some((repeat.div_ceil(8), None)),
        b'L' | b'A' => (1, None),
        b'B' => (1, Some(8)),
        b'I' => (2, Some(16)),
        b'J' => (4, Some(32)),
        b'K' => (8, Some(64)),
        b'E' => (4, Some(-32)),
        b'D' => (8, Some(-64)),
        b'C' | b'P' => (8, None),
        b'M' | b'Q' => (16, None),
        _ => return None,
    };
    Some((repeat * bytes, bits.filter(|_| repeat == 1)))
}
