//! Numbers with units, and sexagesimal ones.

use regionc_diagnostic::parse_real;

use super::Unit;

/// The value of a number as it is written, and what it counts.
pub(super) fn quantity(text: &str) -> Option<(f64, Unit)> {
    if !text.ends_with(['d', 'D'])
        && let Some(value) = parse_real(text)
    {
        return Some((value, Unit::Plain));
    }
    let text = text.to_lowercase().replace("''", "\"").replace('°', "d");
    // The sign belongs to the whole, as in `-00:30:00`.
    let (sign, digits) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(digits) => (-1.0, digits),
        None => (1.0, text.trim_start_matches('+')),
    };
    let (value, unit) = with_unit(digits).or_else(|| sexagesimal(digits))?;
    value.is_finite().then_some((sign * value, unit))
}

fn with_unit(text: &str) -> Option<(f64, Unit)> {
    let (digits, mark) = text.split_at_checked(text.len().checked_sub(1)?)?;
    let value: f64 = digits.parse().ok()?;
    Some(match mark {
        "\"" => (value / 3600.0, Unit::Degrees),
        "'" => (value / 60.0, Unit::Degrees),
        "d" => (value, Unit::Degrees),
        "h" => (value * 15.0, Unit::Degrees),
        "r" => (value.to_degrees(), Unit::Degrees),
        "i" => (value, Unit::Image),
        "p" => (value, Unit::Physical),
        _ => return None,
    })
}

fn sexagesimal(text: &str) -> Option<(f64, Unit)> {
    let is_mark = |letter: char| !letter.is_ascii_digit() && letter != '.';
    let marks: String = text.matches(is_mark).collect();
    let (factor, unit) = match marks.as_str() {
        ":" | "::" if !text.ends_with(':') => (1.0, Unit::Sexagesimal),
        "hm" | "hms" => (15.0, Unit::Degrees),
        "dm" | "dms" | "d'" | "d'\"" => (1.0, Unit::Degrees),
        _ => return None,
    };
    let fields: Vec<f64> =
        text.split_terminator(is_mark).map(|field| field.parse().ok()).collect::<Option<_>>()?;
    // Rounding leaves 60 seconds in real files.
    let is_sound = fields.len() <= 3
        && fields[1..].iter().all(|&field| field <= 60.0)
        && fields[..fields.len() - 1].iter().all(|field| field.fract() == 0.0);
    let value = fields.iter().rev().fold(0.0, |finer, field| field + finer / 60.0);
    is_sound.then_some((factor * value, unit))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_become_degrees_and_keep_the_sign_of_zero() {
        for text in ["-1.5d", "-90'", "-5400\"", "-5400''", "-1d30m00s", "-1°30'", "-0h06m"] {
            assert_eq!(quantity(text), Some((-1.5, Unit::Degrees)), "{text}");
        }
        assert_eq!(quantity("-00:30:00"), Some((-0.5, Unit::Sexagesimal)));
        assert_eq!(quantity("+2.5e1p"), Some((25.0, Unit::Physical)));
    }

    #[test]
    fn broken_forms_are_no_numbers() {
        for text in ["1:61:00", "1:2:3:4", "1::3", "1:", "1.5:30", "3m", "3x", "1e999d", "1h2m3s4"]
        {
            assert_eq!(quantity(text), None, "{text}");
        }
    }
}
