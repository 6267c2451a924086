//! Repairs: edits are tried in memory, and kept only if a fresh check shows them to help.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use regionc_csg::{Csg, PlainEvaluator};
use regionc_diagnostic::{Diagnostic, Fix, Rule, Severity, SourceFile, Sources};
use regionc_model::Kind;

use super::language::Language;
use crate::{Error, Report};

/// Edits that mend faults and are proved to keep every point's region and material. They reach the
/// disk only through [`write`](Self::write).
#[derive(Clone, Debug)]
pub struct Repair {
    before: Arc<Sources>,
    after: Report,
    steps: Vec<String>,
}

impl Report {
    /// Repairs the faults that have a clear repair, as `regionc check --fix` does. Only a deck that
    /// was read from a file is repaired.
    pub fn repair(&self) -> Repair {
        let mut after = self.clone();
        let mut steps = Vec::new();
        let mut rejected = Vec::new();
        while let Some((better, title)) = improve(&after, &mut rejected) {
            after = better;
            steps.push(title);
        }
        Repair { before: self.deck.sources.clone(), after, steps }
    }
}

impl Repair {
    /// Each edit in words.
    pub fn steps(&self) -> &[String] {
        &self.steps
    }

    /// The report on the deck as it is after the edits.
    pub fn report(&self) -> &Report {
        &self.after
    }

    /// The path of each file that changes, with its text before and after.
    pub fn changes(&self) -> impl Iterator<Item = (&Path, &str, &str)> {
        self.changed().map(|[before, after]| (after.path.as_path(), before.text(), after.text()))
    }

    /// Writes the files that change, each in its own encoding, and whole or not at all. It writes
    /// none if one has been edited since it was read.
    pub fn write(&self) -> Result<(), Error> {
        for [before, _] in self.changed() {
            if SourceFile::read(&before.path)?.text() != before.text() {
                let message = format!("`{}` has changed since it was read", before.path.display());
                return Err(Diagnostic::error(message).hint("check it again").into());
            }
        }
        for [_, file] in self.changed() {
            let Some(encoding) = file.encoding else { continue };
            regionc_io::write_file(&file.path, |out| out.write_all(&encoding.encode(file.text())))?;
        }
        Ok(())
    }

    fn changed(&self) -> impl Iterator<Item = [&SourceFile; 2]> {
        let before = files(&self.before);
        files(&self.after.deck.sources).into_iter().filter_map(move |(path, after)| {
            let before = *before.get(path)?;
            (before.text() != after.text()).then_some([before, after])
        })
    }
}

fn files(sources: &Sources) -> BTreeMap<&Path, &SourceFile> {
    sources.iter().map(|(_, file)| (file.path.as_path(), file)).collect()
}

/// The report after the first edit that removes a fault and brings no new one, and the title of that
/// edit. `rejected` holds the titles of the edits that have failed on this report.
fn improve(report: &Report, rejected: &mut Vec<String>) -> Option<(Report, String)> {
    if report.deck.geometry().flat().is_none() {
        return reworded(report);
    }
    let errors = report.findings.iter().filter(|finding| finding.severity == Severity::Error);
    for (fault, fix) in errors.flat_map(|fault| fault.fixes.iter().map(move |fix| (fault, fix))) {
        if rejected.contains(&fix.title) {
            continue;
        }
        let after = edited(report, fix, Language::Deck).filter(|after| helps(report, after, fault));
        match after.filter(|after| keeps_labels(report, after)) {
            Some(after) => {
                // What did not help before may help now.
                rejected.clear();
                return Some((after, fix.title.clone()));
            }
            None => rejected.push(fix.title.clone()),
        }
    }
    None
}

/// The report after the first edit that ends a warning about the solver, and leaves every cell's terms
/// as they were.
fn reworded(report: &Report) -> Option<(Report, String)> {
    let mut warnings = report.findings.iter().filter(|finding| finding.rule == Some(Rule::Solver));
    let fix = warnings.find_map(|warning| warning.fixes.first())?;
    let after = edited(report, fix, Language::Transport)?;
    let [old, new] = [report, &after]
        .map(|report| report.deck.geometry().model().definitions().map(|(_, cell)| &cell.terms));
    let is_done = after
        .findings
        .iter()
        .flat_map(|finding| &finding.fixes)
        .all(|left| left.title != fix.title);
    (old.eq(new) && is_done).then(|| (after.clone(), fix.title.clone()))
}

/// Applies `fix` to copies of the files, and checks those. Returns `None` if a file is not from the
/// disk, or if the copies cannot be read.
fn edited(report: &Report, fix: &Fix, language: Language) -> Option<Report> {
    let mut overlay = Sources::default();
    let mut main = None;
    for (id, file) in report.deck.sources.iter() {
        let mut edits: Vec<_> = fix.edits.iter().filter(|edit| edit.span.file == id).collect();
        edits.sort_by_key(|edit| std::cmp::Reverse(edit.span));
        let mut text = file.text().to_owned();
        for edit in edits {
            text.replace_range(edit.span.range(), &edit.replacement);
        }
        let mut copy = SourceFile::new(&file.path, text);
        copy.encoding = Some(file.encoding?);
        if file.path == report.deck.path {
            main = Some(copy);
        } else {
            overlay.add(copy);
        }
    }
    report.deck.options.load_as(language, overlay, main?).and_then(|deck| deck.check()).ok()
}

/// Whether it is proved that no point's region or material has changed.
fn keeps_labels(before: &Report, after: &Report) -> bool {
    let options = &before.deck.policy.options;
    let geometries = before.deck.loaded.geometries.iter().zip(&after.deck.loaded.geometries);
    geometries.zip(&before.outcomes).all(|((before, after), outcome)| {
        before.flat().zip(after.flat()).is_some_and(|(before, after)| {
            regionc_check::keeps_labels(before, after, &outcome.roster, options)
        })
    })
}

/// Whether `fault` is gone from its witness, and everything that is left was there before.
fn helps(before: &Report, after: &Report, fault: &Diagnostic) -> bool {
    // A finding may stand for many faults, so it can shrink or fall apart.
    let was_known = |left: &Diagnostic| {
        let alike = || before.findings.iter().filter(|known| known.rule == left.rule);
        alike().next().is_some()
            && left.regions.iter().all(|name| alike().any(|known| known.regions.contains(name)))
    };
    let matters = |finding: &&Diagnostic| {
        finding.severity != Severity::Note || finding.rule == Some(Rule::LongLine)
    };
    let is_as_before = |finding: &Diagnostic| {
        finding
            .witnesses
            .first()
            .map(|witness| memberships(before, witness) == memberships(after, witness))
    };
    // A second faulty face between two regions shows only once the first is mended.
    let is_old = |left: &Diagnostic| match left.rule {
        Some(Rule::InterfaceShared | Rule::InterfaceUnowned) => {
            let is_same = |known: &Diagnostic| {
                (known.rule, &known.regions, &known.surfaces)
                    == (left.rule, &left.regions, &left.surfaces)
            };
            is_as_before(left) == Some(true) || before.findings.iter().any(is_same)
        }
        _ => was_known(left),
    };
    is_as_before(fault) == Some(false) && after.findings.iter().filter(matters).all(is_old)
}

/// Whether each region and material of each geometry holds a point.
fn memberships(report: &Report, point: &[f64; 3]) -> Vec<bool> {
    let of_geometry = |geometry| {
        let plain = PlainEvaluator::new(geometry, &(*point).into());
        let zones =
            [Kind::Region, Kind::Material].into_iter().flat_map(|kind| geometry.zones(kind));
        zones.map(|zone| plain.holds(zone.formula)).collect::<Vec<_>>()
    };
    report.deck.loaded.geometries.iter().filter_map(Csg::flat).flat_map(of_geometry).collect()
}
