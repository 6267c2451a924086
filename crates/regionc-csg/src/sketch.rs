//! A first look at a model: how far it reaches, and what tolerance suits it.

use regionc_diagnostic::Rule;
use regionc_math::{Bounds, Point, Sign, Vector};
use regionc_model::{Layout, Model, Placed, Shape};

use crate::builder::Arena;
use crate::domain::{
    ENDLESS, closed, hulls, in_every_frame, is_uniform_beyond, lies_within, with_closed_sides,
    with_corners,
};
use crate::enclose::enclose_within;
use crate::lower::lower;
use crate::principal::resolved;
use crate::scope::Scope;
use crate::{Atom, Formula};

/// The prover's rounding is some tens of units in the last place of a coordinate, so a tolerance
/// serves out to this many times itself.
pub const TOLERANCE_REACH: f64 = 1e13;

/// What is learned from a draft lowering, in which no atom is simplified or merged. The final
/// lowering needs the box and the tolerance that this gives.
pub(crate) struct Sketch {
    pub draft: Arena,
    /// Whether another scope may give other atoms.
    pub depends_on_scope: bool,
    /// A box round the points that define the surfaces and lattices, each in its local frame.
    pub rough: Bounds,
    /// The box that sets the tolerance.
    frame: Bounds,
    /// Whether the regions and materials are shown to end, and so give the frame.
    pub is_bounded: bool,
    /// A box well beyond `rough`, and beyond each side at which a region is shown to end.
    pub surroundings: Bounds,
    /// Whether it is shown that nothing new lies beyond the frame, or beyond the surroundings of an
    /// endless model.
    pub is_conclusive: bool,
    /// A box round all that can be asked about, in the frame of each universe.
    pub scope: Bounds,
}

impl Sketch {
    /// Sketches a model. `domain` is the one that the user gave, if any.
    pub(crate) fn new(model: &Model, domain: Option<Bounds>) -> Self {
        let has_size = |bounds: &Bounds| !bounds.is_empty() && bounds.size().max() > 0.0;
        let rough = around_definitions(model);
        let mut draft = lower(model, &Scope::DRAFT, &[]);
        let live = outermost(model, &draft);
        let world = within_graveyard(model, &mut draft, &rough).filter(has_size);
        let world = world.map(|world| world.padded(world.size().max() / 32.0));
        let hulls = match (world, &live) {
            // The outermost cells mostly come last, and one that fills the box ends the search.
            (Some(world), _) => vec![enclose_within(
                &draft,
                &Vec::from_iter(live.iter().flatten().rev().copied()),
                world,
            )],
            (None, Some(formulas)) => hulls(&draft, formulas, &rough),
            (None, None) => vec![tiled_world(model).unwrap_or(Bounds::ALL)],
        };
        let enclosure = closed(&hulls).filter(has_size);
        let given = domain.or(model.extent).filter(has_size);
        let mut cornered = with_closed_sides(rough, &hulls);
        // The rules about interfaces and parts are not followed outward, so their box must have all the corners.
        if model.rules.checks(Rule::Disconnected) && enclosure.or(given).is_none() {
            cornered = with_corners(cornered, &draft.atoms);
        }
        let frame = enclosure.or(given).unwrap_or(cornered);
        let surroundings = cornered.padded(cornered.size().max());

        let is_open = |axis: usize| {
            let ends =
                hulls.iter().filter(|hull| !hull.is_empty()).flat_map(|hull| [hull.min, hull.max]);
            ends.map(|end| end[axis].abs()).any(|end| end >= ENDLESS)
        };
        let is_conclusive = match world {
            // A live cell that is not shown to end may yet overlap the graveyard.
            Some(world) => {
                live.iter().flatten().all(|&formula| lies_within(&draft, formula, world))
            }
            None => (0..3).all(|axis| {
                !is_open(axis) || is_uniform_beyond(model, &draft.atoms, &surroundings, axis)
            }),
        };

        let visible = enclosure.or(given).unwrap_or(surroundings);
        // Planes that differ only out of the plane of a flat model are still different planes.
        let solid = visible.grown(
            visible.size().map(|side| if side > 0.0 { 0.0 } else { visible.size().max() / 2.0 }),
        );
        let depends_on_scope = model.surfaces().any(|(_, surface)| {
            matches!(&surface.shape, Shape::Placed(placed)
                if !placed.is_resolved())
        });
        let scope = in_every_frame(model, &solid);
        let is_bounded = enclosure.is_some();
        Self {
            draft,
            depends_on_scope,
            rough,
            frame,
            is_bounded,
            surroundings,
            is_conclusive,
            scope,
        }
    }

    /// The default tolerance: a fraction of the model's size. It is raised where the rounding of
    /// coordinates is greater: in the frame of a universe that is moved far, or on a surface that
    /// is defined from far away.
    pub(crate) fn tolerance(&self, model: &Model) -> f64 {
        let usual =
            self.frame.resolution().min(model.rules.coarsest_tolerance.unwrap_or(f64::INFINITY));
        if model.rules.is_planar {
            return usual;
        }
        let visible = in_every_frame(model, &core(model, &self.frame, usual));
        let crossing = self.draft.atoms.iter().filter(|atom| {
            atom.anchor_size() > visible.magnitude()
                && atom.signs_over(&visible, usual).has(Sign::On)
        });
        usual.max(
            4.0 * f64::EPSILON
                * crossing.map(Atom::anchor_size).fold(visible.magnitude(), f64::max),
        )
    }

    /// The frame, drawn in to what the final atoms leave of it.
    pub(crate) fn closer_frame(&self, model: &Model, arena: &Arena) -> Bounds {
        let formulas = outermost(model, arena)
            .filter(|_| self.is_bounded && self.is_conclusive && self.depends_on_scope);
        let closer = formulas.map(|formulas| enclose_within(arena, &formulas, self.frame));
        closer.filter(|closer| !closer.is_empty()).unwrap_or(self.frame)
    }
}

/// The part of a domain in which doubles hold surfaces to the tolerance. A tolerance that the rules
/// do not cap follows from the size of the domain, and so serves for all of it.
pub(crate) fn core(model: &Model, domain: &Bounds, tolerance: f64) -> Bounds {
    let Some(coarsest) = model.rules.coarsest_tolerance else { return *domain };
    let reach = TOLERANCE_REACH * tolerance.max(coarsest);
    Bounds::at(domain.clamp(&Point::origin())).padded(reach).intersection(domain)
}

/// A box round the points that define a shape, and round the shape if it is bounded.
pub fn rough_bounds(shape: &Shape) -> Bounds {
    let anchors = Bounds::around(shape.anchors());
    match shape {
        Shape::Sphere { radius, .. }
        | Shape::Cylinder { radius, .. }
        | Shape::Cone { radius, .. } => anchors.padded(*radius),
        Shape::Parallel { .. } => anchors.grown(anchors.size() * 2.0),
        Shape::Ellipsoid { centre, radii, .. } => {
            Bounds::at(*centre).padded(Vector::from(*radii).max())
        }
        Shape::Tabular { axis, profile } => {
            Bounds::at(axis[0]).padded(profile.iter().map(|[r, z]| r + z.abs()).fold(0.0, f64::max))
        }
        Shape::Oval { radii: [a, b], .. } => anchors.grown(Vector::new(1.0, 1.0, 0.0) * a.max(*b)),
        Shape::Placed(placed) => {
            let Placed { primitive, placement, .. } = resolved(placed, &Scope::DRAFT);
            Bounds::at(placement.origin).padded(primitive.reach())
        }
        _ => anchors,
    }
}

/// A box round the points that define the surfaces, lattices and fills, each in its local frame.
fn around_definitions(model: &Model) -> Bounds {
    let shapes = model.surfaces().map(|(_, surface)| rough_bounds(&surface.shape));
    let lattices = model.universes.iter().filter_map(|universe| match &universe.layout {
        Layout::Lattice(lattice) => {
            Some(lattice.listed_bounds(&Bounds::at(lattice.tiling.centre())))
        }
        Layout::Cells(_) => None,
    });
    let rough = shapes.chain(lattices).fold(Bounds::EMPTY, |all, part| all.union(&part));
    let rough = if rough.is_empty() { Bounds::at(Point::origin()) } else { rough };
    let fills =
        model.universes.iter().flat_map(|universe| universe.cells()).filter_map(|cell| cell.fill);
    let rough = fills.fold(rough, |all, fill| all.union(&Bounds::at(fill.placement.origin)));
    if rough.size().max() > 0.0 { rough } else { rough.padded(1.0) }
}

/// The regions and materials whose box is the model's, unless that is not to be looked for.
fn outermost(model: &Model, arena: &Arena) -> Option<Vec<Formula>> {
    let ids: Vec<_> = match model.universes.first().map(|root| &root.layout) {
        None if model.rules.is_planar || model.is_excerpt => return None,
        None => {
            model.definitions().filter(|(_, zone)| !zone.is_auxiliary).map(|(id, _)| id).collect()
        }
        Some(Layout::Cells(cells)) => {
            cells.iter().map(|cell| cell.region).filter(|&id| !model[id].is_dead).collect()
        }
        Some(Layout::Lattice(_)) => return None,
    };
    Some(ids.iter().map(|id| arena.definitions[id.index()]).collect())
}

/// The box round what the root's dead cells (the graveyard) leave, if that ends. No particle gets
/// beyond it.
fn within_graveyard(model: &Model, arena: &mut Arena, rough: &Bounds) -> Option<Bounds> {
    let cells = model.universes.first()?.cells().iter();
    let dead = cells
        .filter(|cell| model[cell.region].is_dead)
        .map(|cell| !arena.definitions[cell.region.index()]);
    let left = arena.formulas.all(dead.collect::<Vec<_>>());
    closed(&hulls(arena, &[left], rough))
}

/// The box round the listed tiles, if the root is a lattice beyond which no particle lives.
fn tiled_world(model: &Model) -> Option<Bounds> {
    let Layout::Lattice(lattice) = &model.universes.first()?.layout else { return None };
    let outer = model.universes[lattice.fills[lattice.outer? as usize].universe.index()].cells();
    let ends = !outer.is_empty() && outer.iter().all(|cell| model[cell.region].is_dead);
    (ends && !lattice.listed.is_empty()).then(|| lattice.listed_bounds(&Bounds::ALL))
}
