//! Reading a deck, a region file or a compiled geometry.

use std::path::Path;
use std::sync::Arc;

use regionc_algebra::Frame;
use regionc_diagnostic::{Diagnostic, SourceFile, Sources, Span};
use regionc_image::PixelGrid;
use regionc_io::extension;
use regionc_syntax::foreign_language;

use super::language::Language;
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

    /// If the file cannot be read and looks like another program's input, the error says only that.
    fn load(&self, file: SourceFile) -> Result<Deck, Error> {
        let language = Language::of(&file);
        let is_named = ["lgi", "reg"].contains(&&*extension(&file.path));
        let result = self.load_as(language, Sources::default(), file);
        let Err(error) = &result else { return result };
        let foreign = error
            .sources
            .iter()
            .next()
            .filter(|_| !is_named && matches!(language, Language::Deck | Language::Algebra));
        let Some((id, name)) =
            foreign.and_then(|(id, file)| Some((id, foreign_language(file.text())?)))
        else {
            return result;
        };
        let refusal =
            Diagnostic::error(format!("this looks like {name}, which regionc does not read"))
                .at(Span::new(id, 0..0))
                .hint("it reads LaGriT decks, region files, OpenMC's XML and MCNP's input");
        Err(Error::new(vec![refusal], error.sources.clone()))
    }

    /// `sources` may hold files that take the place of those on disk.
    pub(super) fn load_as(
        &self,
        language: Language,
        mut sources: Sources,
        file: SourceFile,
    ) -> Result<Deck, Error> {
        self.validate()?;
        let grid = self.image.as_ref().map(PixelGrid::of).transpose()?.map(Arc::new);
        let mut frame = grid.as_ref().map_or_else(Frame::default, |grid| grid.frame().clone());
        frame.pie_zero = self.pie_zero;
        frame.dialect = self.dialect;
        let path = file.path.clone();
        let file = sources.add(file);
        let loaded = self.geometries(language, file, frame, &mut sources);
        let deck = Deck::new(path, loaded, Arc::new(sources), self)?;
        let inputs =
            deck.inputs.with(grid.as_deref().and_then(PixelGrid::path).map(Path::to_path_buf));
        Ok(Deck { grid, inputs, ..deck })
    }
}
