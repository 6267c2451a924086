//! Checks that periodic faces map onto each other.
//!
//! A particle that leaves by one plane enters by the other: after a shift along their normal if
//! they are parallel, and otherwise after a turn about the line in which they meet. Both faces are
//! laid in one plane by that motion, and each must then lie on live cells of the other side.

use regionc_csg::{Face, Geometry, Hierarchy, Overlay, Zone};
use regionc_diagnostic::{Diagnostic, Exact, Rounded, Rule, Severity};
use regionc_math::{Bounds, Placement, Point, Vector};
use regionc_model::{Shape, SurfaceId, UniverseId};

use super::instances::Instances;
use crate::Answer;
use crate::context::Context;
use crate::fault::{Fault, SearchResult};
use crate::prover::Prover;
use crate::rules::volume::volumes;
use crate::rulings::Ruling;

/// Planes whose normals differ by less than this are parallel, as they are for OpenMC.
const PARALLEL: f64 = 1.5e-7;

/// A mismatch under this fraction of the model's size is put down to rounded digits.
const ROUNDED_DIGITS: f64 = 1e-5;

/// Returns one ruling for each periodic pair that is not proved to match.
pub(super) fn mismatches(instances: &Instances, budget: u64) -> impl Iterator<Item = Ruling> {
    let pairs = instances.hierarchy.model().promises.periodic.iter();
    pairs.filter_map(move |&pair| {
        let domain = &instances.boxes[UniverseId::ROOT.index()];
        let ruling = mismatch(instances.hierarchy, domain, pair, budget)?;
        let coarse = Rounded(ROUNDED_DIGITS * domain.size().max(), 1).value();
        let is_rounding = coarse > instances.hierarchy.tolerance()
            && mismatch(&instances.hierarchy.widened(*domain, coarse), domain, pair, budget)
                .is_none();
        Some(if is_rounding { from_rounding(ruling, coarse) } else { ruling })
    })
}

/// The warning for faces that are proved to match to a `coarse` tolerance alone. A hexagon cannot
/// be written otherwise, and loses a particle only as often as one hits that rim.
fn from_rounding(ruling: Ruling, coarse: f64) -> Ruling {
    let message = format!("these periodic faces match only to a tolerance of {}", Exact(coarse));
    let finding = Diagnostic {
        rule: Some(Rule::Boundary),
        severity: Severity::Warning,
        message,
        ..ruling.finding
    };
    Ruling {
        answer: Answer::ProvedCoarsely,
        finding: finding
            .hint("a particle at their very rim may be lost: give the surfaces more digits"),
        ..ruling
    }
}

/// Returns the ruling for one pair of planes, unless their faces are proved to match.
fn mismatch(
    hierarchy: &Hierarchy,
    domain: &Bounds,
    pair: [SurfaceId; 2],
    budget: u64,
) -> Option<Ruling> {
    let [first, second] = pair.map(|surface| face_of(hierarchy, domain, surface, budget));
    let faces = aligned([first?, second?]);
    let Overlay { geometry: overlay, footprints } = hierarchy.overlay(&faces, domain);
    [[0, 1], [1, 0]].into_iter().find_map(|[from, to]| {
        let SearchResult { found, doubt } =
            areas(&overlay, &[footprints[from].face], &[footprints[to].live], budget);
        let [left, entered] = [from, to].map(|k| &hierarchy.model()[faces[k].surface]);
        let Some(Fault { witness, size, .. }) = found.first() else {
            let message = format!(
                "`boundary` is undecided: the faces on {} and {} are not shown to match",
                left.name, entered.name
            );
            let hint = if doubt?.is_out_of_budget {
                "raise `--budget`"
            } else {
                "their rims are about as near as the tolerance"
            };
            return Some(Ruling::undecided(
                Rule::Boundary,
                Diagnostic::finding(Rule::Undecided, message).at(left.span).hint(hint),
            ));
        };
        let message = format!(
            "a particle that leaves by {} may enter by {} outside the model",
            left.name, entered.name
        );
        let mut finding = Diagnostic::finding(Rule::Boundary, message)
            .witness(faces[from].frame.outward(witness))
            .label(left.span, "has a face there")
            .label(entered.span, "has none to match it")
            .note(format!("there the faces differ by about {}", Rounded(size.thickness, 2)))
            .hint("periodic faces must have the same outline");
        finding.surfaces = vec![left.name.clone(), entered.name.clone()];
        Some(Ruling::new(Rule::Boundary, Answer::Violated, finding))
    })
}

/// Finds a point in each of `zones` that has an area outside all of `avoided`, in the flat overlay.
fn areas(overlay: &Geometry, zones: &[Zone], avoided: &[Zone], budget: u64) -> SearchResult {
    volumes(&Prover::new(&Context::new(overlay, []), budget), zones, avoided)
}

/// The model's face on a plane. It takes the side on which cells are found, and its frame has z
/// toward them.
fn face_of(
    hierarchy: &Hierarchy,
    domain: &Bounds,
    surface: SurfaceId,
    budget: u64,
) -> Option<Face> {
    let Shape::Placed(plane) = hierarchy.model()[surface].shape else { return None };
    let [inner, outer] = [true, false].map(|is_inside| {
        let sense = if is_inside == plane.is_inverted { 1.0 } else { -1.0 };
        Face {
            surface,
            is_inside,
            frame: Placement::along(plane.placement.origin, plane.placement.axes[2] * sense),
        }
    });
    let Overlay { geometry: overlay, footprints } = hierarchy.overlay(&[inner], domain);
    let SearchResult { found, doubt } = areas(&overlay, &[footprints[0].face], &[], budget);
    // In doubt, the inner side stands: the comparison then meets the same doubt, where an outer side
    // without cells would pass it.
    Some(if found.is_empty() && !doubt.is_some_and(|doubt| doubt.is_out_of_budget) {
        outer
    } else {
        inner
    })
}

/// Gives two faces frames that the periodic motion takes to each other. The motion takes the
/// direction out of the first face to the direction into the second.
fn aligned([first, second]: [Face; 2]) -> [Face; 2] {
    let directions = [-first.frame.axes[2], second.frame.axes[2]];
    let gap = directions[1].dot(&(second.frame.origin - first.frame.origin));
    let (origins, along) = match directions[0].cross(&directions[1]).try_normalize(PARALLEL) {
        Some(hinge) => {
            let across = directions[0].cross(&hinge);
            ([first.frame.origin + across * (gap / directions[1].dot(&across)); 2], hinge)
        }
        // The two halves of one plane are half a turn apart, about z if that lies in it.
        None if directions[0].dot(&directions[1]) < 0.0 => {
            let foot = Point::from(directions[0] * directions[0].dot(&first.frame.origin.coords));
            let hinge = Some(Vector::z())
                .filter(|_| directions[0].z.abs() < PARALLEL)
                .unwrap_or(first.frame.axes[0]);
            ([foot, foot + directions[1] * gap], hinge)
        }
        None => {
            ([first.frame.origin, first.frame.origin + directions[1] * gap], first.frame.axes[0])
        }
    };
    let frame = |origin: Point, direction: Vector| {
        let second = direction.cross(&along).normalize();
        Placement { origin, axes: [second.cross(&direction), second, direction] }
    };
    [
        Face { frame: frame(origins[0], directions[0]), ..first },
        Face { frame: frame(origins[1], directions[1]), ..second },
    ]
}
