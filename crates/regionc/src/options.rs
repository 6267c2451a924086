//! Reading a deck, a region file or a compiled geometry.

use std::path::Path;
use std::sync::Arc;

use regionc_csg::{Bounds, Geometry, Settings, stored};
use regionc_deck::{Frame, Loaded, Script};
use regionc_diagnostic::{Diagnostic, FileId, SourceFile, Sources};
use regionc_io::extension;

use crate::{Deck, Error};

/// Choices about how a deck is read.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) defines: Vec<(String, String)>,
    pub(crate) settings: Settings,
    pub(crate) frame: Frame,
    /// The geometry to label or mesh, if not the one in force at the deck's end.
    pub(crate) geometry: Option<String>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overrides the deck's `define` of `name`.
    pub fn define(mut self, name: &str, value: impl ToString) -> Self {
        self.defines.push((name.into(), value.to_string()));
        self
    }

    /// Sets the domain to the box between two corners.
    pub fn bounds(mut self, corner: [f64; 3], opposite: [f64; 3]) -> Self {
        self.settings.bounds = Some(Bounds::around([corner.into(), opposite.into()]));
        self
    }

    /// Sets the distance within which a point is on a surface.
    pub fn tolerance(mut self, distance: f64) -> Self {
        self.settings.tolerance = Some(distance);
        self
    }

    /// Reads a deck, a file of the region algebra, or a compiled `.ron` file.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Deck, Error> {
        self.load(SourceFile::read(path.as_ref())?)
    }

    /// Like [`open`](Self::open), for text. Files that it names are looked for in the working folder.
    pub fn parse(&self, text: &str) -> Result<Deck, Error> {
        self.load(SourceFile::new("<text>", text.into()))
    }

    pub(crate) fn load(&self, file: SourceFile) -> Result<Deck, Error> {
        self.load_as(Language::of(&file), Sources::default(), file)
    }

    /// `sources` may hold files that take the place of those on disk.
    pub(crate) fn load_as(
        &self,
        language: Language,
        mut sources: Sources,
        file: SourceFile,
    ) -> Result<Deck, Error> {
        self.validate()?;
        let path = file.path.clone();
        let file = sources.add(file);
        let loaded = self.geometries(language, file, &mut sources);
        Deck::new(path, loaded, Arc::new(sources), self)
    }

    fn validate(&self) -> Result<(), Diagnostic> {
        if self.settings.tolerance.is_some_and(|tolerance| !(tolerance > 0.0 && tolerance < 1e30)) {
            return Err(Diagnostic::error("the tolerance must be a positive number"));
        }
        let is_usable = |bounds: Bounds| bounds.magnitude() < 1e30 && bounds.size().max() > 0.0;
        if !self.settings.bounds.is_none_or(is_usable) {
            return Err(Diagnostic::error(
                "the bounds must be two different corners, with coordinates below 1e30",
            ));
        }
        Ok(())
    }

    fn geometries(&self, language: Language, file: FileId, sources: &mut Sources) -> Loaded {
        let mut diagnostics = Vec::new();
        let models = match language {
            Language::Deck => {
                let script = Script::expand(file, &self.defines, sources, &mut diagnostics);
                let mut loaded = regionc_deck::load(&script, self.settings);
                loaded.diagnostics.splice(..0, diagnostics);
                return loaded;
            }
            _ if !self.defines.is_empty() => Err(Diagnostic::error("`-D` applies to decks only")),
            Language::Compiled => stored::read(file, sources),
            Language::Algebra => {
                let model = regionc_deck::load_algebra(file, sources, self.frame, &mut diagnostics);
                Ok(if diagnostics.iter().any(Diagnostic::stops_reading) {
                    Vec::new()
                } else {
                    vec![model]
                })
            }
        };
        let models = models.map_err(|error| diagnostics.push(error)).unwrap_or_default();
        Loaded {
            geometries: models
                .into_iter()
                .map(|model| Geometry::new(model, self.settings))
                .collect(),
            diagnostics,
            unknown_extent: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    Deck,
    Algebra,
    Compiled,
}

impl Language {
    /// By the extension if that tells, and otherwise by the text.
    pub(crate) fn of(file: &SourceFile) -> Self {
        let extension = extension(&file.path);
        let has = |wanted: &str| extension == wanted;
        if has("ron") || file.text().starts_with("// Compiled by regionc") {
            Self::Compiled
        } else if has("reg") || (!has("lgi") && regionc_syntax::algebra::is_algebra(file.text())) {
            Self::Algebra
        } else {
            Self::Deck
        }
    }
}
