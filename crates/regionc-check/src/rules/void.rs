//! The rule `void`, which looks for places where the model ends and no exterior surface is.
//!
//! Such a place shows as an uncovered point with a region's point within [`NEAR`] tolerances, both
//! on the same side of every exterior surface. The outer query, [`Uncovered`], finds the uncovered
//! volumes of a box. For each, the inner query, [`Borders`], looks for such a volume of a region.
//! Neither asks which atoms the face between them lies on, so it does not matter how many atoms
//! coincide there, or whether a sheet's side just jumps.

use std::ops::Range;

use regionc_csg::{Atom, Truth, Zone};
use regionc_math::{Point, Sign, Signs};
use regionc_model::SurfaceId;

use super::{Outputs, fault_size};
#[cfg(doc)]
use crate::context::NEAR;
use crate::fault::{Fault, SearchResult, VoidFace};
use crate::prover::{Feasibility, Prover, SignConstraint, Strictness};
use crate::search::{
    Assignment, BoxQuery, Collector, Exterior, Judgement, MustSplit, SignQuery, search,
};

/// The signature of one face of a void.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Border {
    /// The void's sides of the atoms that part it from the zone.
    sides: Vec<SignConstraint>,
    /// The key of that zone.
    key: u32,
}

/// Where an uncovered volume and a zone meet.
struct Meeting {
    /// The last uncovered point on the way to the zone.
    last_uncovered: Point,
    /// A point on the face between the two.
    on_face: Point,
    /// The key of the zone beyond the face.
    key: u32,
}

/// The query for voids.
struct Voids<'a> {
    zones: &'a [Zone],
    /// The keys of `zones`.
    members: Range<u32>,
    /// The keys of all that covers space, which includes `zones`.
    cover: Range<u32>,
    /// For each exterior surface, the key of being inside it.
    insides: Range<u32>,
    /// For each exterior surface, the key of being on it.
    walls: Range<u32>,
}

/// Finds the voids beside `zones`, which may end at any exterior surface. What `others` cover is no
/// void either.
pub(crate) fn voids(prover: &Prover, zones: &[Zone], others: &[Zone]) -> SearchResult {
    voids_within(
        prover,
        zones,
        others,
        &Vec::from_iter(prover.context.walls(&[zones, others].concat())),
    )
}

/// Finds the voids beside `zones`, which may end only at the given `exterior` surfaces. What
/// `others` cover is no void either.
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
    ) -> Result<(), MustSplit> {
        if !assignment.tape.keys().any(|key| self.members.contains(&key)) {
            return Ok(());
        }
        assignment.explore(&mut Uncovered { voids: self, collector })
    }
}

/// The query for the uncovered volumes of a box.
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
        let slot = assignment.open_slot(|key| cover.contains(&key), Exterior::First);
        Judgement::by_sides(
            slot.or_else(|| assignment.open_slot(|key| insides.contains(&key), Exterior::First)),
        )
    }

    fn resolve(&mut self, assignment: &mut Assignment) -> Result<(), MustSplit> {
        if !assignment.is_possible() {
            return Ok(());
        }
        assignment.evaluate();
        let within = assignment.at_least(Truth::Yes, &self.voids.insides).collect();
        let mut borders =
            Borders { voids: self.voids, collector: self.collector, void: assignment, within };
        assignment.widened().explore(&mut borders)
    }
}

/// The query for the volumes of regions that border on one uncovered volume.
struct Borders<'a, 'b> {
    voids: &'a Voids<'a>,
    collector: &'a mut Collector<'b, Border, Fault>,
    /// The signs of the uncovered volume.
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
        let slot =
            assignment.open_slot(|key| insides.contains(&key), Exterior::First).or_else(|| {
                assignment.open_slot(|key| !is_held && members.contains(&key), Exterior::First)
            });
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
        Judgement::by_sides(assignment.open_slot(|key| walls.contains(&key), Exterior::First))
    }

    fn resolve(&mut self, assignment: &mut Assignment) -> Result<(), MustSplit> {
        let prover = assignment.prover;
        let void = self.void;
        assignment.evaluate();
        let key = assignment.at_least(Truth::Yes, &self.voids.members).last().unwrap_or_default();
        let parting = (0..assignment.signs.len())
            .filter(|&k| assignment.signs[k] & void.signs[k] == Signs::NONE);
        let sides =
            parting.map(|k| SignConstraint::new(assignment.atom(k), void.signs[k])).collect();
        let border = Border { sides, key };

        // If the two volumes meet, an uncovered point is near to having each of the region's sides.
        // That does not follow for a sheet, whose side may jump.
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
            return Ok(());
        }
        if prover.candidate(&void.bounds, &contact, Strictness::Near).is_none() {
            return Ok(());
        }
        let ends = [void, assignment]
            .map(|volume| prover.decide_in_box(&assignment.surroundings, &volume.constraints));
        let [Feasibility::Found(uncovered), Feasibility::Found(covered)] = ends else {
            return Err(MustSplit);
        };
        let Some(Meeting { last_uncovered, on_face, key: holder }) =
            self.meeting(uncovered, covered, key)
        else {
            return Err(MustSplit);
        };
        let witness = if prover.satisfies(&last_uncovered, &void.constraints) {
            uncovered
        } else {
            last_uncovered
        };
        let zones = vec![self.voids.zones[holder as usize]];
        let size = fault_size(void, &witness, |held| {
            !held.iter().any(|key| self.voids.cover.contains(key))
        });
        let face = Some(VoidFace { point: on_face, sides: border.sides.clone() });
        self.collector.record(border, Fault { zones, witness, size, face });
        Ok(())
    }
}

impl Borders<'_, '_> {
    /// Bisects the segment from an uncovered point to one in the zone `key`, until only atoms are
    /// left between its ends. Returns `None` if the segment leads through an exterior surface or a
    /// selection.
    fn meeting(&self, mut from: Point, mut to: Point, mut key: u32) -> Option<Meeting> {
        let Assignment { prover, tape, .. } = *self.void;
        let geometry = prover.context.geometry;
        let tolerance = prover.context.tolerance;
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
        let on_face = from.lerp(&to, 0.5);
        let is_walled = geometry.holding(tape, &on_face).iter().any(|key| walls.contains(key));
        (!is_walled).then_some(Meeting { last_uncovered: from, on_face, key })
    }
}
