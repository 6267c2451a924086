//! The path of one point down through the universes, with no batches and no SIMD lanes.

use regionc_math::Point;
use regionc_model::{Cell, Layout, Site, Universe, UniverseId};

use crate::Lowered;

/// A point in one universe.
#[derive(Clone, Debug)]
pub struct Level<'a> {
    /// The universe that the point is in.
    pub universe: &'a Universe,
    /// The point, in that universe's frame.
    pub point: Point,
    /// The tile, or all the cells, that hold the point. The fill of the first is the next level.
    pub holders: Vec<Site<'a>>,
}

/// The universes that a point of the root lies in, from the root on.
pub(super) fn levels<'a>(lowered: &'a Lowered, point: &Point) -> Vec<Level<'a>> {
    let level = |id: UniverseId, point: Point| {
        let universe = &lowered.model().universes[id.index()];
        let holders = match &universe.layout {
            Layout::Lattice(lattice) => {
                vec![Site::Tile(universe, lattice, lattice.tiling.locate(&point))]
            }
            Layout::Cells(cells) => {
                let tape =
                    lowered.tape(cells.iter().map(|cell: &Cell| lowered.formula(cell.region)));
                lowered
                    .holding(&tape, &point)
                    .into_iter()
                    .map(|key| Site::Cell(&cells[key as usize]))
                    .collect()
            }
        };
        Level { universe, point, holders }
    };
    let next = |last: &Level<'a>| {
        let fill = last.holders.first()?.fill()?;
        Some(level(fill.universe, fill.placement.inward(&last.point)))
    };
    std::iter::successors(Some(level(UniverseId::ROOT, *point)), next).collect()
}
