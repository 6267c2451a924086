//! Expands MCNP's input shortcuts: repeat (`3R`), interpolate (`2I`, `2ILOG`), multiply (`10M`) and
//! jump (`4J`).

use regionc_diagnostic::{Diagnostic, Result};

use super::lines::{Item, Token, number};

/// How many words the shortcuts of one input may stand for.
pub const MAX_REPEATED: usize = 16_000_000;

/// A shortcut's number, if it has one, and its letters.
pub(super) fn shortcut(word: &str) -> Option<(Option<f64>, &str)> {
    let split = |letters: &'static str| match word.strip_suffix(letters)? {
        "" => Some((None, letters)),
        count => Some((Some(number(count)?), letters)),
    };
    ["r", "i", "ilog", "log", "m", "j"].into_iter().find_map(split)
}

/// The words with their shortcuts written out. `room` is how many more those may stand for.
pub(super) fn expand(items: &[Item], room: &mut usize) -> Result<Vec<Item>> {
    let mut done = Vec::<Item>::with_capacity(items.len());
    for (index, item @ (token, span)) in items.iter().enumerate() {
        let last = done.last().map(|(token, _)| token.clone());
        let parsed = match (token, &last) {
            // That is the name of a particle.
            (_, Some(Token::Colon | Token::Comma)) => None,
            (Token::Word(word), _) => shortcut(word),
            _ => None,
        };
        let Some((given, letters)) = parsed else {
            done.push(item.clone());
            continue;
        };
        let fail = |fault: &str| Diagnostic::error(format!("this shortcut {fault}")).at(*span);
        let count = if letters == "m" { 1.0 } else { given.unwrap_or(1.0) };
        if count < 0.0 || count.fract() != 0.0 {
            return Err(fail("needs a whole count"));
        }
        // A universe in a lattice is repeated with its transformation.
        let opening =
            done.iter().rposition(|(token, _)| *token == Token::Open || last != Some(Token::Close));
        let entry = opening.unwrap_or(0).saturating_sub(usize::from(last == Some(Token::Close)))
            ..done.len();
        let count = count as usize;
        let width = if letters == "r" { entry.len() } else { 1 };
        *room = room
            .checked_sub(count.saturating_mul(width))
            .ok_or_else(|| Diagnostic::too_many("repeated values", MAX_REPEATED).at(*span))?;
        let part = |step: usize| step as f64 / (count + 1) as f64;
        match (letters, last, items.get(index + 1).map(|(next, _)| next)) {
            ("j", ..) => done.resize(done.len() + count, (Token::Jump, *span)),
            ("r", Some(Token::Number(_) | Token::Close | Token::Jump), _) => {
                (0..count).for_each(|_| done.extend_from_within(entry.clone()))
            }
            ("m", Some(Token::Number(from)), _) => {
                done.push((Token::Number(from * given.unwrap_or(1.0)), *span))
            }
            ("i", Some(Token::Number(from)), Some(Token::Number(to))) => {
                let step = (to - from) / (count + 1) as f64;
                done.extend((1..=count).map(|k| (Token::Number(from + step * k as f64), *span)));
            }
            ("ilog" | "log", Some(Token::Number(from)), Some(Token::Number(to)))
                if from * to > 0.0 =>
            {
                done.extend(
                    (1..=count)
                        .map(|k| (Token::Number(from * libm::pow(to / from, part(k))), *span)),
                );
            }
            ("r" | "m", ..) => return Err(fail("needs a number before it")),
            _ => return Err(fail("needs a number on each side")),
        }
    }
    Ok(done)
}
