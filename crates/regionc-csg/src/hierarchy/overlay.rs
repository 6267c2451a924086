//! The faces that the live cells of the root have on planes, laid over each other.

use regionc_math::{Bounds, Placement};
use regionc_model::{SurfaceId, UniverseId};

use super::copier::Copier;
use crate::{Geometry, Lowered, Zone};

/// Where live cells lie on one side of a plane, and none on the other.
#[derive(Clone, Copy, Debug)]
pub struct Face {
    /// The plane.
    pub surface: SurfaceId,
    /// Whether the cells are inside it.
    pub is_inside: bool,
    /// A rigid frame in which the plane is z = 0.
    pub frame: Placement,
}

/// What the live cells have of a plane, on the side of a [`Face`].
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    /// All that they have of the plane.
    pub live: Zone,
    /// The part with no live cell across the plane.
    pub face: Zone,
}

/// Faces laid in the plane z = 0, each in the coordinates of its frame.
#[derive(Clone, Debug)]
pub struct Overlay {
    /// The faces as one model, whose domain is flat.
    pub geometry: Geometry,
    /// The footprint of each face, in order.
    pub footprints: Vec<Footprint>,
}

impl Overlay {
    pub(super) fn new(source: &Lowered, faces: &[Face], bounds: &Bounds) -> Self {
        let model = source.model();
        let cells = model.universes[UniverseId::ROOT.index()].cells();
        let mut copier = Copier::new(source);
        let mut section = Bounds::EMPTY;
        let mut ids = Vec::new();
        for &Face { surface, is_inside, frame } in faces {
            let [bare_here, bare_across] = [is_inside, !is_inside].map(|side| {
                let twins = model
                    .surfaces()
                    .filter_map(|(id, _)| Some((id, source.same_inside(id, surface)? == side)));
                copier.fix(twins);
                let live = cells.iter().filter(|cell| !model[cell.region].is_dead);
                let copies: Vec<_> =
                    live.map(|cell| copier.region(cell.region, &frame.inverse())).collect();
                copier.outside(copies)
            });
            let live_here = copier.outside([bare_here]);
            ids.push([live_here, copier.all([live_here, bare_across])]);
            section = section.union(&frame.box_inward(bounds));
        }
        (section.min.z, section.max.z) = (0.0, 0.0);
        let geometry = copier.finish(&section, Some(section));
        let zone = |id| Zone { id, label: 0, formula: geometry.formula(id) };
        let footprints = ids
            .into_iter()
            .map(|[live, face]| Footprint { live: zone(live), face: zone(face) })
            .collect();
        Self { geometry, footprints }
    }
}
