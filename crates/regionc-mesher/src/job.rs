//! What is asked of a mesher.

use regionc_csg::{Atom, Geometry, Zone};
use regionc_math::Point;
use regionc_mesh::Subject;
use regionc_volume::Estimate;

use crate::Domain;

/// The place of an atom among the geometry's own, which the walls of the domain follow.
pub(crate) type AtomIndex = u32;

/// The wanted lengths of edges.
#[derive(Clone, Debug, Default)]
pub struct Sizing {
    /// The usual length. Without it, one is picked.
    pub overall: Option<f64>,
    /// Shorter lengths in regions or materials, or on surfaces, by name.
    pub local: Vec<(String, f64)>,
}

/// A mesh to be made.
pub struct Job<'a, G = Geometry> {
    /// The regions and materials.
    pub subject: Subject<'a, G>,
    /// Their box.
    pub domain: Domain,
    /// The sizes that the user gave.
    pub sizing: &'a Sizing,
    /// The volume of each zone in the geometry.
    pub reference: &'a [(Zone, Estimate)],
    /// The fraction of that by which its cells may be off.
    pub accuracy: f64,
    /// Zones with a point at which they have a volume. They get cells, unless another wins there.
    pub solids: &'a [(Zone, Point)],
    /// Places that call for small cells, each with the length of edges there.
    pub spots: &'a [(Point, f64)],
    /// Told the name of each stage as it starts.
    pub progress: &'a (dyn Fn(&str) + Sync),
}

impl<'a, G> Job<'a, G> {
    /// The same job, on another view of its geometry.
    pub(crate) fn on<H>(&self, geometry: &'a H) -> Job<'a, H> {
        let Self { subject, domain, sizing, reference, accuracy, solids, spots, progress } = *self;
        Job {
            subject: Subject { geometry, regions: subject.regions },
            domain,
            sizing,
            reference,
            accuracy,
            solids,
            spots,
            progress,
        }
    }
}

impl<'a> Job<'a> {
    pub(crate) fn geometry(&self) -> &'a Geometry {
        self.subject.geometry
    }

    /// By their index.
    pub(crate) fn atoms(&self) -> Vec<Atom> {
        let own = self.geometry().atoms().map(|(_, atom)| atom.clone());
        own.chain(self.domain.walls().map(Atom::Plane)).collect()
    }

    /// The index of the domain's wall at the low or the high end of an axis.
    pub(crate) fn wall(&self, axis: usize, is_high: bool) -> AtomIndex {
        (self.geometry().atom_count() + 2 * axis + usize::from(is_high)) as AtomIndex
    }
}
