//! Places along a length, evenly or with ratio zoning.

use regionc_csg::Point;

/// Places from 0 to a total.
pub(crate) struct Spacing {
    places: Vec<f64>,
    total: f64,
}

impl Spacing {
    /// `count` places, with each gap `ratio` times the one before. They lie on the limits, or else
    /// in the middles of cells; so does a single one.
    pub(crate) fn new(count: usize, on_limits: bool, ratio: f64) -> Self {
        let gap = |k: usize| if ratio == 1.0 { 1.0 } else { libm::pow(ratio, k as f64) };
        let on_limits = on_limits && count > 1;
        let mut place = if on_limits { 0.0 } else { 0.5 };
        let mut places = vec![place];
        for k in 1..count {
            place += gap(k);
            places.push(place);
        }
        // The last half cell is one power further on than the pattern suggests, as in LaGriT.
        let total = place + if on_limits { 0.0 } else { gap(count + 1) / 2.0 };
        Self { places, total }
    }

    /// Dividing last keeps whole numbers whole, which decks rely on when they pick nodes by a
    /// coordinate.
    fn coordinate(&self, place: f64, from: f64, to: f64) -> f64 {
        if place == self.total { to } else { from + (to - from) * place / self.total }
    }

    pub(crate) fn between(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        self.places.iter().map(move |&place| self.coordinate(place, from, to))
    }

    pub(crate) fn along(&self, from: Point, to: Point) -> impl Iterator<Item = Point> {
        self.places.iter().map(move |&place| {
            from.coords.zip_map(&to.coords, |from, to| self.coordinate(place, from, to)).into()
        })
    }
}
