//! Cells that no plane is left to cut, with what is known of the zone's volume in each.

use regionc_csg::{Atom, AtomId, Truth, Valuation};
use regionc_math::{Sign, Signs};

use crate::Estimate;
use crate::cell::{Cell, plane_of, sheet_of};
use crate::chart::{AffineEnclosure, Chart};
use crate::nesting::{Nesting, nesting};
use crate::polytope::{Affine, FaceKind, Polytope};
use crate::shadows;
use crate::slices::Revolved;

/// With more atoms than this, a cell is halved before planes cut it.
const CROWD: usize = 12;
/// A cell of this depth is no longer halved for that reason.
const CROWDED_DEPTH: u32 = 24;
/// With no more triangles than this, a sheet among other atoms is cut out triangle by triangle.
const FEW_TRIANGLES: usize = 12;
/// Sorting so many triangles into a cell counts as much work as making one.
const TRIANGLES_PER_CELL: usize = 32;
/// The most curved atoms that are put between planes at once. Each triples the work.
const MAX_ENCLOSED: usize = 4;
/// The most atoms that are tried for nesting.
const MAX_NESTED: usize = 8;
/// The relative precision that slices are first integrated to.
const FIRST_PRECISION: f64 = 1e-5;
/// Each refinement of a leaf multiplies that precision by this.
const PRECISION_STEP: f64 = 1e-3;
/// No finer precision than this is asked for.
const LAST_PRECISION: f64 = 1e-12;

/// A cell in which the zone's volume is not known exactly.
pub(crate) struct Leaf {
    pub cell: Cell,
    pub measure: Estimate,
    /// The relative precision to integrate to when it is next refined.
    precision: f64,
}

/// The running result for some cells: the volume of those that are finished, and the rest.
#[derive(Default)]
pub(crate) struct Tally {
    /// The sum over the cells that will not be refined again.
    pub settled: Estimate,
    pub leaves: Vec<Leaf>,
    /// The work so far, in cells made. Sorting triangles and integrating slices are converted to
    /// cells.
    pub work: usize,
}

impl Tally {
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
            // Each face may be out of place: a surface by the position error, and a seam by rounding.
            let rounding = 8.0 * f64::EPSILON * chart.bounds.magnitude();
            let faces = chart.position_error * cell.shape.area(FaceKind::Surface)
                + rounding * cell.shape.area(FaceKind::Seam);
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

    /// Adds a closer measure of a leaf: from slices if its atoms nest, and otherwise from its
    /// parts. A leaf that neither can improve is settled as it is.
    pub(crate) fn refine(&mut self, chart: &Chart, leaf: Leaf) {
        let Leaf { cell, measure, precision } = leaf;
        let atoms: Vec<_> = cell.tape.atoms().iter().map(|&atom| &chart.geometry[atom]).collect();
        let may_nest =
            cell.patches.is_empty() && atoms.len() <= MAX_NESTED && precision >= LAST_PRECISION;
        let parts =
            match if may_nest { nesting(chart, &atoms, &cell.shape) } else { Nesting::Unknown } {
                Nesting::Parted(plane) => Some(cell.parts(chart, &plane, FaceKind::Seam, None)),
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
    let parts =
        chosen.map(|(atom, plane)| cell.parts(chart, &plane, FaceKind::Surface, Some(atom)));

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

/// The parts of a cell on both sides of one triangle's plane, if some sheet has few triangles in
/// it.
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
    Some(rest.parts(chart, &plane, FaceKind::Surface, None))
}

/// The zone's volume to within rounding, if it fills the cell or just one sheet divides that.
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

/// The zone's volume from the slices of atoms that nest in the given `order`. Returns `None` if the
/// slices of one are not ellipses.
fn sliced(chart: &Chart, cell: &Cell, order: &[usize], precision: f64) -> Option<Estimate> {
    let below = |&slot: &usize| {
        let solid = Revolved::of(chart, &chart.geometry[cell.tape.atoms()[slot]])?;
        Some(solid.volume_below(&cell.shape, precision, chart.position_error))
    };
    Some(shells(cell, order, &order.iter().map(below).collect::<Option<Vec<_>>>()?))
}

/// The zone's volume, from the volumes below atoms that nest. `order` has their slots, from the
/// innermost, and `insides` those volumes. Going inward, an atom's volume is added where the zone
/// starts and taken away where it ends.
fn shells(cell: &Cell, order: &[usize], insides: &[Estimate]) -> Estimate {
    debug_assert_eq!(order.len(), insides.len());
    debug_assert_eq!(order.len(), cell.tape.atoms().len(), "every atom is in the chain");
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

/// Bounds the zone's volume by what it surely has and what it may have. The two planes that enclose
/// each curved atom cut the cell into layers: below, above and unknown. A piece whose truth is
/// still open counts as half its volume, give or take the other half.
fn bounded(chart: &Chart, cell: &Cell) -> Estimate {
    fn visit(
        cell: &Cell,
        shape: &Polytope,
        enclosures: &[(usize, AffineEnclosure)],
        signs: &mut [Signs],
        valuation: &mut Valuation,
    ) -> Estimate {
        let (slot, enclosure, others) =
            match (cell.holds(signs.iter().copied(), valuation), enclosures) {
                (Truth::No, _) => return Estimate::default(),
                (Truth::Yes, _) => return Estimate::within(shape.volume(), 0.0),
                (Truth::Maybe, []) => {
                    return Estimate::within(shape.volume() / 2.0, shape.volume() / 2.0);
                }
                (Truth::Maybe, [(slot, enclosure), others @ ..]) => (*slot, enclosure, others),
            };
        let [most, least] = [enclosure.remainder.high, enclosure.remainder.low]
            .map(|end| enclosure.linear.plus(end));
        let between = shape
            .below(&least, FaceKind::Seam)
            .and_then(|part| part.below(&most.times(-1.0), FaceKind::Seam));
        let layers = [
            (shape.below(&most, FaceKind::Seam), Sign::Below.into()),
            (shape.below(&least.times(-1.0), FaceKind::Seam), Sign::Above.into()),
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
    let enclosure = |(slot, &atom): (usize, &AtomId)| {
        let AffineEnclosure { linear, remainder } =
            chart.enclosure(&chart.geometry[atom], &cell.shape)?;
        Some((
            slot,
            AffineEnclosure {
                linear,
                remainder: remainder
                    + regionc_math::Interval::symmetric(
                        chart.position_error * linear.normal.norm(),
                    ),
            },
        ))
    };
    let enclosures: Vec<_> =
        atoms.iter().enumerate().filter_map(enclosure).take(MAX_ENCLOSED).collect();
    visit(
        cell,
        &cell.shape,
        &enclosures,
        &mut vec![Signs::OFF; atoms.len()],
        &mut Valuation::default(),
    )
}
