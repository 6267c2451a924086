//! What is asked of an atom: as signs, and as distances.

use regionc_csg::AtomId;
use regionc_math::{Bounds, Interval, IntervalVector, Plane, Point, Sign, Signs};
use regionc_simplex::LinearProgramme;

use crate::context::{DEEP, NEAR};

/// The signs that an atom must have: one sign, or a side together with the atom itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SignConstraint {
    pub atom: AtomId,
    pub signs: Signs,
}

impl SignConstraint {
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

/// How strictly constraints are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Strictness {
    /// To be on an atom is to be within rounding of it. Refuting this is what "proved" promises.
    Exact,
    /// It is to be within the tolerance, for atoms that may only touch. Refuting this refutes the
    /// other too.
    Loose,
    /// A side together with its atom reaches [`NEAR`] the other side.
    Near,
    /// A side without its atom starts [`DEEP`] within.
    Deep,
}

/// The signed distances that meet a constraint.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    pub least: Option<f64>,
    pub most: Option<f64>,
    /// 1 if a good point is as far from the limit as possible, 0 if it must lie on the atom.
    pub weight: f64,
}

impl Band {
    /// A side starts at `tolerance`, and being on the atom ends at `on`.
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

    /// For a kind of contact. `rounding` applies to a constraint that is to be on the atom exactly.
    pub(super) fn of(signs: Signs, strictness: Strictness, tolerance: f64, rounding: f64) -> Self {
        match (strictness, signs.has(Sign::On)) {
            (Strictness::Exact, _) => Self::new(signs, tolerance, rounding),
            (Strictness::Near, true) => Self::new(signs, NEAR * tolerance, NEAR * tolerance),
            (Strictness::Deep, false) => Self::new(signs, DEEP * tolerance, tolerance),
            _ => Self::new(signs, tolerance, tolerance),
        }
    }

    /// Whether it has both limits, and so keeps near the atom.
    pub(super) fn is_narrow(self) -> bool {
        self.least.is_some() && self.most.is_some()
    }

    /// Changes each limit, given the sign of the way into the band from there.
    pub(super) fn map_limits(self, change: impl Fn(f64, f64) -> f64) -> Self {
        let least = self.least.map(|least| change(least, 1.0));
        Self { least, most: self.most.map(|most| change(most, -1.0)), ..self }
    }

    /// The limits, each with the sign of the way into the band from there.
    pub(super) fn limits(self) -> impl Iterator<Item = (f64, f64)> {
        let limits = [self.least.map(|least| (least, 1.0)), self.most.map(|most| (most, -1.0))];
        limits.into_iter().flatten()
    }

    /// Requires this of the function `normal · (p - origin) + offset`.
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

/// Cuts a box down to the band, if the plane lies across an axis.
pub(super) fn narrow_to_plane(bounds: &mut Bounds, plane: &Plane, band: Band) {
    let Some(axis) = plane.axis() else { return };
    let place = |distance: f64| plane.origin[axis] + distance * plane.normal[axis];
    let (lower, upper) =
        if plane.normal[axis] > 0.0 { (band.least, band.most) } else { (band.most, band.least) };
    if let Some(distance) = lower {
        bounds.min[axis] = bounds.min[axis].max(place(distance).next_down())
    }
    if let Some(distance) = upper {
        bounds.max[axis] = bounds.max[axis].min(place(distance).next_up())
    }
}

/// The points between two distances from a plane.
#[derive(Clone, Copy)]
pub(super) struct Slab {
    pub plane: Plane,
    pub distances: Interval,
}

impl Slab {
    /// Those that constraints on one plane set between them.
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
