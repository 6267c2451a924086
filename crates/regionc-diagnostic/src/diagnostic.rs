//! One message to the user, with everything that a renderer may want to show.

use crate::wording::{abridged, closest};
use crate::{Rule, Severity, Span, pasteable};

/// Reading stops after this many errors. They are slow to explain, and nobody reads more.
pub const MAX_ERRORS: usize = 200;

/// A place in a source file and what to say about it.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    /// The text to underline.
    pub span: Span,
    /// What to say beside it, which may be empty.
    pub message: String,
}

/// A replacement of source text. An empty span inserts.
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    /// The text to remove.
    pub span: Span,
    /// What takes its place.
    pub replacement: String,
}

/// Edits that together may repair a fault.
#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    /// The repair in words.
    pub title: String,
    /// Edits that do not overlap.
    pub edits: Vec<Edit>,
}

/// An error in the input, or a finding about the geometry.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// The rule behind it. Bad input has none, so it cannot be allowed away.
    pub rule: Option<Rule>,
    /// One short lower-case sentence.
    pub message: String,
    /// The first label is the main place.
    pub labels: Vec<Label>,
    /// Further facts, a line each.
    pub notes: Vec<String>,
    /// What to do about it.
    pub hint: Option<String>,
    /// Names of the regions or materials involved.
    pub regions: Vec<String>,
    /// Names of the surfaces involved.
    pub surfaces: Vec<String>,
    /// Points that show the fault.
    pub witnesses: Vec<[f64; 3]>,
    /// Alternative repairs, the likeliest first.
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    /// An error in the input.
    pub fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            rule: None,
            message: abridged(message.into()),
            labels: Vec::new(),
            notes: Vec::new(),
            hint: None,
            regions: Vec::new(),
            surfaces: Vec::new(),
            witnesses: Vec::new(),
            fixes: Vec::new(),
        }
    }

    /// A warning that belongs to no rule.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// The error for more than `limit` of `what`.
    pub fn too_many(what: &str, limit: usize) -> Self {
        Self::error(format!("this passes the limit of {limit} {what}"))
    }

    /// The error that says why the input is not read beyond `span`.
    pub fn too_many_errors(span: Span) -> Self {
        Self::error(format!("reading stops here, after {MAX_ERRORS} errors")).at(span)
    }

    /// A finding under `rule`, at the rule's usual severity.
    pub fn finding(rule: Rule, message: impl Into<String>) -> Self {
        Self { severity: rule.severity(), rule: Some(rule), ..Self::error(message) }
    }

    /// Underlines `span` without comment.
    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    /// Underlines `span` if the diagnostic has no place yet.
    pub fn or_at(self, span: Span) -> Self {
        if self.labels.is_empty() { self.at(span) } else { self }
    }

    /// Underlines `span` and says `message` beside it.
    pub fn label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: abridged(message.into()) });
        self
    }

    /// Adds a further fact.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(abridged(note.into()));
        self
    }

    /// Adds a point that shows the fault, and a note that gives it.
    pub fn witness(mut self, point: impl Into<[f64; 3]>) -> Self {
        let point = point.into();
        self.witnesses.push(point);
        self.note(format!("witness: {}", pasteable(point)))
    }

    /// Says what to do.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(abridged(hint.into()));
        self
    }

    /// Hints "did you mean" if one of `known` is close to `word`.
    pub fn suggest<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(word, known) {
            Some(name) => self.hint(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// The main place, if there is one.
    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.span)
    }

    /// Whether, met while reading, it leaves the geometry unknown.
    pub fn stops_reading(&self) -> bool {
        self.severity == Severity::Error || self.rule == Some(Rule::Undecided)
    }

    /// Whether the input itself is at fault, as opposed to the geometry that it describes.
    pub fn is_bad_input(&self) -> bool {
        self.rule.is_none()
    }
}
