//! The state that commands work on: mesh objects and geometries.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use regionc_csg::{Atom, Csg, Geometry, Settings};
use regionc_diagnostic::{Diagnostic, Result, Rule, Severity, Span};
use regionc_io::Format;
use regionc_mesh::{CellKind, Mesh};
use regionc_model::Model;
use regionc_sheet::Sheet;
use regionc_syntax::deck::Field;

use crate::args::Args;
use crate::object::{DEFAULT_NAME, MeshObject, check_finite, names_current};
use crate::scope::Scope;
use crate::{Event, Script};

/// What a command does.
pub(crate) type Action = fn(&mut Session, &mut Args) -> Result<()>;

/// Writes the bytes of a file.
type FileContents<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// The state of one pass over a deck.
pub(crate) struct Session<'a> {
    pub script: &'a Script,
    /// The mesh objects, in order of creation.
    pub objects: IndexMap<Arc<str>, MeshObject>,
    /// The name of the current mesh object, which need not exist yet.
    pub current: Arc<str>,
    /// Every geometry that has been created. The first is the default.
    pub scopes: Vec<Scope>,
    /// The geometry of new mesh objects, and of definitions while there is no mesh object.
    pub latest_scope: usize,
    /// When only the geometry is wanted, dumped meshes are kept here instead of being written.
    pub dumps_in_memory: Option<BTreeMap<Arc<str>, Mesh>>,
    /// Sheets from an earlier pass over the deck, which need not be built again.
    known_sheets: Vec<Arc<Sheet>>,
    /// The mesh object that a region defined now is meant for.
    pub intended_object: String,
    /// Whether a command that does nothing is an error.
    pub denies_no_effect: bool,
    random: fastrand::Rng,
    settings: Settings,
    /// The rules that comments waive for the statement being run.
    waived: Vec<Rule>,
    observer: &'a mut dyn FnMut(Event),
}

impl<'a> Session<'a> {
    pub(crate) fn new(
        script: &'a Script,
        settings: Settings,
        known: &[Csg],
        observer: &'a mut dyn FnMut(Event),
    ) -> Self {
        let atoms = known.iter().flat_map(|geometry| geometry.atoms());
        let known_sheets = atoms.filter_map(|(_, atom)| match atom {
            Atom::Sheet(sheet) => Some(sheet.clone()),
            _ => None,
        });
        Self {
            script,
            objects: IndexMap::new(),
            current: DEFAULT_NAME.into(),
            scopes: vec![Scope::new("")],
            latest_scope: 0,
            dumps_in_memory: None,
            known_sheets: known_sheets.collect(),
            intended_object: String::new(),
            denies_no_effect: false,
            random: fastrand::Rng::with_seed(1),
            settings,
            waived: Vec::new(),
            observer,
        }
    }

    /// Runs one command, and warns of arguments that it did not take.
    pub(crate) fn perform(&mut self, action: Action, mut args: Args) -> Result<()> {
        self.waived.clone_from(&args.statement.waived);
        if let Err(fault) = action(self, &mut args) {
            // A surface whose sheet is missing must not leave a wrong model in silence.
            if fault.rule != Some(Rule::NoEffect)
                || args.statement.fields[0].is("surface")
                || self.denies_no_effect
            {
                let rule =
                    fault.rule.filter(|&rule| rule != Rule::NoEffect || self.denies_no_effect);
                return Err(Diagnostic { severity: Severity::Error, rule, ..fault });
            }
            self.warn(fault.or_at(args.span()).note("the command does nothing, as in LaGriT"));
            return Ok(());
        }
        if let [first, ..] = args.rest() {
            let message = "surplus arguments are ignored, as LaGriT ignores them";
            let mut warning =
                Diagnostic::finding(Rule::Nonstandard, message).at(first.span.to(args.span()));
            if args.next_is_number() {
                warning = warning.hint("a comma parts two numbers, so write decimals with a point");
            }
            self.warn(warning);
        }
        Ok(())
    }

    pub(crate) fn emit(&mut self, event: Event) {
        (self.observer)(event);
    }

    /// Reports a diagnostic, unless a comment on the statement waives its rule.
    pub(crate) fn warn(&mut self, diagnostic: Diagnostic) {
        if diagnostic
            .rule
            .is_none_or(|rule| rule == Rule::Undecided || !self.waived.contains(&rule))
        {
            self.emit(Event::Diagnostic(diagnostic));
        }
    }

    /// Warns that the statement at `span` has done less than it should.
    pub(crate) fn warn_incomplete(&mut self, span: Span, message: String) {
        self.warn(Diagnostic::finding(Rule::Incomplete, message).at(span));
    }

    pub(crate) fn print(&mut self, text: String) {
        self.emit(Event::Text(text));
    }

    /// The name of the existing mesh object that `field` stands for. With none, it is the current
    /// one, which is created if the deck has not made any.
    pub(crate) fn resolve(&mut self, field: Option<&Field>) -> Result<Arc<str>> {
        match field.filter(|field| !names_current(&field.text)) {
            Some(field) if self.objects.contains_key(&field.text) => Ok(field.text.clone()),
            Some(field) => Err(Diagnostic::finding(
                Rule::NoEffect,
                format!("there is no mesh object `{}`", field.text),
            )
            .at(field.span)
            .suggest(&field.text, self.objects.keys().map(|name| &**name))),
            None => {
                self.active();
                Ok(self.current.clone())
            }
        }
    }

    /// The name that `field` gives to a mesh object that is to be made or replaced.
    pub(crate) fn name_for(&self, field: Option<&Field>) -> Arc<str> {
        let given = field.filter(|field| !names_current(&field.text));
        given.map_or(&self.current, |field| &field.text).clone()
    }

    /// The mesh object that the next argument names, or else the current one.
    pub(crate) fn named(&mut self, args: &mut Args) -> Result<&mut MeshObject> {
        let name = self.resolve(args.optional())?;
        Ok(self.object(&name))
    }

    /// Like [`resolve`](Self::resolve), for the commands that also make it the current one.
    pub(crate) fn select(&mut self, field: Option<&Field>) -> Result<Arc<str>> {
        self.current = self.resolve(field)?;
        Ok(self.current.clone())
    }

    /// A mesh object whose name has been [`resolve`](Self::resolve)d.
    pub(crate) fn object(&mut self, name: &str) -> &mut MeshObject {
        self.objects.get_mut(name).expect("the name was resolved")
    }

    /// The current mesh object, which is created if the deck has not made it.
    pub(crate) fn active(&mut self) -> &mut MeshObject {
        self.ensure_exists(self.current.clone())
    }

    /// Stores a mesh object and makes it the current one.
    pub(crate) fn install(&mut self, name: Arc<str>, object: MeshObject) {
        debug_assert!(object.fields_fit_mesh());
        self.objects.insert(name.clone(), object);
        self.current = name;
    }

    /// A generator of random numbers, which goes on from one command to the next.
    pub(crate) fn random(&mut self) -> fastrand::Rng {
        self.random.fork()
    }

    /// The mesh object `name`, which is created empty if it does not exist.
    pub(crate) fn ensure_exists(&mut self, name: Arc<str>) -> &mut MeshObject {
        let scope = self.latest_scope;
        self.objects.entry(name).or_insert_with(|| MeshObject::new(CellKind::Tet, scope))
    }

    /// The index of the geometry that definitions go into.
    pub(crate) fn scope_index(&self) -> usize {
        self.objects.get(&self.current).map_or(self.latest_scope, |object| object.scope)
    }

    pub(crate) fn scope(&mut self) -> &mut Scope {
        let index = self.scope_index();
        &mut self.scopes[index]
    }

    /// The current geometry, ready to be applied to the current mesh object.
    pub(crate) fn geometry(&mut self) -> Arc<Geometry> {
        let settings = self.settings;
        let geometry = self.scope().geometry(settings);
        if geometry.is_bounded() || self.active().mesh.points.is_empty() {
            return geometry;
        }
        let mut model = geometry.model().clone();
        model.extent = Some(self.active().mesh.bounds());
        Arc::new(Geometry::new(model, settings))
    }

    /// The file that `name` stands for.
    pub(crate) fn locate(&mut self, name: &Field) -> Result<PathBuf> {
        let (path, warning) = self.script.locate(name)?;
        if let Some(warning) = warning {
            self.warn(warning);
        }
        Ok(path)
    }

    /// The mesh in a file, which an earlier `dump` may have kept in memory.
    pub(crate) fn read_mesh(&mut self, file: &Field, format: Format) -> Result<Mesh> {
        if let Some(kept) = self.dumps_in_memory.as_ref().and_then(|files| files.get(&file.text)) {
            return Ok(kept.clone());
        }
        let mesh = format.read(&self.locate(file)?).map_err(|error| error.at(file.span))?;
        if mesh.points.is_empty() {
            return Err(Diagnostic::error(format!("`{}` has no nodes", file.text)).at(file.span));
        }
        check_finite(&mesh.points).map(|()| mesh)
    }

    /// The sheet of a mesh. As in LaGriT, a quad is four triangles about its middle.
    pub(crate) fn sheet_of(&self, mesh: &Mesh) -> Result<Arc<Sheet>> {
        let mut points = Cow::Borrowed(&mesh.points);
        let has_faces = mesh.cells.dimension() == 2;
        let mut triangles = Vec::with_capacity(mesh.cells.len());
        for cell in mesh.cells.iter() {
            match (cell.kind, cell.nodes) {
                (CellKind::Triangle, &[a, b, c]) => triangles.push([a, b, c]),
                (CellKind::Quad, &[a, b, c, d]) => {
                    let middle = points.len() as u32;
                    points.to_mut().push(mesh.mean([a, b, c, d].into_iter()));
                    triangles.extend(
                        [[a, b], [b, c], [c, d], [d, a]].map(|[from, to]| [from, to, middle]),
                    );
                }
                // Drawing programs leave stray lines and points among the faces.
                (CellKind::Line | CellKind::Point, _) if has_faces => {}
                _ => {
                    return Err(Diagnostic::error(
                        "a sheet must be made of triangles and quads only",
                    ));
                }
            }
        }
        match self.known_sheets.iter().find(|sheet| sheet.is_made_of(&points, &triangles)) {
            Some(sheet) => Ok(sheet.clone()),
            None => Sheet::new(&points, &triangles).map(Arc::new),
        }
    }

    /// Writes a file that the deck names, unless only the geometry is wanted. It refuses to replace
    /// a file of the deck itself.
    pub(crate) fn write(
        &self,
        path: impl AsRef<Path>,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.write_boxed(path.as_ref(), Box::new(contents))
    }

    /// The body of [`write`](Self::write), which is compiled only once.
    fn write_boxed(&self, path: &Path, contents: FileContents) -> Result<()> {
        if self.dumps_in_memory.is_some() {
            return Ok(());
        }
        self.script.forbid_overwrite(path)?;
        regionc_io::write_file(path, contents)
    }

    /// The geometries that define something, with the current one last.
    pub(crate) fn into_models(self) -> Vec<Model> {
        let current = self.scope_index();
        let mut scopes: Vec<_> = self.scopes.into_iter().enumerate().collect();
        scopes.sort_by_key(|(index, scope)| {
            (scope.model.definitions().next().is_some(), *index == current)
        });
        let last = scopes.pop();
        scopes.retain(|(_, scope)| scope.model.definitions().next().is_some());
        scopes.into_iter().chain(last).map(|(_, scope)| scope.model).collect()
    }
}
