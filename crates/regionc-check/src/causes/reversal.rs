//! Finds surfaces that face the wrong way, such as a horizon that is wound unlike the others.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use regionc_csg::{Geometry, PlainEvaluator};
use regionc_diagnostic::Rule;
use regionc_model::{Kind, Model, Shape, SurfaceId, Term};

use super::{Baseline, Faults};
use crate::fault::Fault;
use crate::survey::Variant;

/// The most single surfaces that are tried.
const SUSPECTS: usize = 4;
/// The most faults whose witnesses are tested before a variant is searched.
const WITNESSES: usize = 16;

/// Returns surfaces whose sides should be swapped, the faults that this mends, and the other
/// faults. A fresh search must show that the swap brings no new fault and empties no region.
pub(super) fn sift(baseline: &Baseline, faults: Faults) -> (Vec<SurfaceId>, Faults, Faults) {
    let geometry = baseline.context.geometry;
    let before = baseline.survey.fault_keys();
    for surfaces in suspects(geometry.model(), &faults) {
        let variant = Variant::new(
            reversed(geometry.model(), &surfaces),
            geometry.settings(),
            baseline.roster,
        );
        let volumes = faults.iter().filter(|(rule, _)| matches!(rule, Rule::Overlap | Rule::Void));
        let gone =
            volumes.clone().take(WITNESSES).filter(|fault| is_gone(&variant.geometry, fault));
        if 2 * gone.count() <= volumes.count().min(WITNESSES) {
            continue;
        }
        let after = variant.survey(baseline.budget);
        let left = after.fault_keys();
        let is_mended = |(rule, fault): &(Rule, Fault)| !left.contains(&fault.key(*rule));
        if left.is_subset(&before)
            && !after.has_doubts()
            && after.solids.found.len() >= baseline.survey.solids.found.len()
            && faults.iter().any(is_mended)
        {
            let (mended, others) = faults.into_iter().partition(is_mended);
            return (surfaces, mended, others);
        }
    }
    (Vec::new(), Vec::new(), faults)
}

/// Whether an overlap or a void no longer shows at its witness in another geometry.
fn is_gone(geometry: &Geometry, (rule, fault): &(Rule, Fault)) -> bool {
    let plain = PlainEvaluator::new(geometry, &fault.witness);
    match rule {
        Rule::Overlap => !fault.zones.iter().all(|zone| plain.holds(geometry.formula(zone.id))),
        _ => [Kind::Region, Kind::Material]
            .iter()
            .any(|&kind| plain.winner(geometry.zones(kind)) > 0),
    }
}

/// The sets of surfaces to try: the terrains that face down, those that face up, and then the
/// single planes and sheets that most of the overlaps involve.
fn suspects(model: &Model, faults: &Faults) -> Vec<Vec<SurfaceId>> {
    let mut counts = BTreeMap::<_, usize>::new();
    for (_, fault) in faults.iter().filter(|(rule, _)| *rule == Rule::Overlap).take(WITNESSES) {
        for id in model.surfaces_under(fault.zones.iter().map(|zone| zone.id)) {
            *counts.entry(id).or_default() += 1;
        }
    }
    let up = |id: SurfaceId| match &model[id].shape {
        Shape::Sheet(sheet) => sheet.terrain().map(|terrain| terrain.up),
        _ => None,
    };
    let facing =
        |sense: f64| counts.keys().copied().filter(|&id| up(id) == Some(sense)).collect::<Vec<_>>();
    let sets = [facing(-1.0), facing(1.0)].into_iter().filter(|set| set.len() > 1);

    let is_sheet = |id: SurfaceId| matches!(model[id].shape, Shape::Sheet(_));
    let mut singles: Vec<_> = counts.keys().copied().collect();
    singles.retain(|&id| is_sheet(id) || matches!(model[id].shape, Shape::Plane { .. }));
    singles.sort_by_key(|&id| (Reverse(counts[&id]), up(id) != Some(-1.0), !is_sheet(id)));
    sets.chain(singles.into_iter().take(SUSPECTS).map(|id| vec![id])).collect()
}

/// The model in which the two sides of `surfaces` have changed places.
fn reversed(model: &Model, surfaces: &[SurfaceId]) -> Model {
    let mut reversed = model.clone();
    for (id, _) in model.definitions() {
        for term in &mut reversed[id].terms {
            if let Term::Side(relation, surface, _) = term
                && surfaces.contains(surface)
            {
                *relation = relation.mirrored();
            }
        }
    }
    reversed
}
