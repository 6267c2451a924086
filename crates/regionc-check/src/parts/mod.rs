//! The connected parts of what some zones cover.
//!
//! The domain is cut into pieces that are each shown to be connected. Pieces are joined where a
//! common point is found, and two parts are separate only if every contact between them is refuted.

mod pieces;

use std::collections::BTreeMap;

use regionc_csg::{Atom, Tape, Zone};
use regionc_diagnostic::Rule;
use regionc_math::{Bounds, BoxTree, Point, Sign, Signs, UnionFind};
use regionc_model::SurfaceId;

use self::pieces::{Piece, pieces};
use crate::fault::Doubt;
use crate::prover::{Contact, Demand, Prover, Sought};
use crate::stage::DEEP;

/// A contact is a face if it reaches across this fraction of a triangle, in two directions.
const SPREAD: f64 = 0.01;

/// What the cover falls into.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parts {
    /// A point well inside each part.
    pub points: Vec<Point>,
    /// Places where parts that would otherwise be separate touch in a point or a curve.
    pub weak_joints: Vec<Point>,
    /// The part that each of the points that were asked about lies in.
    located: Vec<Option<usize>>,
    /// Whether no mesh object has definitions in two of the parts.
    pub follow_objects: bool,
    /// Whether parts are left out, as a region or material in them waives the rule.
    pub is_any_waived: bool,
}

/// The parts of the model. Selections may join parts, but are none themselves.
pub(crate) fn model_parts(
    prover: &Prover,
    zones: &[Zone],
    selections: &[Zone],
) -> Result<Parts, Doubt> {
    let parts = |zones: &[Zone], asked: &[Point]| prover.apart(|own| parts(own, zones, asked));
    let all = [zones, selections].concat();
    let mut found = parts(zones, &[])?;
    if (found.points.len() > 1 || !found.weak_joints.is_empty()) && !selections.is_empty() {
        let Parts { located, weak_joints, .. } = parts(&all, &found.points)?;
        let is_first = |k: usize| located[k].is_none() || !located[..k].contains(&located[k]);
        found.points =
            (0..located.len()).filter(|&k| is_first(k)).map(|k| found.points[k]).collect();
        found.weak_joints = weak_joints;
    }

    let model = prover.stage.geometry.model();
    let is_waived = |zone: &&Zone| model[zone.id].waived.contains(&Rule::Disconnected);
    let waived: Vec<_> = zones.iter().filter(is_waived).copied().collect();
    if found.points.len() > 1 && !waived.is_empty() {
        let asked = [&found.points[..], &parts(&waived, &[])?.points].concat();
        let located = parts(&all, &asked)?.located;
        let (of_parts, of_waived) = located.split_at(found.points.len());
        let mut counts = of_parts.iter().map(|part| part.is_none() || !of_waived.contains(part));
        found.points.retain(|_| counts.next() == Some(true));
        found.is_any_waived = found.points.len() < of_parts.len();
    }

    let mut by_object = BTreeMap::<_, Vec<_>>::new();
    for zone in zones {
        by_object.entry(&model[zone.id].object).or_default().push(*zone);
    }
    found.follow_objects = found.points.len() > 1 && by_object.len() > 1;
    for zones in by_object.values() {
        if !found.follow_objects {
            break;
        }
        let points = parts(zones, &[])?.points;
        if points.len() > 1 {
            let located = parts(&all, &points)?.located;
            found.follow_objects = located.iter().all(|part| part.is_some() && *part == located[0]);
        }
    }
    Ok(found)
}

/// A point in each part of what a tape covers, that is not found to touch one of the surfaces.
pub(crate) fn parts_apart_from(
    prover: &Prover,
    tape: Tape,
    surfaces: &[SurfaceId],
) -> Result<Vec<Point>, Doubt> {
    let geometry = prover.stage.geometry;
    let on = geometry.tape(surfaces.iter().map(|&id| geometry.on(id)));
    let touches = |piece: &Piece| {
        geometry.prune(&on, &piece.bounds).atoms().iter().any(|&atom| {
       let demands = merged(&piece.demands, &[Demand::new(atom, Sign::On)], |signs| signs | Sign::On);
       matches!(prover.seek(&piece.bounds, &demands), Sought::Found(point) if !geometry.holding(&on, &point).is_empty())
    })
    };
    let (joiner, _) = joined(prover, tape)?;
    let is_apart = |&part: &usize| {
        let same = (0..joiner.pieces.len())
            .filter(|&piece| joiner.groups.root(piece) == joiner.groups.root(part));
        !same.map(|piece| &joiner.pieces[piece]).any(touches)
    };
    Ok(joiner
        .representatives()
        .into_iter()
        .filter(is_apart)
        .map(|part| joiner.pieces[part].hub)
        .collect())
}

/// The pieces of what a tape covers, joined into its parts; and the weak joints between them.
fn joined<'a>(prover: &'a Prover, tape: Tape) -> Result<(Joiner<'a>, Vec<Point>), Doubt> {
    let pieces = pieces(prover, tape)?;
    let mut joiner = Joiner {
        prover,
        tree: BoxTree::new(pieces.iter().map(|piece| piece.bounds)),
        groups: UnionFind::new(pieces.len()),
        weights: Vec::new(),
        pieces,
    };
    for index in 0..joiner.pieces.len() {
        if let Some(other) = joiner.holding(&joiner.pieces[index].hub).find(|&other| other != index)
        {
            joiner.groups.join(index, other);
        }
    }
    joiner.weigh();
    // A quick try settles nearly every model. Only what is left apart is searched thoroughly.
    joiner.join_all(|bounds, a, b| {
        across_face(a, b).map_or(Sought::Refuted, |demands| prover.attempt(bounds, &demands))
    });
    joiner.join_all(|bounds, a, b| {
        across_face(a, b).map_or(Sought::Refuted, |demands| prover.seek(bounds, &demands))
    });
    joiner.join_all(|bounds, a, b| flush_faces(prover, bounds, &touching(a, b)));
    let (weak_joints, doubts) =
        joiner.join_all(|bounds, a, b| prover.seek(bounds, &touching(a, b)));

    let representatives = joiner.representatives();
    if let Some((.., doubt)) = doubts.into_iter().find(|(a, b, _)| {
        representatives.len() > 1 && joiner.groups.root(*a) != joiner.groups.root(*b)
    }) {
        return Err(doubt);
    }
    let is_stray = |&piece: &usize| {
        joiner.weights[piece] == Weight::Unknown
            && representatives
                .iter()
                .all(|&own| joiner.groups.root(own) != joiner.groups.root(piece))
    };
    if let Some(piece) = (0..joiner.pieces.len()).find(is_stray) {
        let Piece { hub, demands, .. } = &joiner.pieces[piece];
        let atoms = demands.iter().map(|demand| demand.atom).collect();
        return Err(Doubt { near: *hub, atoms, spent: prover.is_spent() });
    }
    Ok((joiner, weak_joints))
}

fn parts(prover: &Prover, zones: &[Zone], asked: &[Point]) -> Result<Parts, Doubt> {
    let (joiner, weak_joints) =
        joined(prover, prover.stage.geometry.tape(zones.iter().map(|zone| zone.formula)))?;
    let representatives = joiner.representatives();
    let locate = |point| {
        let piece = joiner.holding(point).next()?;
        representatives
            .iter()
            .position(|&other| joiner.groups.root(other) == joiner.groups.root(piece))
    };
    let located = asked.iter().map(locate).collect();
    Ok(Parts {
        points: representatives.iter().map(|&piece| joiner.pieces[piece].hub).collect(),
        weak_joints,
        located,
        ..Parts::default()
    })
}

/// The demands for a point in both pieces or on a face between them; `None` if they can share no face.
fn across_face(a: &[Demand], b: &[Demand]) -> Option<Vec<Demand>> {
    let demands = merged(a, b, |signs| signs);
    (demands.iter().filter(|demand| demand.is_on()).count() <= 1).then_some(demands)
}

/// A point at which two pieces touch, if the contact spreads from there over a sheet's triangle, as
/// where one body stands on another. This only spares a warning: the pieces are joined either way.
fn flush_faces(prover: &Prover, bounds: &Bounds, touching: &[Demand]) -> Sought {
    let sheets = touching.chunk_by(|a, b| a.atom == b.atom).filter_map(|same| {
        let Atom::Sheet(sheet) = &prover.stage.geometry[same[0].atom] else { return None };
        Some(sheet)
    });
    if sheets.clone().next().is_none() {
        return Sought::Refuted;
    }
    let Sought::Found(point) = prover.attempt(bounds, touching) else { return Sought::Refuted };
    let spreads = |corners: [Point; 3]| {
        let middle = corners[0].lerp(&corners[1], 0.5).lerp(&corners[2], 1.0 / 3.0);
        let steps = corners.map(|corner| (corner.lerp(&middle, 0.25) - point) * SPREAD);
        let holds = steps.map(|step| prover.satisfies(&(point + step), touching));
        let least = DEEP * prover.stage.tolerance;
        [(0, 1), (1, 2), (2, 0)].into_iter().any(|(a, b)| {
            holds[a] && holds[b] && steps[a].cross(&steps[b]).norm() > least * steps[a].norm()
        })
    };
    let near = Bounds::at(point).padded(2.0 * prover.stage.tolerance);
    let mut triangles = sheets.flat_map(|sheet| sheet.near(near).map(|own| sheet.corners(own)));
    if triangles.any(spreads) { Sought::Found(point) } else { Sought::Refuted }
}

/// The demands for a point in the closures of both pieces.
fn touching(a: &[Demand], b: &[Demand]) -> Vec<Demand> {
    let mut demands = merged(a, b, |signs| signs | Sign::On);
    // Both sides, each with the atom itself: a sheet's side may also jump beyond its rim.
    for index in 0..demands.len() {
        if demands[index].is_on() {
            demands[index].signs = Signs::from(Sign::Below) | Sign::On;
            demands.push(Demand::new(demands[index].atom, Signs::from(Sign::Above) | Sign::On));
        }
    }
    demands
}

fn merged(a: &[Demand], b: &[Demand], widen: fn(Signs) -> Signs) -> Vec<Demand> {
    let mut all = [a, b].concat();
    all.sort_unstable();
    all.dedup();
    let one = |same: &[Demand]| {
        Demand::new(
            same[0].atom,
            if same.len() > 1 { Sign::On.into() } else { widen(same[0].signs) },
        )
    };
    all.chunk_by(|a, b| a.atom == b.atom).map(one).collect()
}

struct Joiner<'a> {
    prover: &'a Prover<'a>,
    pieces: Vec<Piece>,
    tree: BoxTree,
    groups: UnionFind,
    /// By piece.
    weights: Vec<Weight>,
}

/// Whether a piece has a point [`DEEP`] within it, and so is a part even by itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    Crumb,
    Unknown,
    Solid,
}

impl Joiner<'_> {
    fn holding(&self, point: &Point) -> impl Iterator<Item = usize> + use<> {
        let inside = |&piece: &usize| self.prover.satisfies(point, &self.pieces[piece].demands);
        self.tree.meeting(Bounds::at(*point)).filter(inside).collect::<Vec<_>>().into_iter()
    }

    /// Weighs the pieces. Where a hub is shallow, a deeper point takes its place if one is found.
    fn weigh(&mut self) {
        let prover = self.prover;
        let weigh = |Piece { bounds, demands, hub, clearance }: &mut Piece| {
            let depth = DEEP * prover.stage.tolerance;
            if *clearance <= depth {
                let Some(start) = prover.candidate(bounds, demands, Contact::Deep) else {
                    return Weight::Crumb;
                };
                if let Some(deeper) = prover.witness(bounds, demands, start) {
                    (*hub, *clearance) = (deeper, prover.clearance(&deeper, demands));
                }
            }
            if *clearance > depth { Weight::Solid } else { Weight::Unknown }
        };
        self.weights = self.pieces.iter_mut().map(weigh).collect();
    }

    /// The roomiest piece of each group that has a solid one, in the order of the pieces.
    fn representatives(&self) -> Vec<usize> {
        let mut best = BTreeMap::new();
        for piece in (0..self.pieces.len()).filter(|&piece| self.weights[piece] == Weight::Solid) {
            let known = best.entry(self.groups.root(piece)).or_insert(piece);
            if self.pieces[piece].clearance > self.pieces[*known].clearance {
                *known = piece;
            }
        }
        best.into_values().collect()
    }

    /// Joins the pieces for which `contact` finds a point. Returns the points that joined two
    /// solid groups, and the pairs that it was unsure of.
    fn join_all(
        &mut self,
        contact: impl Fn(&Bounds, &[Demand], &[Demand]) -> Sought,
    ) -> (Vec<Point>, Vec<(usize, usize, Doubt)>) {
        // By root.
        let mut weights = vec![Weight::Crumb; self.pieces.len()];
        for (piece, &weight) in self.weights.iter().enumerate() {
            let own = &mut weights[self.groups.root(piece)];
            *own = weight.max(*own);
        }
        let mut apart = weights.iter().filter(|&&weight| weight > Weight::Crumb).count();
        let mut joints = Vec::new();
        let mut doubts = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            if apart <= 1 {
                break;
            }
            for other in self.tree.meeting(piece.bounds).filter(|&other| other < index) {
                let roots = [index, other].map(|piece| self.groups.root(piece));
                if apart <= 1 || roots[0] == roots[1] {
                    continue;
                }
                let common = piece.bounds.intersection(&self.pieces[other].bounds);
                let demands = [&piece.demands[..], &self.pieces[other].demands];
                match if demands.concat().is_empty() {
                    Sought::Found(common.centre())
                } else {
                    contact(&common, demands[0], demands[1])
                } {
                    Sought::Refuted => {}
                    Sought::Found(point) => {
                        let [a, b] = roots.map(|root| weights[root]);
                        apart -= usize::from(a.min(b) > Weight::Crumb);
                        joints.extend((a.min(b) == Weight::Solid).then_some(point));
                        weights[self.groups.join(index, other)] = a.max(b);
                    }
                    Sought::Unknown(near) => {
                        let atoms = demands.concat().iter().map(|demand| demand.atom).collect();
                        doubts.push((
                            index,
                            other,
                            Doubt { near, atoms, spent: self.prover.is_spent() },
                        ));
                    }
                }
            }
        }
        (joints, doubts)
    }
}
