//! Decides which commands must run for the geometry to be known: those that its sheets depend on
//! and, for an open model, those that place the points it is applied to.
//!
//! This is backward program slicing (Weiser, 1981), with mesh objects and dumped files as the
//! variables.

use std::sync::Arc;

use indexmap::IndexSet;
use regionc_diagnostic::parse_real;
use regionc_syntax::deck::{Field, Statement};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::args::is_any;
use crate::commands::files::{dump, names};
use crate::object::{DEFAULT_NAME, names_current, successor};
use crate::table::{Command, Effect, Target};

/// How much of a mesh object is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// Only the bounding box of its points.
    Extent,
    All,
}

/// A statement, and the mesh objects and files that it touches.
pub(crate) struct Step<'a> {
    pub statement: &'a Statement,
    pub command: Command,
    /// The command as messages name it.
    pub title: String,
    /// The mesh object that it changes. For `dump`, it is the file.
    pub target: Arc<str>,
    /// A mesh object that it makes current, if that exists.
    pub visited: Option<Arc<str>>,
    /// The current mesh object before it.
    current: Arc<str>,
    /// Mesh objects and written files that it names.
    named: Vec<Arc<str>>,
}

impl Step<'_> {
    /// Whether it applies the geometry to the points of the current mesh object.
    pub(crate) fn applies_geometry(&self) -> bool {
        let option =
            |words: &[&str]| self.statement.fields.get(2).is_some_and(|field| is_any(field, words));
        match self.command.name {
            "setpts" | "settets" | "rmregion" => true,
            "pset" | "eltset" => option(&["region", "mregion", "surface"]),
            _ => false,
        }
    }

    pub(crate) fn defines_zone(&self) -> bool {
        matches!(self.command.name, "region" | "mregion")
    }

    /// The mesh objects and files that it makes a sheet from.
    pub(crate) fn sheet_sources(&self) -> &[Arc<str>] {
        if self.command.name == "surface"
            && self.statement.fields.get(3).is_some_and(|kind| kind.is("sheet"))
        {
            &self.named
        } else {
            &[]
        }
    }

    /// The names of the mesh objects that it may create, if it is a command that regionc lacks.
    pub(crate) fn may_create(&self) -> &[Arc<str>] {
        if self.command.action.is_none() && self.command.effect == Effect::Moves {
            &self.named
        } else {
            &[]
        }
    }
}

/// The mesh objects that exist.
struct LiveObjects {
    by_age: IndexSet<Arc<str>>,
    current: Arc<str>,
}

impl LiveObjects {
    /// Applies a command's effect on which mesh objects exist, and which is current. `source` is
    /// the one that `cmo/move` renames.
    fn follow(&mut self, command: &Command, target: &Arc<str>, source: Option<Arc<str>>) {
        match command.name {
            "cmo/create" if self.by_age.contains(target) => return,
            "cmo/move" => _ = self.by_age.shift_remove(source.as_ref().unwrap_or(&self.current)),
            "cmo/delete" | "cmo/release" => {
                if target.eq_ignore_ascii_case("-all-") {
                    self.by_age.clear();
                } else if !self.by_age.shift_remove(target) {
                    return;
                }
                self.current = successor(self.by_age.iter());
            }
            _ => {}
        }
        if matches!(command.target, Target::Selects(_)) {
            self.by_age.insert(target.clone());
            self.current = target.clone();
        }
    }
}

/// Follows the current mesh object through the statements.
pub(crate) fn trace<'a>(
    commands: impl Iterator<Item = (&'a Statement, Command, String)>,
) -> Vec<Step<'a>> {
    let mut known = FxHashSet::<Arc<str>>::default();
    let mut live = LiveObjects { by_age: IndexSet::new(), current: DEFAULT_NAME.into() };
    let step = |(statement, command, title): (&'a Statement, Command, String)| {
        let current = live.current.clone();
        let named_by = |field: Option<&Field>| {
            field.filter(|field| !names_current(&field.text)).map(|field| field.text.clone())
        };
        let target = match command.target {
            _ if command.name == "read" => named_by(names::object_field(statement)),
            _ if command.name == "dump" => named_by(dump::file_field(statement)),
            _ if command.name == "copypts" => {
                named_by(statement.fields.get(1)).filter(|name| known.contains(name))
            }
            Target::Current => None,
            Target::Field(index) | Target::Selects(index) | Target::Visits(index) => {
                named_by(statement.fields.get(index))
            }
        };
        let target = target.unwrap_or_else(|| current.clone());
        let unknown_outputs = command.action.is_none() && command.effect == Effect::Moves;
        let words = statement.fields[1..].iter().map(|field| &field.text);
        let is_name = |word: &&Arc<str>| {
            known.contains(*word) || (unknown_outputs && parse_real(word).is_none())
        };
        let named: Vec<_> = words.filter(is_name).cloned().collect();
        known.extend(named.iter().cloned().chain([target.clone()]));
        let visited = match command.target {
            Target::Visits(_) if command.name == "dump" => named_by(names::object_field(statement)),
            Target::Visits(_) => Some(target.clone()),
            _ => None,
        };
        live.follow(&command, &target, named_by(statement.fields.get(3)));
        if let Some(name) = visited.as_ref().filter(|name| live.by_age.contains(*name)) {
            live.current = name.clone();
        }
        Step { statement, command, title, target, visited, current, named }
    };
    commands.map(step).collect()
}

/// Whether each step must run. The extent of the current mesh object is needed at the steps that
/// `measured` picks, and that of `measured_at_end` after the last.
pub(crate) fn slice(
    steps: &[Step],
    measured: impl Fn(&Step) -> bool,
    measured_at_end: Option<&Arc<str>>,
) -> Vec<bool> {
    let mut needs: FxHashMap<Arc<str>, Need> =
        measured_at_end.map(|name| (name.clone(), Need::Extent)).into_iter().collect();
    let mut chosen = vec![false; steps.len()];
    for (step, chosen) in steps.iter().zip(&mut chosen).rev() {
        let need = [&step.target]
            .into_iter()
            .chain(step.may_create())
            .filter_map(|name| needs.get(name))
            .max()
            .copied();
        let writes_coordinates =
            || step.statement.fields.iter().any(|field| is_any(field, &["xic", "yic", "zic"]));
        // This is what the step needs of its own sources, or `None` if it need not run.
        let passed_on = match (step.command.effect, need) {
            (_, None) => None,
            (Effect::Defines, _) if matches!(step.command.name, "cmo/copy" | "cmo/move") => need,
            (Effect::Reports, _) if step.command.name == "dump" => Some(Need::All),
            (Effect::Defines | Effect::Reports, _) | (Effect::Data, Some(Need::Extent)) => None,
            (Effect::Attributes, Some(Need::Extent)) if !writes_coordinates() => None,
            (Effect::Appends, _) => need,
            _ => Some(Need::All),
        };
        *chosen = passed_on.is_some() || step.command.effect == Effect::Defines;

        let replaces = step.command.effect == Effect::Replaces
            || matches!(step.command.name, "cmo/copy" | "cmo/move" | "dump");
        if replaces && step.command.name != "read" {
            needs.remove(&step.target);
        }
        let mut require = |name: &Arc<str>, need: Need| {
            needs.entry(name.clone()).and_modify(|known| *known = need.max(*known)).or_insert(need);
        };
        if let Some(need) = passed_on {
            // The target is a source too, if it is named twice.
            let target_again = step.named.iter().filter(|name| **name == step.target).skip(1);
            let sources: Vec<_> = step
                .named
                .iter()
                .filter(|name| **name != step.target)
                .chain(target_again)
                .collect();
            for name in &sources {
                require(name, need);
            }
            match (replaces, sources.is_empty()) {
                (true, true) if step.command.name != "read" => require(&step.current, need),
                (true, _) => {}
                (false, _) => require(&step.target, need),
            }
        }
        for name in step.sheet_sources() {
            require(name, Need::All);
        }
        if measured(step) {
            require(&step.current, Need::Extent);
        }
    }
    chosen
}
