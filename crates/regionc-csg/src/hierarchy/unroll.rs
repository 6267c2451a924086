//! Unrolling a hierarchy: every copy of every cell, in the frame of the root.

use std::collections::BTreeMap;

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Bounds, Placement};
use regionc_model::{DefinitionId, Kind, Label, Layout, Site, UniverseId};
use rustc_hash::FxHashMap;

use super::copier::Copier;
use crate::{Geometry, Lowered};

/// How a whole model is to be made flat.
#[derive(Clone, Copy, Debug)]
pub struct Unrolling {
    /// Cells and tiles beyond this box are left out.
    pub bounds: Bounds,
    /// Unrolling fails if there are more cells and tiles than this.
    pub most: usize,
    /// Whether each cell is to lose what it shares with an earlier one.
    pub settles_overlaps: bool,
}

struct Unroller<'a> {
    source: &'a Lowered,
    copier: Copier<'a>,
    choices: Unrolling,
    count: usize,
    /// The copies of each innermost cell, by its region, with its material.
    copies: BTreeMap<DefinitionId, (Label, Vec<DefinitionId>)>,
}

impl Unroller<'_> {
    /// Adds the cells of a universe, as far as they lie within the region `context` and within
    /// `bounds`, which is in the universe's frame.
    fn add(
        &mut self,
        id: UniverseId,
        placement: &Placement,
        context: DefinitionId,
        bounds: &Bounds,
    ) -> Result<()> {
        let universe = &self.source.model().universes[id.index()];
        match &universe.layout {
            Layout::Lattice(lattice) => {
                let inner = self.source.inset(bounds);
                lattice.tiling.near(&inner).try_for_each(|tile| {
                    let around = lattice.tiling.around(tile, bounds).intersection(bounds);
                    self.enter(
                        Site::Tile(universe, lattice, tile),
                        placement,
                        vec![context],
                        &around,
                    )
                })
            }
            Layout::Cells(cells) => {
                let boxes: Vec<_> = cells
                    .iter()
                    .map(|cell| self.source.enclose_within(cell.region, bounds))
                    .collect();
                (0..cells.len()).try_for_each(|index| {
                    let rivals = 0..if self.choices.settles_overlaps { index } else { 0 };
                    let rivals = rivals.filter(|&other| boxes[other].meets(&boxes[index]));
                    let rivals: Vec<_> = rivals
                        .map(|other| self.copier.region(cells[other].region, placement))
                        .collect();
                    let context = vec![context, self.copier.outside(rivals)];
                    self.enter(Site::Cell(&cells[index]), placement, context, &boxes[index])
                })
            }
        }
    }

    /// Adds a cell or a tile, cut to all the regions of `context`, and then what fills it.
    fn enter(
        &mut self,
        site: Site,
        placement: &Placement,
        mut context: Vec<DefinitionId>,
        bounds: &Bounds,
    ) -> Result<()> {
        self.count += 1;
        if self.count > self.choices.most {
            return Err(Diagnostic::too_many(
                "cells and tiles, once the lattices are unrolled",
                self.choices.most,
            ));
        }
        // A cell that only touches the box has no volume in it, unless the box is a section.
        let flat = |bounds: &Bounds| bounds.size().iter().filter(|&&side| side == 0.0).count();
        if bounds.is_empty() || (flat(bounds) > 0 && flat(&self.choices.bounds) == 0) {
            return Ok(());
        }
        context.push(self.copier.site(site, placement));
        let copy = self.copier.all(context);
        match (site, site.fill()) {
            (Site::Cell(cell), fill)
                if fill.is_none() || self.source.model()[cell.region].is_dead =>
            {
                let (_, copies) =
                    self.copies.entry(cell.region).or_insert((cell.material, Vec::new()));
                copies.push(copy);
                Ok(())
            }
            (_, Some(fill)) => self.add(
                fill.universe,
                &fill.placement.within(placement),
                copy,
                &fill.placement.box_inward(bounds),
            ),
            (_, None) => Ok(()),
        }
    }
}

pub(super) fn unroll(source: &Lowered, choices: Unrolling) -> Result<Geometry> {
    let copier = Copier::new(source);
    let mut unroller = Unroller { source, copier, choices, count: 0, copies: BTreeMap::new() };
    let everywhere = unroller.copier.all([]);
    unroller.add(UniverseId::ROOT, &Placement::SAME, everywhere, &choices.bounds)?;
    let Unroller { mut copier, copies, .. } = unroller;
    let mut by_material = FxHashMap::<_, Vec<_>>::default();
    for (region, (material, copies)) in copies {
        let whole = copier.name(region, copies);
        by_material
            .entry(material)
            .or_default()
            .extend((!source.model()[region].is_dead).then_some(whole));
    }
    for zone in source.zones(Kind::Material) {
        if let Some(regions) = by_material.remove(&zone.label).filter(|regions| !regions.is_empty())
        {
            copier.name(zone.id, regions);
        }
    }
    let flat = copier.finish(&choices.bounds, source.settings().bounds);
    let distorted = flat.distorted_surfaces().next().map(|id| flat.model()[id].span);
    distorted.map_or(Ok(flat), |span| {
        Err(Diagnostic::error("a rounded rotation stretches this torus").at(span))
    })
}
