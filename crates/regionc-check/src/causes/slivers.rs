//! Recognises slivers, which are faults as thin as rounded digits leave, and looks for a tolerance
//! that closes them.

use regionc_csg::Settings;
use regionc_diagnostic::{Rounded, Rule};
use regionc_math::{Bounds, Point};

use rustc_hash::FxHashSet;

use super::{Baseline, Faults};
use crate::Roster;
use crate::context::Context;
use crate::fault::Fault;
use crate::survey::Variant;

/// The greatest thickness of a lone sliver, as a fraction of the model's size.
const THIN_ALONE: f64 = 1e-5;
/// The greatest thickness of each sliver of a swarm, as a fraction of the model's size.
const THIN_IN_A_SWARM: f64 = 1e-3;
/// The least number of thin faults that make a swarm.
const SWARM: usize = 3;
/// The greatest thickness of a sliver, as a fraction of the radius of a surface that bounds it.
/// Anything thicker is a thin layer or a narrow rod.
const THIN_ON_A_CURVE: f64 = 5e-3;
/// A thin void is a corner of a large one if it is uncovered at these fractions of the way there.
const PROBES: [f64; 7] = [0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8];
/// The tolerances that are tried, as multiples of the thickest sliver.
const SLIVER_FACTORS: [f64; 5] = [1.0, 3.0, 10.0, 30.0, 100.0];
/// The tolerances that are tried if there are only doubts, as multiples of the tolerance in force.
const DOUBT_FACTORS: [f64; 3] = [1e2, 1e4, 1e7];
/// No tolerance is offered beyond this fraction of the model's size.
const COARSEST: f64 = 5e-3;

/// A tolerance at which a fresh check has no slivers and no doubts, and loses no region.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Remedy {
    pub tolerance: f64,
    /// Whether it then has no faults at all.
    pub proves: bool,
}

/// Separates the slivers from the other faults. A thin corner of a large void is dropped.
pub(super) fn sift(context: &Context, roster: &Roster, faults: Faults) -> (Faults, Faults) {
    let is_thin = |(rule, fault): &(Rule, Fault), fraction: f64| {
        let limit =
            (fraction * context.stated.size().max()).min(THIN_ON_A_CURVE * fault.size.radius);
        *rule != Rule::MaterialGap && fault.size.thickness <= limit
    };
    let thin = faults.iter().filter(|fault| is_thin(fault, THIN_IN_A_SWARM));
    let fraction = if thin.count() >= SWARM { THIN_IN_A_SWARM } else { THIN_ALONE };
    let (mut slivers, others): (Faults, Faults) =
        faults.into_iter().partition(|fault| is_thin(fault, fraction));

    let voids: Vec<_> = others
        .iter()
        .filter(|(rule, _)| *rule == Rule::Void)
        .map(|(_, void)| void.witness)
        .collect();
    let way_to_void = |(_, fault): &(Rule, Fault)| {
        let distance = |void: &&Point| (*void - fault.witness).norm();
        let nearest = voids.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        PROBES.map(|fraction| fault.witness.lerp(nearest.unwrap_or(&fault.witness), fraction))
    };
    if !voids.is_empty() {
        let cover = roster.cover(context.geometry).into_iter().map(|zone| (zone.formula, 1));
        let points: Vec<_> = slivers.iter().flat_map(way_to_void).collect();
        let labels = context.geometry.classifier_for(cover).labels(&points);
        let mut is_open =
            labels.chunks(PROBES.len()).map(|along_way| along_way.iter().all(|&label| label == 0));
        slivers.retain(|(rule, _)| is_open.next() != Some(true) || *rule != Rule::Void);
    }
    (slivers, others)
}

/// The tolerances to try in the place of `tolerance`, for slivers up to the `thickest` or else for
/// doubts.
pub(crate) fn tolerances_for(
    thickest: Option<f64>,
    tolerance: f64,
    domain: &Bounds,
) -> impl Iterator<Item = f64> {
    let tolerances = match thickest {
        Some(thickest) => {
            SLIVER_FACTORS.map(|factor| factor * thickest.max(2.0 * tolerance)).to_vec()
        }
        None => DOUBT_FACTORS.map(|factor| factor * tolerance).to_vec(),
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
    let before = survey.fault_keys();
    let attempt = |tolerance: f64| {
        let settings = Settings { tolerance: Some(tolerance), ..context.geometry.settings() };
        let variant = Variant::new(context.geometry.model().clone(), settings, roster);
        let after = variant.survey(budget);
        let faults = after.faults().map(|(rule, fault)| (rule, fault.clone())).collect();
        let (thin, left) = sift(&variant.context(), &variant.roster, faults);
        let left: FxHashSet<_> = left.iter().map(|(rule, fault)| fault.key(*rule)).collect();
        let has_rule = |rule: Rule| others.iter().any(|&(other, _)| other == rule);
        let works = !after.has_doubts()
            && thin.is_empty()
            && left.iter().all(|key @ (rule, _)| has_rule(*rule) && before.contains(key))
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
