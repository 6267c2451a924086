//! The scales on which attributes are interpolated.

/// What is taken to vary linearly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scale {
    #[default]
    Linear,
    Log,
    Asinh,
}

impl Scale {
    /// LaGriT's other functions choose among the values at new nodes, and leave an interpolated one
    /// as it is.
    pub(crate) const KEYWORDS: [(&str, Self); 14] = [
        ("linear", Self::Linear),
        ("log", Self::Log),
        ("asinh", Self::Asinh),
        ("sinh", Self::Asinh),
        ("constant", Self::Linear),
        ("copy", Self::Linear),
        ("sequence", Self::Linear),
        ("min", Self::Linear),
        ("incmin", Self::Linear),
        ("max", Self::Linear),
        ("incmax", Self::Linear),
        ("and", Self::Linear),
        ("or", Self::Linear),
        ("user", Self::Linear),
    ];

    /// The mean of some values, each with its weight. Only positive ones have logarithms, so others
    /// are mixed linearly.
    pub(crate) fn mix(self, parts: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
        let sum = |function: fn(f64) -> f64| -> f64 {
            parts.clone().map(|(value, weight)| function(value) * weight).sum()
        };
        match self {
            Self::Log if parts.clone().all(|part| part.0 > 0.0) => libm::exp(sum(libm::log)),
            Self::Asinh => libm::sinh(sum(libm::asinh)),
            _ => sum(std::convert::identity),
        }
    }
}
