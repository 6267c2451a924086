//! Numbers as people write them, and as messages show them.

use std::fmt;

/// Reads a finite number. Fortran's `1.d0` and `1.5-100` and the Unicode minus are understood.
pub fn parse_real(word: &str) -> Option<f64> {
    let value = word.parse().ok().or_else(|| {
        let word = word.replace(['d', 'D'], "e").replace(['\u{2212}', '\u{2013}'], "-");
        word.parse().ok().or_else(|| {
            // Fortran drops the letter from an exponent of three digits, and reads `1.3+20` too.
            let (mantissa, exponent) = word.split_at(word.rfind(['+', '-'])?);
            let fortran =
                mantissa.contains('.') && (exponent.len() == 4 || exponent.starts_with('+'));
            fortran.then(|| format!("{mantissa}e{exponent}").parse().ok())?
        })
    });
    value.filter(|value: &f64| value.is_finite())
}

/// Shows a number in the fewest digits that read back as the same number.
#[derive(Clone, Copy, Debug)]
pub struct Exact(pub f64);

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.0 + 0.0; // No "-0".
        let plain = value == 0.0 || (1e-4..1e9).contains(&value.abs());
        f.pad(&if plain { value.to_string() } else { format!("{value:e}") })
    }
}

/// Formats a point as the command `explain` takes it.
pub fn pasteable(point: impl Into<[f64; 3]>) -> String {
    point.into().map(|coordinate| Exact(coordinate).to_string()).join(",")
}

/// Shows a number to at most so many significant digits.
#[derive(Clone, Copy, Debug)]
pub struct Rounded(pub f64, pub usize);

impl Rounded {
    /// The number that is shown.
    pub fn value(self) -> f64 {
        let Self(number, digits) = self;
        format!("{:.*e}", digits - 1, number).parse().unwrap_or(number)
    }
}

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Exact(self.value()).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fortran_forms_are_numbers_and_names_are_not() {
        let numbers =
            [("1.", 1.0), (".5", 0.5), ("1.d2", 100.0), ("−2", -2.0), ("1.5-100", 1.5e-100)];
        for (word, value) in numbers {
            assert_eq!(parse_real(word), Some(value));
        }
        for word in ["nan", "inf", "1e999", "1km_mesh", "0-300", "d", ""] {
            assert_eq!(parse_real(word), None, "{word}");
        }
    }

    #[test]
    fn numbers_are_shown_briefly() {
        assert_eq!(Exact(4121975.5).to_string(), "4121975.5");
        assert_eq!(Rounded(1.00004e-7, 3).to_string(), "1e-7");
    }
}
