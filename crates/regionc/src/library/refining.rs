//! Meshing again, finer at each witness of the audit, for as long as that helps.

use regionc_audit::Findings;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::Point;
use regionc_mesher::Meshed;

/// A mesh is made again at most so many times.
const RETRIES: usize = 3;
/// So many retries that gain nothing end them. Sizes fall in steps, so a second may still do it.
const SETBACKS: usize = 2;
/// With faults at more places than this, the trouble is not local, and refining would only cost time.
const MAX_PLACES: usize = 200;
/// Refining may multiply the cells by so much, or add so many, whichever is more.
const MAX_GROWTH: usize = 2;
const SPARE_CELLS: usize = 200_000;

/// A mesh, and how it differs from its model.
pub(super) struct Attempt {
    pub meshed: Meshed,
    /// A grid has none, nor has a mesh that is allowed to be unfaithful.
    pub audit: Option<Findings>,
    pub inaccuracies: Vec<Diagnostic>,
}

impl Attempt {
    /// Less is better: its wrong volumes, then its faults of topology, then its others.
    fn demerits(&self) -> [usize; 3] {
        let faults = self.audit.iter().flat_map(|audit| &audit.faults);
        let count = |is_topological| {
            faults
                .clone()
                .filter(|fault| fault.is_topological == is_topological)
                .map(|fault| fault.count)
                .sum()
        };
        [self.inaccuracies.len(), count(true), count(false)]
    }

    /// The places to refine, each with a size. There are none if refining holds no hope.
    fn spots(&self) -> Vec<(Point, f64)> {
        let faults = self.audit.iter().flat_map(|audit| &audit.faults);
        let places = faults.clone().flat_map(|fault| &fault.refinements);
        let has_hope = places.clone().count() <= MAX_PLACES
            && faults.clone().all(|fault| !fault.refinements.is_empty());
        places.filter(|_| has_hope).map(|place| (place.centre, place.size)).collect()
    }
}

/// The first mesh without a fault, or else the best. `make` takes places, each with a size.
pub(super) fn refined(make: impl Fn(&[(Point, f64)]) -> Result<Attempt>) -> Result<Attempt> {
    let mut best = make(&[])?;
    let first_cells = best.meshed.mesh.cells.len();
    let mut spots = Vec::new();
    let mut more = best.spots();
    let mut setbacks = 0;
    for _ in 0..RETRIES {
        if more.is_empty() || setbacks == SETBACKS {
            break;
        }
        spots.append(&mut more);
        let Ok(attempt) = make(&spots) else { break };
        if attempt.meshed.mesh.cells.len()
            > (MAX_GROWTH * first_cells).max(first_cells + SPARE_CELLS)
        {
            break;
        }
        more = attempt.spots();
        if attempt.demerits() < best.demerits() {
            best = attempt;
        } else {
            setbacks += 1;
        }
    }
    Ok(best)
}
