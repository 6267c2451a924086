//! Checking a deck, and the public [`Report`] that results.

use std::fmt;

use regionc_check::{Answer, DomainSource, Outcome};
use regionc_diagnostic::{Diagnostic, Severity, counted};

use super::{summary, text};
use crate::{Deck, Error, Finding, Verdict};

/// The verdict and the findings for a deck. It displays as `regionc check` shows it.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) deck: Deck,
    /// One for each geometry of the deck, without its findings.
    pub(super) outcomes: Vec<Outcome>,
    pub(super) findings: Vec<Diagnostic>,
}

impl Deck {
    /// Proves the rules, or finds their faults.
    pub fn check(&self) -> Result<Report, Error> {
        Report::new(self)
    }
}

impl Report {
    fn new(deck: &Deck) -> Result<Self, Error> {
        let mut findings = deck.loaded.diagnostics.clone();
        let mut outcomes = Vec::new();
        for (index, geometry) in deck.loaded.geometries.iter().enumerate() {
            let mut options = deck.policy.options.clone();
            options.partition.take_if(|_| index != deck.chosen);
            let mut outcome = regionc_check::check(geometry, &deck.sources, &options)
                .map_err(Error::within(&deck.sources))?;
            // If the deck's extent is unknown, findings in the box that stands in for it mean nothing.
            if deck.loaded.unknown_extent.is_some()
                && outcome.domain_source == DomainSource::Surroundings
            {
                outcome.findings = deck.loaded.unknown_extent.clone().into_iter().collect();
                for (_, answer) in &mut outcome.answers {
                    *answer = Answer::Undecided;
                }
            }
            findings.append(&mut outcome.findings);
            outcomes.push(outcome);
        }
        deck.policy.apply(&mut findings);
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
            .any(|&(_, answer)| answer == Answer::Undecided)
        {
            Verdict::Undecided
        } else {
            Verdict::Proved
        }
    }

    /// The errors, then the warnings, then the notes.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        Finding::all(&self.findings, &self.deck.sources)
    }

    /// Returns the report if its verdict is `Proved`, and otherwise its findings as an error.
    pub(super) fn proved(self) -> Result<Self, Error> {
        match self.verdict() {
            Verdict::Proved => Ok(self),
            verdict => Err(Error {
                verdict: Some(verdict),
                ..Error::new(self.findings, self.deck.sources)
            }),
        }
    }

    /// The verdict, and what was proved of each geometry.
    pub(super) fn summary(&self) -> String {
        let count = |severity: Severity| {
            let number =
                self.findings.iter().filter(|finding| finding.severity == severity).count();
            if number == 0 {
                String::new()
            } else {
                format!(", {}", counted(number, severity.name()))
            }
        };
        let mut text = format!(
            "{}: {}{}{}\n",
            self.deck.path.display(),
            self.verdict(),
            count(Severity::Error),
            count(Severity::Warning)
        );
        for (geometry, outcome) in self.deck.loaded.geometries.iter().zip(&self.outcomes) {
            text += &summary::of(geometry, outcome);
        }
        let others = self.unreported_exemptions();
        if !others.is_empty() {
            text += &format!("  also allowed or waived: {}\n", others.join(", "));
        }
        text
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", text::plain(self.findings()), self.summary().trim_end())
    }
}
