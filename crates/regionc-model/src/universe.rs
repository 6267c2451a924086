//! Universes: parts of a model that fill cells of others, once or as the tiles of a lattice.

use regionc_diagnostic::{Diagnostic, Result, Span};
use regionc_math::{Bounds, Placement};

use crate::{DefinitionId, Label, TileIndex, Tiling};

/// How deep universes may lie in one another.
pub const MAX_DEPTH: usize = 64;

/// The index of a universe in a [`Model`](crate::Model). Each comes before all that fill it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UniverseId(pub u32);

impl UniverseId {
    /// The outermost universe, which fills nothing.
    pub const ROOT: Self = Self(0);

    /// The place among the model's universes.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Cells or tiles in a local frame.
#[derive(Clone, Debug)]
pub struct Universe {
    /// What its file calls it: "universe 3", "lattice 7".
    pub name: String,
    /// The statement that defines it, or its first cell.
    pub span: Span,
    /// What it is made of.
    pub layout: Layout,
}

/// What a universe is made of.
#[derive(Clone, Debug)]
pub enum Layout {
    /// Cells, of which the first wins an overlap.
    Cells(Vec<Cell>),
    /// The tiles of a lattice.
    Lattice(Box<Lattice>),
}

/// A part of a universe.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// Its points, its name and its number. It is auxiliary if the cell is filled.
    pub region: DefinitionId,
    /// The number of its material, or 0.
    pub material: Label,
    /// What lies in it, in the place of a material.
    pub fill: Option<Fill>,
}

/// A universe, as it lies in a cell or in the tile whose index is all 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the comment covers the fields")]
pub struct Fill {
    pub universe: UniverseId,
    pub placement: Placement,
}

/// Tiles, and what fills each.
#[derive(Clone, Debug)]
pub struct Lattice {
    /// The shape of the tiles.
    pub tiling: Tiling,
    /// What the tiles may be filled with.
    pub fills: Vec<Fill>,
    /// The least index of a tile that is listed.
    pub first: TileIndex,
    /// How many tiles are listed along each step.
    pub counts: [u32; 3],
    /// For each listed tile, the index of its fill in `fills`. The tile's first index runs fastest.
    pub listed: Vec<Option<u32>>,
    /// The index in `fills` of what fills each tile that is not listed.
    pub outer: Option<u32>,
}

/// A cell or a tile, in which a universe may lie.
#[derive(Clone, Copy, Debug)]
pub enum Site<'a> {
    /// A cell.
    Cell(&'a Cell),
    /// A tile of the lattice that is the given universe.
    Tile(&'a Universe, &'a Lattice, TileIndex),
}

impl Site<'_> {
    /// What fills it, as it lies in the universe that the site is a part of.
    pub fn fill(self) -> Option<Fill> {
        match self {
            Self::Cell(cell) => cell.fill,
            Self::Tile(_, lattice, tile) => {
                let mut fill = lattice.fills[lattice.place_of_fill(tile)? as usize];
                fill.placement.origin += lattice.tiling.shift(tile);
                Some(fill)
            }
        }
    }
}

impl Lattice {
    /// A box round the tiles that are listed. Where they are endless, it reaches as far as `limit` does.
    pub fn listed_bounds(&self, limit: &Bounds) -> Bounds {
        let corner = |k: usize| {
            [0, 1, 2].map(|axis| {
                self.first[axis].saturating_add_unsigned(
                    self.counts[axis].saturating_sub(1) * (k as u32 >> axis & 1),
                )
            })
        };
        let boxes = (0..8).map(|k| self.tiling.around(corner(k), limit));
        boxes.fold(Bounds::EMPTY, |all, tile| all.union(&tile))
    }

    /// Which of the `fills` a tile has.
    #[inline]
    pub fn place_of_fill(&self, tile: TileIndex) -> Option<u32> {
        let [i, j, k] =
            [0, 1, 2].map(|axis| tile[axis].wrapping_sub(self.first[axis]).cast_unsigned());
        let [width, depth, height] = self.counts;
        if i < width && j < depth && k < height {
            self.listed[((k * depth + j) * width + i) as usize]
        } else {
            self.outer
        }
    }
}

impl Universe {
    /// Its cells. A lattice has none.
    pub fn cells(&self) -> &[Cell] {
        match &self.layout {
            Layout::Cells(cells) => cells,
            Layout::Lattice(_) => &[],
        }
    }

    /// What fills its cells or tiles.
    pub fn fills(&self) -> Vec<Fill> {
        match &self.layout {
            Layout::Cells(cells) => cells.iter().filter_map(|cell| cell.fill).collect(),
            Layout::Lattice(lattice) => lattice.fills.clone(),
        }
    }
}

/// Makes sure that each universe comes before those that fill it, and that none lies too deep.
pub fn check_order(universes: &[Universe]) -> Result<()> {
    let mut depths = vec![1; universes.len()];
    for (index, universe) in universes.iter().enumerate() {
        if depths[index] > MAX_DEPTH {
            return Err(
                Diagnostic::too_many("universes within each other", MAX_DEPTH).at(universe.span)
            );
        }
        for inner in universe.fills().iter().map(|fill| fill.universe.index()) {
            if !(index + 1..universes.len()).contains(&inner) {
                let message = format!("{} is filled by none that comes after it", universe.name);
                return Err(Diagnostic::error(message).at(universe.span));
            }
            depths[inner] = depths[inner].max(depths[index] + 1);
        }
    }
    Ok(())
}
