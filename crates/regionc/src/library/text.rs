//! Rendering diagnostics as text, in the style of rustc.

use std::fmt;

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use regionc_diagnostic::{Diagnostic, Label, Severity, Sources};

use crate::Finding;

/// A broken file can have an error in every line. Only so many are shown as text.
const MAX_SHOWN: usize = 250;
/// A place whose lines have more bytes than this is named, but not quoted.
const MAX_QUOTED: usize = 1 << 20;
const MAX_QUOTED_LINE: usize = 10_000;

impl fmt::Display for Finding<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(plain([*self]).trim_end())
    }
}

pub(super) fn plain<'a>(findings: impl IntoIterator<Item = Finding<'a>>) -> String {
    render(&Renderer::plain(), findings.into_iter())
}

/// Findings as they display, with a terminal's colour codes and a blank line after each.
pub fn styled<'a>(findings: impl IntoIterator<Item = Finding<'a>>) -> String {
    render(&Renderer::styled(), findings.into_iter())
}

fn render<'a>(renderer: &Renderer, mut findings: impl Iterator<Item = Finding<'a>>) -> String {
    let show =
        |finding: Finding| renderer.render(&[group(finding.diagnostic, finding.sources)]) + "\n\n";
    let text: String = findings.by_ref().take(MAX_SHOWN).map(show).collect();
    match findings.count() {
        0 => text,
        left => format!("{text}{left} more are not shown\n\n"),
    }
}

fn group<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources) -> Group<'a> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let title = diagnostic
        .rule
        .into_iter()
        .fold(level.primary_title(&diagnostic.message), |title, rule| title.id(rule.name()));
    let mut files: Vec<_> = diagnostic.labels.iter().map(|label| label.span.file).collect();
    files.dedup();
    let printable = |text: &str| text.replace(char::is_control, " ");
    Group::with_title(title)
        .elements(files.into_iter().map(|file| {
            let labels = diagnostic.labels.iter().filter(|label| label.span.file == file);
            place(labels.collect(), &diagnostic.labels[0], sources)
        }))
        .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(printable(note))))
        .elements(diagnostic.hint.iter().map(|hint| Level::HELP.message(printable(hint))))
}

/// Quotes the lines from the first of `labels` to the last. All of them must be in one file.
fn place<'a>(labels: Vec<&'a Label>, main: &Label, sources: &'a Sources) -> Element<'a> {
    debug_assert!(labels.iter().all(|label| label.span.file == labels[0].span.file));
    let file = &sources[labels[0].span.file];
    let line_at = |offset| file.position(offset).line;
    let first = labels.iter().map(|label| line_at(label.span.range().start)).min().unwrap_or(1);
    let last = labels.iter().map(|label| line_at(label.span.range().end)).max().unwrap_or(first);
    let start = file.line_range(first).start;
    let end = file.line_range(last).end;
    let is_quotable = |label: &&Label| {
        let range = label.span.range();
        let mut lines = line_at(range.start)..=line_at(range.end);
        range.len() <= MAX_QUOTED
            && lines.all(|line| file.line_range(line).len() <= MAX_QUOTED_LINE)
    };
    let path = file.path.display().to_string();
    if !labels.iter().all(is_quotable) {
        let position = sources.position(labels[0].span);
        return Origin::path(path).line(position.line).char_column(position.column).into();
    }
    // The renderer knows LF and CRLF. A lone CR becomes LF, which moves nothing.
    let text = file.text()[start..end]
        .split("\r\n")
        .map(|part| part.replace('\r', "\n"))
        .collect::<Vec<_>>()
        .join("\r\n");
    let annotations = labels.into_iter().map(|label| {
        let range = label.span.range();
        let kind = if label == main { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(range.start.min(end) - start..range.end.min(end) - start)
            .label((!label.message.is_empty()).then_some(label.message.as_str()))
    });
    Snippet::source(text).path(path).line_start(first).annotations(annotations).into()
}
