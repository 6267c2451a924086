//! The rules for the cells of particle transport codes: no overlap, and no particle lost.
//!
//! `uses` finds where each universe lies, and a box that holds all that can be seen of it. A `pursuit`
//! tries a rule on the universe alone in that box. Only if that fails does it add the cells and tiles
//! round the universe, one by one up to the root. Each try is a `trial` of a flat excerpt of the model.

mod pursuit;
mod trial;
mod uses;

use rayon::prelude::*;
use regionc_csg::{Bounds, Geometry, Kind, Settings, UniverseId};
use regionc_diagnostic::{Diagnostic, Result, Rule, Severity, Sources};

use self::pursuit::Pursuit;
use self::trial::Told;
use self::uses::Uses;
use crate::causes::{Remedy, tolerances_for};
use crate::report::MAX_SHOWN;
use crate::stage::with_room;
use crate::{Answer, DomainSource, Options, Outcome, Roster};

const RULES: [Rule; 2] = [Rule::Overlap, Rule::Void];

pub(crate) fn check(geometry: &Geometry, sources: &Sources, options: &Options) -> Result<Outcome> {
    if options.partition.is_some() {
        return Err(Diagnostic::error("`--partition` applies to decks only"));
    }
    let (domain, domain_source) = match geometry.settings().bounds {
        Some(given) => (given, DomainSource::Given),
        None if geometry.is_bounded() => {
            (with_room(&geometry.frame(), geometry.tolerance()), DomainSource::Model)
        }
        None => (geometry.surroundings(), DomainSource::Surroundings),
    };
    let mut told = survey(geometry, &domain, sources, options);
    advise(&mut told, geometry, &domain, sources, options);
    told.sort_by(|a, b| {
        a.sliver.is_some().cmp(&b.sliver.is_some()).then(b.size.total_cmp(&a.size))
    });

    let answer = |rule: Rule| match options.allowed.contains(&rule) {
        true => Answer::Allowed,
        false => told
            .iter()
            .filter(|own| own.rule == rule)
            .map(|own| own.answer)
            .max()
            .unwrap_or(Answer::Proved),
    };
    let answers = RULES.map(|rule| (rule, answer(rule))).to_vec();
    // A doubt about a violated rule changes nothing.
    told.retain(|own| {
        own.answer != Answer::Undecided || !answers.contains(&(own.rule, Answer::Violated))
    });
    let mut findings: Vec<_> = told.into_iter().map(|own| own.finding).collect();
    findings.sort_by_key(|own| own.severity);
    if findings.len() > MAX_SHOWN {
        let more = findings.split_off(MAX_SHOWN).len();
        findings[MAX_SHOWN - 1].notes.push(format!("{more} more findings are not shown"));
    }
    let members =
        geometry.zones(Kind::Region).iter().filter(|zone| !geometry.model()[zone.id].idle);
    let roster = Roster { members: members.copied().collect(), ..Roster::default() };
    Ok(Outcome { answers, findings, roster, solids: Vec::new(), domain, domain_source })
}

fn survey(geometry: &Geometry, domain: &Bounds, sources: &Sources, options: &Options) -> Vec<Told> {
    let uses = Uses::new(geometry, domain);
    let rules = RULES.into_iter().filter(|rule| !options.allowed.contains(rule));
    let count = geometry.model().universes.len() as u32;
    let all: Vec<_> =
        rules.flat_map(|rule| (0..count).map(move |own| (rule, UniverseId(own)))).collect();
    let pursue =
        |(rule, universe)| Pursuit::run(geometry, sources, &uses, universe, rule, options.budget);
    all.into_par_iter().with_max_len(1).flat_map_iter(pursue).collect()
}

/// If all faults are slivers, looks for a tolerance at which a fresh check finds none.
fn advise(
    told: &mut [Told],
    geometry: &Geometry,
    domain: &Bounds,
    sources: &Sources,
    options: &Options,
) {
    let mut errors: Vec<_> =
        told.iter_mut().filter(|own| own.finding.severity == Severity::Error).collect();
    let thicknesses: Option<Vec<_>> = errors.iter().map(|own| own.sliver).collect();
    let Some(thickest) = thicknesses.into_iter().flatten().reduce(f64::max) else { return };
    let works = |&tolerance: &f64| {
        let variant = Geometry::new(
            geometry.model().clone(),
            Settings { tolerance: Some(tolerance), ..geometry.settings() },
        );
        let options = Options { budget: options.budget / 8, ..options.clone() };
        survey(&variant, domain, sources, &options).iter().all(|own| own.answer == Answer::Proved)
    };
    if let Some(tolerance) =
        tolerances_for(Some(thickest), geometry.tolerance(), domain).take(3).find(works)
    {
        let advice = Remedy { tolerance, proves: true }.advice();
        errors.iter_mut().for_each(|own| {
            own.finding.hint = Some(format!("if rounded digits are the cause, {advice}"))
        });
    }
}
