//! `void`: a volume that nothing covers, across an interior surface from a region.
//!
//! The outer question finds the uncovered volumes of a box. For each, the inner one looks over its
//! boundary for a face that is on an interior surface, on no exterior one, and covered behind.

use std::ops::Range;

use regionc_csg::{Atom, AtomId, Point, Sign, Signs, Truth, Zone};
use rustc_hash::FxHashSet;

use super::{Fault, Findings, neighbours};
use crate::prover::{Contact, Demand, Prover};
use crate::search::{Judgement, Place, Question, Resolution, search};

struct Voids<'a> {
    zones: &'a [Zone],
    /// The keys of the zones, of all that covers, and of being on interior and exterior surfaces.
    members: Range<u32>,
    cover: Range<u32>,
    interior: Range<u32>,
    exterior: Range<u32>,
    /// The atom, its side and the zone across it, of each void face found.
    known: FxHashSet<(Demand, u32)>,
    faults: Vec<Fault>,
}

/// The voids beside `zones`. What `others` cover is no void either.
pub(crate) fn voids(prover: &Prover, zones: &[Zone], others: &[Zone]) -> Findings {
    let geometry = prover.stage.geometry;
    let used = geometry.model().surfaces_under(zones.iter().chain(others).map(|zone| zone.id));
    let surfaces = geometry
        .model()
        .surfaces()
        .filter(|(id, surface)| !surface.released || used.binary_search(id).is_ok());
    let on = |exterior| {
        surfaces
            .clone()
            .filter(move |(_, surface)| surface.boundary.is_exterior() == exterior)
            .map(|(id, _)| geometry.on(id))
    };
    // A flat domain may lie in an exterior surface, which then walls nothing off.
    let bounds_something = |formula: &_| {
        prover
            .stage
            .geometry
            .tape([*formula])
            .atoms()
            .iter()
            .all(|&atom| !prover.stage.lies_in(atom))
    };
    let mut formulas: Vec<_> = zones.iter().chain(others).map(|zone| zone.formula).collect();
    let cover = 0..formulas.len() as u32;
    formulas.extend(on(false));
    let interior = cover.end..formulas.len() as u32;
    formulas.extend(on(true).filter(bounds_something));
    let exterior = interior.end..formulas.len() as u32;

    let (known, faults) = Default::default();
    let mut question =
        Voids { zones, members: 0..zones.len() as u32, cover, interior, exterior, known, faults };
    let doubt = search(prover, prover.stage.geometry.tape(formulas), &mut question);
    Findings { faults: question.faults, doubt }
}

impl Question for Voids<'_> {
    fn judge(&self, place: &mut Place) -> Judgement {
        if !place.tape.keys().any(|key| self.interior.contains(&key)) {
            return Judgement::Clear;
        }
        place.evaluate();
        if place.any(Truth::Yes, &self.cover) {
            return Judgement::Clear;
        }
        let slot = place.pick(place.open_slots(|key| self.cover.contains(&key)), true);
        slot.map_or(Judgement::Suspect, |slot| Judgement::Branch(slot, Signs::OFF))
    }

    fn resolve(&mut self, place: &mut Place) -> Resolution {
        let mut boundary = place.afresh();
        boundary.signs = place.signs.iter().map(|&signs| signs | Sign::On).collect();
        let finished = boundary.explore(&mut Faces { voids: self, volume: &place.demands });
        if finished { Resolution::Cleared } else { Resolution::Unknown }
    }
}

/// The faces of one uncovered volume.
struct Faces<'a, 'b> {
    voids: &'a mut Voids<'b>,
    volume: &'a [Demand],
}

impl Faces<'_, '_> {
    fn side_of(&self, atom: AtomId) -> Option<Demand> {
        self.volume.iter().copied().find(|demand| demand.atom == atom)
    }

    /// The point a step from `wall` to the void's side, if that is uncovered and the point a step
    /// the other way is in the zone `key`.
    fn step_inside(&self, place: &Place, wall: Point, side: Demand, key: u32) -> Option<Point> {
        let stage = place.prover.stage;
        let normal =
            stage.flattened(stage.geometry[side.atom].measure(&wall).1).try_normalize(0.0)?
                * side.strict_side()?.factor();
        let distances =
            place.tape.atoms().iter().map(|&atom| stage.geometry[atom].distance(&wall).abs());
        let room = distances
            .filter(|&distance| distance > stage.tolerance)
            .fold(place.bounds.size().max(), f64::min);
        let holders = |point: Point| {
            place.surroundings.contains(&point).then(|| stage.geometry.holding(place.tape, &point))
        };
        // A point that is on an atom stands for neither side of it.
        let is_clear = |point: Point| {
            place.tape.atoms().iter().all(|&atom| {
                stage.lies_in(atom)
                    || stage.geometry[atom].sign(&point, stage.tolerance) != Sign::On
            })
        };
        let is_void = |step: &f64| {
            let ahead = holders(wall + normal * *step);
            let behind = holders(wall - normal * *step);
            let uncovered =
                ahead.is_some_and(|keys| keys.iter().all(|key| !self.voids.cover.contains(key)));
            uncovered
                && behind.is_some_and(|keys| keys.contains(&key))
                && is_clear(wall + normal * *step)
        };
        let mut steps = std::iter::successors(Some(room / 2.0), |step| Some(step / 4.0))
            .take_while(|&step| step > stage.tolerance);
        steps.find(is_void).map(|step| wall + normal * step)
    }
}

impl Question for Faces<'_, '_> {
    fn judge(&self, place: &mut Place) -> Judgement {
        let Voids { members, cover, interior, exterior, .. } = &*self.voids;
        // Planes and quadrics that differ meet in curves only. Sheets may share a face with anything.
        let is_analytic =
            |demand: &&Demand| !matches!(place.prover.stage.geometry[demand.atom], Atom::Sheet(_));
        if place.demands.iter().filter(|demand| demand.is_on()).filter(is_analytic).count() > 1 {
            return Judgement::Clear;
        }
        place.evaluate();
        if place.any(Truth::Yes, exterior) || !place.any(Truth::Maybe, interior) {
            return Judgement::Clear;
        }
        let undecided_surface = place.pick(place.open_slots(|key| !cover.contains(&key)), true);
        place.evaluate_beside(None);
        if !place.any(Truth::Maybe, members) {
            return Judgement::Clear;
        }
        let own = (0..place.signs.len()).filter(|&slot| self.side_of(place.atom(slot)).is_some());
        let undecided_own =
            place.pick(own.clone().filter(|&slot| place.signs[slot].single().is_none()), true);
        if undecided_own.is_none() && !own.clone().any(|slot| place.is_on(slot)) {
            return Judgement::Clear;
        }
        let slot = undecided_own
            .or(undecided_surface)
            .or_else(|| place.pick(place.open_slots(|key| members.contains(&key)), true));
        slot.map_or(Judgement::Suspect, |slot| Judgement::Branch(slot, Signs::ANY))
    }

    fn resolve(&mut self, place: &mut Place) -> Resolution {
        let sides: Vec<_> = place
            .demands
            .iter()
            .filter(|demand| demand.is_on())
            .filter_map(|demand| self.side_of(demand.atom))
            .collect();
        let volume: Vec<_> =
            place.demands.iter().filter(|demand| !demand.is_on()).chain(&sides).copied().collect();
        if place.prover.candidate(&place.surroundings, &volume, Contact::Exact).is_none() {
            return Resolution::Cleared;
        }
        let Some(neighbours) = neighbours(place, &self.voids.members) else {
            return Resolution::Unknown;
        };
        let is_new =
            |key: &u32| sides.iter().all(|&side| !self.voids.known.contains(&(side, *key)));
        let keys: Vec<_> = neighbours
            .iter()
            .filter_map(|neighbour| neighbour.holders.last().copied())
            .filter(is_new)
            .collect();
        if keys.is_empty() {
            return Resolution::Cleared;
        }
        place.settle(|wall| {
            let mut attempts =
                keys.iter().flat_map(|&key| sides.iter().map(move |&side| (side, key)));
            let Some((side, key, witness)) = attempts.find_map(|(side, key)| {
                Some((side, key, self.step_inside(place, wall, side, key)?))
            }) else {
                return Resolution::Unknown;
            };
            self.voids.known.insert((side, key));
            self.voids.faults.push(Fault {
                zones: vec![self.voids.zones[key as usize]],
                witness,
                wall: Some(wall),
            });
            Resolution::Recorded
        })
    }
}
