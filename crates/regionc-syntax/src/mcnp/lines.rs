//! Gathers the lines of an MCNP input into cards of tokens, and recognises such an input.

use std::borrow::Cow;

use logos::Logos;
use regionc_diagnostic::{Diagnostic, FileId, Result, SourceFile, Span, parse_real};

/// MCNP 6.2 reads so many columns. A card starts in one of the first five.
pub(super) const COLUMNS: usize = 128;
const FIRST_COLUMNS: usize = 5;
const TAB: usize = 8;
/// How far into a file its first cell is looked for.
const MAX_STRAY_LINES: usize = 8;

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"[\s=]+")]
pub(super) enum Token {
    #[regex(r"[^\s=():#,&]+", |lexer| lexer.slice().to_lowercase().into_boxed_str())]
    Word(Box<str>),
    Number(f64),
    /// A value that is left out.
    Jump,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(":")]
    Colon,
    #[token("#")]
    Hash,
    #[token(",")]
    Comma,
    #[token("&")]
    Ampersand,
}

/// A token, and where it is written.
pub(super) type Item = (Token, Span);

/// Whether there is an item, and it is `word`, which must be given in lower case.
pub(super) fn is_word(item: Option<&Item>, word: &str) -> bool {
    matches!(item, Some((Token::Word(written), _)) if **written == *word)
}

/// Where an item is written.
pub(super) fn span_of(&(_, span): &Item) -> Span {
    span
}

/// A card. One with no words is the blank line that ends a block.
#[derive(Clone, Debug, Default)]
pub struct Card {
    pub(super) items: Vec<Item>,
    /// The index in `items` at which each of its lines starts.
    pub(super) line_starts: Vec<usize>,
    /// Whether its first number follows `*` or `+`.
    pub(super) is_marked: bool,
    /// The first text on its lines that lies past the last column.
    pub(super) overflow: Option<Span>,
    /// Its first character that is neither ASCII nor a blank.
    pub(super) foreign: Option<Span>,
}

impl Card {
    /// From its first word to its last.
    pub fn span(&self) -> Span {
        self.items
            .first()
            .zip(self.items.last())
            .map_or_else(Span::default, |(first, last)| span_of(first).to(span_of(last)))
    }

    /// Whether it ends a block.
    pub fn is_blank(&self) -> bool {
        self.items.is_empty()
    }

    /// Its first word, unless that is a number.
    pub(super) fn name(&self) -> Option<&str> {
        match self.items.first() {
            Some((Token::Word(word), _)) => Some(word),
            _ => None,
        }
    }

    /// Whether it is a `READ` card that only turns the echo of the input on or off.
    pub fn sets_echo(&self) -> bool {
        self.name() == Some("read")
            && matches!(&self.items[1..], [(Token::Word(word), _)] if word.ends_with("echo"))
    }

    /// The file that a `READ` card names, in the `text` that the card is from.
    pub fn included<'a>(&self, text: &'a str) -> Option<&'a str> {
        let pair = self
            .items
            .windows(2)
            .filter(|_| is_word(self.items.first(), "read"))
            .find(|pair| is_word(pair.first(), "file"))?;
        text[span_of(&pair[1]).range().start..]
            .split(|letter: char| letter.is_whitespace() || letter == '$')
            .next()
    }
}

/// Reads a whole number that counts or names something. Errors call it `what`, and point at `card`
/// if the item is missing.
pub(super) fn whole(item: Option<&Item>, what: &str, card: Span) -> Result<u32> {
    match item {
        Some((Token::Number(value), _)) if value.fract() == 0.0 && (0.0..2e9).contains(value) => {
            Ok(*value as u32)
        }
        Some((_, span)) => Err(Diagnostic::error(format!("expected {what} here")).at(*span)),
        None => {
            Err(Diagnostic::error(format!("the card ends where {what} should follow")).at(card))
        }
    }
}

/// Reads a number as Fortran does, for which `1.5-3` is `1.5e-3`.
pub(super) fn number(word: &str) -> Option<f64> {
    word.starts_with(|letter: char| letter.is_ascii_digit() || "+-.".contains(letter))
        .then_some(())?;
    parse_real(word).or_else(|| {
        let (mantissa, exponent) = word.split_at(word.rfind(['+', '-'])?);
        parse_real(&format!("{mantissa}e{exponent}"))
    })
}

/// The column of a line's first word, from 0, and the part of the line that MCNP reads.
fn columns(line: &str) -> (usize, &str) {
    let mut column = 0;
    let mut first = None;
    for (at, letter) in line.char_indices() {
        if column >= COLUMNS {
            return (first.unwrap_or(column), &line[..at]);
        }
        first = first.or((!letter.is_whitespace()).then_some(column));
        column = if letter == '\t' { (column / TAB + 1) * TAB } else { column + 1 };
    }
    (first.unwrap_or(column), line)
}

/// The cards of a file, one after another. If it `has_title`, that and any message are passed over.
pub fn cards(source: &SourceFile, file: FileId, has_title: bool) -> impl Iterator<Item = Card> {
    let text = source.text();
    let count = source.position(text.trim_end().len()).line;
    let mut lines = (1..=count).map(|line| source.line_range(line)).peekable();
    if has_title
        && text
            .trim_start_matches(' ')
            .get(..8)
            .is_some_and(|start| start.eq_ignore_ascii_case("message:"))
    {
        lines.find(|line| text[line.clone()].trim().is_empty());
    }
    lines.next_if(|_| has_title);
    std::iter::from_fn(move || {
        let mut card = Card::default();
        let mut goes_on = false;
        while let Some(range) = lines.peek().cloned() {
            let (first, line) = columns(&text[range.clone()]);
            let is_blank = line.trim().is_empty();
            let starts = first < FIRST_COLUMNS;
            let code = line.split('$').next().unwrap_or_default();
            let is_comment = code
                .split_whitespace()
                .next()
                .is_none_or(|word| starts && word.eq_ignore_ascii_case("c"));
            if !card.is_blank() && (is_blank || (starts && !is_comment && !goes_on)) {
                break;
            }
            lines.next();
            if is_blank {
                return Some(card);
            } else if !is_comment {
                card.add(code, file, range.start);
                let beyond = text[range.start + line.len()..range.end]
                    .split('$')
                    .next()
                    .unwrap_or_default()
                    .trim_end();
                if code.len() == line.len() && !beyond.is_empty() {
                    let start = range.start + line.len();
                    card.overflow.get_or_insert(Span::new(file, start..start + beyond.len()));
                }
                goes_on = card.items.pop_if(|(last, _)| *last == Token::Ampersand).is_some();
            }
        }
        (!card.is_blank()).then_some(card)
    })
}

impl Card {
    fn add(&mut self, line: &str, file: FileId, start: usize) {
        self.line_starts.push(self.items.len());
        // MCNP reads whatever is not ASCII as blanks, also a typographic minus.
        let mut plain = Cow::Borrowed(line);
        for (at, letter) in line.char_indices().filter(|(_, letter)| !letter.is_ascii()) {
            let end = at + letter.len_utf8();
            plain.to_mut().replace_range(at..end, &" ".repeat(end - at));
            if !letter.is_whitespace() {
                self.foreign.get_or_insert(Span::new(file, start + at..start + end));
            }
        }
        let line = &*plain;
        for (token, range) in Token::lexer(line).spanned() {
            let token = match token {
                Ok(Token::Word(word)) => {
                    let marked =
                        word.strip_prefix(['*', '+']).filter(|_| self.is_blank()).and_then(number);
                    self.is_marked |= marked.is_some();
                    marked.or_else(|| number(&word)).map_or(Token::Word(word), Token::Number)
                }
                token => token.unwrap_or_else(|()| Token::Word(line[range.clone()].into())),
            };
            self.items.push((token, Span::new(file, start + range.start..start + range.end)));
        }
    }
}

fn is_cell(card: &Card) -> bool {
    matches!(&card.items[..], [(Token::Number(cell), _), (Token::Number(material), _), _, ..] if cell.fract() == 0.0 && material.fract() == 0.0)
}

fn is_surface(card: &Card) -> bool {
    matches!(&card.items[..], [(Token::Number(_), _), (Token::Word(word), _), (Token::Number(_), _), ..] if word.len() <= 3)
}

/// Whether a cell card, or a `READ` card, follows the title. A faulty one will do if a surface's comes later.
pub fn is_mcnp(source: &SourceFile) -> bool {
    let mut cards = cards(source, FileId::default(), true).filter(|card| !card.is_blank());
    let is_plain = cards.next().is_some_and(|card| match &card.items[..] {
        [(Token::Number(_), _), (Token::Word(word), _), ..] => {
            **word == *"like" || cards.any(|card| is_surface(&card))
        }
        _ => is_cell(&card) || card.sets_echo() || card.included(source.text()).is_some(),
    });
    is_plain || displaced_title(source, FileId::default()).is_some()
}

/// The words that stand between the first line and a block of cells, which a block of surfaces follows.
/// They were meant as the title.
pub fn displaced_title(source: &SourceFile, file: FileId) -> Option<Span> {
    let mut cards = cards(source, file, true).skip_while(Card::is_blank);
    let title = cards.next().filter(|card| !is_cell(card) && card.name() != Some("read"))?;
    let starts_with_number =
        |card: &Card| matches!(card.items.first(), Some((Token::Number(_), _)));
    title.name()?;
    cards.by_ref().take(MAX_STRAY_LINES).find(starts_with_number).filter(is_cell)?;
    cards.find(|card| !starts_with_number(card)).filter(Card::is_blank)?;
    cards.next().filter(|card| is_surface(card) || is_cell(card)).map(|_| title.span())
}
