//! The scales on which attributes are interpolated.

/// The function of an attribute that is interpolated linearly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scale {
    #[default]
    Linear,
    Log,
    Asinh,
}

impl Scale {
    /// LaGriT's interpolation types. Those from `constant` on choose among the values at new nodes
    /// and leave an interpolated value as it is, so they count as linear.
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

    /// The weighted mean of pairs of a value and its weight. On the log scale it is the linear mean
    /// unless all values are positive.
    pub(crate) fn mix(self, parts: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
        let sum = |function: fn(f64) -> f64| -> f64 {
            parts.clone().map(|(value, weight)| function(value) * weight).sum()
        };
        match self {
            Self::Log if parts.clone().all(|(value, _)| value > 0.0) => libm::exp(sum(libm::log)),
            Self::Asinh => libm::sinh(sum(libm::asinh)),
            _ => sum(std::convert::identity),
        }
    }
}
