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

use regionc_csg::{Atom, Quadric};
use regionc_math::{Bounds, Point, Sign, Signs, Vector};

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
        let mut middle = None;
        let mut windows = Vec::new();
        for constraint in &others {
            let window = match &self.context.geometry[constraint.atom] {
                Atom::Quadric(quadric) if quadric.axis().is_some() => {
                    middle = middle.or_else(|| self.point_in(bounds, &convex));
                    ring(quadric, &middle?)?
                }
                Atom::Quadric(quadric) => quadric.bounds()?,
                Atom::Torus(torus) if torus.major > 0.0 => torus.bounds(),
                _ => return None,
            };
            windows.push(window.padded(NEAR * self.context.tolerance + 1e-9 * window.size().max()));
        }
        let needed = windows.iter().fold(*bounds, |all, window| all.union(window));
        if !self.context.domain.holds(&needed) {
            return None;
        }
        // A constraint is dropped while those after it still stand, so only they must keep clear.
        for (index, (dropped, window)) in others.iter().zip(&windows).enumerate() {
            let is_uncut = convex.iter().all(|other| self.holds_on(dropped, other, window, &[]))
                && others[index + 1..]
                    .iter()
                    .all(|other| self.holds_on(dropped, other, &needed, &convex));
            if !is_uncut {
                return None;
            }
        }
        Some((self.point_in(bounds, constraints)?, needed))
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

/// The box round the ring of a cylinder that is level with `point`. A cone has none.
fn ring(cylinder: &Quadric, point: &Point) -> Option<Bounds> {
    let axis = cylinder.axis().filter(|_| cylinder.tip().is_none())?;
    let centre = cylinder.centre + axis * axis.dot(&(point - cylinder.centre));
    let [a, b] =
        [0, 1].map(|k| cylinder.rows[k] * (cylinder.offset / cylinder.rows[k].norm_squared()));
    Some(Bounds::at(centre).grown(Vector::from_fn(|k, _| libm::hypot(a[k], b[k]))))
}
