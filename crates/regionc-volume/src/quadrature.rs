//! Adaptive Gauss-Kronrod quadrature, for functions that are smooth between known places and may go
//! as a square root at those.

use std::f64::consts::PI;

use crate::Estimate;

/// The 7-point Gauss rule and its 15-point Kronrod extension: each node that is not negative, with
/// its weight in each.
const RULE: [[f64; 3]; 8] = [
    [0.991_455_371_120_812_6, 0.0, 0.022_935_322_010_529_224],
    [0.949_107_912_342_758_5, 0.129_484_966_168_869_7, 0.063_092_092_629_978_56],
    [0.864_864_423_359_769_1, 0.0, 0.104_790_010_322_250_19],
    [0.741_531_185_599_394_5, 0.279_705_391_489_276_64, 0.140_653_259_715_525_92],
    [0.586_087_235_467_691_1, 0.0, 0.169_004_726_639_267_9],
    [0.405_845_151_377_397_2, 0.381_830_050_505_118_9, 0.190_350_578_064_785_42],
    [0.207_784_955_007_898_48, 0.0, 0.204_432_940_075_298_89],
    [0.0, 0.417_959_183_673_469_4, 0.209_482_141_084_727_82],
];
/// The two rules must agree this many times as closely as is claimed, so that a chance agreement of two
/// wrong results is no danger.
const SAFETY: f64 = 1e3;
const MAX_HALVINGS: usize = 40;

/// A part of the range between two stops. The variable is the angle `θ` from 0 to π, with the place
/// `stops[0] + half_length (1 - cos θ)`. That makes a square root at either stop smooth.
#[derive(Clone, Copy)]
struct Panel {
    stops: [f64; 2],
    angles: [f64; 2],
    /// The integral by the Kronrod rule.
    value: f64,
    /// How far the Gauss rule is from that.
    discrepancy: f64,
}

impl Panel {
    fn new(function: &impl Fn(f64) -> f64, stops: [f64; 2], angles: [f64; 2]) -> Self {
        let half_angle = (angles[1] - angles[0]) / 2.0;
        let half_length = (stops[1] - stops[0]) / 2.0;
        let at = |node: f64| {
            let (sin, cos) = libm::sincos(angles[0] + half_angle * (1.0 + node));
            function(stops[0] + half_length * (1.0 - cos)) * sin
        };
        let mut sums = [0.0; 2];
        for [node, gauss, kronrod] in RULE {
            let value = if node == 0.0 { at(node) } else { at(node) + at(-node) };
            sums = [sums[0] + gauss * value, sums[1] + kronrod * value];
        }
        let [coarse, value] = sums.map(|sum| sum * half_angle * half_length);
        Self { stops, angles, value, discrepancy: (value - coarse).abs() }
    }
}

/// The integral from the first of the rising `stops` to the last, to the relative `precision` if
/// halving the worst panel reaches that in time. `noise` bounds the integral of the function's
/// rounding.
pub(crate) fn integral(
    function: impl Fn(f64) -> f64,
    stops: &[f64],
    precision: f64,
    noise: f64,
) -> Estimate {
    debug_assert!(stops.is_sorted(), "the stops rise");
    let whole = |pair: &[f64]| Panel::new(&function, [pair[0], pair[1]], [0.0, PI]);
    let mut panels: Vec<_> = stops.windows(2).map(whole).collect();
    let mut halvings = MAX_HALVINGS + panels.len();
    loop {
        let volume: f64 = panels.iter().map(|panel| panel.value).sum();
        let discrepancy: f64 = panels.iter().map(|panel| panel.discrepancy).sum();
        let claim = precision * volume.abs();
        if SAFETY * discrepancy <= claim || discrepancy <= noise {
            return Estimate::within(volume, claim + 2.0 * noise);
        } else if halvings == 0 {
            return Estimate::within(volume, SAFETY * discrepancy);
        }
        halvings -= 1;
        let worst = (0..panels.len())
            .max_by(|&a, &b| panels[a].discrepancy.total_cmp(&panels[b].discrepancy));
        let Panel { stops, angles: [from, to], .. } = panels.swap_remove(worst.unwrap_or(0));
        let middle = from.midpoint(to);
        panels.extend(
            [[from, middle], [middle, to]].map(|angles| Panel::new(&function, stops, angles)),
        );
    }
}
