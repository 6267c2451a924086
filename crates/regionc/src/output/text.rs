//! Diagnostics in the style of rustc.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use regionc_diagnostic::{Diagnostic, Label, Severity, Sources};

/// A broken file can have an error in every line. Only so many are shown as text.
const MAX_SHOWN: usize = 250;
/// A place whose lines have more bytes than this is named, but not quoted.
const MAX_QUOTED: usize = 1 << 20;
const MAX_QUOTED_LINE: usize = 10_000;

pub(crate) fn plain(diagnostics: &[Diagnostic], sources: &Sources) -> String {
    render(&Renderer::plain(), diagnostics, sources)
}

/// With colour codes, which the console strips where they are not wanted.
pub(crate) fn styled(diagnostics: &[Diagnostic], sources: &Sources) -> String {
    render(&Renderer::styled(), diagnostics, sources)
}

fn render(renderer: &Renderer, diagnostics: &[Diagnostic], sources: &Sources) -> String {
    let mut text: String = diagnostics
        .iter()
        .take(MAX_SHOWN)
        .map(|diagnostic| renderer.render(&[group(diagnostic, sources)]) + "\n\n")
        .collect();
    if diagnostics.len() > MAX_SHOWN {
        text += &format!("{} more are not shown\n\n", diagnostics.len() - MAX_SHOWN);
    }
    text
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

/// The lines from the first of `labels`, which are in one file, to the last.
fn place<'a>(labels: Vec<&'a Label>, main: &Label, sources: &'a Sources) -> Element<'a> {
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
