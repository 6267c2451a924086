//! A model made ready for use: atoms, formulas, numbers and a tolerance.

use std::ops::Index;

use regionc_math::{Bounds, Point, Vector};
use regionc_model::{Definition, DefinitionId, Kind, Label, Model, Shape, SurfaceId};

use crate::builder::Arena;
use crate::domain::{closed, hulls};
use crate::enclose::enclose_within;
use crate::lower::lower;
use crate::merge::aliases;
use crate::principal::is_distorted;
use crate::scope::Scope;
use crate::sketch::Sketch;
use crate::{Atom, AtomId, Formula, Formulas, Sides, Tape, Truth, Valuation};

/// What the user may override.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// The distance within which a point is on a surface.
    pub tolerance: Option<f64>,
    /// The domain.
    pub bounds: Option<Bounds>,
}

/// A region or material that is in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Zone {
    /// Where its name and source are.
    pub id: DefinitionId,
    /// Its number.
    pub label: Label,
    /// Its points.
    pub formula: Formula,
}

/// A model lowered to formulas over atoms, with no promise that they all hold in one frame.
///
/// So each method here either takes no place at all, or takes the formulas that a place goes with.
#[derive(Clone, Debug)]
pub struct Lowered {
    model: Model,
    settings: Settings,
    arena: Arena,
    on_surfaces: Vec<Formula>,
    regions: Vec<Zone>,
    materials: Vec<Zone>,
    /// A box round the points that define the surfaces.
    rough: Bounds,
    frame: Bounds,
    bounded: bool,
    is_conclusive: bool,
    surroundings: Bounds,
    scope: Scope,
    displacement: f64,
}

impl Lowered {
    /// Lowers a model, chooses its tolerance, and merges the atoms that coincide within that.
    pub(crate) fn new(mut model: Model, settings: Settings) -> Self {
        let mut sketch = Sketch::new(&model, settings.bounds);
        let tolerance = settings.tolerance.unwrap_or_else(|| sketch.tolerance(&model));
        if model.close_cracks(tolerance) {
            sketch = Sketch::new(&model, settings.bounds);
        }
        Self::of_sketch(model, settings, &sketch, tolerance)
    }

    /// Lowers the same model over a far larger box, and to a tolerance that suits that. The sheets
    /// stay as they are.
    pub(crate) fn relowered(&self, bounds: Bounds, tolerance: f64) -> Self {
        let settings = Settings { tolerance: Some(tolerance), bounds: Some(bounds) };
        let sketch = Sketch::new(&self.model, settings.bounds);
        Self::of_sketch(self.model.clone(), settings, &sketch, tolerance)
    }

    fn of_sketch(model: Model, settings: Settings, sketch: &Sketch, tolerance: f64) -> Self {
        let scope = Scope { bounds: sketch.scope, tolerance };
        let atoms = if sketch.depends_on_scope {
            &lower(&model, &scope, &[]).atoms
        } else {
            &sketch.draft.atoms
        };
        let aliases = aliases(atoms, &scope);
        let simplified = if sketch.depends_on_scope { scope.allowance() } else { 0.0 };
        let displacement = simplified + aliases.iter().map(|alias| alias.gap).fold(0.0, f64::max);
        debug_assert!(
            aliases.iter().all(|alias| alias.gap <= tolerance),
            "merging keeps to the tolerance"
        );
        let mut arena = lower(&model, &scope, &aliases);
        debug_assert_eq!(arena.definitions.len(), model.definitions().len());
        let frame = sketch.closer_frame(&model, &arena);
        let on_surfaces =
            arena.surfaces.iter().map(|sides| arena.formulas.all([sides.le, !sides.lt])).collect();
        let zones = |kind| {
            let live =
                model.definitions().filter(|(_, zone)| zone.kind == kind && !zone.is_auxiliary);
            let zone = |((id, definition), label): ((DefinitionId, &Definition), _)| Zone {
                id,
                label: definition.number.unwrap_or(label),
                formula: arena.definitions[id.index()],
            };
            live.zip(1..).map(zone).collect()
        };
        let regions = zones(Kind::Region);
        let materials = zones(Kind::Material);
        Self {
            model,
            settings,
            arena,
            on_surfaces,
            regions,
            materials,
            rough: sketch.rough,
            frame,
            bounded: sketch.is_bounded,
            is_conclusive: sketch.is_conclusive,
            surroundings: sketch.surroundings,
            scope,
            displacement,
        }
    }

    /// The definitions that it was made from.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// What the user overrode.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// The distance within which a point is on an atom.
    #[inline]
    pub fn tolerance(&self) -> f64 {
        self.scope.tolerance
    }

    /// An upper bound on how far merging and simplifying have moved any atom from its surface.
    pub fn displacement(&self) -> f64 {
        self.displacement
    }

    /// Eight short steps, in no special direction, that take a point off the atoms that it is on.
    pub fn sidesteps(&self) -> [Vector; 8] {
        let reach = Vector::new(0.53, 0.71, 0.89) * (1000.0 * self.tolerance());
        Bounds::at(Point::origin()).grown(reach).corners().map(|corner| corner.coords)
    }

    /// The box whose size and position set the tolerance.
    pub fn frame(&self) -> Bounds {
        self.frame
    }

    /// Whether the regions and materials themselves set the frame.
    pub fn is_bounded(&self) -> bool {
        self.bounded
    }

    /// Every atom.
    pub fn atoms(&self) -> impl Iterator<Item = (AtomId, &Atom)> {
        (0..).map(AtomId).zip(&self.arena.atoms)
    }

    /// How many atoms there are.
    pub fn atom_count(&self) -> usize {
        self.arena.atoms.len()
    }

    /// The arena that all formulas of this geometry are in.
    pub(crate) fn formulas(&self) -> &Formulas {
        &self.arena.formulas
    }

    /// The regions or the materials that are in force, in order.
    pub fn zones(&self, kind: Kind) -> &[Zone] {
        match kind {
            Kind::Region => &self.regions,
            Kind::Material => &self.materials,
        }
    }

    /// The name of a region or material.
    pub fn name(&self, zone: &Zone) -> &str {
        &self.model[zone.id].name
    }

    /// The points of a region or material, even an auxiliary one.
    pub fn formula(&self, id: DefinitionId) -> Formula {
        self.arena.definitions[id.index()]
    }

    /// Whether it is plain from how they are written that `whole` includes `part`. False proves nothing.
    pub fn includes(&self, whole: Formula, part: Formula) -> bool {
        self.formulas().includes(whole, part)
    }

    /// The inside of a surface.
    pub fn sides(&self, surface: SurfaceId) -> Sides {
        self.arena.surfaces[surface.index()]
    }

    /// Whether two surfaces have the same inside or opposite ones, if they were merged into one
    /// atom. It is `None` if they were not.
    pub fn same_inside(&self, a: SurfaceId, b: SurfaceId) -> Option<bool> {
        let [a, b] = [a, b].map(|id| self.sides(id));
        (a.le == b.le || a.le == !b.lt).then_some(a.le == b.le)
    }

    /// The points on a surface.
    pub fn on(&self, surface: SurfaceId) -> Formula {
        self.on_surfaces[surface.index()]
    }

    /// Lays out some formulas. The key of each output is its place among them.
    pub fn tape(&self, formulas: impl IntoIterator<Item = Formula>) -> Tape {
        Tape::new(self.formulas(), &formulas.into_iter().collect::<Vec<_>>())
    }

    /// What is left of `tape` within a box.
    pub fn prune(&self, tape: &Tape, bounds: &Bounds) -> Tape {
        tape.prune(|atom| self[atom].signs_over(bounds, self.tolerance()))
    }

    /// The keys of the outputs of `tape` that hold `point`, in rising order.
    pub fn holding(&self, tape: &Tape, point: &Point) -> Vec<u32> {
        let mut valuation = Valuation::default();
        tape.evaluate(
            tape.atoms().iter().map(|&atom| self[atom].sign(point, self.tolerance()).into()),
            &mut valuation,
        );
        tape.results(&valuation)
            .filter(|&(_, truth)| truth == Truth::Yes)
            .map(|(key, _)| key)
            .collect()
    }

    /// A box round the formulas, which is empty if they are shown to be, or `None` if they are not shown
    /// to be bounded.
    pub(crate) fn hull(&self, formulas: &[Formula]) -> Option<Bounds> {
        closed(&hulls(&self.arena, formulas, &self.rough))
    }

    /// Whether no atom holds a surface to the tolerance.
    pub(crate) fn is_distorted(&self, shape: &Shape) -> bool {
        matches!(shape, Shape::Placed(placed) if is_distorted(placed, &self.scope))
    }

    /// A box round what a region has of `limit`. It may be empty.
    pub fn enclose_within(&self, region: DefinitionId, limit: &Bounds) -> Bounds {
        enclose_within(&self.arena, &[self.formula(region)], *limit)
    }

    /// `bounds` without a rim that rounding could account for. A flat box stays flat.
    pub fn inset(&self, bounds: &Bounds) -> Bounds {
        bounds.grown(bounds.size().map(|side| -(4.0 * self.tolerance()).min(side / 2.0)))
    }

    /// A box well beyond the points that define the surfaces, and beyond each side at which a region is
    /// shown to end.
    pub fn surroundings(&self) -> Bounds {
        self.surroundings
    }

    /// Whether it is shown that nothing new lies beyond the frame of a bounded model, or beyond the
    /// [`surroundings`](Self::surroundings) of an endless one.
    pub fn is_box_conclusive(&self) -> bool {
        self.is_conclusive
    }
}

impl Index<AtomId> for Lowered {
    type Output = Atom;

    #[inline]
    fn index(&self, id: AtomId) -> &Atom {
        &self.arena.atoms[id.index()]
    }
}
