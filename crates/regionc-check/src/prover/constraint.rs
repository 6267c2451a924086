//! Sign constraints on atoms, and the bands of signed distances that they allow.

use regionc_csg::AtomId;
use regionc_math::{Bounds, Interval, IntervalVector, Plane, Point, Sign, Signs};
use regionc_simplex::LinearProgramme;

use crate::context::{DEEP, NEAR};

/// The requirement that a point has one of certain signs for an atom: usually one sign, or a side
/// together with the atom itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SignConstraint {
    pub atom: AtomId,
    pub signs: Signs,
}

impl SignConstraint {
    pub(crate) fn new(atom: AtomId, signs: impl Into<Signs>) -> Self {
        Self { atom, signs: signs.into() }
    }

    /// Whether the point must be on the atom.
    pub(crate) fn is_on(&self) -> bool {
        self.signs == Sign::On.into()
    }

    /// The side that the point must be on, if that is the only sign allowed.
    pub(crate) fn strict_side(&self) -> Option<Sign> {
        self.signs.single().filter(|&sign| sign != Sign::On)
    }
}

/// Which distances from an atom count as each sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Strictness {
    /// To be on an atom is to be within rounding of it. A refutation at this strictness is what
    /// "proved" promises.
    Exact,
    /// To be on an atom is to be within the tolerance of it, which suits atoms that may only touch.
    /// This allows more points than `Exact`, so a refutation holds for that too.
    Loose,
    /// A constraint that allows the atom itself reaches [`NEAR`] tolerances beyond it.
    Near,
    /// A constraint that excludes the atom itself starts [`DEEP`] tolerances from it.
    Deep,
    /// Like `Deep`, at the tolerance doubled so many times.
    Clear(u8),
}

/// The band of signed distances from an atom that a constraint allows. Distances are negative below
/// the atom.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    /// The lower limit, if there is one.
    pub least: Option<f64>,
    /// The upper limit, if there is one.
    pub most: Option<f64>,
    /// The weight of the programme's slack in the band's rows: 1 if a good point is as far from the
    /// limits as possible, and 0 if it need only meet them.
    pub weight: f64,
}

impl Band {
    /// The band for `signs`, where a side starts at the distance `tolerance`, and being on the atom
    /// alone ends at the distance `on`.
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
        Self { least, most, weight: if signs == Sign::On.into() { 0.0 } else { 1.0 } }
    }

    /// The band for `signs` at a given strictness. `rounding` is how far from an atom a point may
    /// be and still be exactly on it.
    pub(super) fn of(signs: Signs, strictness: Strictness, tolerance: f64, rounding: f64) -> Self {
        match (strictness, signs.has(Sign::On)) {
            (Strictness::Exact, _) => Self::new(signs, tolerance, rounding),
            (Strictness::Near, true) => Self::new(signs, NEAR * tolerance, NEAR * tolerance),
            (Strictness::Deep, false) => Self::new(signs, DEEP * tolerance, tolerance),
            (Strictness::Clear(doublings), false) => {
                Self::new(signs, libm::ldexp(tolerance, doublings.into()), tolerance)
            }
            _ => Self::new(signs, tolerance, tolerance),
        }
    }

    /// Whether it has both limits, and so keeps near the atom.
    pub(super) fn is_narrow(self) -> bool {
        self.least.is_some() && self.most.is_some()
    }

    /// Replaces each limit by `change(limit, inward)`, where `inward` is as in
    /// [`limits`](Self::limits).
    pub(super) fn map_limits(self, change: impl Fn(f64, f64) -> f64) -> Self {
        let least = self.least.map(|least| change(least, 1.0));
        Self { least, most: self.most.map(|most| change(most, -1.0)), ..self }
    }

    /// Each limit as `(limit, inward)`, where `inward` is 1 for the lower limit and -1 for the
    /// upper. A distance `d` is in the band if `inward · (d - limit) ≥ 0` for each.
    pub(super) fn limits(self) -> impl Iterator<Item = (f64, f64)> {
        let limits = [self.least.map(|least| (least, 1.0)), self.most.map(|most| (most, -1.0))];
        limits.into_iter().flatten()
    }

    /// Adds rows that keep the function `normal · (p - origin) + offset` within the band.
    pub(super) fn apply(
        self,
        programme: &mut LinearProgramme,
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

/// Cuts a box down to a plane's band, rounding outward, if the plane is perpendicular to an axis.
pub(super) fn narrow_to_plane(bounds: &mut Bounds, plane: &Plane, band: Band) {
    let Some(axis) = plane.axis() else { return };
    let coordinate = |distance: f64| plane.origin[axis] + distance * plane.normal[axis];
    let (lower, upper) =
        if plane.normal[axis] > 0.0 { (band.least, band.most) } else { (band.most, band.least) };
    if let Some(distance) = lower {
        bounds.min[axis] = bounds.min[axis].max(coordinate(distance).next_down())
    }
    if let Some(distance) = upper {
        bounds.max[axis] = bounds.max[axis].min(coordinate(distance).next_up())
    }
}

/// The points between two distances from a plane.
#[derive(Clone, Copy)]
pub(super) struct Slab {
    pub plane: Plane,
    pub distances: Interval,
}

impl Slab {
    /// The slabs that bands of one plane define: a lower limit with an upper one, which may come
    /// from another constraint.
    pub(super) fn among(planes: &[(&Plane, Band)]) -> impl Iterator<Item = Self> {
        planes.iter().filter_map(|&(plane, band)| {
            let low = band.least?;
            let high = planes
                .iter()
                .filter(|(other, _)| std::ptr::eq(*other, plane))
                .find_map(|(_, band)| band.most)?;
            (low <= high).then_some(Self { plane: *plane, distances: Interval { low, high } })
        })
    }
}
