//! Reading a deck, a region file or a compiled geometry.

use std::path::Path;
use std::sync::Arc;

use regionc_algebra::Frame;
use regionc_csg::{Geometry, stored};
use regionc_deck::{Loaded, Script};
use regionc_diagnostic::{Diagnostic, FileId, SourceFile, Sources};
use regionc_io::extension;

use super::pixels::Pixels;
use crate::{Deck, Error, Options};

impl Deck {
    /// Reads a deck, a file of the region algebra, or a compiled `.ron` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Options::new().open(path)
    }

    /// Like [`open`](Self::open), for text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Options::new().parse(text)
    }
}

impl Options {
    /// Reads a deck, a file of the region algebra, or a compiled `.ron` file.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Deck, Error> {
        self.load(SourceFile::read(path.as_ref())?)
    }

    /// Like [`open`](Self::open), for text. Files that it names are looked for in the working folder.
    pub fn parse(&self, text: &str) -> Result<Deck, Error> {
        self.load(SourceFile::new("<text>", text.into()))
    }

    /// Like [`parse`](Self::parse), for text that is known to be in the region algebra.
    pub fn parse_regions(&self, text: &str) -> Result<Deck, Error> {
        let file = SourceFile::new("<expression>", text.into());
        self.load_as(Language::Algebra, Sources::default(), file)
    }

    fn load(&self, file: SourceFile) -> Result<Deck, Error> {
        self.load_as(Language::of(&file), Sources::default(), file)
    }

    /// `sources` may hold files that take the place of those on disk.
    pub(super) fn load_as(
        &self,
        language: Language,
        mut sources: Sources,
        file: SourceFile,
    ) -> Result<Deck, Error> {
        self.validate()?;
        let pixels = self.image.as_ref().map(Pixels::of).transpose()?.map(Arc::new);
        let mut frame = Frame { pie_zero: self.pie_zero, ..Frame::default() };
        if let Some(pixels) = &pixels {
            (frame.scale, frame.offset) = pixels.header.physical();
        }
        let path = file.path.clone();
        let file = sources.add(file);
        let loaded = self.geometries(language, file, frame, &mut sources);
        Ok(Deck { pixels, ..Deck::new(path, loaded, Arc::new(sources), self)? })
    }

    fn geometries(
        &self,
        language: Language,
        file: FileId,
        frame: Frame,
        sources: &mut Sources,
    ) -> Loaded {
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
                let model = regionc_algebra::load(file, sources, frame, &mut diagnostics);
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
pub(super) enum Language {
    Deck,
    Algebra,
    Compiled,
}

impl Language {
    /// By the extension if that tells, and otherwise by the text.
    pub(super) fn of(file: &SourceFile) -> Self {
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
