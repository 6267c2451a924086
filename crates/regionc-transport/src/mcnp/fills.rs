//! Adds MCNP's cells to their universes, with what fills them, and turns `LAT` cells into lattices.

use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_math::{Placement, Point, Vector};
use regionc_model::{Definition, Lattice, Primitive, Term, Tiling};
use regionc_syntax::halfspaces::Operand;
use regionc_syntax::mcnp::{Parameter, Value};
use regionc_syntax::{Expression, Operator};

use super::cells::{Cell, LatticeKind};
use super::regions::Regions;
use super::transformations::Transformations;
use crate::assembly::{Assembly, FillTable, UniverseKey, tile_count};

/// The contents of a `FILL` parameter.
#[derive(Default)]
struct Filling {
    /// The lowest and the highest of each of a lattice's indices.
    ranges: Vec<[i32; 2]>,
    /// Each universe, and where it lies.
    entries: Vec<(u32, Placement)>,
}

impl Filling {
    /// A universe with no transformation of its own has that of the cell.
    fn new(fill: &Parameter, cell: &Cell, transformations: &Transformations) -> Result<Self> {
        let mut filling = Self::default();
        let is_whole = |value: &f64| value.fract() == 0.0 && value.abs() < 1e9;
        for entry in fill.values.chunk_by(|_, next| matches!(next, Value::Group(_))) {
            match entry {
                [Value::Range(ends)]
                    if filling.entries.is_empty()
                        && ends.iter().all(is_whole)
                        && ends[0] <= ends[1] =>
                {
                    filling.ranges.push(ends.map(|end| end as i32));
                }
                [Value::Number(Some(universe))] if is_whole(universe) => {
                    filling.entries.push((universe.abs() as u32, cell.placement))
                }
                [Value::Number(Some(universe)), Value::Group(values)] if is_whole(universe) => {
                    filling
                        .entries
                        .push((universe.abs() as u32, transformations.of(values, fill)?));
                }
                _ => {
                    return Err(Diagnostic::error(
                        "`FILL` takes rising ranges, and then universes with any transformations",
                    )
                    .at(fill.span));
                }
            }
        }
        let given = filling.entries.len();
        let wanted = tile_count(filling.counts(), fill.span)?;
        let fault = match (filling.ranges.len(), cell.lattice) {
            (1.., None) => "has ranges, but the cell is no lattice".into(),
            (1 | 2 | 4.., _) => "needs three ranges, such as `-8:8 -8:8 0:0`".into(),
            _ if given != wanted => format!("has {given} universes, but needs {wanted}"),
            _ => return Ok(filling),
        };
        Err(Diagnostic::error(format!("`FILL` {fault}")).at(fill.span))
    }

    /// How many tiles are listed along each index.
    fn counts(&self) -> [u32; 3] {
        [0, 1, 2].map(|k| self.ranges.get(k).map_or(1, |[low, high]| high.abs_diff(*low) + 1))
    }
}

/// Adds a cell to its universe, or, if it has a `LAT`, defines that universe as a lattice.
pub(super) fn add(
    cell: &Cell,
    transformations: &Transformations,
    regions: &mut Regions,
    assembly: &mut Assembly,
) -> Result<()> {
    let filling = cell
        .fill
        .as_ref()
        .map(|fill| Filling::new(fill, cell, transformations))
        .transpose()?
        .unwrap_or_default();
    let mut region = Definition {
        is_dead: cell.is_dead(),
        ..assembly.start_cell(cell.number, None, cell.span)?
    };
    if cell.lattice.is_none() {
        region.push(Term::Region(regions.of(cell, &mut assembly.model)?));
        let fill = filling.entries.first().filter(|&&(number, _)| number != 0);
        let fill = fill
            .map(|&(number, placement)| {
                assembly.fill(UniverseKey::Numbered(number), placement, cell.span)
            })
            .transpose()?;
        let id =
            assembly.add_cell(UniverseKey::Numbered(cell.universe), region, cell.material, fill)?;
        assembly.model.promises.uncut.extend((cell.is_uncut && !cell.is_dead()).then_some(id));
        return Ok(());
    }

    // A tile that has the lattice's own universe has the cell's material, and 0 is no tile at all.
    // With no importance, it ends the model whatever fills it.
    region.push(Term::And(Vec::new()));
    assembly.add_cell(UniverseKey::OfCell(cell.number), region, cell.material, None)?;
    let tiling = tiling(cell, regions, &mut assembly.warnings)?;
    let mut fills = FillTable::default();
    // A particle that leaves the tiles of the world itself has left the problem.
    let beyond =
        (cell.universe == 0 && !filling.ranges.is_empty()).then(|| assembly.beyond(cell.span));
    let beyond = beyond.transpose()?.map(|fill| fills.intern(fill));
    let mut fill_index = |&(number, placement): &(u32, Placement)| match number {
        0 if !filling.ranges.is_empty() => Ok(beyond),
        _ if number == 0 || number == cell.universe || cell.is_dead() => assembly
            .fill(UniverseKey::OfCell(cell.number), Placement::SAME, cell.span)
            .map(|fill| Some(fills.intern(fill))),
        _ => assembly
            .fill(UniverseKey::Numbered(number), placement, cell.span)
            .map(|fill| Some(fills.intern(fill))),
    };
    let (first, counts, listed, outer) = match filling.ranges[..] {
        [i, j, k] => (
            [i[0], j[0], k[0]],
            filling.counts(),
            filling.entries.iter().map(fill_index).collect::<Result<_>>()?,
            beyond,
        ),
        _ => (
            [0; 3],
            [0; 3],
            Vec::new(),
            fill_index(filling.entries.first().unwrap_or(&(0, Placement::SAME)))?,
        ),
    };
    if filling.ranges.iter().skip(tiling.steps()).any(|&[low, high]| low > 0 || high < 0) {
        return Err(Diagnostic::error(
            "where a lattice's tiles are endless, its range must be `0:0`",
        )
        .at(cell.span));
    }
    assembly.add_lattice(
        cell.universe,
        cell.span,
        Lattice { tiling, fills: fills.list, first, counts, listed, outer },
    )
}

/// The tiling whose central tile is this cell. Its planes come in pairs, and an index rises across the
/// first plane of each pair.
fn tiling(cell: &Cell, regions: &mut Regions, warnings: &mut Vec<Diagnostic>) -> Result<Tiling> {
    let mut planes = Vec::<(Point, Vector)>::new();
    let mut waiting = Vec::from_iter(cell.region);
    let misshapen = || {
        let hint = if cell.lattice == Some(LatticeKind::Hexahedral) {
            "give one to three pairs"
        } else {
            "give three pairs round a hexagon, and any pair for its ends"
        };
        Diagnostic::error("the cell of a lattice must lie between pairs of parallel planes")
            .at(cell.span)
            .hint(hint)
    };
    while let Some(next) = waiting.pop() {
        match next {
            Expression::Chain(Operator::And, operands) => waiting.extend(operands.iter().rev()),
            Expression::Operand(Operand::Side(side)) => {
                regions.add_moved_surface(side)?;
                let (body, facets) = regions.bodies.facets(side)?;
                if body.boundary.is_exterior() {
                    let message = format!(
                        "{} is a boundary, but the tiles of a lattice are taken to go on beyond it",
                        body.name
                    );
                    warnings.push(Diagnostic::finding(Rule::Incomplete, message).at(side.span));
                }
                for (_, facet) in facets {
                    let Placement { origin, axes } = facet.placement.within(&cell.placement);
                    let outward =
                        if side.is_positive == facet.is_inverted { axes[2] } else { -axes[2] };
                    planes.push(
                        (facet.primitive == Primitive::Plane)
                            .then_some((origin, outward))
                            .ok_or_else(misshapen)?,
                    );
                }
            }
            _ => return Err(misshapen()),
        }
    }
    let (pairs, rest) = planes.as_chunks();
    let is_slab = |[(high, up), (low, down)]: &[(Point, Vector); 2]| {
        up.dot(down) < 0.0 && up.dot(&(high - low)) > 0.0
    };
    Tiling::between(pairs, cell.lattice == Some(LatticeKind::Hexagonal))
        .filter(|_| rest.is_empty() && pairs.iter().all(is_slab))
        .ok_or_else(misshapen)
}
