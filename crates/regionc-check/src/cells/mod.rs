//! Checks the cells of particle transport models: no two overlap, and no particle is lost.
//!
//! `instances` finds where each universe lies, and a box that holds all that can be seen of it.
//! `pursuit` tries a rule on the universe alone in that box. Only if that fails does it add the
//! *sites* round the universe, which are the cells and tiles that it fills, one by one up to the
//! root. Each attempt is a `trial`, which searches a flat excerpt of the model.
//!
//! The rule `boundary` has three parts. A pursuit looks for faces on the `suspects`, the surfaces
//! that would lose a particle. `periodic` lays periodic faces over each other, and `uncut` checks
//! the cells that an MCNP model promises are whole.

mod instances;
mod periodic;
mod pursuit;
mod suspects;
mod trial;
mod uncut;

use std::ops::ControlFlow;

use rayon::prelude::*;
use regionc_csg::{Hierarchy, Settings};
use regionc_diagnostic::{Rule, Severity, Sources};
use regionc_math::Bounds;
use regionc_model::{Kind, UniverseId};

use self::instances::Instances;
use self::pursuit::Pursuit;
use crate::causes::{Remedy, tolerances_for};
use crate::context::with_room;
use crate::outskirts::Shell;
use crate::report::sliver_hint;
use crate::rulings::{Ruling, Rulings, cap};
use crate::{Answer, DomainSource, Options, Outcome, Outskirts, Roster};

/// A variant that is checked only to give advice gets the budget divided by this.
const ADVICE_BUDGET_DIVISOR: u64 = 8;

pub(crate) fn check(hierarchy: &Hierarchy, sources: &Sources, options: &Options) -> Outcome {
    let model = hierarchy.model();
    let (domain, domain_source) = match hierarchy.settings().bounds {
        Some(given) => (given, DomainSource::Given),
        None if hierarchy.is_bounded() => {
            (with_room(&hierarchy.frame(), hierarchy.tolerance()), DomainSource::Model)
        }
        None => (hierarchy.surroundings(), DomainSource::Surroundings),
    };
    let core = hierarchy.core(&domain);
    let (mut rulings, work) =
        survey(&Instances::new(hierarchy, &core, Bounds::EMPTY), sources, options);
    // A variant needs about the work that the model did, unless that was all spent on some sliver.
    if !(options.budget / ADVICE_BUDGET_DIVISOR..options.budget).contains(&work) {
        advise(&mut rulings, hierarchy, &core, sources, options);
    }
    let changes_beyond = domain_source != DomainSource::Given && !hierarchy.is_box_conclusive();
    let search_shell = |shell: &Shell| {
        if rulings.iter().any(Ruling::is_failure) {
            return ControlFlow::Break(());
        }
        let wider = hierarchy.widened(shell.bounds, shell.tolerance);
        let (far, _) =
            survey(&Instances::new(&wider, &shell.bounds, shell.hole()), sources, options);
        rulings.extend(far.into_iter().filter(Ruling::is_failure));
        ControlFlow::Continue(())
    };
    let outskirts = Outskirts::new(core, &domain, changes_beyond)
        .and_then(|all| all.follow(hierarchy.tolerance(), search_shell));
    let refusals = model.caveats.iter().filter(|caveat| caveat.rule == Some(Rule::Boundary));
    rulings.extend(
        refusals.map(|caveat| Ruling::new(Rule::Boundary, Answer::Violated, caveat.clone())),
    );

    let mut summary = Rulings::new(&options.allowed);
    let has_boundaries = !model.promises.uncut.is_empty()
        || model.surfaces().any(|(_, surface)| surface.boundary.is_exterior());
    for &rule in model.rules.checked {
        summary.answer(rule, Answer::Proved);
    }
    rulings.iter().for_each(|ruling| summary.answer(ruling.rule, ruling.answer));
    rulings
        .retain(|ruling| ruling.answer != Answer::Undecided || !summary.is_violated(ruling.rule));
    summary.add(rulings);
    let Rulings { mut answers, mut findings, .. } = summary;
    answers.retain(|&(rule, answer)| {
        rule != Rule::Boundary || has_boundaries || answer > Answer::Allowed
    });
    findings.sort_by_key(|finding| finding.severity);
    if let Some(note) = cap(&mut findings, "findings")
        && let Some(last) = findings.last_mut()
    {
        last.notes.push(note);
    }
    let members =
        hierarchy.zones(Kind::Region).iter().filter(|zone| !hierarchy.model()[zone.id].is_dead);
    let roster = Roster { members: members.copied().collect(), ..Roster::default() };
    Outcome { answers, findings, roster, solids: Vec::new(), domain, domain_source, outskirts }
}

/// Checks each rule for each universe. Returns the rulings, and the most work that one pursuit
/// took.
fn survey(instances: &Instances, sources: &Sources, options: &Options) -> (Vec<Ruling>, u64) {
    let rules = instances
        .hierarchy
        .model()
        .rules
        .checked
        .iter()
        .copied()
        .filter(|rule| !options.allowed.contains(rule));
    let count = instances.hierarchy.universes().len() as u32;
    let all: Vec<_> =
        rules.flat_map(|rule| (0..count).map(move |index| (rule, UniverseId(index)))).collect();
    let pursue =
        |(rule, universe)| Pursuit::run(sources, instances, universe, rule, options.budget);
    let (rulings, works): (Vec<_>, Vec<_>) =
        all.into_par_iter().with_max_len(1).map(pursue).unzip();
    let mut rulings: Vec<_> = rulings.into_iter().flatten().collect();
    if !options.allowed.contains(&Rule::Boundary) {
        rulings.extend(periodic::mismatches(instances, options.budget));
        rulings.extend(uncut::cuts(instances, options.budget));
    }
    (rulings, works.into_iter().max().unwrap_or(0))
}

/// If all faults are slivers, looks for a tolerance at which a fresh check finds none, and puts it
/// in their hints.
fn advise(
    rulings: &mut [Ruling],
    hierarchy: &Hierarchy,
    domain: &Bounds,
    sources: &Sources,
    options: &Options,
) {
    let mut errors: Vec<_> =
        rulings.iter_mut().filter(|ruling| ruling.finding.severity == Severity::Error).collect();
    let thicknesses: Option<Vec<_>> = errors.iter().map(|error| error.sliver).collect();
    let Some(thickest) = thicknesses.into_iter().flatten().reduce(f64::max) else { return };
    let options = Options { budget: options.budget / ADVICE_BUDGET_DIVISOR, ..options.clone() };
    for tolerance in tolerances_for(Some(thickest), hierarchy.tolerance(), domain).take(3) {
        let settings = Settings { tolerance: Some(tolerance), ..hierarchy.settings() };
        let variant = Hierarchy::new(hierarchy.model().clone(), settings);
        let (after, work) =
            survey(&Instances::new(&variant, domain, Bounds::EMPTY), sources, &options);
        if !after.iter().any(Ruling::is_failure) {
            let hint = sliver_hint(Some(Remedy { tolerance, proves: true }));
            errors.iter_mut().for_each(|error| error.finding.hint = Some(hint.clone()));
            return;
        }
        if work >= options.budget {
            return;
        }
    }
}
