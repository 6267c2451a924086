//! Checks what OpenMC needs of its boundaries: periodic planes in pairs, and mirrors in the root alone.

use std::collections::BTreeMap;

use regionc_diagnostic::{Diagnostic, Result, Rule, Span, counted};
use regionc_math::Placement;
use regionc_model::{Boundary, Model};
use regionc_syntax::openmc::Element;

use crate::bodies::Bodies;

/// OpenMC takes what is less than this as 0.
const PRECISION: f64 = 1e-14;

/// Adds to the model the promises that its boundaries imply, and a caveat for each fault that keeps
/// OpenMC from starting.
pub(super) fn add(geometry: &Element, bodies: &mut Bodies, model: &mut Model) {
    match pairs(geometry) {
        Ok(pairs) => {
            for (numbers, span) in pairs {
                let paired = bodies.pair(numbers, span, model);
                let refusal = paired.map(|planes| refusal(planes).map(|cause| fault(span, cause)));
                model.caveats.extend(refusal.unwrap_or_else(Some));
            }
        }
        Err(fault) => model.caveats.push(fault),
    }
    let below_root = model.universes[1..].iter().flat_map(|universe| universe.cells());
    let mut mirrors = model.surfaces_under(below_root.map(|cell| cell.region));
    mirrors.retain(|&id| model[id].boundary == Boundary::Reflect);
    model.promises.unreachable = mirrors;
}

fn fault(span: Span, cause: &str) -> Diagnostic {
    Diagnostic::finding(Rule::Boundary, format!("OpenMC cannot run this: {cause}")).at(span)
}

/// The numbers of each pair of periodic surfaces, the lower first. If just two surfaces name no
/// partner, they are a pair.
fn pairs(geometry: &Element) -> Result<BTreeMap<[u32; 2], Span>> {
    let is_periodic = |surface: &&Element| {
        surface.field("boundary").is_some_and(|kind| kind.eq_ignore_ascii_case("periodic"))
    };
    let mut pairs = BTreeMap::new();
    let mut unpaired = Vec::new();
    let mut add =
        |[a, b]: [u32; 2], span: Span| _ = pairs.entry([a.min(b), a.max(b)]).or_insert(span);
    for surface in geometry.all("surface").filter(is_periodic) {
        let number = surface.id().unwrap_or_default();
        match surface.count("periodic_surface_id") {
            Ok(Some(partner)) => add([number, partner], surface.span),
            Ok(None) => unpaired.push((number, surface.span)),
            Err(error) => return Err(fault(surface.span, &error.message)),
        }
    }
    match unpaired[..] {
        [] => {}
        [(first, span), (second, _)] => add([first, second], span),
        [(_, span), ..] => {
            let cause = format!(
                "it finds {} without a partner",
                counted(unpaired.len(), "periodic surface")
            );
            return Err(fault(span, &cause).hint("give each a `periodic_surface_id`"));
        }
    }
    Ok(pairs)
}

/// Why OpenMC cannot take one plane to the other, by a shift or by a turn about x, y or z.
fn refusal(planes: [Placement; 2]) -> Option<&'static str> {
    let [first, second] = planes.map(|plane| plane.axes[2]);
    let is_central =
        |plane: &Placement| plane.axes[2].dot(&plane.origin.coords).abs() <= 100.0 * PRECISION;
    let shares_axis = (0..3).any(|axis| first[axis].abs().max(second[axis].abs()) < PRECISION);
    match first.dot(&second) {
        cosine if 1.0 - cosine < PRECISION => (planes[0].inward(&planes[1].origin).z == 0.0)
            .then_some("these periodic planes are one and the same"),
        cosine if 1.0 + cosine < PRECISION && !planes.iter().all(is_central) => {
            Some("the normals of parallel periodic planes must point the same way")
        }
        _ if shares_axis && planes.iter().all(is_central) => None,
        _ => Some("periodic planes must be parallel, or else meet in the x, y or z axis"),
    }
}
