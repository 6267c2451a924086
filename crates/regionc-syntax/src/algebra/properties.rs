//! Reads what saved region files say in comments and settings: the properties of shapes, and the
//! directives that change the lines after them.

use super::lexer::{ANNOTATIONS, is_among, shape_kind};

/// A line without shapes that bears on those after it.
pub(super) enum Directive<'a> {
    /// SAOtng's `format:`, with the name of its coordinate system.
    System(&'a str),
    Tile,
    Composite {
        title: Option<&'a str>,
        excludes: bool,
    },
    /// An annotation without `||`, which ends any composite.
    LastAnnotation,
}

/// What a line says, after any `#`.
pub(super) fn directive(line: &str) -> Option<Directive<'_>> {
    let line = line.trim();
    let unsigned = line.trim_start_matches(['+', '-']);
    let length = unsigned.find(|letter: char| !letter.is_alphabetic()).unwrap_or(unsigned.len());
    let word = &unsigned[..length];
    let rest = unsigned[length..].trim_start();
    let has_numbers = rest.starts_with(|letter: char| letter == '(' || letter.is_ascii_digit());
    let goes_on = || words(rest).any(|piece| piece.is_bare && piece.text.contains("||"));
    match word.to_ascii_lowercase().as_str() {
        "format" => saotng_system(rest.strip_prefix(':')?).map(Directive::System),
        "tile" => rest.parse::<u32>().is_ok().then_some(Directive::Tile),
        "composite" if has_numbers && goes_on() => Some(Directive::Composite {
            title: property(rest, "text"),
            excludes: line.starts_with('-') || includes(rest) == Some(false),
        }),
        _ => (is_among(word, &ANNOTATIONS) && has_numbers && !goes_on())
            .then_some(Directive::LastAnnotation),
    }
}

/// The system of `degrees (fk5)`, `hms` or `pixels (physical)`.
fn saotng_system(format: &str) -> Option<&str> {
    let mut words = format.split([' ', '\t', '(', ')']).filter(|word| !word.is_empty());
    let unit = words.next()?;
    let system = words.next().filter(|_| format.contains('('));
    if is_among(unit, &["pixel", "pixels"]) {
        Some(system.filter(|system| !is_among(system, &["logical"])).unwrap_or("image"))
    } else {
        is_among(unit, &["degrees", "hms", "hhmmss"]).then(|| system.unwrap_or("wcs"))
    }
}

struct Word<'a> {
    text: &'a str,
    /// Whether it stood outside braces and quotes.
    is_bare: bool,
    /// Whether `=` follows it.
    is_key: bool,
}

fn words(mut rest: &str) -> impl Iterator<Item = Word<'_>> {
    let is_gap = |letter: char| letter.is_whitespace() || "=,#".contains(letter);
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_gap);
        let closing = match rest.chars().next()? {
            '{' => Some('}'),
            quote @ ('"' | '\'') => Some(quote),
            _ => None,
        };
        let quoted = closing.and_then(|closing| rest[1..].split_once(closing));
        let text;
        (text, rest) = quoted.unwrap_or(rest.split_at(rest.find(is_gap).unwrap_or(rest.len())));
        Some(Word { text, is_bare: quoted.is_none(), is_key: rest.trim_start().starts_with('=') })
    })
}

fn after<'a>(text: &'a str, key: &str, needs_equals: bool) -> Option<&'a str> {
    let mut words = words(text);
    words.find(|word| {
        word.is_bare && (word.is_key || !needs_equals) && is_among(word.text, &[key])
    })?;
    words.next().map(|value| value.text)
}

/// The value of `key=value`, without its braces or quotes.
pub(super) fn property<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    after(text, key, true)
}

/// Like [`property`], with or without the `=`.
pub(super) fn word_after<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    after(text, key, false)
}

/// The `include` property, if it is there.
pub(super) fn includes(text: &str) -> Option<bool> {
    let is_off = |value: &str| is_among(value.trim_end_matches(';'), &["0", "no", "false", "off"]);
    property(text, "include").map(|value| !is_off(value))
}

/// Whether DS9 has marked a shape as background.
pub(super) fn is_background(text: &str) -> bool {
    words(text).any(|word| word.is_bare && !word.is_key && word.text == "background")
}

/// Whether a `;` in a comment is followed by a shape, which DS9 would read.
pub(super) fn hides_shape(comment: &str) -> bool {
    let bare: String = words(comment).filter(|word| word.is_bare).map(|word| word.text).collect();
    bare.split(';').skip(1).any(|part| {
        part.split_once('(')
            .is_some_and(|(name, _)| shape_kind(name.trim_matches(['+', '-'])).is_some())
    })
}
