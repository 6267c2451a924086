//! Where each universe lies.

use rayon::prelude::*;
use regionc_csg::Hierarchy;
use regionc_math::Bounds;
use regionc_model::{Cell, Fill, Lattice, Layout, UniverseId};

/// A cell that a universe fills, or the tiles of one lattice.
#[derive(Clone, Copy)]
pub(super) enum Use<'a> {
    Cell(&'a Cell),
    /// Those that have this of the lattice's fills, or none.
    Tiles(&'a Lattice, Option<u32>),
}

/// A use in the universe `outer`. The box, in the frame of that, is round what can be seen of the cell.
/// For tiles it is round the one whose index is all 0, as if nothing cut it.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub outer: UniverseId,
    pub kind: Use<'a>,
    pub fill: Fill,
    pub bounds: Bounds,
}

/// The places and boxes are by universe. Cells in which no particle lives do not count.
pub(super) struct Uses<'a> {
    pub hierarchy: &'a Hierarchy,
    /// What lies wholly in this box of the root has been searched before.
    pub hole: Bounds,
    pub places: Vec<Vec<Place<'a>>>,
    /// In its own frame: round all that lies within the cells and tiles that it fills.
    pub boxes: Vec<Bounds>,
}

impl<'a> Uses<'a> {
    pub(super) fn new(hierarchy: &'a Hierarchy, domain: &Bounds, hole: Bounds) -> Self {
        let universes = hierarchy.universes();
        let mut uses = Self {
            hierarchy,
            hole,
            places: vec![Vec::new(); universes.len()],
            boxes: vec![Bounds::EMPTY; universes.len()],
        };
        uses.boxes[UniverseId::ROOT.index()] = *domain;
        for (outer, universe) in (0..).map(UniverseId).zip(universes) {
            let seen = uses.boxes[outer.index()];
            let places: Vec<_> = match &universe.layout {
                _ if seen.is_empty() => continue,
                Layout::Cells(cells) => {
                    let live =
                        cells.par_iter().filter(|cell| !hierarchy.model()[cell.region].is_dead);
                    let place = |cell: &'a Cell| {
                        Some(Place {
                            outer,
                            kind: Use::Cell(cell),
                            fill: cell.fill?,
                            bounds: hierarchy.enclose_within(cell.region, &seen),
                        })
                    };
                    live.filter_map(place).collect()
                }
                Layout::Lattice(lattice) => {
                    let bounds = lattice.tiling.around([0; 3], &seen);
                    let place = |(index, &fill)| Place {
                        outer,
                        kind: Use::Tiles(lattice, Some(index)),
                        fill,
                        bounds,
                    };
                    (0..).zip(&lattice.fills).map(place).collect()
                }
            };
            let is_searched = |place: &Place| {
                outer == UniverseId::ROOT
                    && matches!(place.kind, Use::Cell(_))
                    && hole.holds(&place.bounds)
            };
            for place in
                places.into_iter().filter(|place| !place.bounds.is_empty() && !is_searched(place))
            {
                let inner = place.fill.universe.index();
                uses.boxes[inner] =
                    uses.boxes[inner].union(&place.fill.placement.box_inward(&place.bounds));
                uses.places[inner].push(place);
            }
        }
        uses
    }
}
