//! Putting each rule to a geometry.

use regionc_csg::{Dialect, Geometry, Kind, PlainEvaluator, Point, Zone};
use regionc_diagnostic::{Diagnostic, Result, Rule, Severity, Sources};

use crate::fault::Doubt;
use crate::fault::{Fault, Findings};
use crate::parts::{Parts, parts};
use crate::prover::Prover;
use crate::report::Reporter;
use crate::rules::pairs::{overlaps, overlaps_and_shared};
use crate::rules::unowned::unowned;
use crate::rules::void::voids;
use crate::rules::volume::volumes;
use crate::stage::Stage;
use crate::{Answer, Outcome, Roster};

/// A rule with more faults than this has only so many put into words.
const MAX_SHOWN: usize = 100;

/// What the user may choose about a check.
#[derive(Clone, Debug)]
pub struct Options {
    /// The work that each rule may take, in units of roughly a microsecond.
    pub budget: u64,
    /// The names of the regions that form the partition, if they are not to be worked out.
    pub partition: Option<Vec<String>>,
    /// Rules whose findings are not wanted.
    pub allowed: Vec<Rule>,
}

impl Default for Options {
    fn default() -> Self {
        Self { budget: 20_000_000, partition: None, allowed: Vec::new() }
    }
}

/// Checks one geometry. `sources` is used to propose edits.
pub fn check(geometry: &Geometry, sources: &Sources, options: &Options) -> Result<Outcome> {
    let roster = Roster::of(geometry, options)?;
    let regions = &roster.members[..];
    let materials = geometry.zones(Kind::Material);
    let zones = [regions, materials].concat();
    let staged = if zones.is_empty() { &roster.selections } else { &zones };
    let stage = Stage::new(geometry, staged.iter().map(|zone| zone.formula));
    let mut check = Check {
        stage: &stage,
        options,
        reporter: Reporter {
            stage: &stage,
            sources,
            cover: [&zones[..], &roster.selections].concat(),
        },
        answers: Vec::new(),
        findings: Vec::new(),
    };

    if geometry.model().dialect == Dialect::Algebra {
        check.record(Rule::Overlap, overlaps(&check.prover(), regions));
        for finding in &mut check.findings {
            finding.severity = Severity::Warning;
        }
    } else if !zones.is_empty() {
        check.partition(&roster, materials);
    }
    let solids = check.warn(&roster, &zones);

    let Check { answers, mut findings, .. } = check;
    findings.retain(|finding| finding.rule.is_none_or(|rule| !options.allowed.contains(&rule)));
    findings.sort_by_key(|finding| {
        (
            finding.severity,
            finding.rule,
            finding.labels.iter().map(|label| label.span).collect::<Vec<_>>(),
        )
    });
    Ok(Outcome {
        answers,
        findings,
        domain: stage.stated,
        domain_source: stage.source,
        roster,
        solids,
    })
}

struct Check<'a> {
    stage: &'a Stage<'a>,
    options: &'a Options,
    reporter: Reporter<'a>,
    answers: Vec<(Rule, Answer)>,
    findings: Vec<Diagnostic>,
}

impl<'a> Check<'a> {
    /// Each search has its own budget, so that none depends on how fast another ran.
    fn prover(&self) -> Prover<'a> {
        Prover::new(self.stage, self.options.budget)
    }

    fn partition(&mut self, roster: &Roster, materials: &[Zone]) {
        let regions = &roster.members[..];
        let (bordered, others) = if regions.is_empty() {
            (materials, roster.selections.clone())
        } else {
            (regions, [materials, &roster.selections].concat())
        };
        let ownership = || {
            let ((overlapping, sharing), unowned) = rayon::join(
                || overlaps_and_shared(|| self.prover(), regions),
                || unowned(&self.prover(), regions),
            );
            (overlapping, sharing, unowned)
        };
        let coverage = || {
            let gaps = (!materials.is_empty() && !regions.is_empty())
                .then(|| volumes(&self.prover(), regions, materials));
            let mut voids = voids(&self.prover(), bordered, &others);
            voids.found = self.reporter.merge_voids(voids.found);
            // A void that cuts the model in two is one fault.
            let is_mended = |fault: &Fault| {
                self.options.allowed.contains(&Rule::Void)
                    || self.reporter.is_waived(Rule::Void, fault)
            };
            let parts = voids
                .found
                .iter()
                .all(is_mended)
                .then(|| self.parts(&[regions, materials].concat(), &roster.selections));
            (overlaps(&self.prover(), materials), gaps, voids, parts)
        };
        let ((mut overlapping, sharing, unowned), (mixed, gaps, voids, parts)) =
            rayon::join(ownership, coverage);

        // Materials that overlap just as their regions do are the same fault.
        let plain = |fault: &Fault| PlainEvaluator::new(self.stage.geometry, &fault.witness);
        let is_new = |fault: &Fault| {
            let at = plain(fault);
            let mut reported = overlapping
                .found
                .iter()
                .filter(|known| !self.reporter.is_waived(Rule::Overlap, known))
                .take(MAX_SHOWN);
            !reported.any(|known| known.zones.iter().all(|zone| at.holds(zone.formula)))
        };
        let regions_overlap = !overlapping.found.is_empty();
        let mixed_faults: Vec<_> = mixed.found.into_iter().filter(is_new).collect();
        overlapping.found.extend(mixed_faults);
        overlapping.doubt = overlapping.doubt.or(mixed.doubt);
        self.record(Rule::Overlap, overlapping);
        self.record(Rule::Void, voids);
        if !regions.is_empty() {
            self.record(Rule::InterfaceShared, sharing);
            if let Some((_, answer)) = self.answers.last_mut().filter(|_| regions_overlap) {
                *answer = Answer::ProvedElsewhere.max(*answer);
            }
            self.record(Rule::InterfaceUnowned, unowned);
        }
        self.record_parts(parts, &[regions, materials].concat());
        if let Some(gaps) = gaps {
            self.record(Rule::MaterialGap, gaps);
        }
    }

    /// The parts of the model. Selections may join parts, but are none themselves.
    fn parts(&self, zones: &[Zone], selections: &[Zone]) -> Result<Parts, Doubt> {
        let mut own = parts(&self.prover(), zones, &[])?;
        if (own.points.len() > 1 || !own.weak_joints.is_empty()) && !selections.is_empty() {
            let joined = parts(&self.prover(), &[zones, selections].concat(), &own.points)?;
            let is_first = |index: usize| {
                joined.located[index].is_none()
                    || !joined.located[..index].contains(&joined.located[index])
            };
            own.points = (0..own.points.len())
                .filter(|&index| is_first(index))
                .map(|index| own.points[index])
                .collect();
            own.weak_joints = joined.weak_joints;
        }
        Ok(own)
    }

    fn record_parts(&mut self, parts: Option<Result<Parts, Doubt>>, zones: &[Zone]) {
        match parts {
            None => self.answers.push((Rule::Disconnected, Answer::Skipped)),
            Some(Err(doubt)) => {
                self.record(Rule::Disconnected, Findings { found: Vec::new(), doubt: Some(doubt) })
            }
            Some(Ok(parts)) => {
                self.findings.extend(
                    parts
                        .weak_joints
                        .iter()
                        .take(MAX_SHOWN)
                        .filter_map(|joint| self.reporter.weak_joint(*joint, zones)),
                );
                let finding = (parts.points.len() > 1)
                    .then(|| self.reporter.disconnected(&parts.points, zones));
                let answer = match &finding {
                    None => Answer::Proved,
                    Some(None) => Answer::Waived,
                    Some(Some(_)) => Answer::Violated,
                };
                self.answer(Rule::Disconnected, answer);
                self.findings.extend(finding.flatten());
            }
        }
    }

    fn record(&mut self, rule: Rule, Findings { found: faults, doubt }: Findings) {
        if self.options.allowed.contains(&rule) {
            return self.answer(rule, Answer::Allowed);
        }
        let (waived, faults): (Vec<_>, Vec<_>) =
            faults.into_iter().partition(|fault| self.reporter.is_waived(rule, fault));
        let mut answer = if waived.is_empty() { Answer::Proved } else { Answer::Waived };
        for (index, fault) in faults.iter().enumerate().take(MAX_SHOWN) {
            let (own, mut finding) = self.reporter.fault(rule, fault);
            if index + 1 == MAX_SHOWN && faults.len() > MAX_SHOWN {
                finding = finding.note(format!(
                    "{} more faults of this kind are not shown",
                    faults.len() - MAX_SHOWN
                ));
            }
            answer = answer.max(own);
            self.findings.push(finding);
        }
        if let Some(doubt) = doubt.filter(|_| answer != Answer::Violated) {
            answer = Answer::Undecided;
            self.findings.push(self.reporter.doubt(rule, &doubt));
        }
        self.answer(rule, answer);
    }

    fn answer(&mut self, rule: Rule, answer: Answer) {
        self.answers.push((
            rule,
            if self.options.allowed.contains(&rule) { Answer::Allowed } else { answer },
        ));
    }

    /// Returns a point in each of `zones` that has a volume.
    fn warn(&mut self, roster: &Roster, zones: &[Zone]) -> Vec<(Zone, Point)> {
        let solid = volumes(&self.prover(), zones, &[]);
        if solid.doubt.is_none() {
            let solid: rustc_hash::FxHashSet<_> =
                solid.found.iter().map(|fault| fault.zones[0].id).collect();
            self.findings.extend(
                zones
                    .iter()
                    .filter(|zone| !solid.contains(&zone.id))
                    .filter_map(|zone| self.reporter.empty(zone)),
            );
        }
        if self.stage.geometry.model().dialect == Dialect::Deck {
            self.findings.extend(self.reporter.unused_surfaces());
            self.findings.extend(self.reporter.sheet_rims(zones));
            self.findings.extend(self.reporter.set_aside(roster));
            let (_, sharing) = overlaps_and_shared(|| self.prover(), &roster.selections);
            self.findings.extend(
                sharing
                    .found
                    .iter()
                    .take(MAX_SHOWN)
                    .filter_map(|fault| self.reporter.shared_by_selections(fault)),
            );
        }
        solid.found.iter().map(|fault| (fault.zones[0], fault.witness)).collect()
    }
}
