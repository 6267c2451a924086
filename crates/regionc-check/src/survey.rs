//! Putting each rule to a geometry.

use std::sync::atomic::{AtomicU64, Ordering};

use regionc_csg::{Geometry, Settings, Zone};
use regionc_diagnostic::Rule;
use regionc_model::{Kind, Model};

use crate::Roster;
use crate::fault::{Doubt, Fault, Findings};
use crate::parts::{Parts, model_parts};
use crate::prover::Prover;
use crate::rules::pairs::{overlaps, overlaps_and_shared};
use crate::rules::unowned::unowned;
use crate::rules::void::voids;
use crate::rules::volume::volumes;
use crate::stage::Stage;

/// What the searches found, before faults are traced to their causes.
pub(crate) struct Survey {
    /// For each rule that applies, apart from `disconnected`.
    pub rules: Vec<(Rule, Findings)>,
    /// The overlaps of materials.
    pub mixtures: Findings,
    /// `None` if a void stands in the way.
    pub parts: Option<Result<Parts, Doubt>>,
    /// A point in each member and material that has a volume.
    pub solids: Findings,
    /// The most that any search took.
    pub work: u64,
}

/// Gives each search a budget of its own, so that none depends on how fast another ran.
struct Purse<'a> {
    stage: &'a Stage<'a>,
    budget: u64,
    most_spent: AtomicU64,
}

impl Purse<'_> {
    fn pay<T>(&self, search: impl FnOnce(&Prover) -> T) -> T {
        let prover = Prover::new(self.stage, self.budget);
        let result = search(&prover);
        self.most_spent.fetch_max(prover.work_done(), Ordering::Relaxed);
        result
    }
}

impl Survey {
    /// The parts are looked for if every void `is_meant`, since a void that cuts the model in two
    /// is one fault.
    pub(crate) fn of(
        stage: &Stage,
        roster: &Roster,
        budget: u64,
        is_meant: impl Fn(&Fault) -> bool + Sync,
    ) -> Self {
        let purse = Purse { stage, budget, most_spent: AtomicU64::new(0) };
        let (regions, materials) = (&roster.members[..], stage.geometry.zones(Kind::Material));
        let zones = [regions, materials].concat();

        let pairs = || {
            let pairs = purse.pay(|prover| overlaps_and_shared(prover, regions));
            let has_both = !materials.is_empty() && !regions.is_empty();
            let gaps = has_both.then(|| purse.pay(|prover| volumes(prover, regions, materials)));
            let solids = purse.pay(|prover| volumes(prover, &zones, &[]));
            (pairs, purse.pay(|prover| overlaps(prover, materials)), gaps, solids)
        };
        let coverage = || {
            let (voids, work) =
                purse.pay(|prover| (partition_voids(prover, roster), prover.work_done()));
            if !voids.found.iter().all(&is_meant) {
                // The rim of a void can be hard to tell from an unowned curve, and matters little.
                let prover = Prover::new(stage, budget.min(budget / 32 + 4 * work));
                return (voids, unowned(&prover, regions, Vec::new()), None);
            }
            let (unowned, parts) = rayon::join(
                || purse.pay(|prover| unowned(prover, regions, Vec::new())),
                || purse.pay(|prover| model_parts(prover, &zones, &roster.selections)),
            );
            (voids, unowned, Some(parts))
        };
        let (((overlapping, shared), mixtures, gaps, solids), (voids, unowned, parts)) =
            rayon::join(pairs, coverage);

        let mut rules = vec![(Rule::Overlap, overlapping), (Rule::Void, voids)];
        if !regions.is_empty() {
            rules.extend([(Rule::InterfaceShared, shared), (Rule::InterfaceUnowned, unowned)]);
        }
        rules.extend(gaps.map(|gaps| (Rule::MaterialGap, gaps)));
        Self { rules, mixtures, parts, solids, work: purse.most_spent.into_inner() }
    }

    /// Each fault, with its rule.
    pub(crate) fn faults(&self) -> impl Iterator<Item = (Rule, &Fault)> {
        self.searches().flat_map(|(rule, own)| own.found.iter().map(move |fault| (rule, fault)))
    }

    pub(crate) fn has_doubts(&self) -> bool {
        self.searches().any(|(_, own)| own.doubt.is_some()) || matches!(self.parts, Some(Err(_)))
    }

    fn searches(&self) -> impl Iterator<Item = (Rule, &Findings)> {
        let rules = self.rules.iter().map(|(rule, own)| (*rule, own));
        rules.chain([(Rule::Overlap, &self.mixtures)])
    }
}

/// Those beside the partition or, if there is none, beside the materials.
pub(crate) fn partition_voids(prover: &Prover, roster: &Roster) -> Findings {
    let materials = prover.stage.geometry.zones(Kind::Material);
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
        let (members, selections) = (moved(&roster.members), moved(&roster.selections));
        Self { roster: Roster { members, selections, ..Roster::default() }, geometry }
    }

    pub(crate) fn stage(&self) -> Stage<'_> {
        self.roster.stage(&self.geometry)
    }

    pub(crate) fn survey(&self, budget: u64) -> Survey {
        Survey::of(&self.stage(), &self.roster, budget, |_| false)
    }
}
