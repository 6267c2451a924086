//! `--format github`: workflow commands that GitHub Actions shows as annotations.

use regionc_diagnostic::Severity;

use super::checked::{Checked, full_message, portable};
use crate::library::finding::rule_name;

pub(super) fn render(file: &Checked) -> String {
    let sources = file.sources();
    let mut text = String::new();
    let exemptions: Vec<_> = file.exemption_notes().collect();
    for finding in file.findings().iter().chain(&exemptions) {
        let command =
            if finding.severity == Severity::Note { "notice" } else { finding.severity.name() };
        let place = match finding.span() {
            Some(span) => {
                let source = &sources[span.file];
                let start = source.position(span.range().start);
                let end = source.position(span.range().end);
                // Columns are only valid within one line.
                let columns = if start.line == end.line {
                    format!(",col={},endColumn={}", start.column, end.column)
                } else {
                    String::new()
                };
                format!(
                    "file={},line={},endLine={}{columns}",
                    escape_property(&portable(&source.path)),
                    start.line,
                    end.line
                )
            }
            None => format!("file={}", escape_property(&portable(file.path))),
        };
        text += &format!(
            "::{command} {place},title=regionc {}::{}\n",
            rule_name(finding),
            escape_data(&full_message(finding))
        );
    }
    text
}

fn escape_data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    escape_data(text).replace(':', "%3A").replace(',', "%2C")
}
