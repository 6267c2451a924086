//! Proves that the points with given sides are connected, by detours round curved atoms.
//!
//! Let `Q` be connected, and let the part of an atom that lies in `Q` be connected too. Then so is
//! what `Q` has on either side of the atom: a path in `Q` that crosses over can instead follow the
//! atom to where it last comes back. So the constraint on that atom can be dropped, and a thin shell
//! is one piece where star-shaped ones would number thousands. The atom's part is connected if:
//!
//! - the atom is closed and connected, and lies wholly in `Q`; or
//! - it is a cylinder that has a whole ring in `Q`, and only convex constraints cut it. Each of its
//!   points in `Q` then slides along a straight line to that ring.

use regionc_csg::Atom;
use regionc_math::{Bounds, BoxTree, Point, Sign, Signs};

use super::{Prover, SignConstraint, Strictness};
use crate::context::NEAR;

impl Prover<'_> {
    /// Returns a point and a box that holds `bounds`, such that the points of that box which meet
    /// the constraints are connected, and include the point. The constraints must be strict sides.
    /// `None` proves nothing.
    pub(crate) fn join_by_detours(
        &self,
        bounds: &Bounds,
        constraints: &[SignConstraint],
    ) -> Option<(Point, Bounds)> {
        let (convex, others): (Vec<SignConstraint>, Vec<_>) =
            constraints.iter().partition(|constraint| self.is_convex(constraint));
        let padded = |bounds: Bounds| {
            bounds.padded(NEAR * self.context.tolerance + 1e-9 * bounds.size().max())
        };
        let mut middle = None;
        let mut windows = Vec::new();
        for constraint in &others {
            let window = match &self.context.geometry[constraint.atom] {
                Atom::Quadric(quadric) if quadric.axis().is_some() => {
                    middle = middle.or_else(|| self.point_in(bounds, &convex));
                    quadric.ring(&middle?)?
                }
                Atom::Quadric(quadric) => quadric.bounds()?,
                Atom::Torus(torus) if torus.major > 0.0 => torus.bounds(),
                _ => return None,
            };
            windows.push(padded(window));
        }
        let needed = windows.iter().fold(*bounds, |all, window| all.union(window));
        if !self.context.domain.holds(&needed) {
            return None;
        }
        let extent = |(constraint, window): (&SignConstraint, &Bounds)| match &self.context.geometry
            [constraint.atom]
        {
            Atom::Quadric(quadric) => quadric
                .bounds_within(&needed)
                .map_or(needed, |extent| padded(extent).intersection(&needed)),
            _ => *window,
        };
        let extents: Vec<_> = others.iter().zip(&windows).map(extent).collect();
        // Beyond its extent an atom is above, so only a constraint to be below it can fail there.
        let reaches = others
            .iter()
            .zip(&extents)
            .map(|(other, &extent)| if other.signs.has(Sign::Above) { extent } else { needed });
        let tree = BoxTree::new(reaches);
        // A constraint is dropped while those after it still stand, so only they must keep clear.
        let is_uncut = |index: usize| {
            let dropped = &others[index];
            let mut later = tree.meeting(extents[index]).filter(|&other| other > index);
            convex.iter().all(|other| self.holds_on(dropped, other, &windows[index], &[]))
                && later
                    .all(|other| self.holds_on(dropped, &others[other], &extents[index], &convex))
        };
        if !(0..others.len()).all(is_uncut) {
            return None;
        }
        let point = match others.first() {
            Some(first) => self.point_beside(first, &windows[0], &needed, constraints),
            None => self.point_in(bounds, constraints),
        };
        Some((point?, needed))
    }

    /// A point of `bounds` that meets the constraints, found by steps off the atom of one of them that
    /// lies in `window`. The steps shrink for as long as they may still give more clearance.
    fn point_beside(
        &self,
        beside: &SignConstraint,
        window: &Bounds,
        bounds: &Bounds,
        constraints: &[SignConstraint],
    ) -> Option<Point> {
        let foot = self.project(window.max, &[SignConstraint::new(beside.atom, Sign::On)]);
        let (_, gradient) = self.context.geometry[beside.atom].measure(&foot);
        let direction = gradient.try_normalize(0.0)? * beside.strict_side()?.factor();
        let mut best = None;
        let mut most_clearance = self.context.tolerance;
        let mut step = window.size().max() / 2.0;
        while step > most_clearance {
            let point = foot + direction * step;
            self.spend(1 + constraints.len() / 32);
            if bounds.contains(&point) && self.satisfies(&point, constraints) {
                let clearance = self.clearance(&point, constraints);
                if clearance > most_clearance {
                    (best, most_clearance) = (Some(point), clearance);
                }
            }
            step /= 2.0;
        }
        best
    }

    fn is_convex(&self, constraint: &SignConstraint) -> bool {
        match self.context.geometry[constraint.atom] {
            Atom::Plane(_) => true,
            Atom::Quadric(_) => constraint.signs.has(Sign::Below),
            _ => false,
        }
    }

    fn point_in(&self, bounds: &Bounds, constraints: &[SignConstraint]) -> Option<Point> {
        if constraints.is_empty() {
            return Some(bounds.centre());
        }
        let start = self.candidate(bounds, constraints, Strictness::Exact)?;
        self.find_witness(bounds, constraints, start)
    }

    /// Whether it is proved that `other` holds on the atom of `dropped`, wherever a point of the box
    /// meets the `given` constraints.
    fn holds_on(
        &self,
        dropped: &SignConstraint,
        other: &SignConstraint,
        bounds: &Bounds,
        given: &[SignConstraint],
    ) -> bool {
        let Some(side) = other.strict_side() else { return false };
        if self.signs_over(other.atom, bounds) == other.signs {
            return true;
        }
        let broken = SignConstraint::new(other.atom, Signs::from(-side) | Sign::On);
        let constraints = [given, &[SignConstraint::new(dropped.atom, Sign::On), broken]].concat();
        self.candidate(bounds, &constraints, Strictness::Loose).is_none()
    }
}
