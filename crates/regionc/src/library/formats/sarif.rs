//! `--format sarif`: SARIF 2.1.0, for code-scanning services.

use regionc_diagnostic::{Diagnostic, Edit, Fix, Label, Rule, Sources, Span};
use serde_json::{Value, json};

use super::checked::{Checked, full_message, portable};
use crate::library::finding::{INPUT_RULE, rule_name};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

pub(super) fn render(files: &[Checked]) -> String {
    let results = files
        .iter()
        .flat_map(|file| file.findings().iter().map(move |finding| result(finding, file)));
    let driver = json!({
        "name": "regionc",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": rules(),
    });
    let exemptions = files.iter().flat_map(|file| {
        file.exemption_notes().map(move |note| {
            json!({
                "level": "note",
                "message": message(&note.message),
                "associatedRule": { "id": rule_name(&note) },
                "locations": [{ "physicalLocation": place(&note, file) }],
            })
        })
    });
    let invocation = json!({
        "executionSuccessful": true,
        "toolConfigurationNotifications": exemptions.collect::<Vec<_>>(),
    });
    let run = json!({
        "tool": { "driver": driver },
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": results.collect::<Vec<_>>(),
    });
    format!("{:#}\n", json!({ "$schema": SCHEMA, "version": "2.1.0", "runs": [run] }))
}

/// The descriptors of [`Rule::ALL`] in order, and then that of the rule for bad input.
fn rules() -> Vec<Value> {
    let rule = |id, summary, level| {
        let help = if id == INPUT_RULE {
            format!("{summary} The message gives the place and the cause.")
        } else {
            format!("{summary} Mend it, or accept it with `--allow {id}`.")
        };
        json!({
            "id": id,
            "shortDescription": { "text": summary },
            "fullDescription": { "text": summary },
            "help": { "text": help },
            "defaultConfiguration": { "level": level },
        })
    };
    let descriptors =
        Rule::ALL.iter().map(|known| rule(known.name(), known.summary(), known.severity().name()));
    descriptors.chain([rule(INPUT_RULE, "A file cannot be read as it stands.", "error")]).collect()
}

fn place(finding: &Diagnostic, file: &Checked) -> Value {
    match finding.span() {
        Some(span) => location(span, file.sources()),
        // GitHub shows no result that has no region.
        None => json!({
            "artifactLocation": artifact(file.path),
            "region": { "startLine": 1, "startColumn": 1, "endLine": 1, "endColumn": 1 },
        }),
    }
}

fn result(finding: &Diagnostic, file: &Checked) -> Value {
    let sources = file.sources();
    let related = |(id, label): (u32, &Label)| {
        let text = if label.message.is_empty() { "also involved" } else { &label.message };
        json!({
            "id": id,
            "physicalLocation": location(label.span, sources),
            "message": message(text),
        })
    };
    let related: Vec<_> = (1..).zip(finding.labels.iter().skip(1)).map(related).collect();
    let mut fixes: Vec<_> = finding.fixes.iter().map(|fix| describe(fix, sources)).collect();
    fixes.dedup();
    let index = Rule::ALL.iter().position(|&rule| Some(rule) == finding.rule);
    json!({
        "ruleId": rule_name(finding),
        "ruleIndex": index.unwrap_or(Rule::ALL.len()),
        "level": finding.severity.name(),
        "message": message(&full_message(finding)),
        "locations": [{ "physicalLocation": place(finding, file) }],
        "relatedLocations": related,
        "fixes": fixes,
    })
}

fn describe(fix: &Fix, sources: &Sources) -> Value {
    let replacement = |edit: &Edit| {
        json!({
            "deletedRegion": region(edit.span, sources),
            "insertedContent": { "text": edit.replacement },
        })
    };
    let changes = fix.edits.chunk_by(|a, b| a.span.file == b.span.file).map(|edits| {
        json!({
            "artifactLocation": artifact(&sources[edits[0].span.file].path),
            "replacements": edits.iter().map(replacement).collect::<Vec<_>>(),
        })
    });
    json!({ "description": message(&fix.title), "artifactChanges": changes.collect::<Vec<_>>() })
}

/// In SARIF text, square brackets make a link and braces a placeholder.
fn message(text: &str) -> Value {
    let text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn location(span: Span, sources: &Sources) -> Value {
    json!({
        "artifactLocation": artifact(&sources[span.file].path),
        "region": region(span, sources),
    })
}

fn region(span: Span, sources: &Sources) -> Value {
    let (start, end) = (sources.position(span), sources.position(span.after()));
    json!({
        "startLine": start.line,
        "startColumn": start.column,
        "endLine": end.line,
        "endColumn": end.column,
    })
}

fn artifact(path: &std::path::Path) -> Value {
    let encode = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    let uri: String = portable(path).bytes().map(encode).collect();
    json!({ "uri": if uri.starts_with('/') { format!("file://{uri}") } else { uri } })
}
