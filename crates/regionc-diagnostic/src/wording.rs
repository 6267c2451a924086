//! Small pieces of English that messages share.

/// Comparing words takes the product of their lengths, and nobody mistypes one longer than this.
const LONGEST_SLIP: usize = 100;
/// A message quotes its input, which can be of any length. It keeps this much of each end.
const KEPT_BYTES: usize = 400;

/// `text`, without its middle if it is too long to be read.
pub(crate) fn abridged(text: String) -> String {
    if text.len() <= 3 * KEPT_BYTES {
        return text;
    }
    let start = &text[..text.floor_char_boundary(KEPT_BYTES)];
    let end = &text[text.ceil_char_boundary(text.len() - KEPT_BYTES)..];
    format!("{start} [...] {end}")
}

/// The one of `known` that `word` is most likely a slip for, if any is near enough. Nearness is the
/// optimal string alignment distance, in which swapping two adjacent letters is one edit.
pub(crate) fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > LONGEST_SLIP {
        return None;
    }
    let lower = word.to_lowercase();
    let allowed = (lower.chars().count() / 3).clamp(1, 3);
    known
        .into_iter()
        .filter(|name| *name != word && name.len().abs_diff(word.len()) <= allowed)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, name)| name)
}

/// A count with its noun, as in "1 region" and "2 regions".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Names in backticks, joined by commas and a last `conjunction`. A long list is cut short.
pub fn listed(names: impl IntoIterator<Item = impl AsRef<str>>, conjunction: &str) -> String {
    const MOST: usize = 14;
    let mut words: Vec<_> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    if words.len() > MOST {
        let rest = words.split_off(MOST / 2);
        words.push(format!("{} more", rest.len()));
    }
    match words.pop() {
        Some(last) if !words.is_empty() => format!("{} {conjunction} {last}", words.join(", ")),
        last => last.unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(closest("setall", ["select", "setatt"]), Some("setatt"));
        assert_eq!(closest("TOP", ["top"]), Some("top"));
        assert_eq!(closest("granite", ["shale"]), None);
    }
}
