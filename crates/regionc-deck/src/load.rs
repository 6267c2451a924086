//! Extracts the geometry from a deck, by running only the commands that it depends on.

use std::sync::Arc;

use regionc_csg::{Csg, Geometry, Loaded, Settings};
use regionc_diagnostic::{Diagnostic, MAX_ERRORS, Rule};
use regionc_math::Bounds;
use regionc_model::Model;
use rustc_hash::FxHashSet;

use crate::commands::points::createpts::misspelling;
use crate::plan::{Step, slice, trace};

use crate::session::Session;
use crate::table::{Effect, Target, look_up};
use crate::usage::{Usage, intended_objects};
use crate::{Event, Script};

/// Runs the commands that the geometry depends on, and no others. No file is written.
pub fn load(script: &Script, settings: Settings) -> Loaded {
    let mut loaded = Loaded { files: script.named_files(), ..Loaded::default() };
    let mut known = Vec::new();
    let mut unknown = FxHashSet::default();
    for statement in &script.statements {
        if unknown.len() == MAX_ERRORS {
            loaded.diagnostics.push(Diagnostic::too_many_errors(statement.span()));
            break;
        }
        // A loop repeats its errors.
        if unknown.contains(&statement.span()) {
            continue;
        }
        match look_up(statement) {
            Ok((command, title)) => known.push((statement, command, title)),
            Err(error) => {
                unknown.insert(statement.span());
                loaded.diagnostics.push(error);
            }
        }
    }
    let steps = trace(known.into_iter());
    let misspelt = steps.iter().filter(|step| step.command.name == "creatpts");
    loaded.diagnostics.extend(misspelt.map(|step| misspelling(step.statement)));

    let (models, diagnostics) = run_slice(script, &steps, settings, &[], false);
    loaded.diagnostics.extend(diagnostics);
    if loaded.diagnostics.iter().any(Diagnostic::stops_reading) {
        return loaded;
    }
    let lower = |models: Vec<Model>| {
        Vec::from_iter(models.into_iter().map(|model| Csg::new(model, settings)))
    };
    loaded.geometries = lower(models);
    if settings.bounds.is_none() && loaded.geometries.iter().filter_map(Csg::flat).any(is_open) {
        let (models, diagnostics) = run_slice(script, &steps, settings, &loaded.geometries, true);
        match diagnostics.into_iter().find(Diagnostic::stops_reading) {
            None if models.iter().all(|model| model.extent.is_none()) => {}
            None => loaded.geometries = lower(models),
            Some(cause) => {
                let message = format!(
                    "the model is open, and the extent of its points is not known: {}",
                    cause.message
                );
                let finding = Diagnostic {
                    labels: cause.labels,
                    ..Diagnostic::finding(Rule::Undecided, message)
                };
                loaded.unknown_extent = Some(finding.hint("give the domain with `--bounds`"));
            }
        }
    }
    loaded
}

/// Whether a region or material may be unbounded, apart from those that are released, unused, or
/// only select nodes or cells.
fn is_open(geometry: &Geometry) -> bool {
    let members = geometry.model().definitions().filter(|(_, definition)| {
        !definition.is_auxiliary && !definition.selects && !definition.is_idle
    });
    !geometry.is_bounded()
        && geometry.enclose(members.map(|(id, _)| geometry.formula(id))).is_none()
}

/// Runs a slice of the steps. With `measure`, each model gets the extent of the points that it is
/// applied to, or else of the mesh object that was current at the last definition.
fn run_slice(
    script: &Script,
    steps: &[Step],
    settings: Settings,
    known: &[Csg],
    measure: bool,
) -> (Vec<Model>, Vec<Diagnostic>) {
    let is_sheet = |name: &Arc<str>| steps.iter().any(|step| step.sheet_sources().contains(name));
    let last_target = steps.iter().rfind(|step| step.defines_zone()).map(|step| &step.target);
    let at_end = last_target
        .filter(|name| measure && !steps.iter().any(Step::applies_geometry) && !is_sheet(name));
    let chosen = slice(steps, |step| measure && step.applies_geometry(), at_end);

    let mut diagnostics = Vec::new();
    let mut reported = FxHashSet::default();
    let mut failed = FxHashSet::default();
    let mut observer = |event: Event| {
        if let Event::Diagnostic(diagnostic) = event
            && diagnostic.rule != Some(Rule::Incomplete)
            && reported.insert((diagnostic.span(), diagnostic.message.clone()))
        {
            diagnostics.push(diagnostic);
        }
    };
    let mut session = Session::new(script, settings, known, &mut observer);
    session.dumps_in_memory = Some(Default::default());
    let measure_object = |session: &mut Session, name: &str| {
        if let Some(object) =
            session.objects.get(name).filter(|object| !object.mesh.points.is_empty())
        {
            let extent = &mut session.scopes[object.scope].model.extent;
            *extent = Some(object.live_bounds().union(&extent.unwrap_or(Bounds::EMPTY)))
                .filter(|bounds| !bounds.is_empty());
        }
    };
    let mut usage = Usage::default();
    for ((step, chosen), object) in steps.iter().zip(chosen).zip(intended_objects(steps)) {
        session.intended_object = object.as_deref().unwrap_or_default().into();
        if measure && step.applies_geometry() {
            measure_object(&mut session, &step.target);
        }
        let outcome =
            usage.note(&mut session, step).and_then(|()| match (chosen, step.command.action) {
                (true, Some(action)) => session.perform(action, step.command.args(step.statement)),
                (true, None) => {
                    let message = format!(
                        "the geometry depends on `{}`, which regionc does not have",
                        step.title
                    );
                    Err(Diagnostic::finding(Rule::Undecided, message))
                }
                (false, _) => Ok(()),
            });
        // A step that was passed over or failed must still leave its mesh objects for later ones.
        if step.command.effect != Effect::Defines
            && matches!(step.command.target, Target::Selects(_))
        {
            session.ensure_exists(step.target.clone()).failed |= outcome.is_err();
            session.current = step.target.clone();
        }
        if let Some(name) = step.visited.as_ref().filter(|name| session.objects.contains_key(*name))
        {
            session.current = name.clone();
        }
        for name in step.may_create() {
            session.ensure_exists(name.clone()).failed |= outcome.is_err();
        }
        if let Err(error) = outcome {
            if step.command.effect != Effect::Defines {
                session.ensure_exists(step.target.clone()).failed = true;
            }
            session.warn(error.or_at(step.statement.span()));
            failed.insert(step.statement.span());
            if failed.len() == MAX_ERRORS {
                session.warn(Diagnostic::too_many_errors(step.statement.span()));
                break;
            }
        }
    }
    if let Some(name) = at_end {
        measure_object(&mut session, name);
    }
    usage.finish(&mut session);
    (session.into_models(), diagnostics)
}
