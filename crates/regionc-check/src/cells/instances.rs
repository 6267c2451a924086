//! Finds the instances of each universe, which are the cells and tiles that it fills, and a box
//! round all that can be seen of it.

use rayon::prelude::*;
use regionc_csg::Hierarchy;
use regionc_math::Bounds;
use regionc_model::{Cell, Fill, Lattice, Layout, UniverseId};

/// What a universe fills: one cell, or some tiles of one lattice.
#[derive(Clone, Copy)]
pub(super) enum Container<'a> {
    Cell(&'a Cell),
    /// The tiles that have the lattice's fill with this index, or that have no fill.
    Tiles(&'a Lattice, Option<u32>),
}

/// One use of a universe as a fill.
#[derive(Clone, Copy)]
pub(super) struct Instance<'a> {
    /// The universe that the container is a part of.
    pub outer: UniverseId,
    pub container: Container<'a>,
    pub fill: Fill,
    /// A box round what can be seen of the cell, in the frame of `outer`. For tiles it is round the
    /// one whose index is all 0, as if nothing cut it.
    pub bounds: Bounds,
}

/// The instances of all universes. Cells in which no particle lives do not count.
pub(super) struct Instances<'a> {
    pub hierarchy: &'a Hierarchy,
    /// A box of the root that has been searched before, so that cells wholly within it are skipped.
    pub hole: Bounds,
    /// For each universe, its instances.
    pub by_universe: Vec<Vec<Instance<'a>>>,
    /// For each universe, a box in its own frame round all that lies within the cells and tiles
    /// that it fills.
    pub boxes: Vec<Bounds>,
}

impl<'a> Instances<'a> {
    pub(super) fn new(hierarchy: &'a Hierarchy, domain: &Bounds, hole: Bounds) -> Self {
        let universes = hierarchy.universes();
        let mut instances = Self {
            hierarchy,
            hole,
            by_universe: vec![Vec::new(); universes.len()],
            boxes: vec![Bounds::EMPTY; universes.len()],
        };
        instances.boxes[UniverseId::ROOT.index()] = *domain;
        for (outer, universe) in (0..).map(UniverseId).zip(universes) {
            let visible = instances.boxes[outer.index()];
            let by_universe: Vec<_> = match &universe.layout {
                _ if visible.is_empty() => continue,
                Layout::Cells(cells) => {
                    let live =
                        cells.par_iter().filter(|cell| !hierarchy.model()[cell.region].is_dead);
                    let instance = |cell: &'a Cell| {
                        Some(Instance {
                            outer,
                            container: Container::Cell(cell),
                            fill: cell.fill?,
                            bounds: hierarchy.enclose_within(cell.region, &visible),
                        })
                    };
                    live.filter_map(instance).collect()
                }
                Layout::Lattice(lattice) => {
                    let bounds = lattice.tiling.around([0; 3], &visible);
                    let instance = |(index, &fill)| Instance {
                        outer,
                        container: Container::Tiles(lattice, Some(index)),
                        fill,
                        bounds,
                    };
                    (0..).zip(&lattice.fills).map(instance).collect()
                }
            };
            let is_searched = |instance: &Instance| {
                outer == UniverseId::ROOT
                    && matches!(instance.container, Container::Cell(_))
                    && hole.holds(&instance.bounds)
            };
            for instance in by_universe
                .into_iter()
                .filter(|instance| !instance.bounds.is_empty() && !is_searched(instance))
            {
                let inner = instance.fill.universe.index();
                instances.boxes[inner] = instances.boxes[inner]
                    .union(&instance.fill.placement.box_inward(&instance.bounds));
                instances.by_universe[inner].push(instance);
            }
        }
        instances
    }
}
