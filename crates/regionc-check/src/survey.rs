//! Runs the search for each rule on a geometry with one frame.

use std::sync::atomic::{AtomicU64, Ordering};

use regionc_csg::{Geometry, Settings, Zone};
use regionc_diagnostic::Rule;
use regionc_model::{Kind, Model};
use rustc_hash::FxHashSet;

use crate::Roster;
use crate::context::Context;
use crate::fault::{Doubt, Fault, FaultKey, SearchResult};
use crate::parts::{Parts, model_parts};
use crate::prover::Prover;
use crate::rules::pairs::{overlaps, overlaps_and_shared};
use crate::rules::unowned::unowned;
use crate::rules::void::voids;
use crate::rules::volume::volumes;

/// What the searches found, before faults are traced to their causes.
pub(crate) struct Survey {
    /// The result for each rule that applies, apart from `disconnected`.
    pub rules: Vec<(Rule, SearchResult)>,
    /// The overlaps of materials.
    pub material_overlaps: SearchResult,
    /// The connected parts, or `None` if they were not sought because there is a void.
    pub parts: Option<Result<Parts, Doubt>>,
    /// A point in each member and material that has a volume.
    pub solids: SearchResult,
    /// The most work that any one search took.
    pub work: u64,
}

/// Gives each search a budget of its own, so that none depends on how fast another ran, and records
/// the most work that any took.
struct WorkMeter<'a> {
    context: &'a Context<'a>,
    budget: u64,
    most_work: AtomicU64,
}

impl WorkMeter<'_> {
    fn run<T>(&self, search: impl FnOnce(&Prover) -> T) -> T {
        let prover = Prover::new(self.context, self.budget);
        let result = search(&prover);
        self.most_work.fetch_max(prover.work_done(), Ordering::Relaxed);
        result
    }
}

impl Survey {
    /// Runs all the searches. The parts are sought only if every void `is_meant`, since a void that
    /// cuts the model in two is one fault.
    pub(crate) fn of(
        context: &Context,
        roster: &Roster,
        budget: u64,
        is_meant: impl Fn(&Fault) -> bool + Sync,
    ) -> Self {
        let meter = WorkMeter { context, budget, most_work: AtomicU64::new(0) };
        let regions = &roster.members[..];
        let materials = context.geometry.zones(Kind::Material);
        let zones = [regions, materials].concat();

        let pairs = || {
            let pairs = meter.run(|prover| overlaps_and_shared(prover, regions));
            let has_both = !materials.is_empty() && !regions.is_empty();
            let gaps = has_both.then(|| meter.run(|prover| volumes(prover, regions, materials)));
            let solids = meter.run(|prover| volumes(prover, &zones, &[]));
            (pairs, meter.run(|prover| overlaps(prover, materials)), gaps, solids)
        };
        let coverage = || {
            let (voids, work) =
                meter.run(|prover| (partition_voids(prover, roster), prover.work_done()));
            if !voids.found.iter().all(&is_meant) {
                // The rim of a void can be hard to tell from an unowned curve, and matters little.
                let prover = Prover::new(context, budget.min(budget / 32 + 4 * work));
                return (voids, unowned(&prover, regions, Vec::new()), None);
            }
            let (unowned, parts) = rayon::join(
                || meter.run(|prover| unowned(prover, regions, Vec::new())),
                || meter.run(|prover| model_parts(prover, &zones, &roster.selections)),
            );
            (voids, unowned, Some(parts))
        };
        let (((overlapping, shared), material_overlaps, gaps, solids), (voids, unowned, parts)) =
            rayon::join(pairs, coverage);

        let mut rules = vec![(Rule::Overlap, overlapping), (Rule::Void, voids)];
        if !regions.is_empty() {
            rules.extend([(Rule::InterfaceShared, shared), (Rule::InterfaceUnowned, unowned)]);
        }
        rules.extend(gaps.map(|gaps| (Rule::MaterialGap, gaps)));
        Self { rules, material_overlaps, parts, solids, work: meter.most_work.into_inner() }
    }

    /// Each fault, with its rule.
    pub(crate) fn faults(&self) -> impl Iterator<Item = (Rule, &Fault)> {
        self.searches()
            .flat_map(|(rule, result)| result.found.iter().map(move |fault| (rule, fault)))
    }

    /// The keys of all faults.
    pub(crate) fn fault_keys(&self) -> FxHashSet<FaultKey> {
        self.faults().map(|(rule, fault)| fault.key(rule)).collect()
    }

    pub(crate) fn has_doubts(&self) -> bool {
        self.searches().any(|(_, result)| result.doubt.is_some())
            || matches!(self.parts, Some(Err(_)))
    }

    fn searches(&self) -> impl Iterator<Item = (Rule, &SearchResult)> {
        let rules = self.rules.iter().map(|(rule, result)| (*rule, result));
        rules.chain([(Rule::Overlap, &self.material_overlaps)])
    }
}

/// Finds the voids beside the partition or, if there is none, beside the materials.
pub(crate) fn partition_voids(prover: &Prover, roster: &Roster) -> SearchResult {
    let materials = prover.context.geometry.zones(Kind::Material);
    match &roster.members[..] {
        [] => voids(prover, materials, &roster.selections),
        regions => voids(prover, regions, &[materials, &roster.selections].concat()),
    }
}

/// The geometry as it would be after some change, with the same regions in the partition.
pub(crate) struct Variant {
    pub geometry: Geometry,
    pub roster: Roster,
}

impl Variant {
    pub(crate) fn new(model: Model, settings: Settings, roster: &Roster) -> Self {
        Self::of(Geometry::new(model, settings), roster)
    }

    pub(crate) fn of(geometry: Geometry, roster: &Roster) -> Self {
        let moved = |zones: &[Zone]| {
            zones.iter().map(|zone| Zone { formula: geometry.formula(zone.id), ..*zone }).collect()
        };
        let members = moved(&roster.members);
        let selections = moved(&roster.selections);
        Self { roster: Roster { members, selections, ..Roster::default() }, geometry }
    }

    pub(crate) fn context(&self) -> Context<'_> {
        self.roster.context(&self.geometry)
    }

    pub(crate) fn survey(&self, budget: u64) -> Survey {
        Survey::of(&self.context(), &self.roster, budget, |_| false)
    }
}
