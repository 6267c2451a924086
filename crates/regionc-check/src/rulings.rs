//! Gathers the answers and findings of a check, in the order and number in which they are shown.
//! Both drivers, `flat` and `cells`, use it.

use regionc_diagnostic::{Diagnostic, Rule};

use crate::Answer;

/// No more findings than this are shown in one list.
pub(crate) const MAX_SHOWN: usize = 100;

/// A finding, and what it means for its rule.
pub(crate) struct Ruling {
    pub rule: Rule,
    pub answer: Answer,
    pub finding: Diagnostic,
    /// The estimated volume of the fault, by which findings are ordered.
    pub volume: f64,
    /// The thickness, if it is a sliver that rounded digits may explain.
    pub sliver: Option<f64>,
}

impl Ruling {
    /// A ruling whose fault has no volume and is no sliver.
    pub(crate) fn new(rule: Rule, answer: Answer, finding: Diagnostic) -> Self {
        Self { rule, answer, finding, volume: 0.0, sliver: None }
    }

    pub(crate) fn undecided(rule: Rule, finding: Diagnostic) -> Self {
        Self::new(rule, Answer::Undecided, finding)
    }

    /// Whether it keeps its rule from being proved.
    pub(crate) fn is_failure(&self) -> bool {
        self.answer >= Answer::Undecided
    }
}

/// The gravest answer for each rule so far, and the findings.
pub(crate) struct Rulings<'a> {
    allowed: &'a [Rule],
    pub answers: Vec<(Rule, Answer)>,
    pub findings: Vec<Diagnostic>,
}

impl<'a> Rulings<'a> {
    /// Starts with no answers. Nothing is claimed of the `allowed` rules, whatever is found.
    pub(crate) fn new(allowed: &'a [Rule]) -> Self {
        Self { allowed, answers: Vec::new(), findings: Vec::new() }
    }

    pub(crate) fn allows(&self, rule: Rule) -> bool {
        self.allowed.contains(&rule)
    }

    /// Gives a rule an answer, unless it has a graver one.
    pub(crate) fn answer(&mut self, rule: Rule, answer: Answer) {
        let answer = if self.allows(rule) { Answer::Allowed } else { answer };
        match self.answers.iter_mut().find(|(known, _)| *known == rule) {
            Some((_, gravest)) => *gravest = answer.max(*gravest),
            None => self.answers.push((rule, answer)),
        }
    }

    /// Adds the findings of some rulings: the largest first, and slivers last. Equal ones keep
    /// their order.
    pub(crate) fn add(&mut self, mut rulings: Vec<Ruling>) {
        rulings.sort_by(|a, b| {
            a.sliver.is_some().cmp(&b.sliver.is_some()).then(b.volume.total_cmp(&a.volume))
        });
        for Ruling { rule, answer, finding, .. } in rulings {
            self.answer(rule, answer);
            self.findings.push(finding);
        }
    }

    /// Whether a witness has shown a rule not to hold. A doubt about it then changes nothing.
    pub(crate) fn is_violated(&self, rule: Rule) -> bool {
        self.answers.contains(&(rule, Answer::Violated))
    }
}

/// Cuts a list down to [`MAX_SHOWN`]. Returns the note for its last member if that drops any, which
/// are called `noun`.
pub(crate) fn cap<T>(list: &mut Vec<T>, noun: &str) -> Option<String> {
    let dropped = list.len().saturating_sub(MAX_SHOWN);
    list.truncate(MAX_SHOWN);
    (dropped > 0).then(|| format!("{dropped} more {noun} are not shown"))
}
