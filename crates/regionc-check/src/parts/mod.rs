//! Finds the connected parts of what some zones cover, for the rule `disconnected`.
//!
//! The covered space is cut into pieces that are each proved to be connected (see `pieces`). Two
//! pieces are joined, by union-find, where a point in the closures of both is found. Two parts are
//! separate only if every contact between their pieces is refuted.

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

/// The connected parts of the covered space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parts {
    /// A point well inside each part.
    pub points: Vec<Point>,
    /// Places where parts that would otherwise be separate touch in a point or a curve.
    pub weak_joints: Vec<Point>,
    /// For each point that was asked about, the index of the part that it lies in.
    located: Vec<Option<usize>>,
    /// Whether no mesh object has definitions in two of the parts.
    pub follow_objects: bool,
    /// Whether parts are left out, as a region or material in them waives the rule.
    pub is_any_waived: bool,
}

/// Finds the parts of the model. Selections may join parts, but are not parts themselves.
pub(crate) fn model_parts(
    prover: &Prover,
    zones: &[Zone],
    selections: &[Zone],
) -> Result<Parts, Doubt> {
    let parts_of = |zones: &[Zone], asked: &[Point]| {
        prover.with_fresh_budget(|fresh| find_parts(fresh, zones, asked))
    };
    let all = [zones, selections].concat();
    let mut parts = parts_of(zones, &[])?;
    if (parts.points.len() > 1 || !parts.weak_joints.is_empty()) && !selections.is_empty() {
        let Parts { located, weak_joints, .. } = parts_of(&all, &parts.points)?;
        let is_first = |k: usize| located[k].is_none() || !located[..k].contains(&located[k]);
        parts.points =
            (0..located.len()).filter(|&k| is_first(k)).map(|k| parts.points[k]).collect();
        parts.weak_joints = weak_joints;
    }

    let model = prover.context.geometry.model();
    let is_waived = |zone: &&Zone| model[zone.id].waived.contains(&Rule::Disconnected);
    let waived: Vec<_> = zones.iter().filter(is_waived).copied().collect();
    if parts.points.len() > 1 && !waived.is_empty() {
        let asked = [&parts.points[..], &parts_of(&waived, &[])?.points].concat();
        let located = parts_of(&all, &asked)?.located;
        let (of_parts, of_waived) = located.split_at(parts.points.len());
        let mut is_counted =
            of_parts.iter().map(|part| part.is_none() || !of_waived.contains(part));
        parts.points.retain(|_| is_counted.next() == Some(true));
        parts.is_any_waived = parts.points.len() < of_parts.len();
    }

    let mut by_object = BTreeMap::<_, Vec<_>>::new();
    for zone in zones {
        by_object.entry(&model[zone.id].object).or_default().push(*zone);
    }
    parts.follow_objects = parts.points.len() > 1 && by_object.len() > 1;
    for zones in by_object.values() {
        if !parts.follow_objects {
            break;
        }
        let points = parts_of(zones, &[])?.points;
        if points.len() > 1 {
            let located = parts_of(&all, &points)?.located;
            parts.follow_objects = located.iter().all(|part| part.is_some() && *part == located[0]);
        }
    }
    Ok(parts)
}

/// Returns a point in each part of what `tape` covers that is not found to touch one of `surfaces`.
pub(crate) fn parts_not_touching(
    prover: &Prover,
    tape: Tape,
    surfaces: &[SurfaceId],
) -> Result<Vec<Point>, Doubt> {
    let geometry = prover.context.geometry;
    let on = geometry.tape(surfaces.iter().map(|&id| geometry.on(id)));
    let touches = |piece: &Piece| {
        geometry.prune(&on, &piece.bounds).atoms().iter().any(|&atom| {
            let on_atom = [SignConstraint::new(atom, Sign::On)];
            let constraints =
                merge_constraints(&piece.constraints, &on_atom, |signs| signs | Sign::On);
            match prover.decide_by_splitting(&piece.bounds, &constraints) {
                Feasibility::Found(point) => !geometry.holding(&on, &point).is_empty(),
                Feasibility::Refuted | Feasibility::Unknown(_) => false,
            }
        })
    };
    let (components, _) = connect(prover, tape)?;
    let is_untouched = |&part: &usize| {
        let same = (0..components.pieces.len()).filter(|&piece| components.are_joined(piece, part));
        !same.map(|piece| &components.pieces[piece]).any(touches)
    };
    Ok(components
        .representatives()
        .into_iter()
        .filter(is_untouched)
        .map(|part| components.pieces[part].kernel_point)
        .collect())
}

/// Cuts what `tape` covers into pieces, and joins those that touch. Also returns the weak joints.
fn connect<'a>(prover: &'a Prover, tape: Tape) -> Result<(Components<'a>, Vec<Point>), Doubt> {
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
    // A quick try settles nearly every model. Only what is left apart is searched thoroughly. Faces
    // come first, so that the last pass joins only what touches in a point or a curve.
    components.join_where(&|bounds, a, b| {
        across_face(a, b)
            .map_or(Feasibility::Refuted, |constraints| prover.decide_in_box(bounds, &constraints))
    });
    components.join_where(&|bounds, a, b| {
        across_face(a, b).map_or(Feasibility::Refuted, |constraints| {
            prover.decide_by_splitting(bounds, &constraints)
        })
    });
    components.join_where(&|bounds, a, b| flush_faces(prover, bounds, &touching(a, b)));
    let Joins { joints: weak_joints, undecided } =
        components.join_where(&|bounds, a, b| prover.decide_by_splitting(bounds, &touching(a, b)));
    let representatives = components.representatives();
    let matters = |contact: &UndecidedContact| {
        let [a, b] = contact.pieces;
        representatives.len() > 1 && !components.are_joined(a, b)
    };
    if let Some(contact) = undecided.into_iter().find(matters) {
        return Err(contact.doubt);
    }
    // A piece of unknown depth that is joined to no part might be a part by itself.
    let is_unresolved = |&piece: &usize| {
        components.depths[piece] == Depth::Unknown
            && representatives.iter().all(|&part| !components.are_joined(part, piece))
    };
    if let Some(piece) = (0..components.pieces.len()).find(is_unresolved) {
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

/// Finds the parts of what `zones` cover, and locates the `asked` points in them.
fn find_parts(prover: &Prover, zones: &[Zone], asked: &[Point]) -> Result<Parts, Doubt> {
    let (components, weak_joints) =
        connect(prover, prover.context.geometry.tape(zones.iter().map(|zone| zone.formula)))?;
    let representatives = components.representatives();
    let locate = |point| {
        let piece = components.holding(point).next()?;
        representatives.iter().position(|&other| components.are_joined(other, piece))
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

/// The constraints for a point in both pieces or on a face between them; `None` if they can share
/// no face.
fn across_face(a: &[SignConstraint], b: &[SignConstraint]) -> Option<Vec<SignConstraint>> {
    let constraints = merge_constraints(a, b, |signs| signs);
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
    let mut constraints = merge_constraints(a, b, |signs| signs | Sign::On);
    // Where the pieces have opposite sides, ask for both closed sides, and not for being on the
    // atom: a sheet's side may also jump beyond its rim.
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

/// Combines the constraints of two pieces into one for each atom. Where they differ, the point must
/// be on the atom. Any other constraint has its signs changed by `widen`.
fn merge_constraints(
    a: &[SignConstraint],
    b: &[SignConstraint],
    widen: fn(Signs) -> Signs,
) -> Vec<SignConstraint> {
    let mut all = [a, b].concat();
    all.sort_unstable();
    all.dedup();
    let combine = |same: &[SignConstraint]| {
        SignConstraint::new(
            same[0].atom,
            if same.len() > 1 { Sign::On.into() } else { widen(same[0].signs) },
        )
    };
    all.chunk_by(|a, b| a.atom == b.atom).map(combine).collect()
}

/// Pieces, and the connected components that they are known to form so far.
struct Components<'a> {
    prover: &'a Prover<'a>,
    pieces: Vec<Piece>,
    /// The boxes of the pieces.
    tree: BoxTree,
    union_find: UnionFind,
    /// The depth of each piece.
    depths: Vec<Depth>,
}

/// Whether a piece has a point [`DEEP`] tolerances within it, and so counts as a part even by
/// itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Depth {
    /// It is proved that the piece has no such point, as at the tip of a cusp.
    Shallow,
    /// Such a point was neither found nor refuted.
    Unknown,
    /// Such a point has been found.
    Deep,
}

/// Decides whether two pieces, given by their constraints, are in contact within a box.
type ContactTest<'a> = dyn Fn(&Bounds, &[SignConstraint], &[SignConstraint]) -> Feasibility + 'a;

/// The result of one pass over the pairs of pieces.
struct Joins {
    /// The points that joined two deep components.
    joints: Vec<Point>,
    undecided: Vec<UndecidedContact>,
}

/// Two pieces whose contact was neither found nor refuted.
struct UndecidedContact {
    pieces: [usize; 2],
    doubt: Doubt,
}

impl Components<'_> {
    fn are_joined(&self, a: usize, b: usize) -> bool {
        self.union_find.root(a) == self.union_find.root(b)
    }

    /// The pieces that hold a point.
    fn holding(&self, point: &Point) -> impl Iterator<Item = usize> + use<> {
        let inside = |&piece: &usize| self.prover.satisfies(point, &self.pieces[piece].constraints);
        self.tree.meeting(Bounds::at(*point)).filter(inside).collect::<Vec<_>>().into_iter()
    }

    /// Finds the depth of each piece. Where a kernel point is shallow, a deeper point of the piece
    /// takes its place if one is found.
    fn measure_depths(&mut self) {
        let prover = self.prover;
        let measure = |Piece { bounds, constraints, kernel_point, clearance }: &mut Piece| {
            let least_clearance = DEEP * prover.context.tolerance;
            if *clearance <= least_clearance {
                let Some(start) = prover.candidate(bounds, constraints, Strictness::Deep) else {
                    return Depth::Shallow;
                };
                if let Some(deeper) = prover.find_witness(bounds, constraints, start) {
                    (*kernel_point, *clearance) = (deeper, prover.clearance(&deeper, constraints));
                }
            }
            if *clearance > least_clearance { Depth::Deep } else { Depth::Unknown }
        };
        self.depths = self.pieces.iter_mut().map(measure).collect();
    }

    /// The deep piece with the most clearance in each component that has one, in the order of the
    /// components' roots.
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

    /// Joins each two pieces for which `contact` finds a point. Stops early once at most one
    /// component is left that is not shallow.
    fn join_where(&mut self, contact: &ContactTest) -> Joins {
        // The depth of each component, which is that of its deepest piece, stands at its root.
        let mut depths = vec![Depth::Shallow; self.pieces.len()];
        for (piece, &depth) in self.depths.iter().enumerate() {
            let deepest = &mut depths[self.union_find.root(piece)];
            *deepest = depth.max(*deepest);
        }
        let mut separate = depths.iter().filter(|&&depth| depth > Depth::Shallow).count();
        let mut joints = Vec::new();
        let mut undecided = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            if separate <= 1 {
                break;
            }
            for other in self.tree.meeting(piece.bounds).filter(|&other| other < index) {
                let roots = [index, other].map(|piece| self.union_find.root(piece));
                if separate <= 1 || roots[0] == roots[1] {
                    continue;
                }
                let common = piece.bounds.intersection(&self.pieces[other].bounds);
                let constraints = [&piece.constraints[..], &self.pieces[other].constraints];
                let feasibility = if constraints.concat().is_empty() {
                    Feasibility::Found(common.centre())
                } else {
                    contact(&common, constraints[0], constraints[1])
                };
                match feasibility {
                    Feasibility::Refuted => {}
                    Feasibility::Found(point) => {
                        let [a, b] = roots.map(|root| depths[root]);
                        separate -= usize::from(a.min(b) > Depth::Shallow);
                        joints.extend((a.min(b) == Depth::Deep).then_some(point));
                        depths[self.union_find.join(index, other)] = a.max(b);
                    }
                    Feasibility::Unknown(near) => {
                        let atoms =
                            constraints.concat().iter().map(|constraint| constraint.atom).collect();
                        let doubt =
                            Doubt { near, atoms, is_out_of_budget: self.prover.is_out_of_budget() };
                        undecided.push(UndecidedContact { pieces: [index, other], doubt });
                    }
                }
            }
        }
        Joins { joints, undecided }
    }
}
