//! Copying cells of several universes into one frame, as a model without universes.

use regionc_diagnostic::Span;
use regionc_math::{Bounds, Placement, PlacementKey};
use regionc_model::{
    Boundary, Definition, DefinitionId, Kind, Model, Relation, Shape, Site, Surface, SurfaceId,
    Term,
};
use rustc_hash::FxHashMap;

use crate::{Geometry, Lowered, Settings};

/// A flat model in the making.
pub(super) struct Copier<'a> {
    source: &'a Model,
    tolerance: f64,
    flat: Model,
    /// Surfaces that are not copied: a point counts as inside each, or as outside.
    fixed: FxHashMap<SurfaceId, bool>,
    surfaces: FxHashMap<(SurfaceId, PlacementKey), SurfaceId>,
    regions: FxHashMap<(DefinitionId, PlacementKey), DefinitionId>,
}

impl<'a> Copier<'a> {
    pub(super) fn new(source: &'a Lowered) -> Self {
        Self {
            source: source.model(),
            tolerance: source.tolerance(),
            flat: Model::new("", source.model().rules),
            fixed: FxHashMap::default(),
            surfaces: FxHashMap::default(),
            regions: FxHashMap::default(),
        }
    }

    /// Lowers the copy to the tolerance of its source. It holds what that has of `extent`, and `given` is its
    /// domain if that is set.
    pub(super) fn finish(mut self, extent: &Bounds, given: Option<Bounds>) -> Geometry {
        self.flat.extent = Some(*extent);
        self.flat.is_excerpt = true;
        Geometry::new(self.flat, Settings { tolerance: Some(self.tolerance), bounds: given })
    }

    /// The copy of each surface that has one in a placement.
    pub(super) fn surfaces_at(&self, placement: &Placement) -> FxHashMap<SurfaceId, SurfaceId> {
        let placed = self.surfaces.iter().filter(|((_, key), _)| *key == placement.key());
        placed.map(|(&(original, _), &copy)| (original, copy)).collect()
    }

    /// From now on, each of these surfaces has all space inside it, or else none.
    pub(super) fn fix(&mut self, sides: impl IntoIterator<Item = (SurfaceId, bool)>) {
        self.fixed = sides.into_iter().collect();
        self.regions.clear();
    }

    /// An auxiliary definition with the given operands under one operator.
    fn join(
        &mut self,
        operator: fn(Vec<regionc_model::TermId>) -> Term,
        operands: impl IntoIterator<Item = Term>,
    ) -> DefinitionId {
        let mut joined =
            Definition { is_auxiliary: true, ..Definition::new("", Kind::Region, Span::default()) };
        let operands = operands.into_iter().map(|term| joined.push(term)).collect();
        joined.push(operator(operands));
        self.flat.define(joined)
    }

    /// An auxiliary region for the intersection of `regions`.
    pub(super) fn all(&mut self, regions: impl IntoIterator<Item = DefinitionId>) -> DefinitionId {
        self.join(Term::And, regions.into_iter().map(Term::Region))
    }

    /// An auxiliary region for the points in none of `regions`.
    pub(super) fn outside(
        &mut self,
        regions: impl IntoIterator<Item = DefinitionId>,
    ) -> DefinitionId {
        let union = self.join(Term::Or, regions.into_iter().map(Term::Region));
        let root = self.flat[union].root();
        self.flat[union].push(Term::Not(root));
        union
    }

    /// Adds the union of `parts` as a definition in force, with the name and kind of the source's
    /// `original`.
    pub(super) fn name(
        &mut self,
        original: DefinitionId,
        parts: impl IntoIterator<Item = DefinitionId>,
    ) -> DefinitionId {
        let id = self.join(Term::Or, parts.into_iter().map(Term::Region));
        let terms = std::mem::take(&mut self.flat[id].terms);
        self.flat[id] = Definition { terms, is_auxiliary: false, ..self.source[original].clone() };
        id
    }

    /// Copies a region, after those that it is built from.
    pub(super) fn region(&mut self, id: DefinitionId, placement: &Placement) -> DefinitionId {
        let key = placement.key();
        let mut waiting = vec![id];
        while let Some(&next) = waiting.last() {
            let original = &self.source[next];
            let count = waiting.len();
            waiting.extend(original.terms.iter().filter_map(|term| match term {
                Term::Region(part) if !self.regions.contains_key(&(*part, key)) => Some(*part),
                _ => None,
            }));
            if waiting.len() > count
                || waiting.pop().is_some_and(|region| self.regions.contains_key(&(region, key)))
            {
                continue;
            }
            let mut copy = Definition { is_auxiliary: true, ..original.clone() };
            for term in &mut copy.terms {
                match term {
                    Term::Region(part) => *part = self.regions[&(*part, key)],
                    Term::Side(relation, surface, _) if self.fixed.contains_key(surface) => {
                        let holds =
                            self.fixed[surface] == matches!(relation, Relation::Lt | Relation::Le);
                        *term = if holds { Term::And(Vec::new()) } else { Term::Or(Vec::new()) };
                    }
                    Term::Side(_, surface, _) => *surface = self.surface(*surface, placement),
                    _ => {}
                }
            }
            self.regions.insert((next, key), self.flat.define(copy));
        }
        self.regions[&(id, key)]
    }

    fn surface(&mut self, id: SurfaceId, placement: &Placement) -> SurfaceId {
        *self.surfaces.entry((id, placement.key())).or_insert_with(|| {
            let mut copy = self.source[id].clone();
            if let Shape::Placed(placed) = &mut copy.shape {
                *placed = placed.within(placement);
            }
            self.flat.add_surface(copy)
        })
    }

    /// Copies the shape of a cell, or the walls of a tile.
    pub(super) fn site(&mut self, site: Site, placement: &Placement) -> DefinitionId {
        let (universe, lattice, tile) = match site {
            Site::Cell(cell) => return self.region(cell.region, placement),
            Site::Tile(universe, lattice, tile) => (universe, lattice, tile),
        };
        let side = |wall: regionc_model::Placed| {
            let shape = Shape::Placed(wall.within(placement));
            let surface =
                Surface::new(universe.name.clone(), Boundary::Interface, shape, universe.span);
            Term::Side(Relation::Le, self.flat.add_surface(surface), None)
        };
        let sides: Vec<_> = lattice.tiling.walls(tile).map(side).collect();
        self.join(Term::And, sides)
    }
}
