//! Cells that no plane is left to cut, with what is known of the zone's volume in each.

use regionc_csg::{Atom, AtomId, Truth, Valuation};
use regionc_math::{Sign, Signs};

use crate::Estimate;
use crate::cell::{Cell, plane_of, sheet_of};
use crate::chart::{Chart, Sandwich};
use crate::nesting::{Nesting, nesting};
use crate::polytope::{Affine, Origin, Polytope};
use crate::shadows;
use crate::slices::Revolved;

/// With more atoms than this, a cell is bisected before planes cut it, up to so many times.
const CROWD: usize = 12;
const CROWDED_DEPTH: u32 = 24;
/// With no more triangles than this, a sheet among other atoms is cut out triangle by triangle.
const FEW_TRIANGLES: usize = 12;
/// Sorting so many triangles into a cell counts as much work as making one.
const TRIANGLES_PER_CELL: usize = 32;
/// The most curved atoms that are put between planes at once, and the most that are tried for nesting.
const MAX_SANDWICHED: usize = 4;
const MAX_NESTED: usize = 8;
/// The precision that slices are first integrated to, the factor by which it then rises, and its end.
const FIRST_PRECISION: f64 = 1e-5;
const PRECISION_STEP: f64 = 1e-3;
const LAST_PRECISION: f64 = 1e-12;

/// A cell in which the zone's volume is not known exactly.
pub(crate) struct Leaf {
    pub cell: Cell,
    pub measure: Estimate,
    /// What to integrate to, when it is next refined.
    precision: f64,
}

/// What has come of some cells.
#[derive(Default)]
pub(crate) struct Harvest {
    /// From those that are done with.
    pub settled: Estimate,
    pub leaves: Vec<Leaf>,
    /// In cells that were made, and their like in triangles that were sorted.
    pub work: usize,
}

impl Harvest {
    /// Cuts a cell at its planes, and measures the parts.
    pub(crate) fn add(&mut self, chart: &Chart, cell: Cell) {
        let mut waiting = vec![cell];
        while let Some(cell) = waiting.pop() {
            self.work += 1 + cell.patches.iter().map(|patch| patch.triangles.len()).sum::<usize>()
                / TRIANGLES_PER_CELL;
            if let Some(parts) = cut_by_planes(chart, &cell) {
                waiting.extend(parts);
                continue;
            }
            let exact = exact(chart, &cell);
            if exact.is_none()
                && let Some(parts) = cut_by_triangle(chart, &cell)
            {
                waiting.extend(parts);
                continue;
            }
            // Each face may be out of place: a surface's by the blur, and a seam by its own rounding.
            let rounding = 8.0 * f64::EPSILON * chart.bounds.magnitude();
            let faces = chart.blur * cell.shape.area(Origin::Surface)
                + rounding * cell.shape.area(Origin::Seam);
            self.settled += exact.unwrap_or_default() + Estimate::within(0.0, faces);
            if exact.is_none() {
                self.leaves.push(Leaf {
                    measure: bounded(chart, &cell),
                    cell,
                    precision: FIRST_PRECISION,
                });
            }
        }
    }

    /// Adds something that knows more than the leaf does.
    pub(crate) fn refine(&mut self, chart: &Chart, leaf: Leaf) {
        let Leaf { cell, measure, precision } = leaf;
        let atoms: Vec<_> = cell.tape.atoms().iter().map(|&atom| &chart.geometry[atom]).collect();
        let may_nest =
            cell.patches.is_empty() && atoms.len() <= MAX_NESTED && precision >= LAST_PRECISION;
        let parts =
            match if may_nest { nesting(chart, &atoms, &cell.shape) } else { Nesting::Unknown } {
                Nesting::Parted(plane) => Some(cell.parts(chart, &plane, Origin::Seam, None)),
                Nesting::Chain(order) => match sliced(chart, &cell, &order, precision) {
                    Some(closer) if closer.error < measure.error / 2.0 => {
                        self.work += 10 * order.len();
                        return self.leaves.push(Leaf {
                            cell,
                            measure: closer,
                            precision: precision * PRECISION_STEP,
                        });
                    }
                    // Slices that have reached their rounding are not bettered by smaller cells.
                    Some(_) if precision < FIRST_PRECISION => None,
                    Some(_)
                        if order.len() > 1
                            && let Some(closer) = sliced(chart, &cell, &order, LAST_PRECISION)
                            && closer.error < measure.error / 2.0 =>
                    {
                        return self.settled += closer;
                    }
                    _ => cell.halves(chart),
                },
                Nesting::Unknown if precision < FIRST_PRECISION => None,
                Nesting::Unknown => cell.halves(chart),
            };
        match parts {
            Some(parts) => parts.into_iter().for_each(|part| self.add(chart, part)),
            None => self.settled += measure,
        }
    }
}

/// The parts of a cell that has a plane or a crowd of atoms.
fn cut_by_planes(chart: &Chart, cell: &Cell) -> Option<Vec<Cell>> {
    let plane = |atom: AtomId| match &chart.geometry[atom] {
        Atom::Plane(plane) => Some((atom, chart.plane(plane))),
        _ => None,
    };
    let atoms = cell.tape.atoms();
    let required = cell.tape.requirements(0).into_iter().find_map(|(slot, _)| plane(atoms[slot]));
    let middle = cell.shape.middle();
    let nearer = |(_, a): &(_, Affine), (_, b): &(_, Affine)| {
        a.at(&middle).abs().total_cmp(&b.at(&middle).abs())
    };
    let chosen = required.or_else(|| atoms.iter().copied().filter_map(plane).min_by(nearer));
    let parts = chosen.map(|(atom, plane)| cell.parts(chart, &plane, Origin::Surface, Some(atom)));

    // A plane that sheds few atoms would leave slivers that each have the crowd.
    let sheds = |parts: &Vec<Cell>| {
        parts.len() < 2 || parts.iter().all(|part| 4 * part.tape.atoms().len() <= 3 * atoms.len())
    };
    if atoms.len() <= CROWD || cell.depth >= CROWDED_DEPTH || parts.as_ref().is_some_and(sheds) {
        return parts;
    }
    let halves = cell.halves(chart).map(|halves| {
        halves
            .into_iter()
            .map(|half| {
                // Halving that sheds nothing is soon given up.
                let cost = if half.tape.atoms().len() < atoms.len() { 1 } else { 3 };
                Cell { depth: half.depth + cost, ..half }
            })
            .collect()
    });
    halves.or(parts)
}

fn cut_by_triangle(chart: &Chart, cell: &Cell) -> Option<Vec<Cell>> {
    let few = cell
        .patches
        .iter()
        .filter(|patch| patch.is_two_sided && (1..=FEW_TRIANGLES).contains(&patch.triangles.len()));
    let patch = few.min_by_key(|patch| patch.triangles.len())?;
    let triangle = patch.triangles[patch.triangles.len() / 2];
    let plane = plane_of(chart, sheet_of(chart, patch.atom)?, triangle);
    let mut rest = cell.clone();
    for other in rest.patches.iter_mut().filter(|other| other.atom == patch.atom) {
        other.triangles.retain(|&kept| kept != triangle);
    }
    Some(rest.parts(chart, &plane, Origin::Surface, None))
}

/// For a cell that the zone fills, or that one sheet divides.
fn exact(chart: &Chart, cell: &Cell) -> Option<Estimate> {
    let ([atom], [patch]) = (cell.tape.atoms(), &cell.patches[..]) else {
        return cell.tape.atoms().is_empty().then(|| Estimate::within(cell.shape.volume(), 0.0));
    };
    let sheet =
        sheet_of(chart, *atom).filter(|_| patch.is_two_sided && chart.flat_axis.is_none())?;
    (sheet.terrain().is_some() || !sheet.is_tangled()).then(|| {
        shells(cell, &[0], &[shadows::volume_below(chart, sheet, &patch.triangles, &cell.shape)])
    })
}

fn sliced(chart: &Chart, cell: &Cell, order: &[usize], precision: f64) -> Option<Estimate> {
    let below = |&slot: &usize| {
        let solid = Revolved::of(chart, &chart.geometry[cell.tape.atoms()[slot]])?;
        Some(solid.volume_below(&cell.shape, precision, chart.blur))
    };
    Some(shells(cell, order, &order.iter().map(below).collect::<Option<Vec<_>>>()?))
}

/// From the volumes below atoms that nest. `order` has their slots, from the innermost.
fn shells(cell: &Cell, order: &[usize], insides: &[Estimate]) -> Estimate {
    let mut signs = vec![Signs::from(Sign::Above); order.len()];
    let mut valuation = Valuation::default();
    let mut is_held = cell.holds(signs.iter().copied(), &mut valuation) == Truth::Yes;
    let mut total = Estimate::within(if is_held { cell.shape.volume() } else { 0.0 }, 0.0);
    for (&slot, &inside) in order.iter().zip(insides).rev() {
        signs[slot] = Sign::Below.into();
        let was_held = std::mem::replace(
            &mut is_held,
            cell.holds(signs.iter().copied(), &mut valuation) == Truth::Yes,
        );
        if is_held != was_held {
            total = if is_held { total + inside } else { total - inside };
        }
    }
    total
}

/// Between the volume that the zone surely has, and that which it may have, with each curved atom between
/// two planes.
fn bounded(chart: &Chart, cell: &Cell) -> Estimate {
    fn visit(
        cell: &Cell,
        shape: &Polytope,
        sandwiches: &[(usize, Sandwich)],
        signs: &mut [Signs],
        valuation: &mut Valuation,
    ) -> Estimate {
        let (slot, sandwich, others) =
            match (cell.holds(signs.iter().copied(), valuation), sandwiches) {
                (Truth::No, _) => return Estimate::default(),
                (Truth::Yes, _) => return Estimate::within(shape.volume(), 0.0),
                (Truth::Maybe, []) => {
                    return Estimate::within(shape.volume() / 2.0, shape.volume() / 2.0);
                }
                (Truth::Maybe, [(slot, sandwich), others @ ..]) => (*slot, sandwich, others),
            };
        let [most, least] =
            [sandwich.rest.high, sandwich.rest.low].map(|rest| sandwich.linear.plus(rest));
        let between = shape
            .below(&least, Origin::Seam)
            .and_then(|part| part.below(&most.times(-1.0), Origin::Seam));
        let layers = [
            (shape.below(&most, Origin::Seam), Sign::Below.into()),
            (shape.below(&least.times(-1.0), Origin::Seam), Sign::Above.into()),
            (between, Signs::OFF),
        ];
        let mut total = Estimate::default();
        for (layer, possible) in layers {
            signs[slot] = possible;
            total += layer.map_or_else(Estimate::default, |layer| {
                visit(cell, &layer, others, signs, valuation)
            });
        }
        total
    }

    let atoms = cell.tape.atoms();
    let sandwich = |(slot, &atom): (usize, &AtomId)| {
        let Sandwich { linear, rest } = chart.sandwich(&chart.geometry[atom], &cell.shape)?;
        Some((
            slot,
            Sandwich {
                linear,
                rest: rest + regionc_math::Interval::symmetric(chart.blur * linear.normal.norm()),
            },
        ))
    };
    let sandwiches: Vec<_> =
        atoms.iter().enumerate().filter_map(sandwich).take(MAX_SANDWICHED).collect();
    visit(
        cell,
        &cell.shape,
        &sandwiches,
        &mut vec![Signs::OFF; atoms.len()],
        &mut Valuation::default(),
    )
}
