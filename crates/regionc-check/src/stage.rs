//! Where a check takes place, and with what margins.

use regionc_csg::{AtomId, Bounds, Dialect, Formula, Geometry, Sign, Signs, Vector};

use crate::nests::{Shell, nests};

/// With more atoms than this, a box is cut where most of them are parted.
const CROWD: usize = 32;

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
pub(crate) struct Stage<'a> {
    pub geometry: &'a Geometry,
    /// The box as it is reported.
    pub stated: Bounds,
    /// The box that is searched. A surface that lies in a wall of the stated one is outside it.
    pub domain: Bounds,
    pub source: DomainSource,
    pub tolerance: f64,
    /// The distance within which a point lies exactly on an atom, as far as rounding can tell.
    pub rounding: f64,
    /// By atom: whether it is part of an exterior surface.
    exterior: Vec<bool>,
    /// By atom.
    shells: Vec<Option<Shell>>,
}

impl<'a> Stage<'a> {
    pub(crate) fn new(geometry: &'a Geometry, formulas: impl IntoIterator<Item = Formula>) -> Self {
        let model = geometry.model();
        let tolerance = geometry.tolerance();
        let own = || {
            geometry
                .enclose(formulas)
                .filter(|bounds| !bounds.is_empty() && bounds.size().max() > 0.0)
        };
        let (mut stated, source) = match geometry.settings().bounds {
            Some(given) => (given, DomainSource::Given),
            None => match (own(), model.extent.filter(|extent| extent.size().max() > 0.0)) {
                (Some(own), _) => {
                    (own.padded(0.05 * own.size().max() + 64.0 * tolerance), DomainSource::Model)
                }
                (None, Some(extent)) => (extent, DomainSource::Points),
                (None, None) => (geometry.surroundings(), DomainSource::Surroundings),
            },
        };
        if model.dialect == Dialect::Algebra {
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
        let shells =
            if tolerance < noise { vec![None; exterior.len()] } else { nests(geometry, &domain) };
        Self { geometry, stated, domain, source, tolerance, rounding, exterior, shells }
    }

    pub(crate) fn shell(&self, atom: AtomId) -> Option<Shell> {
        self.shells[atom.index()]
    }

    /// How hard it is to try the signs of some atoms, counted in atoms that have nothing to do
    /// with each other.
    pub(crate) fn complexity(&self, atoms: &[AtomId]) -> usize {
        let mut nests: Vec<_> =
            atoms.iter().filter_map(|&atom| Some(self.shell(atom)?.nest)).collect();
        let loose = atoms.len() - nests.len();
        nests.sort_unstable();
        let weight = |same: &[u32]| same.len().min(3) + same.len() / 16;
        loose + nests.chunk_by(|a, b| a == b).map(weight).sum::<usize>()
    }

    pub(crate) fn signs_over(&self, atom: AtomId, bounds: &Bounds) -> Signs {
        self.geometry[atom].signs_over(bounds, self.tolerance)
    }

    pub(crate) fn is_exterior(&self, atom: AtomId) -> bool {
        self.exterior[atom.index()]
    }

    /// Whether the domain is flat and lies in the atom, which then bounds nothing.
    pub(crate) fn lies_in(&self, atom: AtomId) -> bool {
        self.domain.size().min() == 0.0 && self.signs_over(atom, &self.domain) == Sign::On.into()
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

    /// Halves a box across its longest side that any of `atoms` changes along, unless that side is
    /// shorter than `least`. In a crowd, a side counts by how much they change along it, so that a
    /// stack of beds is cut between the beds. The cut is off centre, since models favour round numbers.
    pub(crate) fn split(
        &self,
        bounds: &Bounds,
        atoms: &[AtomId],
        least: f64,
    ) -> Option<[Bounds; 2]> {
        let cut = |axis: usize| bounds.min[axis] + 0.4871 * bounds.size()[axis];
        let merits = Vector::from_fn(|axis, _| {
            let side = bounds.size()[axis];
            let variation: f64 =
                atoms.iter().map(|&atom| self.geometry[atom].variation_along(axis)).sum();
            let has_room =
                side > least && bounds.min[axis] < cut(axis) && cut(axis) < bounds.max[axis];
            match has_room && variation > 0.0 {
                true if atoms.len() > CROWD => side * variation,
                true => side,
                false => 0.0,
            }
        });
        let axis = merits.imax();
        (merits[axis] > 0.0).then(|| bounds.split(axis, cut(axis)))
    }
}
