//! A geometry while it is being defined: its model, and the names that are in force.

use std::sync::Arc;

use regionc_csg::{Geometry, Settings};
use regionc_diagnostic::{Diagnostic, Result, Rule, Span};
use regionc_model::{DefinitionId, Kind, Model, Rules, SurfaceId};
use regionc_syntax::deck::Field;
use rustc_hash::FxHashMap;

/// The names of one kind of thing.
#[derive(Clone, Debug)]
pub(crate) struct Names<Id> {
    noun: &'static str,
    /// `None` for a name whose definition failed, so that its uses raise no further errors.
    ids: FxHashMap<Arc<str>, Option<Id>>,
}

impl<Id: Copy> Names<Id> {
    fn new(noun: &'static str) -> Self {
        Self { noun, ids: FxHashMap::default() }
    }

    pub(crate) fn contains(&self, name: &Field) -> bool {
        self.ids.contains_key(&name.text)
    }

    /// Looks a name up. Gives `Ok(None)` if its definition has been reported as faulty.
    pub(crate) fn find(&self, name: &Field) -> Result<Option<Id>> {
        self.ids.get(&name.text).copied().ok_or_else(|| {
            Diagnostic::error(format!("there is no {} `{}`", self.noun, name.text))
                .label(name.span, "not defined before this")
                .suggest(&name.text, self.ids.keys().map(|name| &**name))
        })
    }

    /// Like [`find`](Self::find), but a faulty definition is an error too.
    pub(crate) fn get(&self, name: &Field) -> Result<Id> {
        let faulty =
            || Diagnostic::error(format!("the definition of `{}` failed", name.text)).at(name.span);
        self.find(name)?.ok_or_else(faulty)
    }

    /// Binds a name, and returns what it stood for until now.
    pub(crate) fn bind(&mut self, name: &Field, id: Option<Id>) -> Option<Id> {
        self.ids.insert(name.text.clone(), id).flatten()
    }

    pub(crate) fn release(&mut self, name: &Field) -> Result<Option<Id>> {
        let id = self.find(name)?;
        self.ids.remove(&name.text);
        Ok(id)
    }

    pub(crate) fn redefined(&self, name: &Field, now: Span, before: Span) -> Diagnostic {
        Diagnostic::finding(
            Rule::Redefined,
            format!("the {} `{}` is defined again", self.noun, name.text),
        )
        .label(now, "regionc keeps this definition")
        .label(before, "LaGriT would keep this one")
        .hint("release the name first, or choose another")
    }
}

/// One of a deck's geometries. `lowered` caches its compiled form until the model is edited.
pub(crate) struct Scope {
    pub model: Model,
    pub released: bool,
    pub surfaces: Names<SurfaceId>,
    regions: Names<DefinitionId>,
    materials: Names<DefinitionId>,
    lowered: Option<Arc<Geometry>>,
}

impl Scope {
    pub(crate) fn new(name: &str) -> Self {
        Self {
            model: Model::new(name, Rules::PARTITION),
            released: false,
            surfaces: Names::new("surface"),
            regions: Names::new("region"),
            materials: Names::new("material"),
            lowered: None,
        }
    }

    pub(crate) fn names(&mut self, kind: Kind) -> &mut Names<DefinitionId> {
        match kind {
            Kind::Region => &mut self.regions,
            Kind::Material => &mut self.materials,
        }
    }

    /// The model, for a change that the lowered geometry must follow.
    pub(crate) fn edit(&mut self) -> &mut Model {
        self.lowered = None;
        &mut self.model
    }

    pub(crate) fn geometry(&mut self, settings: Settings) -> Arc<Geometry> {
        self.lowered
            .get_or_insert_with(|| Arc::new(Geometry::new(self.model.clone(), settings)))
            .clone()
    }
}
