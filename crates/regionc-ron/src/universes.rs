//! The stored form of universes.

use regionc_diagnostic::{Diagnostic, Result, Span};
use regionc_math::Placement;
use regionc_model::{
    DefinitionId, Model, Primitive, Promises, Shape, SurfaceId, TileIndex, Tiling, UniverseId,
    check_order,
};
use serde::{Deserialize, Serialize};

pub(crate) type Xyz = [f64; 3];

/// An origin, and three axes.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Frame(Xyz, [Xyz; 3]);

impl From<Placement> for Frame {
    fn from(Placement { origin, axes }: Placement) -> Self {
        Self(origin.into(), axes.map(Into::into))
    }
}

impl From<Frame> for Placement {
    fn from(Frame(origin, axes): Frame) -> Self {
        Self { origin: origin.into(), axes: axes.map(Into::into) }
    }
}

/// A universe. It refers to universes and definitions by their indices, from 0.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) enum Universe {
    Cells {
        name: String,
        cells: Vec<Cell>,
    },
    Lattice {
        name: String,
        tile: Tile,
        fills: Vec<Fill>,
        first: TileIndex,
        counts: [u32; 3],
        listed: Vec<Option<u32>>,
        outer: Option<u32>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cell {
    region: u32,
    material: u32,
    fill: Option<Fill>,
}

/// The index of a universe, and where it lies.
#[derive(Serialize, Deserialize)]
pub(crate) struct Fill(u32, Frame);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Tile {
    centre: Xyz,
    sides: Vec<Xyz>,
    is_hexagonal: bool,
}

impl From<&regionc_model::Universe> for Universe {
    fn from(regionc_model::Universe { name, layout, .. }: &regionc_model::Universe) -> Self {
        let fill = |fill: &regionc_model::Fill| Fill(fill.universe.0, fill.placement.into());
        let cell = |cell: &regionc_model::Cell| Cell {
            region: cell.region.0,
            material: cell.material,
            fill: cell.fill.as_ref().map(fill),
        };
        match layout {
            regionc_model::Layout::Cells(cells) => {
                Self::Cells { name: name.clone(), cells: cells.iter().map(cell).collect() }
            }
            regionc_model::Layout::Lattice(lattice) => {
                let regionc_model::Lattice { tiling, fills, first, counts, listed, outer } =
                    *lattice.clone();
                let sides = tiling.sides().iter().map(|&side| side.into()).collect();
                let tile = Tile {
                    centre: tiling.centre().into(),
                    sides,
                    is_hexagonal: tiling.is_hexagonal(),
                };
                Self::Lattice {
                    name: name.clone(),
                    tile,
                    fills: fills.iter().map(fill).collect(),
                    first,
                    counts,
                    listed,
                    outer,
                }
            }
        }
    }
}

impl Universe {
    /// The universe of a model that has so many `definitions`. It fails if an index is out of range
    /// or the tiles are degenerate.
    pub(crate) fn into_live(
        self,
        span: Span,
        definitions: usize,
    ) -> Result<regionc_model::Universe> {
        let fill = |Fill(id, frame): Fill| regionc_model::Fill {
            universe: UniverseId(id),
            placement: frame.into(),
        };
        let (name, layout) = match self {
            Self::Cells { name, cells } => {
                let is_sound = cells
                    .iter()
                    .all(|cell| (cell.region as usize) < definitions && cell.material < 1 << 31);
                let cell = |cell: Cell| regionc_model::Cell {
                    region: DefinitionId(cell.region),
                    material: cell.material,
                    fill: cell.fill.map(fill),
                };
                (
                    name,
                    is_sound.then(|| {
                        regionc_model::Layout::Cells(cells.into_iter().map(cell).collect())
                    }),
                )
            }
            Self::Lattice { name, tile, fills, first, counts, listed, outer } => {
                let is_sound = counts.iter().map(|&count| u128::from(count)).product::<u128>()
                    == listed.len() as u128
                    && listed
                        .iter()
                        .chain([&outer])
                        .flatten()
                        .all(|&index| (index as usize) < fills.len());
                let sides = tile.sides.into_iter().map(Into::into).collect();
                let tiling =
                    Tiling::new(tile.centre.into(), sides, tile.is_hexagonal).filter(|_| is_sound);
                let fills = fills.into_iter().map(fill).collect();
                let lattice = |tiling| {
                    Box::new(regionc_model::Lattice { tiling, fills, first, counts, listed, outer })
                };
                (name, tiling.map(lattice).map(regionc_model::Layout::Lattice))
            }
        };
        let layout = layout.ok_or_else(|| Diagnostic::error(format!("{name} is damaged")))?;
        Ok(regionc_model::Universe { name, span, layout })
    }
}

/// Makes sure that universes, placed surfaces and given numbers come together, and only among
/// cells; that promises name what exists; and that the universes are in order.
pub(crate) fn check(model: &Model, has_cells: bool) -> Result<()> {
    let is_sound = has_cells != model.universes.is_empty()
        && model
            .surfaces()
            .all(|(_, surface)| matches!(surface.shape, Shape::Placed(_)) == has_cells)
        && model
            .definitions()
            .all(|(_, zone)| zone.number.is_none_or(|number| has_cells && number < 1 << 31));
    is_sound
        .then_some(())
        .ok_or_else(|| Diagnostic::error("a geometry mixes cells with other things"))?;
    let Promises { periodic, unreachable, uncut } = &model.promises;
    let is_known = |id: &SurfaceId| id.index() < model.surfaces().len();
    let is_plane = |id: &SurfaceId| {
        is_known(id)
            && matches!(model[*id].shape, Shape::Placed(placed) if placed.primitive == Primitive::Plane)
    };
    if !(periodic.as_flattened().iter().all(is_plane)
        && unreachable.iter().all(is_known)
        && uncut.iter().all(|id| id.index() < model.definitions().len()))
    {
        return Err(Diagnostic::error("the promises of a geometry name what it does not have"));
    }
    let mut fills = model.universes.iter().flat_map(regionc_model::Universe::fills);
    fills.try_for_each(|fill| Primitive::Plane.at(fill.placement).validate())?;
    check_order(&model.universes)
}
