//! Telling a file's language, and handing the file to the crate that knows it.

use regionc_algebra::Frame;
use regionc_csg::{Csg, Loaded};
use regionc_deck::Script;
use regionc_diagnostic::{Diagnostic, FileId, SourceFile, Sources};
use regionc_io::extension;

use crate::Options;

impl Options {
    /// Reads the geometries of `file` with the crate for its language. Faults come back as diagnostics.
    pub(super) fn geometries(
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
            Language::Compiled => regionc_ron::read(file, sources),
            Language::Transport => {
                Ok(Vec::from_iter(regionc_transport::load(file, sources, &mut diagnostics)))
            }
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
        // An error among the caveats is no fault of the text. The check reports it.
        let caveats = models.iter().flat_map(|model| &model.caveats);
        diagnostics.extend(caveats.filter(|caveat| !caveat.stops_reading()).cloned());
        let materials = (language == Language::Transport)
            .then(|| regionc_transport::materials_beside(&sources[file]));
        Loaded {
            files: Vec::from_iter(materials.flatten()),
            geometries: models.into_iter().map(|model| Csg::new(model, self.settings)).collect(),
            diagnostics,
            unknown_extent: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    Deck,
    Algebra,
    /// OpenMC or MCNP.
    Transport,
    Compiled,
}

impl Language {
    /// Tells the language by the file's extension if that is decisive, and otherwise by its text.
    pub(super) fn of(file: &SourceFile) -> Self {
        let extension = extension(&file.path);
        let has = |wanted: &str| extension == wanted;
        if has("ron") || file.text().starts_with("// Compiled by regionc") {
            Self::Compiled
        } else if !has("lgi") && !has("reg") && regionc_transport::recognises(file) {
            Self::Transport
        } else if has("reg") || (!has("lgi") && regionc_syntax::algebra::is_algebra(file.text())) {
            Self::Algebra
        } else {
            Self::Deck
        }
    }
}
