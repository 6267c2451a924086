//! Reading a deck, a region file or a compiled geometry.

use std::path::Path;
use std::sync::Arc;

use regionc_algebra::Frame;
use regionc_diagnostic::{SourceFile, Sources};

use super::language::Language;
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
        let mut frame = pixels.as_ref().map_or_else(Frame::default, |own| own.frame.clone());
        (frame.pie_zero, frame.dialect) = (self.pie_zero, self.dialect);
        let path = file.path.clone();
        let file = sources.add(file);
        let loaded = self.geometries(language, file, frame, &mut sources);
        Ok(Deck { pixels, ..Deck::new(path, loaded, Arc::new(sources), self)? })
    }
}
