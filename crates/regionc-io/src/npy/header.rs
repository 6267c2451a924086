//! Reads and writes the header of a `.npy` file, a Python dictionary that describes the array.
//!
//! For an array of plain numbers the dictionary is flat, so it is read in one pass. General parsers
//! of Python literals backtrack, and a damaged header of 300 bytes can keep them busy for a minute.

use std::io::{self, Read, Write};

use logos::Logos;

use crate::error::{Malformed, Parsed};

const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy itself reads no longer header.
const MAX_LENGTH: usize = 10_000;

pub(super) struct Header {
    /// The type of the numbers, such as `<f8`.
    pub descr: String,
    pub fortran_order: bool,
    pub shape: Vec<u64>,
}

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\n,]+")]
enum Token<'a> {
    #[token("{")]
    Open,
    #[token("}")]
    Close,
    #[token(":")]
    Colon,
    #[token("(")]
    OpenTuple,
    #[token(")")]
    CloseTuple,
    #[token("[")]
    OpenList,
    #[token("True", |_| true)]
    #[token("False", |_| false)]
    Flag(bool),
    // Python 2 wrote an `L` after long integers.
    #[regex("[0-9]+L?", |lexer| lexer.slice().trim_end_matches('L').parse().ok())]
    Size(u64),
    #[regex(r#"'[^']*'|"[^"]*""#, |lexer| lexer.slice().trim_matches(['\'', '"']))]
    Text(&'a str),
}

impl Header {
    /// Reads the header, and leaves `source` at the first number of the array.
    pub(super) fn read(source: &mut impl Read) -> Parsed<Self> {
        let mut take = |count: usize| {
            let mut bytes = vec![0; count];
            source.read_exact(&mut bytes).map(|()| bytes).map_err(|cause| match cause.kind() {
                io::ErrorKind::UnexpectedEof => "it ends within the `.npy` header".into(),
                _ => Malformed::new(cause.to_string()),
            })
        };
        let width = match take(MAGIC.len() + 2)?.strip_prefix(MAGIC) {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            Some([major, _]) => return Err(format!("`.npy` version {major} is not known").into()),
            _ => return Err("it is not a `.npy` file; write one with `numpy.save`".into()),
        };
        let length = take(width)?.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte));
        if length > MAX_LENGTH {
            return Err(format!("its header is longer than the limit of {MAX_LENGTH} bytes").into());
        }
        let text = take(length)?;
        let text = String::from_utf8_lossy(&text);
        Self::parse(&text).ok_or_else(|| {
            if Token::lexer(&text).any(|token| token == Ok(Token::OpenList)) {
                "the array must hold plain numbers, with a row of x, y, z for each point".into()
            } else {
                "its `.npy` header is damaged".into()
            }
        })
    }

    fn parse(text: &str) -> Option<Self> {
        use Token::{Close, CloseTuple, Colon, Flag, Open, OpenTuple, Size, Text};
        let tokens: Vec<_> = Token::lexer(text).collect::<Result<_, _>>().ok()?;
        let mut rest = tokens.strip_prefix(&[Open])?.strip_suffix(&[Close])?;
        let mut descr = None;
        let mut fortran_order = None;
        let mut shape = None;
        while !rest.is_empty() {
            rest = match rest {
                [Text("descr"), Colon, Text(code), later @ ..] => {
                    descr = Some(code.to_string());
                    later
                }
                [Text("fortran_order"), Colon, Flag(flag), later @ ..] => {
                    fortran_order = Some(*flag);
                    later
                }
                [Text("shape"), Colon, OpenTuple, later @ ..] => {
                    let size = |token: &Token| if let Size(n) = token { Some(*n) } else { None };
                    let sizes = shape.insert(later.iter().map_while(size).collect::<Vec<_>>());
                    later[sizes.len()..].strip_prefix(&[CloseTuple])?
                }
                _ => return None,
            };
        }
        Some(Self { descr: descr?, fortran_order: fortran_order?, shape: shape? })
    }
}

/// Writes the header of an array in C order. `descr` and `shape` are Python literals.
pub(crate) fn write_header(out: &mut dyn Write, descr: &str, shape: &str) -> io::Result<()> {
    let text = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}");
    let length = (text.len() + 11).next_multiple_of(64) - 10;
    out.write_all(MAGIC)?;
    out.write_all(&[1, 0])?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{text:0$}", length - 1)
}
