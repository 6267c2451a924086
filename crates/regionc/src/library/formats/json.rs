//! `--format json`: one document with the verdict and the findings of each file.

use std::path::Path;

use regionc_diagnostic::{Diagnostic, Sources};
use serde_json::{Value, json};

use super::checked::Checked;
use crate::library::exemptions::Exemption;
use crate::library::finding::rule_name;

pub(super) fn render(files: &[Checked]) -> String {
    let deck = |file: &Checked| {
        let sources = file.sources();
        let findings: Vec<_> = file
            .findings()
            .iter()
            .map(|diagnostic| finding(diagnostic, sources, file.path))
            .collect();
        let exemption = |Exemption { rule, statement }| {
            json!({
                "rule": rule.name(),
                "file": statement.map(|span| sources[span.file].path.to_string_lossy()),
                "line": statement.map(|span| sources.position(span).line),
            })
        };
        let report = file.result.as_ref().ok();
        let domain = report.map(|report| report.outcomes[report.deck.chosen].domain);
        json!({
            "path": file.path.to_string_lossy(),
            "verdict": file.verdict().to_string(),
            "tolerance": report.map(|report| report.deck.geometry().tolerance()),
            "domain": domain.map(|domain| [domain.min, domain.max].map(<[f64; 3]>::from)),
            "waived": file.exemptions().into_iter().map(exemption).collect::<Vec<_>>(),
            "findings": findings,
        })
    };
    format!("{:#}\n", json!({ "decks": files.iter().map(deck).collect::<Vec<_>>() }))
}

/// One finding. `path` stands for its file if it points into none.
pub(in crate::library) fn finding(
    diagnostic: &Diagnostic,
    sources: &Sources,
    path: &Path,
) -> Value {
    let span = diagnostic.span();
    json!({
        "rule": rule_name(diagnostic),
        "severity": diagnostic.severity.name(),
        "message": diagnostic.message,
        "file": span.map_or(path, |span| &sources[span.file].path).to_string_lossy(),
        "line": span.map_or(1, |span| sources.position(span).line),
        "regions": diagnostic.regions,
        "surfaces": diagnostic.surfaces,
        "witness": diagnostic.witnesses.first(),
        "witnesses": diagnostic.witnesses,
        "notes": diagnostic.notes,
        "hint": diagnostic.hint,
    })
}
