//! Decides whether some point of a box meets a set of sign constraints.
//!
//! Each constraint implies linear conditions on the point, and together these form a linear
//! programme: a *relaxation*, which every point that meets the constraints satisfies. If it is
//! infeasible, the constraints are *refuted*. The refutation is a Farkas certificate, which
//! `regionc_simplex` checks by a dual bound under outward rounding. Otherwise the programme's
//! solution is the start of a search for a witness. Leaving a condition out is always sound, as it
//! only makes a refutation harder to find.
//!
//! - `quadric`, `polynomial`, `torus` and `meridian` derive the conditions for curved atoms, with
//!   the help of `expansion`.
//! - `sheet`, `terrain`, `footing` and `cells` split a constraint on a sheet into convex cases.
//! - `witness` looks for a point that meets the constraints.
//! - `kernel` and `detour` prove that the points which meet them are connected.

mod cells;
mod constraint;
mod detour;
mod expansion;
mod footing;
mod kernel;
mod meridian;
mod polynomial;
mod quadric;
mod sheet;
mod terrain;
mod torus;
mod witness;

use std::cell::Cell;

use regionc_csg::{Atom, AtomId, Quadric};
use regionc_math::{Bounds, OrthonormalBasis, Plane, Point, Signs, Vector};
use regionc_simplex::{Basis, LinearProgramme};
use smallvec::SmallVec;

use self::cells::OffSheet;
use self::constraint::{Band, Slab, narrow_to_plane};
pub(crate) use self::constraint::{SignConstraint, Strictness};

pub(crate) use self::witness::Feasibility;
use crate::context::Context;

/// The most rounds of cutting planes that one solve may add.
const MAX_CUT_ROUNDS: usize = 48;
/// After this many rounds all quadrics are compared, and not only those that the solution is
/// wrongly inside.
const LAZY_ROUNDS: usize = 3;

/// Decides sign constraints in one context, and counts the work against a budget.
pub(crate) struct Prover<'a> {
    pub context: &'a Context<'a>,
    budget: u64,
    work_done: Cell<u64>,
}

/// The solution of a relaxation, from which one with further constraints can start.
#[derive(Clone, Copy)]
pub(crate) struct WarmStart {
    /// A point that may meet the constraints, and often does.
    pub point: Point,
    /// The simplex basis at which the solve ended.
    basis: Basis,
}

impl WarmStart {
    pub(crate) fn at(point: Point) -> Self {
        Self { point, basis: Basis::default() }
    }
}

/// The relaxation of one set of constraints: a linear programme, and what is needed to tighten it.
struct System<'a> {
    programme: LinearProgramme,
    /// The constraints on convex quadrics, for which cutting planes may be added.
    quadrics: SmallVec<[(&'a Quadric, Band); 4]>,
    bounds: Bounds,
    /// A plane that the point must keep close to, if there is one.
    slab: Option<Slab>,
    /// The indices of the quadrics that have not yet been compared with the others, which is
    /// costly.
    uncompared: SmallVec<[usize; 4]>,
    /// The constraints on sheets that are left to the search among cells.
    off_sheets: Vec<OffSheet<'a>>,
}

impl System<'_> {
    fn new(bounds: &Bounds) -> Self {
        let mut programme = LinearProgramme::new(bounds);
        programme.avoid_walls();
        Self {
            programme,
            quadrics: SmallVec::new(),
            bounds: *bounds,
            slab: None,
            uncompared: SmallVec::new(),
            off_sheets: Vec::new(),
        }
    }
}

impl<'a> Prover<'a> {
    pub(crate) fn new(context: &'a Context<'a>, budget: u64) -> Self {
        Self { context, budget, work_done: Cell::new(0) }
    }

    /// Counts work against the budget. A unit is about a microsecond's work.
    pub(crate) fn spend(&self, units: usize) {
        self.work_done.set(self.work_done.get() + units as u64);
    }

    /// Runs `search` with a whole budget of its own. The work done is then the most that any such
    /// search took, and not the sum.
    pub(crate) fn with_fresh_budget<T>(&self, search: impl FnOnce(&Self) -> T) -> T {
        let fresh = Self::new(self.context, self.budget);
        let result = search(&fresh);
        self.work_done.set(self.work_done().max(fresh.work_done()));
        result
    }

    pub(crate) fn work_done(&self) -> u64 {
        self.work_done.get()
    }

    pub(crate) fn work_left(&self) -> u64 {
        self.budget.saturating_sub(self.work_done())
    }

    pub(crate) fn is_out_of_budget(&self) -> bool {
        self.work_left() == 0
    }

    /// A set that includes the atom's sign at every point of the box.
    pub(crate) fn signs_over(&self, atom: AtomId, bounds: &Bounds) -> Signs {
        let atom = &self.context.geometry[atom];
        self.spend(if matches!(atom, Atom::Sheet(_)) { 8 } else { 0 });
        atom.signs_over(bounds, self.context.tolerance)
    }

    /// Whether `point` meets the constraints, by the same signs as give a point its label.
    pub(crate) fn satisfies(&self, point: &Point, constraints: &[SignConstraint]) -> bool {
        constraints.iter().all(|constraint| {
            constraint
                .signs
                .has(self.context.geometry[constraint.atom].sign(point, self.context.tolerance))
        })
    }

    /// Returns a point that may meet the constraints, or `None` if it is proved that no point of
    /// the box does.
    pub(crate) fn candidate(
        &self,
        bounds: &Bounds,
        constraints: &[SignConstraint],
        strictness: Strictness,
    ) -> Option<Point> {
        let solution =
            self.solve_relaxation(WarmStart::at(bounds.centre()), bounds, constraints, strictness)?;
        Some(solution.point)
    }

    /// Builds and solves the relaxation of the constraints, from an earlier solution. Returns
    /// `None` if it is proved that no point of the box meets them.
    pub(crate) fn solve_relaxation(
        &self,
        warm_start: WarmStart,
        bounds: &Bounds,
        constraints: &[SignConstraint],
        strictness: Strictness,
    ) -> Option<WarmStart> {
        let Context { geometry, tolerance, rounding, .. } = *self.context;

        let mut implied = Vec::new();
        let mut quadrics = SmallVec::<[(&Quadric, Band); 4]>::new();
        let mut narrowed = *bounds;
        let mut planes = SmallVec::<[(&Plane, Band); 16]>::new();
        let mut sheets = SmallVec::<[_; 4]>::new();
        let mut polynomials = Vec::new();
        let mut tori = Vec::new();
        let mut pinned_normals = OrthonormalBasis::default();
        for constraint in
            constraints.iter().filter(|constraint| !self.is_implied(constraint, constraints))
        {
            let band = |strictness| Band::of(constraint.signs, strictness, tolerance, rounding);
            match &geometry[constraint.atom] {
                Atom::Plane(plane) => {
                    // A point can lie exactly on planes that cross, but on a further one through
                    // their line only as well as the deck's digits allow.
                    let crosses =
                        constraint.is_on() && pinned_normals.add(plane.normal, 1e-3).is_some();
                    let band = band(if crosses { Strictness::Exact } else { strictness });
                    narrow_to_plane(&mut narrowed, plane, band);
                    planes.push((plane, band));
                }
                Atom::Quadric(quadric) => {
                    let band = band(strictness);
                    // A point inside a closed quadric is also within its box.
                    if let Some((most, extent)) =
                        band.most.and_then(|most| Some((most, quadric.bounds()?)))
                    {
                        let flattening = quadric.rows.iter().map(Vector::norm).fold(1.0, f64::min);
                        let margin = 4.0 * most.max(tolerance) / flattening;
                        narrowed = narrowed
                            .intersection(&extent.padded(margin + 1e-9 * extent.size().max()));
                    }
                    quadrics.push((quadric, band));
                }
                Atom::Polynomial(polynomial) => polynomials.push((polynomial, band(strictness))),
                Atom::Torus(torus) => tori.push((torus, band(strictness))),
                Atom::Sheet(sheet) => sheets.push((&**sheet, band(strictness))),
            }
        }
        if narrowed.is_empty() || self.refutes_in_meridian(&narrowed, &tori, &planes, &quadrics) {
            return None;
        }
        if narrowed != *bounds {
            // Being outside a quadric that is far away says nothing.
            quadrics.retain(|(quadric, band)| {
                band.most.is_some() || quadric.bounds().is_none_or(|extent| extent.meets(&narrowed))
            });
        }
        implied.extend(torus::implied_quadrics(&narrowed, &tori, &planes, &quadrics));
        quadrics.extend(implied.iter().map(|(quadric, band)| (quadric, *band)));
        self.spend(quadrics.len() + 2 * (polynomials.len() + tori.len()));

        let mut system = System::new(bounds);
        system.programme.basis = warm_start.basis;
        for (plane, band) in &planes {
            for (limit, inward) in band.limits() {
                system.programme.require_of_plane(plane, inward, limit, band.weight);
            }
        }
        quadric::add_rows(&mut system.programme, bounds, &quadrics);
        system.slab =
            (quadrics.len() + polynomials.len() > 1).then(|| Slab::among(&planes).next()).flatten();
        polynomial::add_rows(&mut system.programme, bounds, &polynomials, &quadrics, system.slab);
        torus::add_rows(&mut system.programme, bounds, &tori);

        system.uncompared.extend(0..quadrics.len());
        system.quadrics = quadrics;
        let mut point = self.solve(&mut system);
        let basis = system.programme.basis;
        // Sheets are costly to reason about, and often a corner shows that there is no
        // contradiction.
        let corners = (point.is_some()
            && !sheets.is_empty()
            && !constraints.iter().any(SignConstraint::is_on))
        .then(|| narrowed.grown(narrowed.size() / -64.0).corners());
        self.spend(corners.map_or(0, |corners| corners.len()));
        if let Some(corner) =
            corners.into_iter().flatten().find(|corner| self.satisfies(corner, constraints))
        {
            point = Some(corner);
        } else if point.is_some() && !sheets.is_empty() {
            self.compare_quadrics(&mut system, |_, _| true);
            // What lies in the band of a wall is not covered by a proof, and may be beyond a rim.
            if strictness != Strictness::Near {
                for (_, band) in &mut planes {
                    *band =
                        band.map_limits(|limit, inward| inward * (inward * limit).max(-rounding));
                }
            }
            point = self.solve_with_sheets(&mut system, &narrowed, &mut sheets, &planes);
        }
        point.map(|point| WarmStart { point, basis })
    }

    /// Whether a constraint follows from one of `constraints` on another atom of its nest.
    fn is_implied(&self, constraint: &SignConstraint, constraints: &[SignConstraint]) -> bool {
        let Some(position) = self.context.nest_position(constraint.atom) else { return false };
        constraints.iter().rev().any(|other| {
            let implied = self
                .context
                .nest_position(other.atom)
                .and_then(|known| known.implies(other.signs, position));
            implied.is_some_and(|sign| constraint.signs.has(sign))
        })
    }

    /// For each `chosen` quadric that the point must be outside, adds the rows that relate it to
    /// those that the point must be inside. `chosen` gets the quadric and the lower limit of its
    /// band.
    fn compare_quadrics(&self, system: &mut System, chosen: impl Fn(&Quadric, f64) -> bool) {
        let System { programme, quadrics, bounds, slab, uncompared, .. } = system;
        uncompared.retain(|&mut index| {
            let (outer, Band { least: Some(least), .. }) = quadrics[index] else { return false };
            if !chosen(outer, least) {
                return true;
            }
            for (other, &(inner, band)) in quadrics.iter().enumerate() {
                if let Some(most) = band.most.filter(|_| other != index) {
                    self.spend(1);
                    quadric::add_pair(programme, bounds, *slab, (outer, least), (inner, most));
                }
            }
            false
        });
    }

    /// Solves the system by Kelley's cutting-plane method (1960): while the solution is outside a
    /// convex quadric that it must be inside, adds the tangent plane there and solves again.
    /// Returns `None` if the system is refuted.
    fn solve(&self, system: &mut System) -> Option<Point> {
        let mut point = system.programme.centre();
        for round in 0..MAX_CUT_ROUNDS {
            self.spend(1 + system.programme.size() / 32);
            let optimum = system.programme.solve()?;
            point = optimum.point;
            let size = system.programme.size();
            self.compare_quadrics(system, |quadric, least| quadric.distance(&point) < least);
            let mut is_outside_any = false;
            for &(quadric, band) in &system.quadrics {
                // Where the band also has a lower limit, tangent planes cannot close in on it, so a
                // little excess is let pass.
                let excess = band.most.map_or(f64::MIN, |most| quadric.distance(&point) - most);
                is_outside_any |= excess > 0.0;
                let allowed = if band.least.is_some() {
                    0.25 * optimum.slack
                } else {
                    -0.25 * band.weight * optimum.slack
                };
                if excess
                    > allowed.min(0.01 * system.programme.reach().max()) + self.context.rounding
                {
                    quadric::add_tangent(&mut system.programme, quadric, band, &point);
                }
            }
            if is_outside_any && (round >= LAZY_ROUNDS || system.programme.size() == size) {
                self.compare_quadrics(system, |_, _| true);
            }
            if system.programme.size() == size {
                break;
            }
        }
        Some(point)
    }
}
