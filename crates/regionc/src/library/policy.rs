//! Applying `--allow` and `--deny` to findings.

use regionc_check::Options;
use regionc_diagnostic::{Diagnostic, Rule, Severity};

/// The checker's options, which include the allowed rules, and the denied rules.
#[derive(Clone, Debug, Default)]
pub(super) struct Policy {
    pub options: Options,
    /// Rules whose findings are errors.
    pub denied: Vec<Rule>,
}

impl Policy {
    /// `allowed` and `denied` are names of rules.
    pub(super) fn new(
        mut options: Options,
        allowed: &[String],
        denied: &[String],
    ) -> Result<Self, Diagnostic> {
        options.allowed = allowed.iter().map(|name| rule_named(name)).collect::<Result<_, _>>()?;
        let mut policy = Self { options, denied: Vec::new() };
        for name in denied {
            if name == "warnings" {
                // In the region algebra an overlap is a warning too.
                policy
                    .denied
                    .extend(optional_rules().filter(|rule| rule.severity() != Severity::Note));
            } else {
                policy.denied.push(rule_named(name)?);
            }
        }
        Ok(policy)
    }

    pub(super) fn allows(&self, finding: &Diagnostic) -> bool {
        finding.rule.is_some_and(|rule| self.options.allowed.contains(&rule))
    }

    /// Drops the findings that are allowed, and makes errors of those that are denied.
    pub(super) fn apply(&self, findings: &mut Vec<Diagnostic>) {
        findings.retain(|finding| !self.allows(finding));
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

/// The rules that can be allowed or denied. A proof that is undecided cannot be allowed.
fn optional_rules() -> impl Iterator<Item = Rule> {
    Rule::ALL.iter().copied().filter(|&rule| rule != Rule::Undecided)
}

fn rule_named(name: &str) -> Result<Rule, Diagnostic> {
    optional_rules().find(|rule| rule.name() == name).ok_or_else(|| {
        Diagnostic::error(format!("`{name}` is no rule that can be allowed or denied"))
            .suggest(name, optional_rules().map(|rule| rule.name()))
    })
}
