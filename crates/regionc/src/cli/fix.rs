//! `check --fix`: edits are tried in memory, and kept only if a fresh check shows them to help.

use std::collections::BTreeMap;
use std::path::PathBuf;

use regionc_csg::{Kind, PlainEvaluator};
use regionc_diagnostic::{Diagnostic, Fix, Rule, Severity, SourceFile, Sources};

use super::console;
use crate::options::Language;
use crate::report::Policy;
use crate::{Error, Options, Report, Verdict};

/// Repairs what it can. Returns the report on the files as they then are on disk.
pub(super) fn run(
    original: Report,
    options: &Options,
    policy: &Policy,
    only_show: bool,
) -> Result<Report, Error> {
    let mut report = original.clone();
    let mut rejected = Vec::new();
    while let Some((better, title)) = improve(&report, options, policy, &mut rejected) {
        console::err(&format!(
            "{}: {} {title}\n",
            report.deck.path.display(),
            if only_show { "would fix:" } else { "fixed:" }
        ));
        report = better;
    }
    if report.verdict() == Verdict::Violated {
        console::err(&format!(
            "{}: faults remain; no repair is known that keeps every point's region and material\n",
            report.deck.path.display()
        ));
    }
    let before = files(&original.deck.sources);
    for (path, after) in files(&report.deck.sources) {
        let Some((before, encoding)) = before
            .get(&path)
            .zip(after.encoding)
            .filter(|(before, _)| before.text() != after.text())
        else {
            continue;
        };
        if only_show {
            let diff = similar::TextDiff::from_lines(before.text(), after.text());
            let name = path.display().to_string();
            console::out(&diff.unified_diff().header(&name, &name).to_string());
        } else {
            regionc_io::write_file(&path, |out| out.write_all(&encoding.encode(after.text())))?;
        }
    }
    Ok(if only_show { original } else { report })
}

fn files(sources: &Sources) -> BTreeMap<PathBuf, &SourceFile> {
    sources.iter().map(|(_, file)| (file.path.clone(), file)).collect()
}

/// The report after the first edit that removes a fault and brings no new one.
fn improve(
    report: &Report,
    options: &Options,
    policy: &Policy,
    rejected: &mut Vec<String>,
) -> Option<(Report, String)> {
    let errors = report.findings.iter().filter(|finding| finding.severity == Severity::Error);
    for (fault, fix) in errors.flat_map(|fault| fault.fixes.iter().map(move |fix| (fault, fix))) {
        if rejected.contains(&fix.title) {
            continue;
        }
        let after =
            edited(report, fix, options, policy).filter(|after| helps(report, after, fault));
        match after.filter(|after| keeps_labels(report, after, policy)) {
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

fn edited(report: &Report, fix: &Fix, options: &Options, policy: &Policy) -> Option<Report> {
    let (mut overlay, mut main) = (Sources::default(), None);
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
    options.load_as(Language::Deck, overlay, main?).and_then(|deck| Report::new(&deck, policy)).ok()
}

/// Whether it is proved that no point's region or material has changed.
fn keeps_labels(before: &Report, after: &Report, policy: &Policy) -> bool {
    let geometries = before.deck.loaded.geometries.iter().zip(&after.deck.loaded.geometries);
    geometries.zip(&before.outcomes).all(|((before, after), outcome)| {
        regionc_check::keeps_labels(before, after, &outcome.roster, &policy.options)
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
    let counts = |finding: &&Diagnostic| {
        finding.severity != Severity::Note || finding.rule == Some(Rule::LongLine)
    };
    let is_as_before = |finding: &Diagnostic| {
        finding.witnesses.first().map(|witness| owners(before, witness) == owners(after, witness))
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
    is_as_before(fault) == Some(false) && after.findings.iter().filter(counts).all(is_old)
}

/// Whether each region and material of each geometry holds a point.
fn owners(report: &Report, point: &[f64; 3]) -> Vec<bool> {
    let of_geometry = |geometry| {
        let plain = PlainEvaluator::new(geometry, &(*point).into());
        let zones =
            [Kind::Region, Kind::Material].into_iter().flat_map(|kind| geometry.zones(kind));
        zones.map(|zone| plain.holds(zone.formula)).collect::<Vec<_>>()
    };
    report.deck.loaded.geometries.iter().flat_map(of_geometry).collect()
}
