//! The topology of a geometry, which a mesh of it must have too: the parts of each zone, and which
//! zones share a face. Nothing here looks at a mesh.

use std::collections::BTreeMap;

use rayon::prelude::*;
use regionc_csg::{AtomId, Geometry, Tape, Zone};
use regionc_math::{Bounds, BoxTree, Point, Sign};

use super::contact::{across_face, merge_constraints, width};
use super::zone::{Part, ZoneParts};
use crate::context::{Context, NEAR};
use crate::prover::{Feasibility, Prover, SignConstraint};

/// One zone may take this share of the budget, however many zones there are.
const ZONE_SHARE: u64 = 4;
/// A zone is searched in its box, grown by this fraction of each side. That leaves room for kernel
/// points, and seldom brings in the ends of rods that pass through.
const ROOM: f64 = 0.05;
/// A face counts if it is this many tolerances wide.
const LEAST_WIDTH: f64 = 20.0;

/// A place where a zone is narrow, or where it has a face.
#[derive(Clone, Copy, Debug)]
pub struct Opening {
    /// A point in it.
    pub point: Point,
    /// About how wide it is there.
    pub width: f64,
}

/// What is known of the face between two zones that are not proved to have none.
#[derive(Clone, Copy, Debug)]
pub enum Contact {
    /// They share this face.
    Face(Opening),
    /// They may share faces, but none that is wide enough to count.
    Slight,
    /// The budget ran out near this point.
    Unsettled(Point),
}

/// The parts of some zones, within the bounds of a geometry and to its tolerance. Zones go by their
/// places in the list that was given.
pub struct Topology<'a> {
    context: Context<'a>,
    /// The work that each zone may take for each question.
    budget: u64,
    /// The parts of each zone, or the point near which the budget ran out.
    zones: Vec<Result<ZoneParts, Point>>,
    /// It has an output for each zone.
    tape: Tape,
}

/// The points of a box that have some sides, all of which are in one zone.
#[derive(Clone, Copy)]
struct Patch<'a> {
    zone: usize,
    bounds: &'a Bounds,
    constraints: &'a [SignConstraint],
}

impl<'a> Topology<'a> {
    /// Finds the parts of `zones`. If they `may_overlap`, a later one wins. For each zone, `asked`
    /// has points that must be [located](Self::locate) even if they lie in a cusp.
    pub fn new(
        geometry: &'a Geometry,
        zones: &[Zone],
        may_overlap: bool,
        asked: &[Vec<Point>],
        budget: u64,
    ) -> Self {
        let context = Context::new(geometry, zones.iter().map(|zone| zone.formula));
        let budget = budget / (zones.len() as u64).clamp(1, ZONE_SHARE);
        let enclose = |zone: &Zone| geometry.enclose_within(zone.id, &context.domain);
        let boxes: Vec<_> = zones.iter().map(enclose).collect();
        let parts = |index: usize| {
            let later = (index + 1..zones.len()).filter(|_| may_overlap);
            let rivals = later.filter(|&other| boxes[other].meets(&boxes[index]));
            let formulas = rivals.map(|other| !zones[other].formula).chain([zones[index].formula]);
            let (tape, bounds) = if boxes[index].is_empty() {
                (Tape::default(), context.domain)
            } else {
                let bounds = boxes[index]
                    .grown((boxes[index].size() * ROOM).add_scalar(2.0 * NEAR * context.tolerance))
                    .intersection(&context.domain);
                (geometry.tape(formulas).conjoined(), bounds)
            };
            ZoneParts::new(&Prover::new(&context, budget), &tape, bounds, &asked[index])
                .map_err(|doubt| doubt.near)
        };
        let all = (0..zones.len()).into_par_iter().map(parts).collect();
        let tape = geometry.tape(zones.iter().map(|zone| zone.formula));
        Self { context, budget, zones: all, tape }
    }

    /// The parts of a zone, or the point near which they could not be settled. Parts that are
    /// nowhere 16 tolerances thick are left out.
    pub fn parts(&self, zone: usize) -> Result<&[Part], Point> {
        self.zones[zone].as_ref().map(|zone| &zone.parts[..]).map_err(|near| *near)
    }

    /// For each point, the index of the zone's part that holds it. There is none in the tip of a cusp.
    pub fn locate(&self, zone: usize, points: &[Point]) -> Vec<Option<usize>> {
        let locate = |point: &Point| self.zones[zone].as_ref().ok()?.locate(&self.prover(), point);
        points.par_iter().with_min_len(1024).map(locate).collect()
    }

    /// The narrowest place that is known to hold a part together, within `radius` of `near`.
    pub fn throat(&self, zone: usize, part: usize, near: &Point, radius: f64) -> Option<Opening> {
        let zone = self.zones[zone].as_ref().ok()?;
        let prover = self.prover();
        let links = zone.links.iter().filter(|link| zone.part_of[link.pieces[0]] == Some(part));
        let openings =
            links.filter(|link| (link.point - near).norm() <= radius).filter_map(|link| {
                let [a, b] = link.pieces.map(|piece| &zone.pieces[piece]);
                let both = across_face(&a.constraints, &b.constraints)?;
                // The link was confined to where the two boxes overlap, which may be the opening's rim.
                let point = prover.find_witness(&a.bounds.union(&b.bounds), &both, link.point)?;
                Some(Opening { point, width: width(&prover, &point, &both) })
            });
        openings
            .filter(|opening| opening.width <= radius)
            .min_by(|a, b| a.width.total_cmp(&b.width))
    }

    /// What is known of each two zones, the lower first, that are not proved to share no face on one
    /// atom. Pairs that are not `wanted` are left out, and so are zones whose parts are unsettled.
    pub fn contacts(
        &self,
        wanted: &(dyn Fn([usize; 2]) -> bool + Sync),
    ) -> BTreeMap<[usize; 2], Contact> {
        let all: Vec<_> = (0..self.zones.len()).flat_map(|zone| self.patches(zone)).collect();
        let tree = BoxTree::new(all.iter().map(|patch| *patch.bounds));
        let of_zone = |zone: usize| {
            let prover = self.prover();
            let mut contacts = BTreeMap::new();
            for patch in self.patches(zone) {
                for other in tree.meeting(*patch.bounds).map(|other| all[other]) {
                    let pair = [other.zone, zone];
                    if other.zone < zone
                        && wanted(pair)
                        && matches!(contacts.get(&pair), None | Some(Contact::Slight))
                    {
                        contacts.extend(
                            contact(&prover, [patch, other]).map(|contact| (pair, contact)),
                        );
                    }
                }
            }
            contacts
        };
        let by_zone: Vec<_> = (0..self.zones.len()).into_par_iter().map(of_zone).collect();
        by_zone.into_iter().flatten().collect()
    }

    /// Looks for a face of a zone on an atom that is `wanted`, and returns it with the zone beyond. A face
    /// with another zone must be over `least_width` wide. `None` proves nothing.
    pub fn face(
        &self,
        zone: usize,
        wanted: &dyn Fn(AtomId) -> bool,
        least_width: f64,
    ) -> Option<(Opening, Option<usize>)> {
        let Context { geometry, tolerance, .. } = self.context;
        let prover = self.prover();
        let face = |patch: Patch, side: &SignConstraint| {
            let on_atom = [SignConstraint::new(side.atom, Sign::On)];
            let constraints = merge_constraints(patch.constraints, &on_atom, |signs| signs);
            let Feasibility::Found(point) = prover.decide_in_box(patch.bounds, &constraints) else {
                return None;
            };
            let (_, normal) = geometry[side.atom].measure(&point);
            let step = self.context.flattened(normal).try_normalize(0.0)?
                * (NEAR * LEAST_WIDTH * tolerance);
            let beyond = point - step * side.strict_side()?.factor();
            let beyond = geometry.holding(&self.tape, &beyond).last().map(|&other| other as usize);
            if beyond == Some(zone) {
                return None;
            }
            let width = width(&prover, &point, &constraints);
            let least = beyond.map_or(0.0, |_| least_width).max(LEAST_WIDTH * tolerance);
            (width > least).then_some((Opening { point, width }, beyond))
        };
        self.patches(zone).take_while(|_| !prover.is_out_of_budget()).find_map(|patch| {
            patch
                .constraints
                .iter()
                .filter(|side| wanted(side.atom))
                .find_map(|side| face(patch, side))
        })
    }

    fn prover(&self) -> Prover<'_> {
        Prover::new(&self.context, self.budget)
    }

    /// The pieces and slivers of a zone.
    fn patches(&self, zone: usize) -> impl Iterator<Item = Patch<'_>> {
        self.zones[zone].iter().flat_map(move |parts| {
            let pieces = parts.pieces.iter().map(|piece| (&piece.bounds, &piece.constraints));
            let slivers = parts.slivers.iter().map(|sliver| (&sliver.bounds, &sliver.constraints));
            pieces.chain(slivers).map(move |(bounds, constraints)| Patch {
                zone,
                bounds,
                constraints,
            })
        })
    }
}

/// The contact of two patches of different zones, or `None` if they share no face on one atom.
fn contact(prover: &Prover, [a, b]: [Patch; 2]) -> Option<Contact> {
    let both = across_face(a.constraints, b.constraints)
        .filter(|both| both.iter().any(SignConstraint::is_on))?;
    match prover.decide_by_splitting(&a.bounds.intersection(b.bounds), &both) {
        Feasibility::Refuted => None,
        Feasibility::Found(point) => {
            let width = width(prover, &point, &both);
            let is_wide = width > LEAST_WIDTH * prover.context.tolerance;
            Some(if is_wide { Contact::Face(Opening { point, width }) } else { Contact::Slight })
        }
        Feasibility::Unknown(near) if prover.is_out_of_budget() => Some(Contact::Unsettled(near)),
        Feasibility::Unknown(_) => Some(Contact::Slight),
    }
}
