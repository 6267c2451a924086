//! Reads and edits the cards of a FITS header. They are kept verbatim, so that no digit changes in
//! a copy.

use std::io::Read;

use regionc_diagnostic::parse_real;

use crate::error::Parsed;

pub(crate) const BLOCK: usize = 2880;
const CARD: usize = 80;
/// No real header has more blocks than this.
const MAX_BLOCKS: usize = 10_000;

/// The header of an image or a table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Header {
    /// Each card has 80 ASCII characters. The `END` card is not among them.
    pub(super) cards: Vec<String>,
}

pub(super) fn keyword_of(card: &str) -> &str {
    card[..8].trim_end()
}

/// The value of a card, without quotes. Of a text that goes on in `CONTINUE` cards, it is only the
/// start.
fn value_of(card: &str) -> Option<&str> {
    let field = card[8..].strip_prefix('=')?.trim_start();
    let value = match field.strip_prefix('\'') {
        Some(text) => text.split('\'').next(),
        None => field.split('/').next(),
    };
    value.map(str::trim)
}

impl Header {
    /// Reads the next header, unless the file has ended or goes on with something else.
    pub(super) fn read(source: &mut impl Read, first_keyword: &str) -> Parsed<Option<Self>> {
        let mut header = Self::default();
        let mut block = Vec::new();
        for _ in 0..MAX_BLOCKS {
            block.clear();
            source.take(BLOCK as u64).read_to_end(&mut block).map_err(|cause| cause.to_string())?;
            if header.cards.is_empty() && !block.starts_with(first_keyword.as_bytes()) {
                return Ok(None);
            }
            if block.len() < BLOCK {
                return Err("the file ends within a header".into());
            }
            for card in block.chunks(CARD) {
                if card.starts_with(b"END     ") {
                    return Ok(Some(header));
                }
                let letter =
                    |&byte: &u8| if byte.is_ascii_graphic() { char::from(byte) } else { ' ' };
                header.cards.push(card.iter().map(letter).collect());
            }
        }
        Err(format!("a header has no end within {MAX_BLOCKS} blocks").into())
    }

    /// Its length in a file, in bytes, with the `END` card and the padding.
    pub(super) fn length(&self) -> u64 {
        ((self.cards.len() + 1) * CARD).next_multiple_of(BLOCK) as u64
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        debug_assert!(self.cards.iter().all(|card| card.len() == CARD));
        let mut bytes = (self.cards.concat() + "END").into_bytes();
        bytes.resize(self.length() as usize, b' ');
        bytes
    }

    /// Lists the keyword and the value of each card that has a value.
    pub fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.cards.iter().filter_map(|card| Some((keyword_of(card), value_of(card)?)))
    }

    pub(super) fn value(&self, keyword: &str) -> Option<&str> {
        let mut cards = self.cards.iter().filter(|card| keyword_of(card) == keyword);
        cards.find_map(|card| value_of(card)).filter(|value| !value.is_empty())
    }

    pub(super) fn number(&self, keyword: &str) -> Option<f64> {
        parse_real(self.value(keyword)?)
    }

    /// Returns the keyword's value, if any. Fails if that is not a number.
    pub(super) fn checked_number(&self, keyword: &str) -> Parsed<Option<f64>> {
        let number = |text| {
            parse_real(text).ok_or_else(|| format!("`{keyword}` is `{text}`, not a number").into())
        };
        self.value(keyword).map(number).transpose()
    }

    /// A length or a count, which is 0 unless it is given.
    pub(super) fn count(&self, keyword: &str) -> Parsed<u64> {
        match self.checked_number(keyword)?.unwrap_or(0.0) {
            count if count.fract() == 0.0 && (0.0..1e15).contains(&count) => Ok(count as u64),
            count => Err(format!("`{keyword}` cannot be {count:?}").into()),
        }
    }

    /// The length in bytes of the data that follow, without their padding.
    pub(super) fn data_length(&self) -> Parsed<u64> {
        let first = if self.value("GROUPS") == Some("T") { 2 } else { 1 };
        let lengths =
            (first..=self.count("NAXIS")?.min(999)).map(|k| self.count(&format!("NAXIS{k}")));
        let values = lengths.collect::<Parsed<Vec<_>>>()?.into_iter().reduce(u64::saturating_mul);
        let bytes = (self.number("BITPIX").unwrap_or(8.0).abs() / 8.0) as u64;
        let group = values.unwrap_or(0).saturating_add(self.count("PCOUNT")?);
        let length = group.saturating_mul(self.count("GCOUNT")?.max(1)).saturating_mul(bytes);
        if length < 1 << 60 { Ok(length) } else { Err("a header's sizes are past belief".into()) }
    }

    /// Gives a keyword a numeric or logical value. An existing card keeps its place and its
    /// comment.
    pub(super) fn set(&mut self, keyword: &str, value: impl ToString) {
        self.put(keyword, &format!("{:>20}", value.to_string()));
    }

    pub(super) fn set_real(&mut self, keyword: &str, value: f64) {
        self.set(keyword, format!("{value:?}").to_uppercase());
    }

    pub(super) fn set_text(&mut self, keyword: &str, text: &str) {
        self.put(keyword, &format!("'{text:8}'"));
    }

    fn put(&mut self, keyword: &str, field: &str) {
        let card =
            |comment: &str| format!("{:CARD$.CARD$}", format!("{keyword:8}= {field} {comment}"));
        match self.cards.iter_mut().find(|old| keyword_of(old) == keyword) {
            Some(old) => *old = card(old.find('/').map_or("", |start| &old[start..])),
            None => self.cards.push(card("")),
        }
    }
}
