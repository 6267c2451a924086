//! `--format sarif`: SARIF 2.1.0, for code-scanning services.

use regionc_diagnostic::{Diagnostic, Fix, Rule, Sources, Span};
use serde_json::{Value, json};

use super::{Checked, INPUT_RULE, full_message, portable, rule_name};

pub(crate) fn render(files: &[Checked]) -> String {
    let rule = |id, summary, level| json!({ "id": id, "shortDescription": { "text": summary }, "defaultConfiguration": { "level": level } });
    let rules =
        Rule::ALL.iter().map(|known| rule(known.name(), known.summary(), known.severity().name()));
    let rules: Vec<_> =
        rules.chain([rule(INPUT_RULE, "A file cannot be read as it stands.", "error")]).collect();
    let results: Vec<_> = files
        .iter()
        .flat_map(|file| file.findings().0.iter().map(move |finding| result(finding, file)))
        .collect();
    let run = json!({
        "tool": { "driver": { "name": "regionc", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
        "columnKind": "unicodeCodePoints",
        "results": results,
    });
    format!("{:#}\n", json!({ "version": "2.1.0", "runs": [run] }))
}

fn result(finding: &Diagnostic, file: &Checked) -> Value {
    let sources = file.findings().1;
    let whole_file = json!({ "artifactLocation": artifact(&file.path) });
    let related = (1..).zip(finding.labels.iter().skip(1)).map(|(id, label): (u32, _)| {
        let text = if label.message.is_empty() { "also involved" } else { &label.message };
        json!({ "id": id, "physicalLocation": location(label.span, sources), "message": message(text) })
    });
    let mut fixes: Vec<_> = finding.fixes.iter().map(|fix| describe(fix, sources)).collect();
    fixes.dedup();
    json!({
        "ruleId": rule_name(finding),
        "ruleIndex": Rule::ALL.iter().position(|&rule| Some(rule) == finding.rule).unwrap_or(Rule::ALL.len()),
        "level": finding.severity.name(),
        "message": message(&full_message(finding)),
        "locations": [{ "physicalLocation": finding.span().map_or(whole_file, |span| location(span, sources)) }],
        "relatedLocations": related.collect::<Vec<_>>(),
        "fixes": fixes,
    })
}

fn describe(fix: &Fix, sources: &Sources) -> Value {
    let replacement = |edit: &regionc_diagnostic::Edit| json!({ "deletedRegion": region(edit.span, sources), "insertedContent": { "text": edit.replacement } });
    let changes = fix.edits.chunk_by(|a, b| a.span.file == b.span.file).map(|edits| {
        json!({ "artifactLocation": artifact(&sources[edits[0].span.file].path), "replacements": edits.iter().map(replacement).collect::<Vec<_>>() })
    });
    json!({ "description": message(&fix.title), "artifactChanges": changes.collect::<Vec<_>>() })
}

/// In SARIF text, square brackets make a link and braces a placeholder.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}") })
}

fn location(span: Span, sources: &Sources) -> Value {
    json!({ "artifactLocation": artifact(&sources[span.file].path), "region": region(span, sources) })
}

fn region(span: Span, sources: &Sources) -> Value {
    let (start, end) = (sources.position(span), sources.position(span.after()));
    json!({ "startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column })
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
