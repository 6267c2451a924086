//! Reads VTK's number types, from text and from bytes.

use regionc_mesh::Values;

use crate::error::Parsed;
use crate::scan::Scanner;

/// A kind of number, and its size in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberType {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl NumberType {
    /// Looks up a type by its XML or its legacy name.
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().trim_start_matches("vtktype") {
            "int8" | "char" | "signed_char" => Self::Signed(1),
            "int16" | "short" => Self::Signed(2),
            "int32" | "int" | "vtkidtype" => Self::Signed(4),
            "int64" | "long" => Self::Signed(8),
            "uint8" | "unsigned_char" => Self::Unsigned(1),
            "uint16" | "unsigned_short" => Self::Unsigned(2),
            "uint32" | "unsigned_int" => Self::Unsigned(4),
            "uint64" | "unsigned_long" => Self::Unsigned(8),
            "float32" | "float" => Self::Float(4),
            "float64" | "double" => Self::Float(8),
            _ => return None,
        })
    }

    pub(super) fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }

    /// Reads `count` numbers, or all that are left.
    pub(super) fn parse(self, text: &mut Scanner, count: Option<usize>) -> Parsed<Values> {
        fn all<'a, T>(
            text: &mut Scanner<'a>,
            count: Option<usize>,
            one: fn(&mut Scanner<'a>) -> Parsed<T>,
        ) -> Parsed<Vec<T>> {
            let mut values = Vec::new();
            while count.map_or_else(|| !text.is_done(), |count| values.len() < count) {
                values.push(one(text)?);
            }
            Ok(values)
        }
        match self {
            Self::Float(_) => all(text, count, Scanner::value).map(Values::Real),
            _ => all(text, count, |text| text.int("a whole number")).map(Values::whole),
        }
    }

    pub(super) fn decode(self, bytes: &[u8], big_endian: bool) -> Parsed<Values> {
        fn words<const N: usize>(bytes: &[u8], big_endian: bool) -> impl Iterator<Item = [u8; N]> {
            bytes.as_chunks::<N>().0.iter().map(move |&word| {
                let mut word = word;
                if big_endian {
                    word.reverse();
                }
                word
            })
        }
        macro_rules! each {
            ($number:ty) => {
                words(bytes, big_endian).map(|word| <$number>::from_le_bytes(word).into()).collect()
            };
        }
        Ok(match self {
            Self::Float(4) => Values::Real(each!(f32)),
            Self::Float(_) => Values::Real(each!(f64)),
            Self::Signed(1) => Values::Int(each!(i8)),
            Self::Signed(2) => Values::Int(each!(i16)),
            Self::Signed(4) => Values::Int(each!(i32)),
            Self::Unsigned(1) => Values::Int(each!(u8)),
            Self::Unsigned(2) => Values::Int(each!(u16)),
            Self::Unsigned(4) => Values::whole(each!(u32)),
            Self::Unsigned(_) if words::<8>(bytes, big_endian).any(|word| word[7] >= 0x80) => {
                return Err("it has a whole number of 2⁶³ or more".into());
            }
            Self::Signed(_) | Self::Unsigned(_) => Values::whole(each!(i64)),
        })
    }
}
