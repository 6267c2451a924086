//! Labelling a mesh that exists.

use regionc_csg::{Geometry, Kind, Point, Zone};

use crate::{Field, Mesh};

/// The regions and materials that a mesh is to show.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    /// What they are made of.
    pub geometry: &'a Geometry,
    /// In a deck, the last wins an overlap.
    pub regions: &'a [Zone],
}

impl Subject<'_> {
    /// The regions or the materials.
    pub fn zones(&self, kind: Kind) -> &[Zone] {
        match kind {
            Kind::Region => self.regions,
            Kind::Material => self.geometry.zones(kind),
        }
    }

    /// The regions, then the materials.
    pub fn all_zones(&self) -> impl Iterator<Item = &Zone> {
        self.regions.iter().chain(self.zones(Kind::Material))
    }

    /// The label of each point.
    pub fn labels(&self, kind: Kind, points: &[Point]) -> Vec<u32> {
        self.geometry.classifier(self.zones(kind)).labels(points)
    }

    /// Records the names of the regions and materials in `mesh`.
    pub fn name_in(&self, mesh: &mut Mesh) {
        for kind in [Kind::Region, Kind::Material] {
            mesh.legend.remove(kind.noun());
            for zone in self.zones(kind) {
                let names = mesh.legend.entry(kind.noun().into()).or_default();
                names.insert(zone.label.cast_signed(), self.geometry.name(zone).into());
            }
        }
    }
}

/// Sets the fields `region` and `material` on the nodes, and on the cells by their centroids.
pub fn label(mesh: &mut Mesh, subject: Subject) {
    let centroids = mesh.centroids();
    for (fields, points) in
        [(&mut mesh.node_fields, &mesh.points), (&mut mesh.cell_fields, &centroids)]
    {
        for kind in [Kind::Region, Kind::Material] {
            fields.retain(|field| field.name != kind.noun());
            fields.push(Field::labels(kind.noun(), subject.labels(kind, points)));
        }
    }
    subject.name_in(mesh);
}
