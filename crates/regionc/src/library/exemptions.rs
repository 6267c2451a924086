//! The rules that options allow or comments waive, which every format of a report must disclose.

use regionc_check::Answer;
use regionc_diagnostic::{Rule, Span};

use crate::{Report, Verdict};

/// A rule that is not held against the deck, everywhere or at one statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Exemption {
    pub rule: Rule,
    /// The statement that a comment waives it for. Otherwise it is allowed by an option.
    pub statement: Option<Span>,
}

impl Exemption {
    pub(super) fn describe(&self) -> String {
        match self.statement {
            Some(_) => format!("`{}` is waived here by a comment", self.rule.name()),
            None => format!("`{}` is allowed, so nothing is claimed of it", self.rule.name()),
        }
    }
}

impl Report {
    /// All exemptions, sorted by rule and then by place in the text.
    pub(super) fn exemptions(&self) -> Vec<Exemption> {
        let allowed = self.deck.policy.options.allowed.iter();
        let mut all: Vec<_> = allowed.map(|&rule| Exemption { rule, statement: None }).collect();
        for model in self.deck.loaded.geometries.iter().map(|geometry| geometry.model()) {
            let surfaces = model.surfaces().map(|(_, surface)| (&surface.waived, surface.span));
            let zones = model.definitions().map(|(_, zone)| (&zone.waived, zone.span));
            for (rules, span) in surfaces.chain(zones) {
                all.extend(rules.iter().map(|&rule| Exemption { rule, statement: Some(span) }));
            }
        }
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The names of the exempt rules that the checks' answers do not already show as allowed or waived.
    pub(super) fn unreported_exemptions(&self) -> Vec<&'static str> {
        let is_reported = |exemption: &Exemption| {
            let answer =
                if exemption.statement.is_some() { Answer::Waived } else { Answer::Allowed };
            self.outcomes.iter().any(|outcome| outcome.answers.contains(&(exemption.rule, answer)))
        };
        let mut names: Vec<_> = self
            .exemptions()
            .iter()
            .filter(|exemption| !is_reported(exemption))
            .map(|exemption| exemption.rule.name())
            .collect();
        names.dedup();
        names
    }

    /// The verdict, with the rules that a proof leaves out.
    pub(super) fn qualified_verdict(&self) -> String {
        let answers = self.outcomes.iter().flat_map(|outcome| &outcome.answers);
        let mut left_out: Vec<_> = answers
            .filter(|(_, answer)| matches!(answer, Answer::Allowed | Answer::Waived))
            .map(|(rule, _)| rule.name())
            .collect();
        left_out.sort_unstable();
        left_out.dedup();
        match self.verdict() {
            Verdict::Proved if !left_out.is_empty() => {
                format!("passed, with {} excused", left_out.join(", "))
            }
            verdict => verdict.to_string(),
        }
    }
}
