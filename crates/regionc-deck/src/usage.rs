//! Records what a deck does with its regions. That tells those which partition the domain from
//! those which only select nodes or cells, or are unused.

use std::sync::Arc;

use regionc_diagnostic::Result;
use regionc_model::{DefinitionId, Kind, Model, Term};
use regionc_syntax::deck::Field;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::args::is_any;
use crate::object::{DEFAULT_NAME, Place};
use crate::plan::Step;
use crate::session::Session;

/// The attributes that hold materials.
const COLOURS: [&str; 3] = ["imt", "imt1", "itetclr"];

/// The index of a geometry, and a region in it.
type Region = (usize, DefinitionId);
/// Identifies a `pset` or an `eltset` among all mesh objects.
#[derive(PartialEq, Eq, Hash)]
struct SetKey {
    object: Arc<str>,
    place: Place,
    name: Arc<str>,
}

/// The uses of regions so far. It follows every statement, whether or not that is run.
#[derive(Default)]
pub(crate) struct Usage {
    /// The regions whose whole volume a set stands for.
    sets: FxHashMap<SetKey, Vec<Region>>,
    /// The regions that commands name.
    named: FxHashSet<Region>,
    /// How many times a region has been given a material through a set.
    paintings: u32,
    /// For each geometry, how many definitions it had at its last labelling command.
    labelled: FxHashMap<usize, usize>,
}

impl Usage {
    /// Takes note of a step that is about to be run or passed over.
    pub(crate) fn note(&mut self, session: &mut Session, step: &Step) -> Result<()> {
        let fields = &step.statement.fields[..];
        let set = |place: Place, name: &Field| SetKey {
            object: step.target.clone(),
            place,
            name: name.text.clone(),
        };
        match (step.command.name, fields) {
            ("setpts" | "settets", _) => self.note_labelling(session),
            ("rmregion", [_, name, ..]) => _ = self.note_selection(session, name)?,
            ("regnpts", [_, name, ..]) => {
                let id = session.scope().names(Kind::Region).find(name).ok().flatten();
                self.named.extend(id.map(|id| (session.scope_index(), id)));
            }
            (command @ ("pset" | "eltset"), [_, name, how, rest @ ..]) => {
                let place = if command == "pset" { Place::Nodes } else { Place::Cells };
                let regions_of =
                    |place, name| self.sets.get(&set(place, name)).cloned().unwrap_or_default();
                let regions = match rest {
                    [first, range @ ..] if how.is("region") => {
                        let region = self.note_selection(session, first)?;
                        region.filter(|_| named_set(range).is_none()).into_iter().collect()
                    }
                    [first, ..] if how.is("surface") && !first.text.starts_with('-') => {
                        let scope = session.scope();
                        if let Some(id) = scope.surfaces.find(first)? {
                            scope.model[id].selects = true;
                        }
                        Vec::new()
                    }
                    _ if how.is("union") => {
                        rest.iter().flat_map(|operand| regions_of(place, operand)).collect()
                    }
                    [first, ..] if how.is("eltset") => regions_of(Place::Cells, first),
                    _ if how.is("inclusive") || how.is("exclusive") => {
                        named_set(rest).map_or(Vec::new(), |(place, name)| regions_of(place, name))
                    }
                    // These only write or list the set.
                    _ if is_any(how, &["write", "zone", "zonn", "list"]) => {
                        return Ok(());
                    }
                    _ => Vec::new(),
                };
                self.sets.insert(set(place, name), regions);
            }
            ("cmo/setatt", [_, _, _, attribute, rest @ ..]) | ("zq", [_, attribute, rest @ ..])
                if is_any(attribute, &COLOURS) && rest.len() > 3 =>
            {
                let regions =
                    named_set(rest).and_then(|(place, name)| self.sets.get(&set(place, name)));
                for (scope, id) in regions.cloned().unwrap_or_default() {
                    self.paintings += 1;
                    session.scopes[scope].model[id].paints = Some(self.paintings);
                    self.note_labelling(session);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn note_selection(&mut self, session: &mut Session, name: &Field) -> Result<Option<Region>> {
        let index = session.scope_index();
        let scope = session.scope();
        let Some(id) = scope.names(Kind::Region).find(name)? else { return Ok(None) };
        scope.model[id].selects = true;
        self.named.insert((index, id));
        Ok(Some((index, id)))
    }

    fn note_labelling(&mut self, session: &mut Session) {
        self.labelled.insert(session.scope_index(), session.scope().model.definitions().len());
    }

    /// Marks the regions that come after the last labelling command, and that nothing uses. If all
    /// do, that command was about something else, and none is marked.
    pub(crate) fn finish(self, session: &mut Session) {
        for scope in &mut session.scopes {
            forget_sole_object(&mut scope.model);
        }
        for (&index, &count) in &self.labelled {
            let model = &mut session.scopes[index].model;
            if model.definitions().take(count).all(|(_, definition)| definition.is_auxiliary) {
                continue;
            }
            let mut used = FxHashSet::default();
            let late: Vec<_> = model.definitions().skip(count).map(|(id, _)| id).collect();
            for id in late.into_iter().rev() {
                let is_used = used.contains(&id) || self.named.contains(&(index, id));
                model[id].is_idle = model[id].kind == Kind::Region && !is_used;
                for term in model[id].terms.iter().filter(|_| !model[id].is_idle) {
                    if let Term::Region(inner) = term {
                        used.insert(*inner);
                    }
                }
            }
        }
    }
}

/// Clears the mesh object of every definition, unless those tell the definitions apart. They do not
/// if all are the same, or if one definition is meant for no mesh object in particular.
fn forget_sole_object(model: &mut Model) {
    let ids: Vec<_> = model.definitions().map(|(id, _)| id).collect();
    let objects: FxHashSet<_> = ids.iter().map(|&id| model[id].object.clone()).collect();
    if objects.len() == 1 || objects.contains("") {
        ids.into_iter().for_each(|id| model[id].object.clear());
    }
}

/// The place and the name of the set in `pset,get,NAME` or `eltset,get,NAME`.
fn named_set(fields: &[Field]) -> Option<(Place, &Field)> {
    match fields {
        [kind, get, name, ..] if get.is("get") => {
            Some((if kind.is("pset") { Place::Nodes } else { Place::Cells }, name))
        }
        _ => None,
    }
}

/// For each step that defines a region or material, the mesh object that it is meant for. That is
/// the current one, unless it only holds a sheet: then it is the next that a geometry is applied to.
pub(crate) fn intended_objects(steps: &[Step]) -> Vec<Option<Arc<str>>> {
    let sheets: FxHashSet<_> = steps.iter().flat_map(Step::sheet_sources).collect();
    let mut next = Arc::<str>::from("");
    let mut objects = vec![None; steps.len()];
    for (step, object) in steps.iter().zip(&mut objects).rev() {
        if step.applies_geometry() {
            next = step.target.clone();
        }
        let is_meant = !sheets.contains(&step.target) && *step.target != *DEFAULT_NAME;
        *object = step.defines_zone().then(|| if is_meant { &step.target } else { &next }.clone());
    }
    objects
}
