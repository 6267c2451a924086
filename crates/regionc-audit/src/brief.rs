//! What a mesh is audited against.

use regionc_math::Bounds;
use regionc_mesh::Subject;

/// What a mesh is audited against.
#[derive(Clone, Copy, Debug)]
pub struct Brief<'a> {
    /// The regions and materials.
    pub subject: Subject<'a>,
    /// The box that the mesh fills as far as the model does. That of a section has no thickness.
    pub bounds: Bounds,
    /// Whether the model may go on beyond the box, and is cut off at its walls.
    pub clips: bool,
    /// Whether it is not proved that the zones are disjoint.
    pub may_overlap: bool,
    /// Whether the centres of polyhedra are the ones that a solver with two-point fluxes would use.
    pub has_centres: bool,
    /// The fraction by which a volume or a flow may be off.
    pub accuracy: f64,
    /// The work that the topology may take, in the prover's units.
    pub budget: u64,
}

impl Brief<'_> {
    /// The model's longest side.
    pub(crate) fn length(&self) -> f64 {
        self.bounds.size().max()
    }
}
