//! Cells in their universes, with what fills them, and lattices.

use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_math::{Placement, Point, Vector};
use regionc_model::{Definition, Lattice, Primitive, Term, Tiling};
use regionc_syntax::halfspaces::Operand;
use regionc_syntax::mcnp::{Parameter, Value};
use regionc_syntax::{Expression, Operator};

use super::cells::Cell;
use super::regions::Regions;
use super::transformations::Transformations;
use crate::assembly::{Assembly, Fills, Key, tile_count};

/// What a `FILL` has.
#[derive(Default)]
struct Filling {
    /// Those of a lattice's indices.
    ranges: Vec<[i32; 2]>,
    /// Each universe, and where it lies.
    entries: Vec<(u32, Placement)>,
}

impl Filling {
    /// A universe with no transformation of its own has that of the cell.
    fn new(fill: &Parameter, cell: &Cell, transformations: &Transformations) -> Result<Self> {
        let mut filling = Self::default();
        let is_whole = |own: &f64| own.fract() == 0.0 && own.abs() < 1e9;
        for entry in fill.values.chunk_by(|_, next| matches!(next, Value::Group(_))) {
            match entry {
                [Value::Range(ends)]
                    if filling.entries.is_empty()
                        && ends.iter().all(is_whole)
                        && ends[0] <= ends[1] =>
                {
                    filling.ranges.push(ends.map(|own| own as i32));
                }
                [Value::Number(Some(own))] if is_whole(own) => {
                    filling.entries.push((own.abs() as u32, cell.placement))
                }
                [Value::Number(Some(own)), Value::Group(values)] if is_whole(own) => {
                    filling.entries.push((own.abs() as u32, transformations.of(values, fill)?));
                }
                _ => {
                    return Err(Diagnostic::error(
                        "`FILL` takes rising ranges, and then universes with any transformations",
                    )
                    .at(fill.span));
                }
            }
        }
        let (ranges, found) = (filling.ranges.len(), filling.entries.len());
        let wanted = tile_count(filling.counts(), fill.span)?;
        let fault = match (ranges, cell.lattice) {
            (1.., 0) => "has ranges, but the cell is no lattice".into(),
            (1 | 2 | 4.., _) => "needs three ranges, such as `-8:8 -8:8 0:0`".into(),
            _ if found != wanted => format!("has {found} universes, but needs {wanted}"),
            _ => return Ok(filling),
        };
        Err(Diagnostic::error(format!("`FILL` {fault}")).at(fill.span))
    }

    fn counts(&self) -> [u32; 3] {
        [0, 1, 2].map(|k| self.ranges.get(k).map_or(1, |[low, high]| high.abs_diff(*low) + 1))
    }
}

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
    if cell.lattice == 0 {
        region.push(Term::Region(regions.of(cell, &mut assembly.model)?));
        let fill = filling.entries.first().filter(|&&(number, _)| number != 0);
        let fill = fill
            .map(|&(number, placement)| assembly.fill(Key::Numbered(number), placement, cell.span))
            .transpose()?;
        let id = assembly.add_cell(Key::Numbered(cell.universe), region, cell.material, fill)?;
        assembly.model.promises.uncut.extend((cell.is_uncut && !cell.is_dead()).then_some(id));
        return Ok(());
    }

    // A tile that has the lattice's own universe has the cell's material, and 0 is no tile at all.
    // With no importance, it ends the model whatever fills it.
    region.push(Term::And(Vec::new()));
    assembly.add_cell(Key::OfCell(cell.number), region, cell.material, None)?;
    let (tiling, mut fills) = (tiling(cell, regions, &mut assembly.warnings)?, Fills::default());
    // A particle that leaves the tiles of the world itself has left the problem.
    let beyond =
        (cell.universe == 0 && !filling.ranges.is_empty()).then(|| assembly.beyond(cell.span));
    let beyond = beyond.transpose()?.map(|fill| fills.place(fill));
    let mut place = |&(number, placement): &(u32, Placement)| match number {
        0 if !filling.ranges.is_empty() => Ok(beyond),
        _ if number == 0 || number == cell.universe || cell.is_dead() => assembly
            .fill(Key::OfCell(cell.number), Placement::SAME, cell.span)
            .map(|own| Some(fills.place(own))),
        _ => assembly
            .fill(Key::Numbered(number), placement, cell.span)
            .map(|own| Some(fills.place(own))),
    };
    let (first, counts, listed, outer) = match filling.ranges[..] {
        [i, j, k] => (
            [i[0], j[0], k[0]],
            filling.counts(),
            filling.entries.iter().map(place).collect::<Result<_>>()?,
            beyond,
        ),
        _ => (
            [0; 3],
            [0; 3],
            Vec::new(),
            place(filling.entries.first().unwrap_or(&(0, Placement::SAME)))?,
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

/// The cell's planes come in pairs, and the index rises across the first of each.
fn tiling(cell: &Cell, regions: &mut Regions, warnings: &mut Vec<Diagnostic>) -> Result<Tiling> {
    let (mut planes, mut waiting) = (Vec::<(Point, Vector)>::new(), Vec::from_iter(cell.region));
    let misshapen = || {
        let hint = if cell.lattice == 1 {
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
                regions.derive(side)?;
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
    Tiling::between(pairs, cell.lattice == 2)
        .filter(|_| rest.is_empty() && pairs.iter().all(is_slab))
        .ok_or_else(misshapen)
}
