//! Looks up the values of keywords in an image's FITS header.

use std::collections::BTreeMap;

use regionc_diagnostic::{Diagnostic, Result, parse_real};

/// The keywords of an image's header, each with its value. Text is without its quotes.
#[derive(Clone, Debug, Default)]
pub struct Keywords(BTreeMap<String, String>);

impl<'a> FromIterator<(&'a str, &'a str)> for Keywords {
    /// Of a keyword that is repeated, the first value counts.
    fn from_iter<T: IntoIterator<Item = (&'a str, &'a str)>>(pairs: T) -> Self {
        let mut values = BTreeMap::new();
        for (keyword, value) in pairs.into_iter().filter(|(_, value)| !value.is_empty()) {
            values.entry(keyword.into()).or_insert_with(|| value.into());
        }
        Self(values)
    }
}

impl Keywords {
    pub(super) fn text(&self, keyword: &str) -> Option<&str> {
        self.0.get(keyword).map(String::as_str)
    }

    /// The value of a keyword, if it is there. Fails if it is not a number.
    pub(super) fn number(&self, keyword: &str) -> Result<Option<f64>> {
        let number = |text| {
            parse_real(text).ok_or_else(|| {
                Diagnostic::error(format!("the header's `{keyword}` is `{text}`, not a number"))
            })
        };
        self.text(keyword).map(number).transpose()
    }

    /// The keywords that start with `stem`, each with what follows that.
    pub(super) fn with_stem<'a>(
        &'a self,
        stem: &'a str,
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.0
            .keys()
            .filter_map(move |keyword| Some((keyword.as_str(), keyword.strip_prefix(stem)?)))
    }
}

/// Whether the `PV` terms of a `TAN` image are a polynomial distortion, as SCAMP writes them. The
/// standard gives the axis of latitude none. `axes` are of longitude and latitude.
pub(super) fn has_polynomial(keywords: &Keywords, axes: [usize; 2]) -> bool {
    let stem = format!("PV{}_", axes[1]);
    keywords.with_stem(&stem).any(|(keyword, index)| {
        index.parse::<u32>().is_ok() && keywords.number(keyword).ok() != Some(Some(0.0))
    })
}
