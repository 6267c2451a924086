//! Labelling a mesh that exists.

use regionc_csg::Kind;

use crate::{Field, Mesh, Subject};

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
