//! How far formulas reach, and whether a box shows all that there is to see of an endless model.

use std::collections::BTreeMap;

use regionc_math::{Bounds, Placement, Vector};
use regionc_model::{Layout, Model};

use crate::builder::Arena;
use crate::enclose::{Search, has_shrunk};
use crate::{Atom, Formula, Tape};

/// A formula that reaches this many times beyond the defining points counts as endless. Planes
/// that are parallel but for rounded digits meet out there, and must not set the size of a model.
const HORIZON: f64 = 1e5;
/// Beyond its rim a sheet's side is a convention. Further out than this, rounding decides which of its
/// triangles is the nearest, so a formula with a sheet is not followed there.
const SHEET_HORIZON: f64 = 1e3;
/// A side of a hull that lies this far out is open.
pub(crate) const ENDLESS: f64 = 1e31;
/// The corners of more planes than this are not worked out.
const MAX_CORNERED_PLANES: usize = 200;
/// Bisection ends when the furthest box is under this fraction of its distance.
const RESOLVED: f64 = 1.0 / 32.0;
/// Bisection also ends after so many visits to terms.
const MAX_BISECTION_VISITS: usize = 200_000;
/// A model is followed to this many times its size. Planes that have not met by then are parallel to
/// within the tolerance at every distance.
pub const FURTHEST: f64 = 1e12;

/// A *hull* for each formula: a box round it, which reaches as far as [`Bounds::ALL`] on the sides
/// where the formula is not shown to end. `rough` holds the points that define the surfaces.
pub(crate) fn hulls(arena: &Arena, formulas: &[Formula], rough: &Bounds) -> Vec<Bounds> {
    let is_sheet = |atom: &Atom| matches!(atom, Atom::Sheet(_));
    let has_sheets = arena.atoms.iter().any(is_sheet);
    let mut search = Search::new(arena);
    let mut may_be_bounded = true;
    let hull = |&formula: &Formula| {
        let tape = || Tape::new(&arena.formulas, &[formula]);

        let uses_sheet =
            has_sheets && tape().atoms().iter().any(|id| is_sheet(&arena.atoms[id.index()]));
        let horizon =
            rough.padded(if uses_sheet { SHEET_HORIZON } else { HORIZON } * rough.size().max());
        let mut hull =
            if uses_sheet { horizon.padded(horizon.size().max() / 2.0) } else { Bounds::ALL };
        loop {
            let before = hull;
            hull = search.around(formula, hull);
            if !has_shrunk(&before, &hull, 1e-2) || rough.padded(rough.size().max()).holds(&hull) {
                break;
            }
        }
        if may_be_bounded && !hull.is_empty() && !horizon.holds(&hull) {
            let followed = hull.intersection(&rough.padded(FURTHEST * rough.size().max()));
            let closer = bisected(arena, formula, &tape(), followed, rough);
            may_be_bounded = closer.is_empty() || horizon.holds(&closer);
            if may_be_bounded {
                hull = closer;
            }
        }
        for axis in (0..3).filter(move |_| !hull.is_empty()) {
            if hull.min[axis] < horizon.min[axis] || hull.min[axis] > horizon.max[axis] {
                hull.min[axis] = Bounds::ALL.min[axis];
            }
            if hull.max[axis] > horizon.max[axis] || hull.max[axis] < horizon.min[axis] {
                hull.max[axis] = Bounds::ALL.max[axis];
            }
        }
        hull
    };
    formulas.iter().map(hull).collect()
}

/// Whether it is shown that a formula lies within a box, with no bisection.
pub(crate) fn lies_within(arena: &Arena, formula: Formula, goal: Bounds) -> bool {
    let mut search = Search::new(arena);
    search.goal = goal;
    let hull = search.around(formula, Bounds::ALL);
    hull.is_empty() || goal.holds(&hull)
}

/// The box round all the hulls, if they end on every side.
pub(crate) fn closed(hulls: &[Bounds]) -> Option<Bounds> {
    let solid = hulls.iter().filter(|hull| !hull.is_empty());
    let all = solid.fold(Bounds::EMPTY, |all, hull| all.union(hull));
    (all.is_empty() || all.magnitude() < ENDLESS).then_some(all)
}

/// `bounds`, grown to each side at which a hull ends.
pub(crate) fn with_closed_sides(mut bounds: Bounds, hulls: &[Bounds]) -> Bounds {
    for corner in hulls.iter().filter(|hull| !hull.is_empty()).flat_map(|hull| [hull.min, hull.max])
    {
        for axis in (0..3).filter(|&axis| corner[axis].abs() < ENDLESS) {
            bounds.min[axis] = bounds.min[axis].min(corner[axis]);
            bounds.max[axis] = bounds.max[axis].max(corner[axis]);
        }
    }
    bounds
}

/// `bounds`, grown to each corner in which three of the planes meet, and to each line in which two do.
/// Those beyond the horizon are left out, and so are all if there are too many planes to try.
pub(crate) fn with_corners(bounds: Bounds, atoms: &[Atom]) -> Bounds {
    let centre = bounds.centre();
    let planes: Vec<_> = atoms
        .iter()
        .filter_map(|atom| match atom {
            Atom::Plane(plane) => Some((plane.normal, -plane.distance(&centre))),
            _ => None,
        })
        .collect();
    let horizon = bounds.padded(HORIZON * bounds.size().max());
    let mut grown = bounds;
    for (index, &(first, height)) in
        planes.iter().enumerate().filter(|_| planes.len() <= MAX_CORNERED_PLANES)
    {
        for (skipped, &(second, other_height)) in planes[..index].iter().enumerate() {
            let line = first.cross(&second);
            // Cramer's rule gives each corner. The plane through the centre, square to the line,
            // gives the line's nearest point.
            for (third, last_height) in planes[..skipped].iter().copied().chain([(line, 0.0)]) {
                let sum = second.cross(&third) * height
                    + third.cross(&first) * other_height
                    + line * last_height;
                let corner = centre + sum / line.dot(&third);
                if horizon.contains(&corner) {
                    grown = grown.union(&Bounds::at(corner));
                }
            }
        }
    }
    grown
}

/// A closer box round what a formula has of `hull`, by branch and bound, the furthest box first. It
/// closes what no convex limit does, such as a wedge that ends at the outside of a cone.
fn bisected(arena: &Arena, formula: Formula, tape: &Tape, hull: Bounds, rough: &Bounds) -> Bounds {
    let reach = |bounds: &Bounds| {
        (bounds.centre() - rough.centre()).abs()
            + bounds.size() / 2.0
            + Vector::repeat(rough.size().max())
    };
    let mut boxes = BTreeMap::from([((0, 0), (hull, tape.clone()))]);
    let mut search = Search::new(arena);
    search.trims = false;
    for turn in 0.. {
        let Some(furthest) = boxes.last_entry() else { break };
        let (bounds, tape) = furthest.get();
        let variation: Vector =
            tape.atoms().iter().map(|id| arena.atoms[id.index()].variation()).sum();
        let shares = bounds.size().component_div(&reach(bounds));
        let shares =
            shares.zip_map(&variation, |share, varies| if varies > 0.0 { share } else { 0.0 });
        if shares.max() < RESOLVED || search.visits > MAX_BISECTION_VISITS {
            break;
        }
        let axis = bounds
            .size()
            .zip_map(&shares, |side, share| if share < RESOLVED { 0.0 } else { side })
            .imax();
        let (bounds, tape) = furthest.remove();
        for (index, half) in bounds.split(axis, bounds.centre()[axis]).into_iter().enumerate() {
            let half = search.around(formula, half);
            if half.is_empty() {
                continue;
            }
            let left = tape.prune(|id| arena.atoms[id.index()].signs_over(&half, 0.0).beside());
            if left.keys().next().is_some() {
                // Among boxes that are about as far, the latest comes first, so that an open end is soon reached.
                boxes.insert((reach(&half).max().to_bits() >> 46, 2 * turn + index), (half, left));
            }
        }
    }
    boxes.values().fold(Bounds::EMPTY, |all, (bounds, _)| all.union(bounds))
}

/// Whether nothing changes along an axis beyond the box. A point out there can then be moved to the
/// wall with all its sides kept, so what is proved of the box holds of it too.
pub(crate) fn is_uniform_beyond(
    model: &Model,
    atoms: &[Atom],
    bounds: &Bounds,
    axis: usize,
) -> bool {
    let direction = Vector::ith(axis, 1.0);
    let keeps_axis = |placement: &Placement| {
        placement.axes[axis] == direction
            && placement.origin[axis] == 0.0
            && placement.axes.iter().filter(|row| row[axis] != 0.0).count() == 1
    };
    let is_within = |low: f64, high: f64| bounds.min[axis] < low && high < bounds.max[axis];
    let ends_within = |around: Bounds| is_within(around.min[axis], around.max[axis]);
    let is_uniform = |atom: &Atom| match atom {
        _ if atom.variation()[axis] == 0.0 => true,
        Atom::Plane(plane) => plane.axis() == Some(axis) && ends_within(Bounds::at(plane.origin)),
        Atom::Quadric(quadric) => quadric.radii().is_some_and(|radii| {
            let widest =
                radii.iter().copied().filter(|radius| radius.is_finite()).fold(0.0, f64::max);
            quadric.axis().is_none_or(|along| along[axis] == 0.0)
                && ends_within(Bounds::at(quadric.centre).padded(widest))
        }),
        Atom::Torus(torus) => ends_within(torus.bounds()),
        Atom::Sheet(sheet) => sheet.rim().is_empty() && ends_within(sheet.bounds()),
        Atom::Polynomial(_) => false,
    };
    atoms.iter().all(is_uniform)
        && model.universes.iter().all(|universe| {
            let is_tiled = matches!(&universe.layout, Layout::Lattice(lattice)
                if lattice.tiling.sides().iter().any(|side| side[axis] != 0.0));
            !is_tiled && universe.fills().iter().all(|fill| keeps_axis(&fill.placement))
        })
}

/// One box that holds, in the local coordinates of each universe, all that the universe has of a
/// box of the root.
pub(crate) fn in_every_frame(model: &Model, root: &Bounds) -> Bounds {
    let mut boxes = vec![Bounds::EMPTY; model.universes.len().max(1)];
    boxes[0] = *root;
    for (index, universe) in model.universes.iter().enumerate() {
        let visible = match &universe.layout {
            _ if boxes[index].is_empty() => continue,
            Layout::Cells(_) => boxes[index],
            Layout::Lattice(lattice) => lattice.tiling.around([0; 3], &boxes[index]),
        };
        for fill in universe.fills() {
            let inner = &mut boxes[fill.universe.index()];
            *inner = inner.union(&fill.placement.box_inward(&visible));
        }
    }
    boxes.iter().fold(Bounds::EMPTY, |all, bounds| all.union(bounds))
}
