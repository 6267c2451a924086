//! Reads an MCNP input as a model: first its transformations and surfaces, and then its cells.

mod caveats;
mod cells;
mod fills;
mod macrobodies;
mod regions;
mod surfaces;
mod transformations;

use regionc_diagnostic::{Diagnostic, FileId, MAX_ERRORS, Result, Rule, SourceFile, Sources, Span};
use regionc_model::Model;
use regionc_syntax::mcnp::{Card, cards, displaced_title, parse};

use self::cells::Cells;
use self::regions::Regions;
use self::transformations::Transformations;
use crate::assembly::{Assembly, UniverseKey};
use crate::bodies::Bodies;

/// How many files the `READ` cards of one input may bring in.
const MAX_FILES: usize = 200;

/// Reads the model. Returns `None` if errors have been added to the `diagnostics`.
pub(crate) fn load(
    file: FileId,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Option<Model>> {
    if let Some(title) = displaced_title(&sources[file], file) {
        let error = Diagnostic::error(
            "MCNP takes the first line as the title, and so reads this as a cell",
        );
        return Err(error
            .at(title)
            .hint("remove what stands above the title, even a comment or a blank line"));
    }
    let input = parse(&all_cards(file, sources, diagnostics)?, diagnostics);
    let has_failed = |diagnostics: &[Diagnostic]| diagnostics.iter().any(Diagnostic::stops_reading);
    if has_failed(diagnostics) {
        return Ok(None);
    }
    let transformations = Transformations::new(&input.data)?;
    let mut bodies = Bodies::default();
    let faults = input
        .surfaces
        .iter()
        .filter_map(|card| surfaces::add(card, &transformations, &mut bodies).err());
    diagnostics.extend(faults.take(MAX_ERRORS));
    diagnostics.extend(caveats::of_surfaces(&input, &bodies));
    let cells = Cells::new(&input, &transformations, diagnostics)?;
    if has_failed(diagnostics) {
        return Ok(None);
    }
    let mut assembly = Assembly::new();
    let mut regions = Regions::new(&cells, bodies);
    let faults = cells
        .all()
        .filter_map(|cell| fills::add(cell, &transformations, &mut regions, &mut assembly).err());
    diagnostics.extend(faults.take(MAX_ERRORS));
    if has_failed(diagnostics) {
        return Ok(None);
    }
    diagnostics.extend(caveats::of_cells(&cells));
    diagnostics.extend(transformations.caveat());
    surfaces::pair(&input.surfaces, &mut regions.bodies, &mut assembly.model);
    assembly
        .finish(UniverseKey::Numbered(0), Span::new(file, 0..0), &Default::default(), diagnostics)
        .map(Some)
}

/// The cards of the input's three blocks, with each `READ` card replaced by the cards of its file. That
/// file is looked for beside the input.
fn all_cards(
    file: FileId,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<Card>> {
    let mut waiting: Vec<_> = cards(&sources[file], file, true).collect();
    waiting.reverse();
    let mut all = Vec::new();
    let mut blocks = 0;
    let mut files = 0;
    while let Some(card) = waiting.pop().filter(|_| blocks < 3) {
        let span = card.span();
        if card.sets_echo() {
            continue;
        }
        let Some(name) = card.included(sources[span.file].text()) else {
            blocks += usize::from(card.is_blank());
            all.push(card);
            continue;
        };
        files += 1;
        match SourceFile::read(&sources[file].path.with_file_name("").join(name)) {
            _ if files > MAX_FILES => {
                return Err(Diagnostic::too_many("files that are read", MAX_FILES).at(span));
            }
            Ok(source) => {
                let id = sources.add(source);
                waiting
                    .extend(cards(&sources[id], id, false).collect::<Vec<_>>().into_iter().rev());
            }
            // A file in the data block mostly has materials. A transformation that is missed stops the
            // reading later.
            Err(error) if blocks == 2 => {
                diagnostics.push(Diagnostic::finding(Rule::Incomplete, error.message).at(span))
            }
            Err(error) => return Err(error.at(span)),
        }
    }
    Ok(all)
}
