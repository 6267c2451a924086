//! The tokens of a deck, with comments and line continuations taken out.

use logos::Logos;
use regionc_diagnostic::{Diagnostic, FileId, Rule, Span};

use crate::waived_rules;

/// LaGriT reads no further along a line.
const LAST_COLUMN: usize = 80;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\x0c\x1a\u{a0}\u{2002}-\u{200b}\u{202f}\u{feff}]+")]
enum Lexeme {
    #[regex(r#"[^ \t\x0c\x1a\u{a0}\u{2002}-\u{200b}\u{202f}\u{feff}\r\n/,=;()!&^|#"][^ \t\x0c\x1a\u{a0}\u{2002}-\u{200b}\u{202f}\u{feff}\r\n/,=;()!&^|]*"#)]
    Word,
    #[regex(r#""[^"\r\n]*"|'[^'\r\n]*'|“[^”\r\n]*”|‘[^’\r\n]*’"#, priority = 10)]
    Quoted,
    #[regex(r"[()!^|]|\|\||&&")]
    Symbol,
    #[token("&")]
    Ampersand,
    #[regex("[/,=]")]
    Separator,
    #[token(";")]
    Semicolon,
    #[regex(r"\r\n|\r|\n")]
    Newline,
    #[token("#")]
    Hash,
}

/// What the statement parser sees.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Field(&'a str, Span),
    Separator(Span),
    Waiver(Vec<Rule>),
    End,
}

pub(super) fn tokenize<'a>(
    text: &'a str,
    file: FileId,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Token<'a>> {
    let mut lexer = Lexeme::lexer(text);
    let mut tokens = Vec::new();
    let mut line = Line::default();
    let mut long_lines = Vec::new();
    while let Some(lexeme) = lexer.next() {
        let word = lexer.slice();
        let span = Span::new(file, lexer.span());
        let starts_statement = matches!(tokens.last(), None | Some(Token::End | Token::Waiver(_)));
        let starred = word.starts_with('*') && (starts_statement || !line.has_code);
        if lexeme == Ok(Lexeme::Hash) || starred {
            lexer.bump(lexer.remainder().find(['\r', '\n']).unwrap_or(lexer.remainder().len()));
            let rules = waived_rules(lexer.slice(), Span::new(file, lexer.span()), diagnostics);
            if !rules.is_empty() {
                tokens.push(Token::Waiver(rules));
            }
            line.has_comment = true;
            continue;
        }
        if lexeme == Ok(Lexeme::Newline) {
            let only_comment = line.has_comment && !line.has_code;
            if line.ampersand.is_none() && !only_comment {
                tokens.push(Token::End);
            }
            line = Line { start: span.range().end, ..Line::default() };
            continue;
        }
        // An `&` with more code after it on the line is the operator.
        tokens.extend(line.ampersand.take().map(|span| Token::Field("&", span)));
        line.has_code = true;
        if !line.is_long && text[line.start..span.range().end].chars().nth(LAST_COLUMN).is_some() {
            line.is_long = true;
            long_lines.push(span);
        }
        match lexeme {
            Ok(Lexeme::Word | Lexeme::Symbol) => tokens.push(Token::Field(word, span)),
            Ok(Lexeme::Quoted) => {
                let quote = word.ceil_char_boundary(1);
                tokens.push(Token::Field(&word[quote..word.len() - quote], span));
            }
            Ok(Lexeme::Ampersand) => line.ampersand = Some(span),
            Ok(Lexeme::Separator) => tokens.push(Token::Separator(span)),
            Ok(Lexeme::Semicolon | Lexeme::Newline | Lexeme::Hash) => tokens.push(Token::End),
            Err(()) => diagnostics.push(Diagnostic::error("this quote is never closed").at(span)),
        }
    }
    diagnostics.extend(long_line_note(&long_lines));
    tokens
}

/// What the current line has held so far.
#[derive(Default)]
struct Line {
    start: usize,
    has_code: bool,
    has_comment: bool,
    is_long: bool,
    /// An `&` that continues the line, unless code follows it.
    ampersand: Option<Span>,
}

fn long_line_note(places: &[Span]) -> Option<Diagnostic> {
    let message = format!("LaGriT would drop the text past column {LAST_COLUMN}; regionc reads it");
    let note = Diagnostic::finding(Rule::LongLine, message)
        .at(*places.first()?)
        .hint("break the line with `&` if LaGriT must read this deck too");
    Some(match places.len() {
        1 => note,
        count => note.note(format!("{count} lines of this file are too long")),
    })
}
