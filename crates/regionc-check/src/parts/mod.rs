//! Finds the connected parts of what some zones cover, for the rule `disconnected`, and those of
//! each zone, for the audit of a mesh (see `topology`).
//!
//! The covered space is cut into pieces that are each proved to be connected (see `pieces`). Two
//! pieces are joined, by union-find, where a point in the closures of both is found. Two parts are
//! separate only if every contact between their pieces is refuted.

mod components;
mod contact;
mod pieces;
mod topology;
mod zone;

use std::collections::BTreeMap;

use regionc_csg::{Tape, Zone};
use regionc_diagnostic::Rule;
use regionc_math::{Point, Sign};
use regionc_model::SurfaceId;

use self::components::{Components, Depth, Joins, UndecidedContact};
use self::contact::{merge_constraints, touching};
use self::pieces::{Piece, cut};
pub use self::topology::{Contact, Opening, Topology};
pub use self::zone::Part;
use crate::fault::Doubt;
use crate::prover::{Feasibility, Prover, SignConstraint};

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
    let pieces = cut(prover, &tape, &[prover.context.domain], None)?.pieces;
    // Faces come first, so that this pass joins only what touches in a point or a curve.
    let mut components = Components::by_faces(prover, pieces);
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
