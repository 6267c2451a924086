//! `void`: the model ends where no exterior surface is.
//!
//! That shows as an uncovered point with a region's point [`NEAR`] it, both on the same side of
//! every exterior surface. The outer inquiry finds the uncovered volumes of a box. For each, the
//! inner one looks for such a volume of a region. Neither asks which atoms the face between them
//! lies on, so it does not matter how many agree there, or whether a sheet's side just jumps.

use std::ops::Range;

use regionc_csg::{Atom, Truth, Zone};
use regionc_math::{Point, Sign, Signs};
use regionc_model::SurfaceId;

use super::{Outputs, girth};
use crate::fault::{Face, Fault, Findings};
use crate::prover::{Contact, Demand, Prover, Sought};
use crate::search::{Inquiry, Judgement, Ledger, Place, Question, search};
#[cfg(doc)]
use crate::stage::NEAR;

/// The uncovered sides of the atoms that part a void from a zone, and the key of that zone.
type Border = (Vec<Demand>, u32);

struct Voids<'a> {
    zones: &'a [Zone],
    /// The keys of the zones, of all that covers, and of being inside and on each exterior surface.
    members: Range<u32>,
    cover: Range<u32>,
    insides: Range<u32>,
    walls: Range<u32>,
}

/// The voids beside `zones`. What `others` cover is no void either.
pub(crate) fn voids(prover: &Prover, zones: &[Zone], others: &[Zone]) -> Findings {
    voids_within(
        prover,
        zones,
        others,
        &Vec::from_iter(prover.stage.walls(&[zones, others].concat())),
    )
}

/// Likewise, where the zones may end at just these `exterior` surfaces.
pub(crate) fn voids_within(
    prover: &Prover,
    zones: &[Zone],
    others: &[Zone],
    exterior: &[SurfaceId],
) -> Findings {
    let geometry = prover.stage.geometry;
    let mut outputs = Outputs::default();
    let members = outputs.add_zones(zones);
    let cover = 0..outputs.add_zones(others).end;
    let insides = outputs.add(exterior.iter().map(|&wall| geometry.sides(wall).le));
    let walls = outputs.add(exterior.iter().map(|&wall| prover.stage.on_wall(wall)));
    search(prover, geometry.tape(outputs.0), &Voids { zones, members, cover, insides, walls })
}

impl Question for Voids<'_> {
    type Mark = Border;
    type Find = Fault;

    fn examine(&self, place: &mut Place, ledger: &mut Ledger<Border, Fault>) -> bool {
        !place.tape.keys().any(|key| self.members.contains(&key))
            || place.explore(&mut Uncovered { voids: self, ledger })
    }
}

/// The uncovered volumes of a box.
struct Uncovered<'a, 'b> {
    voids: &'a Voids<'a>,
    ledger: &'a mut Ledger<'b, Border, Fault>,
}

impl Inquiry for Uncovered<'_, '_> {
    fn judge(&self, place: &mut Place) -> Judgement {
        let Voids { cover, insides, .. } = self.voids;
        place.evaluate();
        if place.any(Truth::Yes, cover) {
            return Judgement::Clear;
        }
        let slot = place.open_slot(|key| cover.contains(&key), true);
        Judgement::by_sides(slot.or_else(|| place.open_slot(|key| insides.contains(&key), true)))
    }

    fn resolve(&mut self, place: &mut Place) -> bool {
        if !place.is_possible() {
            return true;
        }
        place.evaluate();
        let within = place.at_least(Truth::Yes, &self.voids.insides).collect();
        let mut borders = Borders { voids: self.voids, ledger: self.ledger, void: place, within };
        place.widened().explore(&mut borders)
    }
}

/// The volumes of regions that border on one uncovered volume.
struct Borders<'a, 'b> {
    voids: &'a Voids<'a>,
    ledger: &'a mut Ledger<'b, Border, Fault>,
    void: &'a Place<'a>,
    /// The keys of the exterior surfaces that the uncovered volume is inside of.
    within: Vec<u32>,
}

impl Inquiry for Borders<'_, '_> {
    fn judge(&self, place: &mut Place) -> Judgement {
        let Voids { members, insides, walls, .. } = self.voids;
        place.evaluate();
        let differs = |(key, truth): (u32, Truth)| {
            truth == if self.within.contains(&key) { Truth::No } else { Truth::Yes }
        };
        if !place.any(Truth::Maybe, members) || place.results(insides).any(differs) {
            return Judgement::Clear;
        }
        let is_held = place.any(Truth::Yes, members);
        let slot = place
            .open_slot(|key| insides.contains(&key), true)
            .or_else(|| place.open_slot(|key| !is_held && members.contains(&key), true));
        if slot.is_some() {
            return Judgement::by_sides(slot);
        }
        // The two can meet only on the atoms that part them, which may be on an exterior surface.
        place.evaluate_with(|slot, signs| {
            if signs & self.void.signs[slot] == Signs::NONE { Sign::On.into() } else { signs }
        });
        if place.any(Truth::Yes, walls) {
            return Judgement::Clear;
        }
        Judgement::by_sides(place.open_slot(|key| walls.contains(&key), true))
    }

    fn resolve(&mut self, place: &mut Place) -> bool {
        let (prover, void) = (place.prover, self.void);
        place.evaluate();
        let key = place.at_least(Truth::Yes, &self.voids.members).last().unwrap_or_default();
        let parting =
            (0..place.signs.len()).filter(|&k| place.signs[k] & void.signs[k] == Signs::NONE);
        let border: Border =
            (parting.map(|k| Demand::new(place.atom(k), void.signs[k])).collect(), key);
        // The uncovered point nearly has the region's sides. That says nothing of a sheet's.
        let is_analytic =
            |own: &&Demand| !matches!(prover.stage.geometry[own.atom], Atom::Sheet(_));
        let nearly =
            place.demands.iter().filter(is_analytic).filter(|own| !void.demands.contains(own));
        let nearly = nearly.map(|own| Demand::new(own.atom, own.signs | Sign::On));
        let contact: Vec<_> = void.demands.iter().copied().chain(nearly).collect();
        if self.ledger.knows(&border) || !place.is_possible() {
            return true;
        }
        if prover.candidate(&void.bounds, &contact, Contact::Near).is_none() {
            return true;
        }
        let ends = [void, place].map(|own| prover.attempt(&place.surroundings, &own.demands));
        let [Sought::Found(uncovered), Sought::Found(covered)] = ends else {
            return false;
        };
        let Some((edge, wall, holder)) = self.meeting(uncovered, covered, key) else {
            return false;
        };
        let witness = if prover.satisfies(&edge, &void.demands) { uncovered } else { edge };
        let zones = vec![self.voids.zones[holder as usize]];
        let girth =
            girth(void, &witness, |held| !held.iter().any(|key| self.voids.cover.contains(key)));
        let face = Some(Face { point: wall, sides: border.0.clone() });
        self.ledger.record(border, Fault { zones, witness, girth, face });
        true
    }
}

impl Borders<'_, '_> {
    /// Halves the way from an uncovered point to one in the zone `key` until only atoms are left
    /// between. Returns the last uncovered point, a point between, and the zone beyond. `None` if
    /// the way leads through an exterior surface or a selection.
    fn meeting(&self, mut from: Point, mut to: Point, mut key: u32) -> Option<(Point, Point, u32)> {
        let Place { prover, tape, .. } = *self.void;
        let (geometry, tolerance) = (prover.stage.geometry, prover.stage.tolerance);
        let Voids { members, cover, insides, walls, .. } = self.voids;
        let is_off = |point: &Point| {
            prover.spend(1 + tape.cost() / 16);
            tape.atoms().iter().all(|&atom| geometry[atom].sign(point, tolerance) != Sign::On)
        };
        while (to - from).norm() > tolerance {
            let probes = [0.5, 0.25, 0.75, 0.1, 0.9].map(|part| from.lerp(&to, part));
            let Some(probe) =
                probes.into_iter().find(|own| *own != from && *own != to && is_off(own))
            else {
                break;
            };
            let keys = geometry.holding(tape, &probe);
            if !keys.iter().filter(|key| insides.contains(key)).eq(&self.within) {
                return None;
            }
            match keys.iter().rfind(|key| members.contains(key)) {
                Some(&holder) => (to, key) = (probe, holder),
                None if keys.iter().any(|key| cover.contains(key)) => return None,
                None => from = probe,
            }
        }
        let wall = from.lerp(&to, 0.5);
        let is_walled = geometry.holding(tape, &wall).iter().any(|key| walls.contains(key));
        (!is_walled).then_some((from, wall, key))
    }
}
