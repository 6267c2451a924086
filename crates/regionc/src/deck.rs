//! Reading a deck, a region file or a compiled geometry.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use regionc_csg::{Bounds, Geometry, Kind, Point, Settings, stored};
use regionc_deck::{Frame, Loaded, Script};
use regionc_diagnostic::{Diagnostic, FileId, Rule, Severity, SourceFile, Sources};

use crate::report::Policy;
use crate::{Error, Report};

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
        if self
            .settings
            .bounds
            .is_some_and(|bounds| !(bounds.magnitude() < 1e30 && bounds.size().max() > 0.0))
        {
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
                Ok(vec![regionc_deck::load_algebra(file, sources, self.frame, &mut diagnostics)])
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
        let has = |wanted: &str| {
            file.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
        };
        if has("ron") || file.text().starts_with("// Compiled by regionc") {
            Self::Compiled
        } else if has("reg") || (!has("lgi") && regionc_syntax::algebra::is_algebra(file.text())) {
            Self::Algebra
        } else {
            Self::Deck
        }
    }
}

/// The geometry of a deck, read but not yet checked. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Deck {
    pub(crate) path: PathBuf,
    pub(crate) sources: Arc<Sources>,
    pub(crate) loaded: Arc<Loaded>,
    /// The geometry that is labelled and meshed.
    pub(crate) chosen: usize,
}

impl Deck {
    /// Reads a deck, a file of the region algebra, or a compiled `.ron` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Options::new().open(path)
    }

    /// Like [`open`](Self::open), for text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Options::new().parse(text)
    }

    pub(crate) fn new(
        path: PathBuf,
        mut loaded: Loaded,
        sources: Arc<Sources>,
        options: &Options,
    ) -> Result<Self, Error> {
        loaded.diagnostics.sort_by_key(Diagnostic::span);
        let stops = |diagnostic: &Diagnostic| {
            diagnostic.severity == Severity::Error || diagnostic.rule == Some(Rule::Undecided)
        };
        if loaded.diagnostics.iter().any(stops) {
            return Err(Error { diagnostics: loaded.diagnostics, sources });
        }
        let names = || loaded.geometries.iter().map(|geometry| geometry.model().name.as_str());
        let chosen = match &options.geometry {
            None => loaded.geometries.len() - 1,
            Some(name) => names().rposition(|known| known == name).ok_or_else(|| {
                Diagnostic::error(format!(
                    "the deck has no geometry `{name}` with regions or materials"
                ))
                .suggest(name, names())
            })?,
        };
        Ok(Self { path, sources, loaded: Arc::new(loaded), chosen })
    }

    /// Proves the rules, or finds their faults.
    pub fn check(&self) -> Result<Report, Error> {
        Report::new(self, &Policy::default())
    }

    /// The names of the regions. Region number 1 is the first.
    pub fn regions(&self) -> Vec<&str> {
        self.names(Kind::Region)
    }

    /// The names of the materials. Material number 1 is the first.
    pub fn materials(&self) -> Vec<&str> {
        self.names(Kind::Material)
    }

    /// The number of the region that wins each point, or 0 for none.
    pub fn region_labels(&self, points: &[[f64; 3]]) -> Vec<u32> {
        self.labels(Kind::Region, points)
    }

    /// The number of the material that wins each point, or 0 for none.
    pub fn material_labels(&self, points: &[[f64; 3]]) -> Vec<u32> {
        self.labels(Kind::Material, points)
    }

    fn names(&self, kind: Kind) -> Vec<&str> {
        self.geometry().zones(kind).iter().map(|zone| self.geometry().name(zone)).collect()
    }

    /// A point that is not finite is in nothing.
    fn labels(&self, kind: Kind, points: &[[f64; 3]]) -> Vec<u32> {
        let is_finite = |point: &&[f64; 3]| point.iter().all(|x| x.is_finite());
        let finite: Vec<_> =
            points.iter().filter(is_finite).map(|&point| Point::from(point)).collect();
        let mut labels =
            self.geometry().classifier(self.geometry().zones(kind)).labels(&finite).into_iter();
        points
            .iter()
            .map(|point| is_finite(&point).then(|| labels.next()).flatten().unwrap_or(0))
            .collect()
    }

    pub(crate) fn geometry(&self) -> &Geometry {
        &self.loaded.geometries[self.chosen]
    }

    /// The geometry, unless it has nothing to label with.
    pub(crate) fn labelled_geometry(&self) -> Result<&Geometry, Error> {
        if [Kind::Region, Kind::Material].iter().all(|&kind| self.geometry().zones(kind).is_empty())
        {
            return Err(Diagnostic::error(format!(
                "`{}` defines no regions or materials",
                self.path.display()
            ))
            .into());
        }
        Ok(self.geometry())
    }
}
