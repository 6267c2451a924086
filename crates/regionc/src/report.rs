//! The result of checking a deck.

use std::fmt;

use regionc_check::{Answer, DomainSource, Options, Outcome};
use regionc_diagnostic::{Diagnostic, Rule, Severity, Sources};

use crate::output::{summary, text};
use crate::{Deck, Error, Sound};

/// What a check comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// Every rule holds.
    Proved,
    /// No fault was found, but some rule could not be proved.
    Undecided,
    /// Some rule does not hold.
    Violated,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Undecided => "undecided",
            Self::Violated => "violated",
        })
    }
}

/// Which findings count, and how hard to try.
#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    pub options: Options,
    /// Rules whose findings are errors.
    pub denied: Vec<Rule>,
}

impl Policy {
    /// Drops the findings that are allowed, and makes errors of those that are denied.
    pub(crate) fn apply(&self, findings: &mut Vec<Diagnostic>) {
        findings.retain(|finding| {
            finding.rule.is_none_or(|rule| !self.options.allowed.contains(&rule))
        });
        let denied = findings
            .iter_mut()
            .filter(|finding| finding.rule.is_some_and(|rule| self.denied.contains(&rule)));
        // A remark about selections is a note under the name of an error, and stays a note.
        let is_remark = |finding: &&mut Diagnostic| {
            finding.severity == Severity::Note && finding.rule == Some(Rule::InterfaceShared)
        };
        for finding in denied.filter(|finding| !is_remark(finding)) {
            finding.severity = Severity::Error;
        }
    }
}

/// The verdict and the findings for a deck. It displays as `regionc check` shows it.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) deck: Deck,
    /// One for each geometry of the deck, without its findings.
    pub(crate) outcomes: Vec<Outcome>,
    pub(crate) findings: Vec<Diagnostic>,
}

impl Report {
    pub(crate) fn new(deck: &Deck, policy: &Policy) -> Result<Self, Error> {
        let mut findings = deck.loaded.diagnostics.clone();
        let mut outcomes = Vec::new();
        for (index, geometry) in deck.loaded.geometries.iter().enumerate() {
            let mut options = policy.options.clone();
            options.partition.take_if(|_| index != deck.chosen);
            let mut outcome = regionc_check::check(geometry, &deck.sources, &options)
                .map_err(Error::within(&deck.sources))?;
            // Without the domain, what was found in its stand-in says nothing about the deck.
            if deck.loaded.unknown_extent.is_some()
                && outcome.domain_source == DomainSource::Surroundings
            {
                outcome.findings = deck.loaded.unknown_extent.clone().into_iter().collect();
                for answer in &mut outcome.answers {
                    answer.1 = Answer::Undecided;
                }
            }
            findings.append(&mut outcome.findings);
            outcomes.push(outcome);
        }
        policy.apply(&mut findings);
        findings.sort_by_key(|finding| finding.severity);
        findings.dedup();
        Ok(Self { deck: deck.clone(), outcomes, findings })
    }

    /// The verdict for the whole deck.
    pub fn verdict(&self) -> Verdict {
        if self.findings.iter().any(|finding| finding.severity == Severity::Error) {
            Verdict::Violated
        } else if self
            .outcomes
            .iter()
            .flat_map(|outcome| &outcome.answers)
            .any(|answer| answer.1 == Answer::Undecided)
        {
            Verdict::Undecided
        } else {
            Verdict::Proved
        }
    }

    /// The errors, then the warnings, then the notes.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        self.findings.iter().map(|diagnostic| Finding { diagnostic, sources: &self.deck.sources })
    }

    /// The geometry as a [`Sound`] one, if it was proved. This is the only way to get one.
    pub fn into_sound(self) -> Result<Sound, Error> {
        match self.verdict() {
            Verdict::Proved => Ok(Sound { report: self }),
            _ => Err(Error { diagnostics: self.findings, sources: self.deck.sources }),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            text::plain(&self.findings, &self.deck.sources),
            summary::of(self).trim_end()
        )
    }
}

/// One fault, warning or note of a [`Report`].
#[derive(Clone, Copy, Debug)]
pub struct Finding<'a> {
    diagnostic: &'a Diagnostic,
    sources: &'a Sources,
}

impl<'a> Finding<'a> {
    /// The rule's name, such as `overlap`.
    pub fn rule(&self) -> &'static str {
        crate::output::rule_name(self.diagnostic)
    }

    /// Whether it makes the verdict [`Verdict::Violated`].
    pub fn is_error(&self) -> bool {
        self.diagnostic.severity == Severity::Error
    }

    /// One sentence. Its wording may change between releases.
    pub fn message(&self) -> &'a str {
        &self.diagnostic.message
    }

    /// The line of the statement at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.diagnostic.span().map(|span| self.sources.position(span).line)
    }

    /// The names of the regions or materials involved.
    pub fn regions(&self) -> &'a [String] {
        &self.diagnostic.regions
    }

    /// A point that shows the fault.
    pub fn witness(&self) -> Option<[f64; 3]> {
        self.diagnostic.witnesses.first().copied()
    }
}
