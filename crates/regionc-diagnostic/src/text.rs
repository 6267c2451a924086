//! Decodes and encodes text files. It is the one place where bytes become characters.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

const BYTE_ORDER_MARK: char = '\u{feff}';
const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

/// How a text file was saved, so that it can be saved the same way again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    charset: Charset,
    marked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Charset {
    Utf8,
    Utf16Little,
    Utf16Big,
    Windows1252,
}

impl Encoding {
    /// The inverse of [`decode`].
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text: String =
            self.marked.then_some(BYTE_ORDER_MARK).into_iter().chain(text.chars()).collect();
        match self.charset {
            Charset::Utf8 => text.into_bytes(),
            Charset::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Charset::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Charset::Windows1252 => {
                let (mark, text) = text.split_at(if self.marked { UTF_8_MARK.len() } else { 0 });
                let (bytes, ..) = WINDOWS_1252.encode(text);
                [mark.as_bytes(), &bytes].concat()
            }
        }
    }

    /// The same without a byte-order mark.
    pub fn unmarked(self) -> Self {
        Self { marked: false, ..self }
    }

    /// Whether the characters are certain. If not, the file may be in any code page, and only
    /// writing it the same way keeps its text.
    pub fn is_unicode(self) -> bool {
        self.charset != Charset::Windows1252
    }

    /// Like [`decode`], but lines end at LF, and DOS's end-of-file mark is dropped.
    pub fn decode_lines(bytes: Vec<u8>) -> Result<(String, Self), &'static str> {
        let (mut text, encoding) = decode(bytes)?;
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        text.truncate(text.trim_end_matches('\u{1a}').len());
        Ok((text, encoding))
    }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Anything else is taken for
/// Windows-1252, which holds Latin-1 and gives every byte back unchanged.
pub fn decode(bytes: Vec<u8>) -> Result<(String, Encoding), &'static str> {
    let utf16 = |encoding: &'static encoding_rs::Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        text.map(String::from).ok_or("it is not a text file, or its UTF-16 is damaged")
    };
    let (mut text, charset) = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => (utf16(UTF_16LE)?, Charset::Utf16Little),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => (utf16(UTF_16BE)?, Charset::Utf16Big),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, Charset::Utf8),
            Err(error) => {
                // An editor that knows no UTF-8 leaves the mark where it found it.
                let unmarked = error.as_bytes().strip_prefix(UTF_8_MARK);
                let body = unmarked.unwrap_or(error.as_bytes());
                let mut text = String::from_iter(unmarked.map(|_| BYTE_ORDER_MARK));
                let (decoded, _) = WINDOWS_1252.decode_without_bom_handling(body);
                text += &decoded;
                (text, Charset::Windows1252)
            }
        },
    };
    if text.contains('\0') {
        return Err("it is not a text file");
    }
    let marked = text.starts_with(BYTE_ORDER_MARK);
    if marked {
        text.remove(0);
    }
    Ok((text, Encoding { charset, marked }))
}

/// Decodes a data file and undoes what editors do to one: lines end at LF, and non-breaking
/// spaces and the Unicode minus become their ASCII forms.
pub fn plain_text(bytes: Vec<u8>) -> Result<String, &'static str> {
    let (mut text, _) = Encoding::decode_lines(bytes)?;
    if !text.is_ascii() {
        text = text.replace(['\u{a0}', '\u{202f}', BYTE_ORDER_MARK], " ").replace('\u{2212}', "-");
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_is_read_and_written_back_byte_for_byte() {
        let saved: [&[u8]; 7] = [
            b"\xef\xbb\xbf#\xe9",
            b"#\xc3\xa9",
            b"\xef\xbb\xbf#\xc3\xa9",
            b"#\xe9",
            b"\xff\xfe#\0\xe9\0",
            b"\xfe\xff\0#\0\xe9",
            b"#\0\xe9\0",
        ];
        for bytes in saved {
            let (text, encoding) = decode(bytes.to_vec()).unwrap();
            assert_eq!(text, "#é");
            assert_eq!(encoding.encode(&text), bytes);
        }
    }

    #[test]
    fn binary_files_are_refused() {
        assert!(decode(b"\x7fELF\x02\0\0\0".to_vec()).is_err());
    }
}
