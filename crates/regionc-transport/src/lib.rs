//! Lowers OpenMC and MCNP geometry to a model. Each language's module reads its surfaces as placed
//! primitives, and hands its cells and lattices to the `assembly`, which makes the model.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod assembly;
mod bodies;
mod caveat;
mod mcnp;
mod openmc;

use regionc_diagnostic::{Diagnostic, FileId, Rule, SourceFile, Sources};
use regionc_model::Model;
use regionc_syntax::mcnp::is_mcnp;
use regionc_syntax::openmc::is_xml;

pub use self::openmc::materials_beside;

/// Whether a file's text is in either language.
pub fn recognises(file: &SourceFile) -> bool {
    is_openmc(file) || is_mcnp(file)
}

/// An `.xml` file that was left empty must not pass for a deck with nothing to prove.
fn is_openmc(file: &SourceFile) -> bool {
    is_xml(file.text())
        || (file.path.extension().is_some_and(|extension| extension == "xml")
            && file.text().trim().is_empty())
}

/// The model, unless there are errors among the `diagnostics`. Further files that it needs are added
/// to `sources`. Warnings that stay true of the model are among its caveats.
pub fn load(
    file: FileId,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Model> {
    let read = if is_openmc(&sources[file]) { openmc::load } else { mcnp::load };
    let mut model =
        read(file, sources, diagnostics).map_err(|error| diagnostics.push(error)).ok()??;
    let is_caveat =
        |finding: &mut Diagnostic| matches!(finding.rule, Some(Rule::Solver | Rule::Incomplete));
    model.caveats.extend(diagnostics.extract_if(.., is_caveat));
    Some(model)
}
