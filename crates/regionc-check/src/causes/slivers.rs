//! Slivers, which rounded digits leave, and a tolerance that closes them.

use regionc_csg::Settings;
use regionc_diagnostic::{Rounded, Rule};
use regionc_math::{Bounds, Point};

use rustc_hash::FxHashSet;

use super::{Baseline, Faults};
use crate::Roster;
use crate::context::Context;
use crate::fault::Fault;
use crate::survey::Variant;

/// As a part of the model's size: how thick one sliver may be, and each of a swarm.
const THIN_ALONE: f64 = 1e-5;
const THIN_IN_A_SWARM: f64 = 1e-3;
const SWARM: usize = 3;
/// As a part of the radius of a surface that bounds it. More is a thin layer or a narrow rod.
const THIN_ON_A_CURVE: f64 = 5e-3;
/// A thin place is a corner of a void if it is uncovered at these parts of the way there.
const WAY: [f64; 7] = [0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8];
/// The tolerances that are tried, as multiples of the thickest sliver.
const STEPS: [f64; 5] = [1.0, 3.0, 10.0, 30.0, 100.0];
/// With doubts alone, as multiples of the tolerance in force.
const LEAPS: [f64; 3] = [1e2, 1e4, 1e7];
/// No tolerance is offered beyond this part of the model's size.
const COARSEST: f64 = 5e-3;

/// A tolerance at which a fresh check has no slivers and no doubts, and loses no region.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Remedy {
    pub tolerance: f64,
    /// Whether it then has no faults at all.
    pub proves: bool,
}

/// The slivers, and the other faults. A thin corner of a large void is left out.
pub(super) fn sift(context: &Context, roster: &Roster, faults: Faults) -> (Faults, Faults) {
    let is_thin = |(rule, fault): &(Rule, Fault), part: f64| {
        let limit = (part * context.stated.size().max()).min(THIN_ON_A_CURVE * fault.size.radius);
        *rule != Rule::MaterialGap && fault.size.thickness <= limit
    };
    let thin = faults.iter().filter(|fault| is_thin(fault, THIN_IN_A_SWARM));
    let part = if thin.count() >= SWARM { THIN_IN_A_SWARM } else { THIN_ALONE };
    let (mut slivers, others): (Faults, Faults) =
        faults.into_iter().partition(|fault| is_thin(fault, part));

    let voids: Vec<_> =
        others.iter().filter(|own| own.0 == Rule::Void).map(|own| own.1.witness).collect();
    let way_to_void = |(_, fault): &(Rule, Fault)| {
        let distance = |void: &&Point| (*void - fault.witness).norm();
        let nearest = voids.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        WAY.map(|part| fault.witness.lerp(nearest.unwrap_or(&fault.witness), part))
    };
    if !voids.is_empty() {
        let cover = roster.cover(context.geometry).into_iter().map(|zone| (zone.formula, 1));
        let points: Vec<_> = slivers.iter().flat_map(way_to_void).collect();
        let labels = context.geometry.classifier_for(cover).labels(&points);
        let mut is_open =
            labels.chunks(WAY.len()).map(|along_way| along_way.iter().all(|&label| label == 0));
        slivers.retain(|own| is_open.next() != Some(true) || own.0 != Rule::Void);
    }
    (slivers, others)
}

/// The tolerances to try in the place of `tolerance`, for slivers up to the `thickest` or else for doubts.
pub(crate) fn tolerances_for(
    thickest: Option<f64>,
    tolerance: f64,
    domain: &Bounds,
) -> impl Iterator<Item = f64> {
    let tolerances = match thickest {
        Some(thickest) => STEPS.map(|step| step * thickest.max(2.0 * tolerance)).to_vec(),
        None => LEAPS.map(|leap| leap * tolerance).to_vec(),
    };
    let tolerances = tolerances.into_iter().map(|candidate| Rounded(1.5 * candidate, 1).value());
    tolerances.take_while(|&candidate| candidate <= COARSEST * domain.size().max())
}

/// Looks for a tolerance that settles the slivers and the doubts, and brings no new fault. Other
/// interfaces that it mends are moved to the slivers.
pub(super) fn remedy(
    baseline: &Baseline,
    slivers: &mut Faults,
    others: &mut Faults,
) -> Option<Remedy> {
    let Baseline { context, roster, survey, budget } = *baseline;
    let thickest = slivers.iter().map(|(_, fault)| fault.size.thickness).reduce(f64::max);
    let before: FxHashSet<_> = survey.faults().map(|(rule, fault)| fault.key(rule)).collect();
    let attempt = |tolerance: f64| {
        let settings = Settings { tolerance: Some(tolerance), ..context.geometry.settings() };
        let variant = Variant::new(context.geometry.model().clone(), settings, roster);
        let after = variant.survey(budget);
        let faults = after.faults().map(|(rule, fault)| (rule, fault.clone())).collect();
        let (thin, left) = sift(&variant.context(), &variant.roster, faults);
        let left: FxHashSet<_> = left.iter().map(|(rule, fault)| fault.key(*rule)).collect();
        let has_rule = |rule: Rule| others.iter().any(|own| own.0 == rule);
        let works = !after.has_doubts()
            && thin.is_empty()
            && left.iter().all(|key| has_rule(key.0) && before.contains(key))
            && after.solids.found.len() >= survey.solids.found.len();
        let is_whole = matches!(&after.parts, Some(Ok(parts)) if parts.points.len() <= 1);
        works.then_some((Remedy { tolerance, proves: is_whole && left.is_empty() }, left))
    };
    let (remedy, left) =
        tolerances_for(thickest, context.tolerance, &context.stated).find_map(attempt)?;
    let is_mended = |(rule, fault): &mut (Rule, Fault)| {
        matches!(rule, Rule::InterfaceShared | Rule::InterfaceUnowned)
            && !left.contains(&fault.key(*rule))
    };
    slivers.extend(others.extract_if(.., is_mended));
    Some(remedy)
}
