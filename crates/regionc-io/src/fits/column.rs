//! Numbers as they are stored: the pixels of an image, or a column of a binary table.

use super::header::Header;
use crate::error::Parsed;

/// The standard's limit.
pub(super) const MAX_COLUMNS: u64 = 999;
const MAX_ROW_BYTES: u64 = 1 << 26;

/// How to read one number in each of some records.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Numbers {
    /// As in `BITPIX`: negative for floating point.
    pub bits: i8,
    /// From the start of a record.
    pub offset: usize,
    scale: f64,
    zero: f64,
    /// The stored integer that means no value, or NaN.
    null: f64,
}

impl Numbers {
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

    pub(super) fn are_whole(&self) -> bool {
        self.bits > 0 && self.scale == 1.0 && self.zero.fract() == 0.0
    }

    pub(super) fn are_as_stored(&self) -> bool {
        self.scale == 1.0 && self.zero == 0.0
    }

    /// Replaces `values` with that of each record of `width` bytes. NaN stands for none.
    pub(super) fn decode(&self, records: &[u8], width: usize, values: &mut Vec<f64>) {
        values.clear();
        match self.bits {
            8 => self.each(records, width, values, |bytes| u8::from_be_bytes(bytes).into()),
            16 => self.each(records, width, values, |bytes| i16::from_be_bytes(bytes).into()),
            32 => self.each(records, width, values, |bytes| i32::from_be_bytes(bytes).into()),
            64 => self.each(records, width, values, |bytes| i64::from_be_bytes(bytes) as f64),
            -32 => self.each(records, width, values, |bytes| f32::from_be_bytes(bytes).into()),
            _ => self.each(records, width, values, f64::from_be_bytes),
        }
    }

    fn each<const N: usize>(
        self,
        records: &[u8],
        width: usize,
        values: &mut Vec<f64>,
        number: impl Fn([u8; N]) -> f64,
    ) {
        values.extend(records.chunks_exact(width).map(|record| {
            let stored = record[self.offset..].first_chunk().map_or(f64::NAN, |own| number(*own));
            if stored == self.null { f64::NAN } else { self.zero + self.scale * stored }
        }));
    }
}

/// A column of a binary table.
#[derive(Clone, Debug)]
pub(super) struct Column {
    /// From 1.
    pub number: u64,
    pub name: String,
    /// If it has one number in each row.
    bits: Option<i8>,
    offset: usize,
}

impl Column {
    /// All those of a table.
    pub(super) fn all(header: &Header) -> Parsed<Vec<Self>> {
        let (count, width) = (header.count("TFIELDS")?, header.count("NAXIS1")?);
        if count > MAX_COLUMNS || width > MAX_ROW_BYTES {
            let limit = format!("{MAX_COLUMNS} columns or {MAX_ROW_BYTES} bytes a row");
            return Err(format!("the table passes the limit of {limit}").into());
        }
        let (mut columns, mut offset) = (Vec::new(), 0);
        for number in 1..=count {
            let form = header.value(&format!("TFORM{number}")).unwrap_or_default();
            let (bytes, bits) = layout(form).ok_or_else(|| {
                format!("`TFORM{number}` is `{form}`, which is no type of column")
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

    pub(super) fn numbers(&self, header: &Header) -> Parsed<Numbers> {
        let bits = self.bits.ok_or_else(|| {
            format!("the column `{}` does not have one number in each row", self.name)
        })?;
        let keywords = ["TSCAL", "TZERO", "TNULL"].map(|stem| format!("{stem}{}", self.number));
        Numbers::new(header, bits, self.offset, keywords.each_ref().map(String::as_str))
    }
}

/// The bytes of a `TFORM`, and its `BITPIX` if it is a single number.
fn layout(form: &str) -> Option<(u64, Option<i8>)> {
    let (digits, rest) = form.split_at(form.find(|letter: char| !letter.is_ascii_digit())?);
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
