//! What is asked of an atom: as signs, and as distances.

use regionc_csg::{AtomId, Bounds, Interval, IntervalVector, Plane, Point, Programme, Sign, Signs};

/// The signs that an atom must have: one sign, or a side together with the atom itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Demand {
    pub atom: AtomId,
    pub signs: Signs,
}

impl Demand {
    pub(crate) fn new(atom: AtomId, signs: impl Into<Signs>) -> Self {
        Self { atom, signs: signs.into() }
    }

    pub(crate) fn is_on(&self) -> bool {
        self.signs == Sign::On.into()
    }

    /// The side, if the atom itself is excluded.
    pub(crate) fn strict_side(&self) -> Option<Sign> {
        self.signs.single().filter(|&sign| sign != Sign::On)
    }
}

/// How near to an atom a point must be to meet a demand to be on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Contact {
    /// Within rounding. Refuting this is what "proved" promises.
    Exact,
    /// Within the tolerance, for atoms that may only touch. Refuting this refutes the other too.
    Loose,
}

/// The signed distances that meet a demand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    pub least: Option<f64>,
    pub most: Option<f64>,
    /// 1 if a good point is as far from the atom as possible, 0 if it may lie on it.
    pub weight: f64,
}

impl Band {
    pub(super) fn new(signs: Signs, tolerance: f64, on: f64) -> Self {
        let (least, most) = match signs.single() {
            Some(Sign::Below) => (None, Some(-tolerance)),
            Some(Sign::On) => (Some(-on), Some(on)),
            Some(Sign::Above) => (Some(tolerance), None),
            None => (
                (!signs.has(Sign::Below)).then_some(-tolerance),
                (!signs.has(Sign::Above)).then_some(tolerance),
            ),
        };
        Self { least, most, weight: if signs.has(Sign::On) { 0.0 } else { 1.0 } }
    }

    /// The side that the band lies on, if it keeps off the atom.
    pub(super) fn strict_side(self) -> Option<Sign> {
        match (self.least, self.most) {
            (Some(least), None) if least > 0.0 => Some(Sign::Above),
            (None, Some(most)) if most < 0.0 => Some(Sign::Below),
            _ => None,
        }
    }

    /// Changes each limit, given the sign of the way into the band from there.
    pub(super) fn map_limits(self, change: impl Fn(f64, f64) -> f64) -> Self {
        let least = self.least.map(|least| change(least, 1.0));
        Self { least, most: self.most.map(|most| change(most, -1.0)), ..self }
    }

    /// Requires this of the function `normal · (p - origin) + offset`.
    pub(super) fn apply(
        self,
        programme: &mut Programme,
        origin: &Point,
        normal: IntervalVector,
        offset: f64,
    ) {
        let middle = normal.dot(IntervalVector::between(origin, &programme.centre())) + offset;
        if let Some(least) = self.least {
            programme.require(normal, middle - least, self.weight);
        }
        if let Some(most) = self.most {
            programme.require(normal * -1.0, Interval::from(most) - middle, self.weight)
        }
    }
}

/// Cuts a box down to the band, if the plane lies across an axis.
pub(super) fn narrow_to_plane(bounds: &mut Bounds, plane: &Plane, band: Band) {
    let Some(axis) = plane.axis() else { return };
    let place = |distance: f64| Interval::from(plane.origin[axis]) + distance * plane.normal[axis];
    let (lower, upper) =
        if plane.normal[axis] > 0.0 { (band.least, band.most) } else { (band.most, band.least) };
    if let Some(distance) = lower {
        bounds.min[axis] = bounds.min[axis].max(place(distance).middle().next_down())
    }
    if let Some(distance) = upper {
        bounds.max[axis] = bounds.max[axis].min(place(distance).middle().next_up())
    }
}
