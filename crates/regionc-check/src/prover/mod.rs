//! Whether some point of a box has given signs.
//!
//! Each demand on an atom implies linear conditions. If these contradict each other, with a
//! certificate checked under outward rounding, no such point exists. Otherwise their solution is
//! the start of a search for a witness.

mod demand;
mod hub;
mod nearest;
mod quadric;
mod sheet;
mod witness;

use std::cell::Cell;

use regionc_csg::{Atom, Bounds, Directions, Point, Programme, Quadric, Vector};
use smallvec::SmallVec;

use self::demand::{Band, narrow_to_plane};
pub(crate) use self::demand::{Contact, Demand};
use self::nearest::Nearest;
pub(crate) use self::witness::Sought;
use crate::stage::Stage;

/// Rounds of tangent planes that may close in on the inside of a quadric.
const MAX_CUT_ROUNDS: usize = 48;
/// Rounds after which all quadrics are compared, and not only those that the solution is wrongly in.
const LAZY_ROUNDS: usize = 3;

/// Answers questions about one stage, and counts the work.
pub(crate) struct Prover<'a> {
    pub stage: &'a Stage<'a>,
    work_left: Cell<u64>,
}

/// The demands of one question, sorted by the kind of atom.
struct System<'a> {
    programme: Programme,
    quadrics: SmallVec<[(&'a Quadric, Band); 4]>,
    bounds: Bounds,
    /// The quadrics that have not yet been compared with the others, which is costly.
    uncompared: SmallVec<[usize; 4]>,
    /// The sheets whose nearest features have been assumed.
    assumed: Vec<Nearest<'a>>,
}

impl System<'_> {
    fn new(bounds: &Bounds) -> Self {
        Self {
            programme: Programme::new(bounds),
            quadrics: SmallVec::new(),
            bounds: *bounds,
            uncompared: SmallVec::new(),
            assumed: Vec::new(),
        }
    }
}

impl<'a> Prover<'a> {
    pub(crate) fn new(stage: &'a Stage<'a>, budget: u64) -> Self {
        Self { stage, work_left: Cell::new(budget) }
    }

    /// A unit is about a microsecond's work.
    pub(crate) fn spend(&self, units: usize) {
        self.work_left.set(self.work_left.get().saturating_sub(units as u64));
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.work_left.get() == 0
    }

    /// Whether the plain signs at `point` meet the demands.
    pub(crate) fn satisfies(&self, point: &Point, demands: &[Demand]) -> bool {
        demands.iter().all(|demand| {
            demand.signs.has(self.stage.geometry[demand.atom].sign(point, self.stage.tolerance))
        })
    }

    /// `None` if no point of the box meets the demands. Otherwise a point that may.
    pub(crate) fn candidate(
        &self,
        bounds: &Bounds,
        demands: &[Demand],
        contact: Contact,
    ) -> Option<Point> {
        let Stage { geometry, tolerance, rounding, .. } = *self.stage;
        let loose = if contact == Contact::Loose { tolerance } else { rounding };
        let mut system = System::new(bounds);
        system.programme.avoid_walls();
        let mut narrowed = *bounds;
        let mut sheets = SmallVec::<[_; 4]>::new();
        let mut pinned = Directions::default();
        for demand in demands.iter().filter(|demand| !self.is_implied(demand, demands)) {
            match &geometry[demand.atom] {
                Atom::Plane(plane) => {
                    // A point can lie exactly on planes that cross, but on a further one through
                    // their line only as well as the deck's digits allow.
                    let crosses = demand.is_on() && pinned.add(plane.normal, 1e-3).is_some();
                    let band =
                        Band::new(demand.signs, tolerance, if crosses { rounding } else { loose });
                    band.apply(&mut system.programme, &plane.origin, plane.normal.into(), 0.0);
                    narrow_to_plane(&mut narrowed, plane, band);
                }
                Atom::Quadric(quadric) => {
                    let band = Band::new(demand.signs, tolerance, loose);
                    if let Some(own) = quadric.bounds().filter(|_| band.most.is_some()) {
                        let flattening = quadric.rows.iter().map(Vector::norm).fold(1.0, f64::min);
                        narrowed = narrowed.intersection(
                            &own.padded(4.0 * tolerance / flattening + 1e-9 * own.size().max()),
                        );
                    }

                    system.quadrics.push((quadric, band));
                }
                Atom::Sheet(sheet) => {
                    sheets.push((&**sheet, Band::new(demand.signs, tolerance, loose)))
                }
            }
        }
        if narrowed.is_empty() {
            return None;
        }
        if narrowed != *bounds {
            // Being outside a quadric that is far away says nothing.
            system.quadrics.retain(|(quadric, band)| {
                band.most.is_some() || quadric.bounds().is_none_or(|own| own.meets(&narrowed))
            });
        }
        system.uncompared.extend(0..system.quadrics.len());
        self.spend(1 + system.quadrics.len());
        quadric::add_rows(&mut system.programme, bounds, &system.quadrics);
        let point = self.solve(&mut system)?;
        if sheets.is_empty() {
            Some(point)
        } else {
            self.compare(&mut system, |_, _| true);
            self.among_pieces(&mut system, &narrowed, &sheets)
        }
    }

    /// Whether a demand says nothing that another on its nest does not.
    fn is_implied(&self, demand: &Demand, demands: &[Demand]) -> bool {
        let Some(own) = self.stage.shell(demand.atom) else { return false };
        demands.iter().rev().any(|other| {
            let shell = self.stage.shell(other.atom).filter(|shell| shell.nest == own.nest);
            let implied =
                shell.zip(other.signs.single()).and_then(|(shell, sign)| shell.implies(sign, own));
            implied.is_some_and(|sign| demand.signs.has(sign))
        })
    }

    /// Adds the rows that bound each `chosen` quadric from below by the others.
    fn compare(&self, system: &mut System, chosen: impl Fn(&Quadric, f64) -> bool) {
        let System { programme, quadrics, bounds, uncompared, .. } = system;
        uncompared.retain(|&mut index| {
            let (outer, Band { least: Some(least), .. }) = quadrics[index] else { return false };
            if !chosen(outer, least) {
                return true;
            }
            for (other, &(inner, band)) in quadrics.iter().enumerate() {
                if let Some(most) = band.most.filter(|_| other != index) {
                    self.spend(1);
                    quadric::add_pair(programme, bounds, (outer, least), (inner, most));
                }
            }
            false
        });
    }

    /// Solves, adding tangent planes while the solution is outside a quadric that it should be in.
    fn solve(&self, system: &mut System) -> Option<Point> {
        let mut point = system.programme.centre();
        for round in 0..MAX_CUT_ROUNDS {
            self.spend(2 + system.programme.mark() / 16);
            let optimum = system.programme.solve();
            if optimum.ceiling < 0.0 {
                return None;
            }
            point = optimum.point;
            let mark = system.programme.mark();
            self.compare(system, |quadric, least| quadric.distance(&point) < least);
            let mut is_astray = false;
            for &(quadric, band) in &system.quadrics {
                // A quadric that must also be reached from inside is not closed in on this way.
                let excess = band.most.map_or(f64::MIN, |most| quadric.distance(&point) - most);
                is_astray |= excess > 0.0;
                let allowed = if band.least.is_some() {
                    0.25 * optimum.ceiling
                } else {
                    -0.25 * band.weight * optimum.ceiling
                };
                if excess > allowed.min(0.01 * system.programme.reach().max()) + self.stage.rounding
                {
                    quadric::add_tangent(&mut system.programme, quadric, band, &point);
                }
            }
            if is_astray && (round >= LAZY_ROUNDS || system.programme.mark() == mark) {
                self.compare(system, |_, _| true);
            }
            if system.programme.mark() == mark {
                break;
            }
        }
        Some(point)
    }
}
