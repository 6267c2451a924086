//! Gives the nodes and cells of an existing mesh the numbers of their regions and materials.

use std::ops::Range;

use regionc_csg::{Csg, Geometry, Labelling, Zone};
use regionc_math::Point;
use regionc_model::Kind;

use crate::{Field, Mesh, NodeIndex};

/// The regions and materials that a mesh is to show.
///
/// They are those of a [`Geometry`], unless the work can also be done among universes.
#[derive(Debug)]
pub struct Subject<'a, G = Geometry> {
    /// The geometry that defines them.
    pub geometry: &'a G,
    /// The regions to show. In a deck, the last wins where they overlap.
    pub regions: &'a [Zone],
}

impl<G> Clone for Subject<'_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G> Copy for Subject<'_, G> {}

impl<G: Labelling> Subject<'_, G> {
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
        self.geometry.labeller(kind, self.zones(kind)).labels(points)
    }

    /// Records the names of the regions and materials in `mesh`.
    pub fn name_in(&self, mesh: &mut Mesh) {
        for kind in
            [Kind::Region, Kind::Material].into_iter().filter(|&kind| !self.zones(kind).is_empty())
        {
            mesh.legend.remove(kind.noun());
            for zone in self.zones(kind) {
                let names = mesh.legend.entry(kind.noun().into()).or_default();
                names.insert(zone.label.cast_signed(), self.geometry.name(zone).into());
            }
        }
    }
}

/// Consecutive cells that stand for one larger or curved cell, and so must get the same labels.
#[derive(Clone, Debug)]
pub struct CellGroup<'a> {
    /// The indices of the cells.
    pub cells: Range<usize>,
    /// The nodes of the cell that they stand for. Their mean is the point that is labelled.
    pub nodes: &'a [NodeIndex],
}

/// Sets the fields `region` and `material` on the nodes, and on the cells by their centroids. A field
/// of such a name stays if there is nothing to put in its place. If it is from another program, it
/// stays as `old_region` or `old_material`.
pub fn label(mesh: &mut Mesh, groups: &[CellGroup], subject: Subject<Csg>) {
    let mut centroids = mesh.centroids();
    for group in groups {
        centroids[group.cells.clone()].fill(mesh.mean(group.nodes.iter().copied()));
    }
    for kind in [Kind::Region, Kind::Material] {
        let name = kind.noun();
        let is_ours = mesh.legend.contains_key(name);
        for (fields, points) in
            [(&mut mesh.node_fields, &mesh.points), (&mut mesh.cell_fields, &centroids)]
        {
            let new = Field::labels(name, subject.labels(kind, points));
            let spare = std::iter::successors(Some(format!("old_{name}")), |taken| {
                Some(format!("old_{taken}"))
            });
            let spare = { spare }.find(|spare| fields.iter().all(|field| field.name != *spare));
            match fields.iter_mut().find(|field| field.name == name) {
                Some(_) if subject.zones(kind).is_empty() => continue,
                Some(old)
                    if !is_ours
                        && *old != new
                        && old.values.bytes().iter().any(|&byte| byte != 0) =>
                {
                    old.name = spare.unwrap_or_default();
                }
                _ => fields.retain(|field| field.name != name),
            }
            fields.push(new);
        }
    }
    subject.name_in(mesh);
}
