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
use crate::context::DEEP;
use crate::fault::Doubt;
use crate::prover::{Feasibility, Prover, SignConstraint, Strictness};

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
    let parts = |zones: &[Zone], asked: &[Point]| {
        prover.with_fresh_budget(|fresh| parts(fresh, zones, asked))
    };
    let all = [zones, selections].concat();
    let mut found = parts(zones, &[])?;
    if (found.points.len() > 1 || !found.weak_joints.is_empty()) && !selections.is_empty() {
        let Parts { located, weak_joints, .. } = parts(&all, &found.points)?;
        let is_first = |k: usize| located[k].is_none() || !located[..k].contains(&located[k]);
        found.points =
            (0..located.len()).filter(|&k| is_first(k)).map(|k| found.points[k]).collect();
        found.weak_joints = weak_joints;
    }

    let model = prover.context.geometry.model();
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
pub(crate) fn parts_not_touching(
    prover: &Prover,
    tape: Tape,
    surfaces: &[SurfaceId],
) -> Result<Vec<Point>, Doubt> {
    let geometry = prover.context.geometry;
    let on = geometry.tape(surfaces.iter().map(|&id| geometry.on(id)));
    let touches = |piece: &Piece| {
        geometry.prune(&on, &piece.bounds).atoms().iter().any(|&atom| {
       let constraints = merged(&piece.constraints, &[SignConstraint::new(atom, Sign::On)], |signs| signs | Sign::On);
       matches!(prover.decide_by_splitting(&piece.bounds, &constraints), Feasibility::Found(point) if !geometry.holding(&on, &point).is_empty())
    })
    };
    let (components, _) = joined(prover, tape)?;
    let is_apart = |&part: &usize| {
        let same = (0..components.pieces.len())
            .filter(|&piece| components.union_find.root(piece) == components.union_find.root(part));
        !same.map(|piece| &components.pieces[piece]).any(touches)
    };
    Ok(components
        .representatives()
        .into_iter()
        .filter(is_apart)
        .map(|part| components.pieces[part].kernel_point)
        .collect())
}

/// The pieces of what a tape covers, joined into its parts; and the weak joints between them.
fn joined<'a>(prover: &'a Prover, tape: Tape) -> Result<(Components<'a>, Vec<Point>), Doubt> {
    let pieces = pieces(prover, tape)?;
    let mut components = Components {
        prover,
        tree: BoxTree::new(pieces.iter().map(|piece| piece.bounds)),
        union_find: UnionFind::new(pieces.len()),
        depths: Vec::new(),
        pieces,
    };
    for index in 0..components.pieces.len() {
        if let Some(other) =
            components.holding(&components.pieces[index].kernel_point).find(|&other| other != index)
        {
            components.union_find.join(index, other);
        }
    }
    components.measure_depths();
    // A quick try settles nearly every model. Only what is left apart is searched thoroughly.
    components.join_all(|bounds, a, b| {
        across_face(a, b)
            .map_or(Feasibility::Refuted, |constraints| prover.decide_in_box(bounds, &constraints))
    });
    components.join_all(|bounds, a, b| {
        across_face(a, b).map_or(Feasibility::Refuted, |constraints| {
            prover.decide_by_splitting(bounds, &constraints)
        })
    });
    components.join_all(|bounds, a, b| flush_faces(prover, bounds, &touching(a, b)));
    let (weak_joints, doubts) =
        components.join_all(|bounds, a, b| prover.decide_by_splitting(bounds, &touching(a, b)));

    let representatives = components.representatives();
    if let Some((.., doubt)) = doubts.into_iter().find(|(a, b, _)| {
        representatives.len() > 1
            && components.union_find.root(*a) != components.union_find.root(*b)
    }) {
        return Err(doubt);
    }
    let is_stray = |&piece: &usize| {
        components.depths[piece] == Depth::Unknown
            && representatives
                .iter()
                .all(|&part| components.union_find.root(part) != components.union_find.root(piece))
    };
    if let Some(piece) = (0..components.pieces.len()).find(is_stray) {
        let Piece { kernel_point, constraints, .. } = &components.pieces[piece];
        let atoms = constraints.iter().map(|constraint| constraint.atom).collect();
        return Err(Doubt {
            near: *kernel_point,
            atoms,
            is_out_of_budget: prover.is_out_of_budget(),
        });
    }
    Ok((components, weak_joints))
}

fn parts(prover: &Prover, zones: &[Zone], asked: &[Point]) -> Result<Parts, Doubt> {
    let (components, weak_joints) =
        joined(prover, prover.context.geometry.tape(zones.iter().map(|zone| zone.formula)))?;
    let representatives = components.representatives();
    let locate = |point| {
        let piece = components.holding(point).next()?;
        representatives.iter().position(|&other| {
            components.union_find.root(other) == components.union_find.root(piece)
        })
    };
    let located = asked.iter().map(locate).collect();
    Ok(Parts {
        points: representatives
            .iter()
            .map(|&piece| components.pieces[piece].kernel_point)
            .collect(),
        weak_joints,
        located,
        ..Parts::default()
    })
}

/// The constraints for a point in both pieces or on a face between them; `None` if they can share no face.
fn across_face(a: &[SignConstraint], b: &[SignConstraint]) -> Option<Vec<SignConstraint>> {
    let constraints = merged(a, b, |signs| signs);
    (constraints.iter().filter(|constraint| constraint.is_on()).count() <= 1).then_some(constraints)
}

/// A point at which two pieces touch, if the contact spreads from there over a sheet's triangle, as
/// where one body stands on another. This only spares a warning: the pieces are joined either way.
fn flush_faces(prover: &Prover, bounds: &Bounds, touching: &[SignConstraint]) -> Feasibility {
    let sheets = touching.chunk_by(|a, b| a.atom == b.atom).filter_map(|same| {
        let Atom::Sheet(sheet) = &prover.context.geometry[same[0].atom] else { return None };
        Some(sheet)
    });
    if sheets.clone().next().is_none() {
        return Feasibility::Refuted;
    }
    let Feasibility::Found(point) = prover.decide_in_box(bounds, touching) else {
        return Feasibility::Refuted;
    };
    let spreads = |corners: [Point; 3]| {
        let middle = corners[0].lerp(&corners[1], 0.5).lerp(&corners[2], 1.0 / 3.0);
        let steps = corners.map(|corner| (corner.lerp(&middle, 0.25) - point) * SPREAD);
        let holds = steps.map(|step| prover.satisfies(&(point + step), touching));
        let least = DEEP * prover.context.tolerance;
        [(0, 1), (1, 2), (2, 0)].into_iter().any(|(a, b)| {
            holds[a] && holds[b] && steps[a].cross(&steps[b]).norm() > least * steps[a].norm()
        })
    };
    let near = Bounds::at(point).padded(2.0 * prover.context.tolerance);
    let mut triangles =
        sheets.flat_map(|sheet| sheet.near(near).map(|triangle| sheet.corners(triangle)));
    if triangles.any(spreads) { Feasibility::Found(point) } else { Feasibility::Refuted }
}

/// The constraints for a point in the closures of both pieces.
fn touching(a: &[SignConstraint], b: &[SignConstraint]) -> Vec<SignConstraint> {
    let mut constraints = merged(a, b, |signs| signs | Sign::On);
    // Both sides, each with the atom itself: a sheet's side may also jump beyond its rim.
    for index in 0..constraints.len() {
        if constraints[index].is_on() {
            constraints[index].signs = Signs::from(Sign::Below) | Sign::On;
            constraints.push(SignConstraint::new(
                constraints[index].atom,
                Signs::from(Sign::Above) | Sign::On,
            ));
        }
    }
    constraints
}

fn merged(
    a: &[SignConstraint],
    b: &[SignConstraint],
    widen: fn(Signs) -> Signs,
) -> Vec<SignConstraint> {
    let mut all = [a, b].concat();
    all.sort_unstable();
    all.dedup();
    let one = |same: &[SignConstraint]| {
        SignConstraint::new(
            same[0].atom,
            if same.len() > 1 { Sign::On.into() } else { widen(same[0].signs) },
        )
    };
    all.chunk_by(|a, b| a.atom == b.atom).map(one).collect()
}

struct Components<'a> {
    prover: &'a Prover<'a>,
    pieces: Vec<Piece>,
    tree: BoxTree,
    union_find: UnionFind,
    /// By piece.
    depths: Vec<Depth>,
}

/// Whether a piece has a point [`DEEP`] within it, and so is a part even by itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Depth {
    Shallow,
    Unknown,
    Deep,
}

impl Components<'_> {
    fn holding(&self, point: &Point) -> impl Iterator<Item = usize> + use<> {
        let inside = |&piece: &usize| self.prover.satisfies(point, &self.pieces[piece].constraints);
        self.tree.meeting(Bounds::at(*point)).filter(inside).collect::<Vec<_>>().into_iter()
    }

    /// Weighs the pieces. Where a kernel point is shallow, a deeper point takes its place if one is found.
    fn measure_depths(&mut self) {
        let prover = self.prover;
        let measure_depths =
            |Piece { bounds, constraints, kernel_point, clearance }: &mut Piece| {
                let least_clearance = DEEP * prover.context.tolerance;
                if *clearance <= least_clearance {
                    let Some(start) = prover.candidate(bounds, constraints, Strictness::Deep)
                    else {
                        return Depth::Shallow;
                    };
                    if let Some(deeper) = prover.find_witness(bounds, constraints, start) {
                        (*kernel_point, *clearance) =
                            (deeper, prover.clearance(&deeper, constraints));
                    }
                }
                if *clearance > least_clearance { Depth::Deep } else { Depth::Unknown }
            };
        self.depths = self.pieces.iter_mut().map(measure_depths).collect();
    }

    /// The roomiest piece of each group that has a solid one, in the order of the pieces.
    fn representatives(&self) -> Vec<usize> {
        let mut best = BTreeMap::new();
        for piece in (0..self.pieces.len()).filter(|&piece| self.depths[piece] == Depth::Deep) {
            let known = best.entry(self.union_find.root(piece)).or_insert(piece);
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
        contact: impl Fn(&Bounds, &[SignConstraint], &[SignConstraint]) -> Feasibility,
    ) -> (Vec<Point>, Vec<(usize, usize, Doubt)>) {
        // By root.
        let mut depths = vec![Depth::Shallow; self.pieces.len()];
        for (piece, &depth) in self.depths.iter().enumerate() {
            let deepest = &mut depths[self.union_find.root(piece)];
            *deepest = depth.max(*deepest);
        }
        let mut apart = depths.iter().filter(|&&depth| depth > Depth::Shallow).count();
        let mut joints = Vec::new();
        let mut doubts = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            if apart <= 1 {
                break;
            }
            for other in self.tree.meeting(piece.bounds).filter(|&other| other < index) {
                let roots = [index, other].map(|piece| self.union_find.root(piece));
                if apart <= 1 || roots[0] == roots[1] {
                    continue;
                }
                let common = piece.bounds.intersection(&self.pieces[other].bounds);
                let constraints = [&piece.constraints[..], &self.pieces[other].constraints];
                match if constraints.concat().is_empty() {
                    Feasibility::Found(common.centre())
                } else {
                    contact(&common, constraints[0], constraints[1])
                } {
                    Feasibility::Refuted => {}
                    Feasibility::Found(point) => {
                        let [a, b] = roots.map(|root| depths[root]);
                        apart -= usize::from(a.min(b) > Depth::Shallow);
                        joints.extend((a.min(b) == Depth::Deep).then_some(point));
                        depths[self.union_find.join(index, other)] = a.max(b);
                    }
                    Feasibility::Unknown(near) => {
                        let atoms =
                            constraints.concat().iter().map(|constraint| constraint.atom).collect();
                        doubts.push((
                            index,
                            other,
                            Doubt { near, atoms, is_out_of_budget: self.prover.is_out_of_budget() },
                        ));
                    }
                }
            }
        }
        (joints, doubts)
    }
}
