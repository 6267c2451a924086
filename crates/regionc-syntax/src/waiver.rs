//! Reads waivers, which are comments of the form `# regionc: allow(overlap, void)`.

use regionc_diagnostic::{Diagnostic, Rule, Span};

/// The rules that the comment at `span` waives: none, unless it is addressed to regionc.
pub(crate) fn waived_rules(
    comment: &str,
    span: Span,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Rule> {
    let body = comment.trim_start_matches(['#', '*']).trim().to_lowercase();
    let request = body.strip_prefix("regionc:").map(str::trim_start);
    let Some(request) = request.and_then(|request| request.strip_prefix("allow")) else {
        return Vec::new();
    };
    let Some((names, _reason)) =
        request.trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')'))
    else {
        let error = Diagnostic::error("this waiver names no rule").at(span);
        diagnostics.push(error.hint("write it as `# regionc: allow(overlap)`"));
        return Vec::new();
    };
    let known = |name: &str| {
        let rule = Rule::from_name(name);
        if rule.is_none() {
            let error = Diagnostic::error(format!("there is no rule `{name}`")).at(span);
            diagnostics.push(error.suggest(name, Rule::ALL.iter().map(|rule| rule.name())));
        }
        rule
    };
    names.split(',').map(str::trim).filter_map(known).collect()
}
