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

use super::{Outputs, fault_size};
#[cfg(doc)]
use crate::context::NEAR;
use crate::fault::{Fault, SearchResult, VoidFace};
use crate::prover::{Feasibility, Prover, SignConstraint, Strictness};
use crate::search::{Assignment, BoxQuery, Collector, Judgement, SignQuery, search};

/// The uncovered sides of the atoms that part a void from a zone, and the key of that zone.
type Border = (Vec<SignConstraint>, u32);

struct Voids<'a> {
    zones: &'a [Zone],
    /// The keys of the zones, of all that covers, and of being inside and on each exterior surface.
    members: Range<u32>,
    cover: Range<u32>,
    insides: Range<u32>,
    walls: Range<u32>,
}

/// The voids beside `zones`. What `others` cover is no void either.
pub(crate) fn voids(prover: &Prover, zones: &[Zone], others: &[Zone]) -> SearchResult {
    voids_within(
        prover,
        zones,
        others,
        &Vec::from_iter(prover.context.walls(&[zones, others].concat())),
    )
}

/// Likewise, where the zones may end at just these `exterior` surfaces.
pub(crate) fn voids_within(
    prover: &Prover,
    zones: &[Zone],
    others: &[Zone],
    exterior: &[SurfaceId],
) -> SearchResult {
    let geometry = prover.context.geometry;
    let mut outputs = Outputs::default();
    let members = outputs.add_zones(zones);
    let cover = 0..outputs.add_zones(others).end;
    let insides = outputs.add(exterior.iter().map(|&wall| geometry.sides(wall).le));
    let walls = outputs.add(exterior.iter().map(|&wall| prover.context.on_wall(wall)));
    search(prover, geometry.tape(outputs.0), &Voids { zones, members, cover, insides, walls })
}

impl BoxQuery for Voids<'_> {
    type Signature = Border;
    type Item = Fault;

    fn examine(
        &self,
        assignment: &mut Assignment,
        collector: &mut Collector<Border, Fault>,
    ) -> bool {
        !assignment.tape.keys().any(|key| self.members.contains(&key))
            || assignment.explore(&mut Uncovered { voids: self, collector })
    }
}

/// The uncovered volumes of a box.
struct Uncovered<'a, 'b> {
    voids: &'a Voids<'a>,
    collector: &'a mut Collector<'b, Border, Fault>,
}

impl SignQuery for Uncovered<'_, '_> {
    fn judge(&self, assignment: &mut Assignment) -> Judgement {
        let Voids { cover, insides, .. } = self.voids;
        assignment.evaluate();
        if assignment.any(Truth::Yes, cover) {
            return Judgement::Clear;
        }
        let slot = assignment.open_slot(|key| cover.contains(&key), true);
        Judgement::by_sides(
            slot.or_else(|| assignment.open_slot(|key| insides.contains(&key), true)),
        )
    }

    fn resolve(&mut self, assignment: &mut Assignment) -> bool {
        if !assignment.is_possible() {
            return true;
        }
        assignment.evaluate();
        let within = assignment.at_least(Truth::Yes, &self.voids.insides).collect();
        let mut borders =
            Borders { voids: self.voids, collector: self.collector, void: assignment, within };
        assignment.widened().explore(&mut borders)
    }
}

/// The volumes of regions that border on one uncovered volume.
struct Borders<'a, 'b> {
    voids: &'a Voids<'a>,
    collector: &'a mut Collector<'b, Border, Fault>,
    void: &'a Assignment<'a>,
    /// The keys of the exterior surfaces that the uncovered volume is inside of.
    within: Vec<u32>,
}

impl SignQuery for Borders<'_, '_> {
    fn judge(&self, assignment: &mut Assignment) -> Judgement {
        let Voids { members, insides, walls, .. } = self.voids;
        assignment.evaluate();
        let differs = |(key, truth): (u32, Truth)| {
            truth == if self.within.contains(&key) { Truth::No } else { Truth::Yes }
        };
        if !assignment.any(Truth::Maybe, members) || assignment.results(insides).any(differs) {
            return Judgement::Clear;
        }
        let is_held = assignment.any(Truth::Yes, members);
        let slot = assignment
            .open_slot(|key| insides.contains(&key), true)
            .or_else(|| assignment.open_slot(|key| !is_held && members.contains(&key), true));
        if slot.is_some() {
            return Judgement::by_sides(slot);
        }
        // The two can meet only on the atoms that part them, which may be on an exterior surface.
        assignment.evaluate_with(|slot, signs| {
            if signs & self.void.signs[slot] == Signs::NONE { Sign::On.into() } else { signs }
        });
        if assignment.any(Truth::Yes, walls) {
            return Judgement::Clear;
        }
        Judgement::by_sides(assignment.open_slot(|key| walls.contains(&key), true))
    }

    fn resolve(&mut self, assignment: &mut Assignment) -> bool {
        let (prover, void) = (assignment.prover, self.void);
        assignment.evaluate();
        let key = assignment.at_least(Truth::Yes, &self.voids.members).last().unwrap_or_default();
        let parting = (0..assignment.signs.len())
            .filter(|&k| assignment.signs[k] & void.signs[k] == Signs::NONE);
        let border: Border = (
            parting.map(|k| SignConstraint::new(assignment.atom(k), void.signs[k])).collect(),
            key,
        );
        // The uncovered point nearly has the region's sides. That says nothing of a sheet's.
        let is_analytic = |constraint: &&SignConstraint| {
            !matches!(prover.context.geometry[constraint.atom], Atom::Sheet(_))
        };
        let nearly = assignment
            .constraints
            .iter()
            .filter(is_analytic)
            .filter(|constraint| !void.constraints.contains(constraint));
        let nearly = nearly
            .map(|constraint| SignConstraint::new(constraint.atom, constraint.signs | Sign::On));
        let contact: Vec<_> = void.constraints.iter().copied().chain(nearly).collect();
        if self.collector.has_seen(&border) || !assignment.is_possible() {
            return true;
        }
        if prover.candidate(&void.bounds, &contact, Strictness::Near).is_none() {
            return true;
        }
        let ends = [void, assignment]
            .map(|volume| prover.decide_in_box(&assignment.surroundings, &volume.constraints));
        let [Feasibility::Found(uncovered), Feasibility::Found(covered)] = ends else {
            return false;
        };
        let Some((edge, wall, holder)) = self.meeting(uncovered, covered, key) else {
            return false;
        };
        let witness = if prover.satisfies(&edge, &void.constraints) { uncovered } else { edge };
        let zones = vec![self.voids.zones[holder as usize]];
        let size = fault_size(void, &witness, |held| {
            !held.iter().any(|key| self.voids.cover.contains(key))
        });
        let face = Some(VoidFace { point: wall, sides: border.0.clone() });
        self.collector.record(border, Fault { zones, witness, size, face });
        true
    }
}

impl Borders<'_, '_> {
    /// Halves the way from an uncovered point to one in the zone `key` until only atoms are left
    /// between. Returns the last uncovered point, a point between, and the zone beyond. `None` if
    /// the way leads through an exterior surface or a selection.
    fn meeting(&self, mut from: Point, mut to: Point, mut key: u32) -> Option<(Point, Point, u32)> {
        let Assignment { prover, tape, .. } = *self.void;
        let (geometry, tolerance) = (prover.context.geometry, prover.context.tolerance);
        let Voids { members, cover, insides, walls, .. } = self.voids;
        let is_off = |point: &Point| {
            prover.spend(1 + tape.cost() / 16);
            tape.atoms().iter().all(|&atom| geometry[atom].sign(point, tolerance) != Sign::On)
        };
        while (to - from).norm() > tolerance {
            let probes = [0.5, 0.25, 0.75, 0.1, 0.9].map(|part| from.lerp(&to, part));
            let Some(probe) =
                probes.into_iter().find(|probe| *probe != from && *probe != to && is_off(probe))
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
