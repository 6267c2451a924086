//! The context that all searches of one check share: the domain, the margins that follow from the
//! tolerance, and how boxes are split.

use regionc_csg::{AtomId, Formula, Geometry, Zone};
use regionc_math::{Bounds, Sign, Vector};
use regionc_model::SurfaceId;

use crate::nests::{NestPosition, nests};

/// Two volumes meet if they have points within this many tolerances of each other. That spans the
/// band of an atom, and of up to three more that nearly coincide with it.
pub(crate) const NEAR: f64 = 8.0;
/// A part counts if it has a point this many tolerances within it. Anything thinner may be just the
/// tip of a cusp.
pub(crate) const DEEP: f64 = 2.0;

/// When a box is split, a side along which the atoms vary less than this counts as shorter in
/// proportion.
const SLIGHT: f64 = 1e-2;

/// How the domain was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DomainSource {
    /// The model is bounded, and the domain holds all of it with room to spare.
    Model,
    /// The user gave it.
    Given,
    /// It is the extent of the deck's points.
    Points,
    /// It is a box well beyond every surface.
    Surroundings,
}

/// A geometry, a domain, and the margins that follow from them.
pub(crate) struct Context<'a> {
    pub geometry: &'a Geometry,
    /// The box as it is reported.
    pub stated: Bounds,
    /// The box that is searched. A surface that lies in a wall of the stated one is outside it.
    pub domain: Bounds,
    /// A box that has been searched before, so that what lies wholly within it is skipped.
    pub hole: Bounds,
    pub source: DomainSource,
    pub tolerance: f64,
    /// The distance within which a point lies exactly on an atom, as far as rounding can tell.
    pub rounding: f64,
    /// For each atom, whether it is part of an exterior surface.
    exterior: Vec<bool>,
    /// For each atom, its position in a nest, if it is in one.
    nest_positions: Vec<Option<NestPosition>>,
}

impl<'a> Context<'a> {
    /// The context whose domain holds `formulas`, unless the user has given bounds or the formulas
    /// are unbounded.
    pub(crate) fn new(geometry: &'a Geometry, formulas: impl IntoIterator<Item = Formula>) -> Self {
        let model = geometry.model();
        let tolerance = geometry.tolerance();
        let enclose = || {
            geometry
                .enclose(formulas)
                .filter(|bounds| !bounds.is_empty() && bounds.size().max() > 0.0)
        };
        let (mut stated, source) = match geometry.settings().bounds {
            Some(given) => (given, DomainSource::Given),
            None => match (enclose(), model.extent.filter(|extent| extent.size().max() > 0.0)) {
                (Some(enclosure), _) => (with_room(&enclosure, tolerance), DomainSource::Model),
                (None, Some(extent)) => (extent, DomainSource::Points),
                (None, None) => (geometry.surroundings(), DomainSource::Surroundings),
            },
        };
        if model.rules.is_planar {
            (stated.min.z, stated.max.z) = (0.0, 0.0);
        }
        let mut domain = stated.grown(Vector::repeat(-4.0 * tolerance));
        for axis in (0..3).filter(|&axis| stated.size()[axis] <= 16.0 * tolerance) {
            (domain.min[axis], domain.max[axis]) = (stated.centre()[axis], stated.centre()[axis]);
        }

        let mut exterior = vec![false; geometry.atoms().count()];
        for atom in geometry.tape(geometry.exterior_insides()).atoms() {
            exterior[atom.index()] = true;
        }
        let noise = 2.0 * f64::EPSILON * (domain.magnitude() + domain.size().max());
        let rounding = noise.min(tolerance / 8.0);
        // Computed distances are wrong by a few units in the last place, which a gap must outweigh.
        let nest_positions =
            if tolerance < noise { vec![None; exterior.len()] } else { nests(geometry, &domain) };
        Self {
            geometry,
            stated,
            domain,
            hole: Bounds::EMPTY,
            source,
            tolerance,
            rounding,
            exterior,
            nest_positions,
        }
    }

    /// The same context, with a `hole` that need not be searched.
    pub(crate) fn without(self, hole: Bounds) -> Self {
        Self { hole, ..self }
    }

    pub(crate) fn nest_position(&self, atom: AtomId) -> Option<NestPosition> {
        self.nest_positions[atom.index()]
    }

    /// Estimates how hard it is to search the signs of some atoms, as a number of independent
    /// atoms. Those of one nest count for less, as their signs imply each other.
    pub(crate) fn complexity(&self, atoms: &[AtomId]) -> usize {
        let mut nests: Vec<_> =
            atoms.iter().filter_map(|&atom| Some(self.nest_position(atom)?.nest)).collect();
        let loose = atoms.len() - nests.len();
        nests.sort_unstable();
        let weight = |same: &[u32]| same.len().min(3) + same.len() / 16;
        loose + nests.chunk_by(|a, b| a == b).map(weight).sum::<usize>()
    }

    /// The exterior surfaces that are in force, or that `zones` use.
    pub(crate) fn walls(&self, zones: &[Zone]) -> impl Iterator<Item = SurfaceId> + use<'_> {
        let model = self.geometry.model();
        let used = model.surfaces_under(zones.iter().map(|zone| zone.id));
        let walls = model.surfaces().filter(move |(id, surface)| {
            surface.boundary.is_exterior() && (!surface.released || used.binary_search(id).is_ok())
        });
        walls.map(|(id, _)| id)
    }

    pub(crate) fn is_exterior(&self, atom: AtomId) -> bool {
        self.exterior[atom.index()]
    }

    /// Whether the domain is flat and lies in the atom, which then bounds nothing.
    pub(crate) fn lies_in(&self, atom: AtomId) -> bool {
        self.domain.size().min() == 0.0
            && self.geometry[atom].signs_over(&self.domain, self.tolerance) == Sign::On.into()
    }

    /// The points on an exterior surface. One that a flat domain lies in walls nothing off.
    pub(crate) fn on_wall(&self, wall: SurfaceId) -> Formula {
        let on = self.geometry.on(wall);
        let is_flat = self.geometry.tape([on]).atoms().iter().any(|&atom| self.lies_in(atom));
        if is_flat { Formula::NOWHERE } else { on }
    }

    /// `vector` without its part across a flat domain.
    pub(crate) fn flattened(&self, vector: Vector) -> Vector {
        vector.zip_map(
            &self.domain.size(),
            |component, side| if side > 0.0 { component } else { 0.0 },
        )
    }

    /// `bounds` grown on each side by a fraction of its size, within the domain.
    pub(crate) fn around(&self, bounds: &Bounds, fraction: f64) -> Bounds {
        bounds.grown(bounds.size() * fraction).intersection(&self.domain)
    }

    /// Halves a box across its longest side along which any of `atoms` varies. Returns `None` if no
    /// such side is longer than `least`.
    pub(crate) fn split(
        &self,
        bounds: &Bounds,
        atoms: &[AtomId],
        least: f64,
    ) -> Option<[Bounds; 2]> {
        let variation: Vector = atoms.iter().map(|&atom| self.geometry[atom].variation()).sum();
        let merits =
            bounds.size().zip_map(&variation, |side, varies| side * (varies / SLIGHT).min(1.0));
        halve(bounds, merits, least)
    }

    /// Halves a box so that each half meets fewer atoms. Each atom has one vote, which it shares
    /// among the sides by how much it changes along them. A stack of beds is thus cut between the
    /// beds, and a bundle of rods between the rods. Returns `None` if no side with a vote is longer
    /// than `least`.
    pub(crate) fn split_to_shed_atoms(
        &self,
        bounds: &Bounds,
        atoms: &[AtomId],
        least: f64,
    ) -> Option<[Bounds; 2]> {
        let votes = atoms.iter().map(|&atom| {
            let changes = self.geometry[atom].variation().component_mul(&bounds.size());
            changes / changes.sum().max(f64::MIN_POSITIVE)
        });
        halve(bounds, votes.sum(), least)
    }
}

/// A domain round a model's box, in which what lies beyond the model can be seen.
pub(crate) fn with_room(bounds: &Bounds, tolerance: f64) -> Bounds {
    bounds.padded(0.05 * bounds.size().max() + 64.0 * tolerance)
}

/// Cuts a box across the side of most merit among those longer than `least`.
fn halve(bounds: &Bounds, merits: Vector, least: f64) -> Option<[Bounds; 2]> {
    let cut = |axis: usize| bounds.min[axis] + Bounds::CUT_FRACTION * bounds.size()[axis];
    let has_room = |axis: usize| {
        bounds.size()[axis] > least && bounds.min[axis] < cut(axis) && cut(axis) < bounds.max[axis]
    };
    let merits = Vector::from_fn(|axis, _| if has_room(axis) { merits[axis] } else { 0.0 });
    let axis = merits.imax();
    let halves = (merits[axis] > 0.0).then(|| bounds.split(axis, cut(axis)))?;
    debug_assert!(
        halves[0].min[axis] == bounds.min[axis]
            && halves[0].max[axis] >= halves[1].min[axis]
            && halves[1].max[axis] == bounds.max[axis],
        "the halves cover their box"
    );
    Some(halves)
}
