//! Excerpts: one universe, cut to the cells and tiles that it lies in, and copied into one frame.

use regionc_math::{Bounds, Placement};
use regionc_model::{Cell, Site, SurfaceId};
use rustc_hash::FxHashMap;

use super::copier::Copier;
use crate::{Geometry, Lowered, Zone};

/// The cells of one universe within some of the sites that it lies in, as a model without universes.
#[derive(Clone, Debug)]
pub struct Excerpt {
    /// The copy. Its regions are what the sites leave of the cells, in their order.
    pub geometry: Geometry,
    /// The intersection of the sites.
    pub within: Zone,
    /// The complement of `within`.
    pub beyond: Zone,
    /// The cells as they are by themselves.
    pub uncut: Vec<Zone>,
    /// The copy of each surface that the cells name.
    pub surfaces: FxHashMap<SurfaceId, SurfaceId>,
}

impl Excerpt {
    pub(super) fn new(source: &Lowered, sites: &[Site], cells: &[Cell], bounds: &Bounds) -> Self {
        let mut copier = Copier::new(source);
        let mut placement = Placement::SAME;
        let mut parts = Vec::new();
        for &site in sites {
            parts.push(copier.site(site, &placement));
            placement = site.fill().map_or(placement, |fill| fill.placement.within(&placement));
        }
        let within = copier.all(parts);
        let beyond = copier.outside([within]);
        let mut uncut = Vec::new();
        for cell in cells {
            let whole = copier.region(cell.region, &placement);
            let cut = copier.all([within, whole]);
            copier.name(cell.region, [cut]);
            uncut.push(whole);
        }
        let surfaces = copier.surfaces_at(&placement);
        let geometry = copier.finish(bounds, Some(*bounds));
        let zone = |id| Zone { id, label: 0, formula: geometry.formula(id) };
        Self {
            within: zone(within),
            beyond: zone(beyond),
            uncut: uncut.into_iter().map(zone).collect(),
            surfaces,
            geometry,
        }
    }
}
