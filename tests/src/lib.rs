//! Random decks, and independent judges of what regionc makes of them.

pub mod cases;
pub mod census;
pub mod inspection;
pub mod trial;

use std::path::Path;

use regionc_csg::{Csg, Geometry, Settings};
use regionc_deck::Script;
use regionc_diagnostic::{SourceFile, Sources};

/// The geometry of a deck that must be valid.
pub fn geometry(deck: &Path) -> Geometry {
    let mut sources = Sources::default();
    let mut diagnostics = Vec::new();
    let file = sources.add(SourceFile::read(deck).expect("the deck can be read"));
    let mut loaded = regionc_deck::load(
        &Script::expand(file, &[], &mut sources, &mut diagnostics),
        Settings::default(),
    );
    match loaded.geometries.pop() {
        Some(Csg::Flat(geometry)) => geometry,
        _ => panic!("{diagnostics:?} {:?}", loaded.diagnostics),
    }
}
