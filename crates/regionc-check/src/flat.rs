//! Checks a geometry that has one frame, such as a deck: runs the searches, and turns their results
//! into answers and findings.

use std::ops::ControlFlow;

use regionc_csg::{Geometry, Zone};
use regionc_diagnostic::{Diagnostic, Result, Rule, Severity, Sources};
use regionc_math::Point;
use regionc_model::Kind;
use rustc_hash::FxHashSet;

use crate::causes::{Baseline, Cluster, Remedy, clusters_by_zone, plain_clusters};
use crate::context::Context;
use crate::fault::{Doubt, Fault, SearchResult};
use crate::outskirts::Shell;
use crate::parts::Parts;
use crate::prover::Prover;
use crate::report::Reporter;
use crate::rules::pairs::{overlaps, overlaps_and_shared};
use crate::rules::volume::volumes;
use crate::rulings::{MAX_SHOWN, Ruling, Rulings, cap};
use crate::survey::{Survey, Variant, partition_voids};
use crate::waivers::{is_waived, unwaived};
use crate::{Answer, DomainSource, Options, Outcome, Outskirts, Roster};

/// A search that serves a remark, and not a proof, gets the budget divided by this.
const REMARK_BUDGET_DIVISOR: u64 = 16;

pub(crate) fn check(geometry: &Geometry, sources: &Sources, options: &Options) -> Result<Outcome> {
    let rules = geometry.model().rules;
    let roster = Roster::of(geometry, options)?;
    let context = roster.context(geometry);
    let reporter = Reporter { context: &context, sources, roster: &roster };
    let mut check = Check::new(options, reporter);

    let zones = [roster.meshed(geometry), geometry.zones(Kind::Material).to_vec()].concat();

    let mut outskirts = None;
    let solids = if rules.checks(Rule::Void) && roster.has_partition(geometry) {
        let solids = check.partition();
        let changes_beyond =
            context.source == DomainSource::Surroundings && !geometry.is_box_conclusive();
        outskirts = Outskirts::new(context.stated, &context.stated, changes_beyond)
            .and_then(|all| all.follow(context.tolerance, |shell| check.search_shell(shell)));
        solids
    } else {
        if rules.allows_overlap {
            check.harmless_overlaps();
        }
        volumes(&Prover::new(&context, options.budget), &zones, &[])
    };
    check.add_remarks(&zones);
    if rules.checks(Rule::EmptyRegion) && solids.doubt.is_none() {
        let solid: FxHashSet<_> = solids.found.iter().map(|fault| fault.zones[0].id).collect();
        let empty = zones.iter().filter(|zone| !solid.contains(&zone.id));
        check.rulings.findings.extend(empty.filter_map(|zone| reporter.empty(zone)));
    }

    let Rulings { answers, mut findings, .. } = check.rulings;
    findings.retain(|finding| finding.rule.is_none_or(|rule| !options.allowed.contains(&rule)));
    // Errors are in order of size already.
    findings.sort_by_key(|finding| {
        let place =
            (finding.rule, finding.labels.iter().map(|label| label.span).collect::<Vec<_>>());
        (finding.severity, (finding.severity != Severity::Error).then_some(place))
    });
    let solids = witnesses(&solids);
    let domain = context.stated;
    let domain_source = context.source;
    Ok(Outcome { answers, findings, domain, domain_source, outskirts, roster, solids })
}

/// A point in each of `zones` that is found to have a volume.
pub fn solids(geometry: &Geometry, zones: &[Zone], options: &Options) -> Vec<(Zone, Point)> {
    let context = Context::new(geometry, zones.iter().map(|zone| zone.formula));
    witnesses(&volumes(&Prover::new(&context, options.budget / REMARK_BUDGET_DIVISOR), zones, &[]))
}

/// Each zone that a search for volumes found, with its witness.
fn witnesses(solids: &SearchResult) -> Vec<(Zone, Point)> {
    solids.found.iter().map(|fault| (fault.zones[0], fault.witness)).collect()
}

/// A check in progress, with its answers and findings so far.
struct Check<'a> {
    options: &'a Options,
    reporter: Reporter<'a>,
    rulings: Rulings<'a>,
}

impl<'a> Check<'a> {
    fn new(options: &'a Options, reporter: Reporter<'a>) -> Self {
        Self { options, reporter, rulings: Rulings::new(&options.allowed) }
    }

    /// Applies the rules of a partition. Returns the zones that have a volume.
    fn partition(&mut self) -> SearchResult {
        let Reporter { context, roster, .. } = self.reporter;
        let is_meant = |fault: &Fault| {
            self.rulings.allows(Rule::Void) || is_waived(context, Rule::Void, fault)
        };
        let survey = Survey::of(context, roster, self.options.budget, is_meant);
        let mut faults = Vec::new();
        let mut doubts = Vec::new();
        for (rule, result) in &survey.rules {
            self.tally(*rule, result, &mut faults, &mut doubts);
        }
        let material_overlaps =
            self.independent_material_overlaps(&survey.material_overlaps, &faults);
        self.tally(Rule::Overlap, &material_overlaps, &mut faults, &mut doubts);
        if survey
            .rules
            .iter()
            .any(|(rule, result)| *rule == Rule::Overlap && !result.found.is_empty())
        {
            self.rulings.answer(Rule::InterfaceShared, Answer::ProvedElsewhere);
        }
        if survey.parts.is_none()
            && let Some(index) = doubts.iter().position(|&(rule, _)| rule == Rule::InterfaceUnowned)
        {
            doubts.remove(index);
            self.rulings.answer(Rule::InterfaceUnowned, Answer::Skipped);
        }
        if let Some(Err(doubt)) = &survey.parts {
            doubts.extend(
                (!self.rulings.allows(Rule::Disconnected))
                    .then(|| (Rule::Disconnected, doubt.clone())),
            );
        }

        // A variant that takes far longer than the deck itself is not worth waiting for.
        let budget = match doubts.iter().any(|(_, doubt)| doubt.is_out_of_budget) {
            true => self.options.budget / 8,
            false => (self.options.budget / REMARK_BUDGET_DIVISOR + 4 * survey.work)
                .min(self.options.budget),
        };
        let baseline = Baseline { context, roster, survey: &survey, budget };
        let (clusters, remedy) = baseline.trace(faults, !doubts.is_empty());
        self.report(clusters, remedy);
        match &survey.parts {
            Some(Ok(parts)) => self.report_parts(parts),
            Some(Err(_)) => self.rulings.answer(Rule::Disconnected, Answer::Undecided),
            None => self.rulings.answer(Rule::Disconnected, Answer::Skipped),
        }
        self.report_doubts(&doubts, remedy);
        self.rulings.answers.sort();
        survey.solids
    }

    /// Applies the rules about volumes to a shell. Breaks, with nothing done, if one has failed
    /// further in.
    fn search_shell(&mut self, shell: &Shell) -> ControlFlow<()> {
        let has_failed = |&(rule, answer): &(Rule, Answer)| {
            [Rule::Overlap, Rule::Void, Rule::MaterialGap].contains(&rule)
                && answer >= Answer::Undecided
        };
        if self.rulings.answers.iter().any(has_failed) {
            return ControlFlow::Break(());
        }
        let Reporter { context, roster, sources } = self.reporter;
        let variant = Variant::of(context.geometry.widened(shell.bounds, shell.tolerance), roster);
        let context = variant.context().without(shell.hole());
        let reporter = Reporter { context: &context, sources, roster: &variant.roster };
        let mut far = Check::new(self.options, reporter);
        let prover = || Prover::new(&context, self.options.budget);
        let regions = &variant.roster.members;
        let materials = variant.geometry.zones(Kind::Material);
        let mut searches = vec![
            (
                Rule::Overlap,
                overlaps(&prover(), if regions.is_empty() { materials } else { regions }),
            ),
            (Rule::Void, partition_voids(&prover(), &variant.roster)),
        ];
        if !regions.is_empty() && !materials.is_empty() {
            searches.push((Rule::MaterialGap, volumes(&prover(), regions, materials)));
            if searches.iter().all(|(_, result)| result.is_clear()) {
                searches.push((Rule::Overlap, overlaps(&prover(), materials)));
            }
        }
        let mut faults = Vec::new();
        let mut doubts = Vec::new();
        searches
            .iter()
            .for_each(|(rule, result)| far.tally(*rule, result, &mut faults, &mut doubts));
        far.report(plain_clusters(&context, &variant.roster, faults), None);
        far.report_doubts(&doubts, None);
        let hint = "the model has no end: if it is not meant to reach so far, close it, or give `--bounds`";
        self.rulings.findings.extend(
            far.rulings
                .findings
                .into_iter()
                .map(|finding| Diagnostic { fixes: Vec::new(), ..finding.hint(hint) }),
        );
        far.rulings
            .answers
            .into_iter()
            .for_each(|(rule, answer)| self.rulings.answer(rule, answer));
        ControlFlow::Continue(())
    }

    /// Looks for overlaps alone, and makes them warnings.
    fn harmless_overlaps(&mut self) {
        let Reporter { context, roster, .. } = self.reporter;
        let result = overlaps(&Prover::new(context, self.options.budget), &roster.members);
        let mut faults = Vec::new();
        let mut doubts = Vec::new();
        self.tally(Rule::Overlap, &result, &mut faults, &mut doubts);
        self.report(
            clusters_by_zone(Rule::Overlap, faults.into_iter().map(|(_, fault)| fault).collect()),
            None,
        );
        self.report_doubts(&doubts, None);
        self.rulings.findings.iter_mut().for_each(|finding| finding.severity = Severity::Warning);
    }

    /// Marks a rule as proved or waived so far, and adds the faults and the doubt that no waiver
    /// hides.
    fn tally(
        &mut self,
        rule: Rule,
        result: &SearchResult,
        faults: &mut Vec<(Rule, Fault)>,
        doubts: &mut Vec<(Rule, Doubt)>,
    ) {
        self.rulings.answer(rule, Answer::Proved);
        if self.rulings.allows(rule) {
            return;
        }
        let Reporter { context, roster, .. } = self.reporter;
        let (left, is_any_waived) =
            unwaived(&Prover::new(context, self.options.budget), roster, rule, result);
        if is_any_waived {
            self.rulings.answer(rule, Answer::Waived);
        }
        faults.extend(left.found.into_iter().map(|fault| (rule, fault)));
        doubts.extend(left.doubt.map(|doubt| (rule, doubt)));
    }

    /// Drops each overlap of materials whose witness is in two regions that are known to overlap,
    /// as that is the same fault.
    fn independent_material_overlaps(
        &self,
        material_overlaps: &SearchResult,
        faults: &[(Rule, Fault)],
    ) -> SearchResult {
        let Reporter { context, roster, .. } = self.reporter;
        let overlaps = faults.iter().filter(|(rule, _)| *rule == Rule::Overlap);
        let pairs: FxHashSet<_> =
            overlaps.map(|(_, fault)| [fault.zones[0].id, fault.zones[1].id]).collect();
        let tape = context.geometry.tape(roster.members.iter().map(|zone| zone.formula));
        let is_independent = |fault: &&Fault| {
            let holders = context.geometry.holding(&tape, &fault.witness);
            let ids: Vec<_> = holders.iter().map(|&key| roster.members[key as usize].id).collect();
            !(0..ids.len()).any(|b| ids[..b].iter().any(|&a| pairs.contains(&[a, ids[b]])))
        };
        SearchResult {
            found: material_overlaps.found.iter().filter(is_independent).cloned().collect(),
            doubt: material_overlaps.doubt.clone(),
        }
    }

    /// Puts the thickest clusters of each rule into words.
    fn report(&mut self, clusters: Vec<Cluster>, remedy: Option<Remedy>) {
        let thickness = |cluster: &Cluster| cluster.faults[0].size.thickness;
        let mut rulings: Vec<Ruling> = Vec::new();
        for &rule in Rule::ALL {
            let mut of_rule: Vec<_> =
                clusters.iter().filter(|cluster| cluster.rule == rule).collect();
            of_rule.sort_by(|a, b| thickness(b).total_cmp(&thickness(a)));
            let note = cap(&mut of_rule, "faults of this kind");
            rulings.extend(of_rule.iter().map(|cluster| self.reporter.cluster(cluster, remedy)));
            if let Some(last) = rulings.last_mut() {
                last.finding.notes.extend(note);
            }
        }
        rulings.sort_by_key(|ruling| (ruling.finding.rule, ruling.finding.span()));
        self.rulings.add(rulings);
    }

    /// Marks the rule of each doubt as undecided and adds a finding, unless the rule is violated
    /// anyway.
    fn report_doubts(&mut self, doubts: &[(Rule, Doubt)], remedy: Option<Remedy>) {
        for (rule, doubt) in doubts {
            if !self.rulings.is_violated(*rule) {
                self.rulings.answer(*rule, Answer::Undecided);
                self.rulings.findings.push(self.reporter.doubt(*rule, doubt, remedy));
            }
        }
    }

    /// Answers `disconnected`, and warns of weak joints.
    fn report_parts(&mut self, parts: &Parts) {
        let Reporter { context, roster, .. } = self.reporter;
        let zones = [&roster.members[..], context.geometry.zones(Kind::Material)].concat();
        let joints = parts.weak_joints.iter().take(MAX_SHOWN);
        self.rulings
            .findings
            .extend(joints.filter_map(|joint| self.reporter.weak_joint(*joint, &zones)));
        let finding = (parts.points.len() > 1).then(|| self.reporter.disconnected(parts, &zones));
        let answer = match &finding {
            None if parts.is_any_waived => Answer::Waived,
            None => Answer::Proved,
            Some(_) if parts.follow_objects => Answer::ProvedByObject,
            Some(_) => Answer::Violated,
        };
        self.rulings.answer(Rule::Disconnected, answer);
        self.rulings.findings.extend(finding);
    }

    /// Adds the warnings and notes that prove nothing, as far as the rules ask for them.
    fn add_remarks(&mut self, zones: &[Zone]) {
        let reporter @ Reporter { context, roster, .. } = self.reporter;
        let rules = context.geometry.model().rules;
        if rules.checks(Rule::UnusedSurface) {
            self.rulings.findings.extend(reporter.unused_surfaces());
        }
        if rules.checks(Rule::SheetRim) {
            self.rulings.findings.extend(reporter.sheet_rims(zones));
        }
        if !rules.checks(Rule::SetAside) {
            return;
        }
        self.rulings.findings.extend(reporter.set_aside());

        let prover = &Prover::new(context, self.options.budget / REMARK_BUDGET_DIVISOR);
        let (overlapping, shared) = overlaps_and_shared(prover, &roster.selections);
        let shared = shared.found.iter().take(MAX_SHOWN);
        self.rulings
            .findings
            .extend(shared.filter_map(|fault| reporter.shared_by_selections(fault)));

        let model = context.geometry.model();
        let prover = Prover::new(context, self.options.budget);
        let sticks_out = |a: Zone, b: Zone| !volumes(&prover, &[a], &[b]).found.is_empty();
        let crosses = |fault: &Fault| {
            let [a, b] = [fault.zones[0], fault.zones[1]];
            [a, b].iter().all(|zone| model[zone.id].paints.is_some())
                && model[a.id].object == model[b.id].object
                && sticks_out(a, b)
                && sticks_out(b, a)
        };
        let found = overlapping.found.into_iter().filter(crosses).collect();
        let (crossing, _) =
            unwaived(&prover, roster, Rule::Overlap, &SearchResult { found, doubt: None });
        let crossing = clusters_by_zone(Rule::Overlap, crossing.found);
        for cluster in crossing.iter().take(MAX_SHOWN) {
            let Ruling { answer, finding, .. } = reporter.cluster(cluster, None);
            let finding = Diagnostic { severity: Severity::Warning, fixes: Vec::new(), ..finding };
            self.rulings.findings.extend((answer == Answer::Violated).then_some(finding));
        }
    }
}
