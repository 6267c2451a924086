//! Storing a geometry as a `.ron` file.

use std::path::Path;

use regionc_model::Kind;

use regionc_diagnostic::{Diagnostic, counted};
use regionc_io::{extension, write_file};

use super::finding::Warnings;
use crate::{Deck, Error, Written};

impl Deck {
    /// The text that [`compile`](Self::compile) writes, which [`parse`](Self::parse) reads. It has none
    /// of the [`Options`](crate::Options) that are not stored.
    pub fn to_ron(&self) -> String {
        let mut models: Vec<_> =
            self.loaded.geometries.iter().map(|geometry| geometry.model().clone()).collect();
        // A reader takes the last geometry by default, so the chosen one goes there.
        models[self.chosen..].rotate_left(1);
        regionc_ron::write(&models, &self.sources)
    }

    /// Stores the geometry, with its sheets, in one `.ron` file that can stand in for the deck.
    pub fn compile(&self, path: impl AsRef<Path>) -> Result<Written, Error> {
        let path = path.as_ref();
        let settings = self.options.settings;
        if extension(path) != "ron" {
            return Err(
                Diagnostic::error(format!("`{}` should end in `.ron`", path.display())).into()
            );
        }
        if settings.bounds.is_some() || settings.tolerance.is_some() {
            return Err(Diagnostic::error("`--bounds` and `--tolerance` are not stored")
                .hint("give them when the compiled file is used")
                .into());
        }
        let geometry = self.labelled_geometry()?;
        self.inputs.check_output(path)?;
        let text = self.to_ron();
        write_file(path, |out| out.write_all(text.as_bytes()))?;

        let surfaces = counted(geometry.model().surfaces().len(), "surface");
        let [regions, materials] = [Kind::Region, Kind::Material]
            .map(|kind| counted(geometry.zones(kind).len(), kind.noun()));
        let list = self.loaded.unknown_extent.iter().cloned().collect();
        let warnings = Warnings { list, sources: self.sources.clone() };
        Ok(Written::new(path, &format!("{surfaces}, {regions}, {materials}"), warnings))
    }
}
