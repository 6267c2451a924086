//! The entry point, which hands a model to the driver for its kind.

use regionc_csg::Csg;
use regionc_diagnostic::{Diagnostic, Result, Rule, Sources};

use crate::{Answer, Options, Outcome, cells, flat};

/// Checks the rules that apply to a model. `sources` is used to propose edits.
pub fn check(csg: &Csg, sources: &Sources, options: &Options) -> Result<Outcome> {
    let outcome = match csg {
        Csg::Flat(geometry) => flat::check(geometry, sources, options)?,
        Csg::Nested(_) if options.partition.is_some() => {
            return Err(Diagnostic::error("`--partition` applies to decks only"));
        }
        Csg::Nested(hierarchy) => cells::check(hierarchy, sources, options),
    };
    let has_failed = outcome.answers.iter().any(|&(_, answer)| answer >= Answer::Undecided);
    debug_assert!(
        !has_failed || !outcome.findings.is_empty() || options.allowed.contains(&Rule::Undecided),
        "a failure has a finding"
    );
    debug_assert!(outcome.answers.iter().all(|&(rule, _)| csg.model().rules.checks(rule)));
    Ok(outcome)
}
