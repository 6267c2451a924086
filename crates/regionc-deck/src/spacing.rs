//! Spaces points along a length, evenly or in geometric progression, which LaGriT calls ratio
//! zoning.

use regionc_math::Point;

/// Positions between 0 and `total`, to be scaled onto an interval or a segment.
pub(crate) struct Spacing {
    positions: Vec<f64>,
    total: f64,
}

impl Spacing {
    /// Makes `count` positions, with each gap `ratio` times the one before. With `on_limits` the
    /// first and the last are the ends of the length. Otherwise, or if there is only one, they are
    /// the middles of cells.
    pub(crate) fn new(count: usize, on_limits: bool, ratio: f64) -> Self {
        debug_assert!(count > 0);
        let gap = |k: usize| if ratio == 1.0 { 1.0 } else { libm::pow(ratio, k as f64) };
        let on_limits = on_limits && count > 1;
        let mut position = if on_limits { 0.0 } else { 0.5 };
        let mut positions = vec![position];
        for k in 1..count {
            position += gap(k);
            positions.push(position);
        }
        // The last half cell is one power further on than the pattern suggests, as in LaGriT.
        let total = position + if on_limits { 0.0 } else { gap(count + 1) / 2.0 };
        Self { positions, total }
    }

    /// Scales a position onto the interval. Dividing last keeps whole numbers whole, which decks
    /// rely on when they pick nodes by a coordinate.
    fn coordinate(&self, position: f64, from: f64, to: f64) -> f64 {
        if position == self.total { to } else { from + (to - from) * position / self.total }
    }

    pub(crate) fn between(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        self.positions.iter().map(move |&position| self.coordinate(position, from, to))
    }

    pub(crate) fn along(&self, from: Point, to: Point) -> impl Iterator<Item = Point> {
        self.positions.iter().map(move |&position| {
            from.coords.zip_map(&to.coords, |from, to| self.coordinate(position, from, to)).into()
        })
    }
}
