//! Sets each node's material (`imt`), type (`itp`) and constraint (`icr`), from the geometry or
//! from the cells.

use rayon::prelude::*;
use regionc_csg::{Classifier, Geometry, Zone};
use regionc_math::Point;
use regionc_mesh::{Mesh, neighbours};
use regionc_model::{Boundary, Kind, Label, Relation, Surface, SurfaceId, Term};

use super::MeshObject;
use crate::node_type::{Contacts, DUD, PARENT, is_dud};

/// Nodes are classified this many at a time.
const BATCH: usize = 1 << 21;
/// One thread applies this many labels at a time.
const RUN: usize = 1 << 16;

/// The variants of `setpts`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Labelling {
    Usual,
    /// Materials only: surfaces give no node a type.
    NoInterface,
    /// A node on one surface is on the boundary, and one on several is on an interface.
    ClosedSurfaces,
}

/// The materials, or the regions if there are none.
pub(crate) fn materials(geometry: &Geometry) -> &[Zone] {
    Some(geometry.zones(Kind::Material))
        .filter(|zones| !zones.is_empty())
        .unwrap_or(geometry.zones(Kind::Region))
}

impl MeshObject {
    /// Like [`from_mesh`](Self::from_mesh), but missing node materials and types are derived from
    /// the cells.
    pub(crate) fn from_avs(mesh: Mesh, scope: usize) -> Self {
        let [lacks_materials, lacks_types] = ["imt", "itp"].map(|name| {
            let mut names = mesh.node_fields.iter().map(|field| field.name.trim_end_matches('1'));
            !mesh.cells.is_empty() && !names.any(|known| known == name)
        });
        let mut object = Self::from_mesh(mesh, scope);
        if lacks_materials {
            object.colour_nodes_by_cells();
        }
        if lacks_types {
            object.type_nodes_by_cells();
        }
        object
    }

    /// Each node's contacts, as the cells show them: an outer side is a reflective boundary, and a
    /// side between two colours is an interface.
    pub(super) fn contacts_by_cells(&self) -> Vec<Contacts> {
        let parents = self.parents();
        let mut contacts = vec![Contacts::default(); parents.len()];
        for (side, other) in neighbours(&self.mesh.cells, |node| parents[node as usize]) {
            let contact = match other {
                None => Contacts::REFLECT,
                Some(other) if self.colours()[other.cell()] != self.colours()[side.cell()] => {
                    Contacts::INTERFACE
                }
                Some(_) => continue,
            };
            for node in self.mesh.side_nodes(side).map(|node| parents[node as usize] as usize) {
                contacts[node] = contacts[node] | contact;
            }
        }
        parents.iter().map(|&parent| contacts[parent as usize]).collect()
    }

    pub(crate) fn type_nodes_by_cells(&mut self) {
        let contacts = self.contacts_by_cells();
        for (node_type, contacts) in self.columns().types.iter_mut().zip(contacts) {
            if !is_dud(*node_type) && *node_type != PARENT {
                *node_type = contacts.node_type();
            }
        }
    }

    /// Gives each node the colour of the last cell round it.
    pub(crate) fn colour_nodes_by_cells(&mut self) {
        let columns = self.columns();
        for (cell, &colour) in columns.cells.iter().zip(&*columns.colours) {
            cell.nodes.iter().for_each(|&node| columns.materials[node as usize] = colour);
        }
    }

    /// Labels the nodes from `first` on.
    pub(crate) fn label(&mut self, geometry: &Geometry, mode: Labelling, first: usize) {
        let materials = materials(geometry);
        let on_surface = materials.len() as Label + 1;
        let roles = SurfaceRoles::new(geometry, mode);
        if first == 0 {
            self.constraints = roles
                .constrained(roles.surfaces.iter().copied())
                .map(|surface| vec![surface])
                .collect();
        }
        let mut table = std::mem::take(&mut self.constraints);
        let columns = self.columns();
        let points = &columns.points[first..];
        let old_materials = &mut columns.materials[first..];
        let types = &mut columns.types[first..];

        // One pass labels all the nodes but the few on surfaces.
        let entries = materials.iter().map(|zone| (zone.formula, zone.label));
        let on_surfaces = roles.surfaces.iter().map(|&surface| (geometry.on(surface), on_surface));
        let classifier = geometry.classifier_for(entries.chain(on_surfaces));
        let surface_nodes =
            label_off_surfaces(&classifier, on_surface, points, old_materials, types);

        let places: Vec<_> = surface_nodes.iter().map(|&node| points[node]).collect();
        let classifier = geometry.classifier(materials);
        let labels = classifier.labels(&places);
        let are_within = (mode == Labelling::Usual)
            .then(|| are_within_material(&roles, &classifier, &places, &labels));
        let enclosed = enclosed_materials(geometry, materials);
        for_each_contact(geometry, &roles.surfaces, &places, |index, surfaces| {
            let node = surface_nodes[index];
            let mut contacts = roles.contacts(surfaces);
            let is_within = are_within.as_ref().is_some_and(|are_within| are_within[index]);
            // On the outside, LaGriT gives such a node an interface's type all the same.
            if is_within && !contacts.is_exterior() {
                contacts = contacts.without_interface();
            }
            // A node that was on the outside stays so.
            if !contacts.is_exterior() && contacts.is_interface() {
                contacts = contacts | Contacts::of(types[node]).without_interface();
            }
            if contacts != Contacts::default() {
                types[node] = contacts.node_type();
            }
            let label = match (labels[index], surfaces) {
                _ if contacts.is_interface() && !is_within => on_surface,
                (0, &[surface]) if mode == Labelling::ClosedSurfaces => enclosed[surface.index()],
                (label, _) => label,
            };
            apply_label(&mut old_materials[node], &mut types[node], label);
            let constrained = || roles.constrained(surfaces.iter().copied());
            if constrained().next().is_some() {
                let known = table.iter().position(|entry| entry.iter().copied().eq(constrained()));
                columns.constraints[first + node] = 1 + known.unwrap_or_else(|| {
                    table.push(constrained().collect());
                    table.len() - 1
                }) as i32;
            }
        });
        self.constraints = table;
    }
}

/// For each point, whether it lies on an interface surface that separates nothing there, because no
/// other material is beside it.
fn are_within_material(
    roles: &SurfaceRoles,
    classifier: &Classifier,
    points: &[Point],
    labels: &[Label],
) -> Vec<bool> {
    let geometry = roles.geometry;
    let interfaces =
        roles.surfaces.iter().filter(|&&surface| roles.contacts(&[surface]).is_interface());
    let touches = geometry
        .classifier_for(interfaces.map(|&surface| (geometry.on(surface), 1)))
        .labels(points);
    let mut are_within: Vec<_> =
        labels.iter().zip(touches).map(|(&label, touch)| label * touch != 0).collect();
    let held: Vec<_> = (0..points.len()).filter(|&k| are_within[k]).collect();
    for shift in geometry.sidesteps() {
        let beside: Vec<_> = held.iter().map(|&k| points[k] + shift).collect();
        for (&k, label) in held.iter().zip(classifier.labels(&beside)) {
            are_within[k] &= label == 0 || label == labels[k];
        }
    }
    are_within
}

/// For each surface, the last material that is defined as inside it, or 0.
fn enclosed_materials(geometry: &Geometry, materials: &[Zone]) -> Vec<Label> {
    let model = geometry.model();
    let mut enclosed = vec![0; model.surfaces().len()];
    for material in materials {
        for term in &model[material.id].terms {
            if let Term::Side(Relation::Lt | Relation::Le, surface, _) = term {
                enclosed[surface.index()] = material.label;
            }
        }
    }
    enclosed
}

/// Gives a node the material `label`. With 0 the node is marked for removal, unless it has a
/// material already.
fn apply_label(material: &mut i32, node_type: &mut i32, label: Label) {
    match label {
        0 if *material == 0 => *node_type = DUD,
        0 => {}
        _ => *material = label.cast_signed(),
    }
}

/// Classifies the live nodes and applies their labels. Those whose label is `on_surface` are left
/// unchanged, and returned in order.
fn label_off_surfaces(
    classifier: &Classifier,
    on_surface: Label,
    points: &[Point],
    materials: &mut [i32],
    types: &mut [i32],
) -> Vec<usize> {
    debug_assert!(materials.len() == points.len() && types.len() == points.len());
    let mut labels = vec![0; points.len().min(BATCH)];
    let mut remaining = Vec::new();
    for start in (0..points.len()).step_by(BATCH) {
        let batch = start..points.len().min(start + BATCH);
        let labels = &mut labels[..batch.len()];
        classifier.label_into(&points[batch.clone()], labels);
        let runs = (
            materials[batch.clone()].par_chunks_mut(RUN),
            types[batch].par_chunks_mut(RUN),
            labels.par_chunks(RUN),
        );
        remaining.par_extend(runs.into_par_iter().enumerate().flat_map_iter(
            |(run, (materials, types, labels))| {
                let mut remaining = Vec::new();
                for (k, &label) in labels.iter().enumerate() {
                    match label {
                        _ if is_dud(types[k]) => {}
                        _ if label == on_surface => remaining.push(start + run * RUN + k),
                        _ => apply_label(&mut materials[k], &mut types[k], label),
                    }
                }
                remaining
            },
        ));
    }
    remaining
}

/// Calls `visit` with each point's index and those of `surfaces` that it lies on.
fn for_each_contact(
    geometry: &Geometry,
    surfaces: &[SurfaceId],
    points: &[Point],
    mut visit: impl FnMut(usize, &[SurfaceId]),
) {
    let entries = || {
        surfaces
            .iter()
            .zip(1..surfaces.len() as Label + 1)
            .map(|(&surface, label)| (geometry.on(surface), label))
    };
    // Where the first and the last surface are the same, there is no other.
    let firsts = geometry.classifier_for(entries().rev()).labels(points);
    let lasts = geometry.classifier_for(entries()).labels(points);
    let tape = geometry.tape(entries().map(|(formula, _)| formula));
    for (index, (first, last)) in firsts.into_iter().zip(lasts).enumerate() {
        if first == last {
            visit(index, &surfaces[(first as usize).saturating_sub(1)..last as usize]);
        } else {
            visit(
                index,
                &geometry
                    .holding(&tape, &points[index])
                    .into_iter()
                    .map(|key| surfaces[key as usize])
                    .collect::<Vec<_>>(),
            );
        }
    }
}

/// What lying on each surface means for a node.
struct SurfaceRoles<'a> {
    geometry: &'a Geometry,
    mode: Labelling,
    /// The surfaces that give a type or a constraint.
    surfaces: Vec<SurfaceId>,
    /// For each surface, whether it gives nodes a type. As in LaGriT, it does only if a region
    /// includes it with `le` or `ge`.
    gives_type: Vec<bool>,
}

impl<'a> SurfaceRoles<'a> {
    fn new(geometry: &'a Geometry, mode: Labelling) -> Self {
        let model = geometry.model();
        let regions = geometry.zones(Kind::Region);
        let users = if regions.is_empty() { geometry.zones(Kind::Material) } else { regions };
        let mut gives_type = vec![mode == Labelling::ClosedSurfaces; model.surfaces().len()];
        for term in model.terms_under(users.iter().map(|zone| zone.id)) {
            if let Term::Side(relation, surface, _) = term {
                gives_type[surface.index()] |=
                    regions.is_empty() || matches!(relation, Relation::Le | Relation::Ge);
            }
        }
        let mut roles = Self { geometry, mode, surfaces: Vec::new(), gives_type };
        let matters = |&(id, surface): &(SurfaceId, &Surface)| {
            mode != Labelling::NoInterface
                && !surface.released
                && (roles.gives_type[id.index()] || is_constrained(surface.boundary))
        };
        roles.surfaces = model.surfaces().filter(matters).map(|(id, _)| id).collect();
        roles
    }

    fn contacts(&self, surfaces: &[SurfaceId]) -> Contacts {
        if self.mode == Labelling::ClosedSurfaces {
            return if surfaces.len() > 1 { Contacts::INTERFACE } else { Contacts::REFLECT };
        }
        let typed = surfaces.iter().filter(|surface| self.gives_type[surface.index()]);
        typed.fold(Contacts::default(), |all, &surface| {
            all | Contacts::with(self.geometry.model()[surface].boundary)
        })
    }

    fn constrained(
        &self,
        surfaces: impl Iterator<Item = SurfaceId>,
    ) -> impl Iterator<Item = SurfaceId> {
        surfaces.filter(|&surface| is_constrained(self.geometry.model()[surface].boundary))
    }
}

fn is_constrained(boundary: Boundary) -> bool {
    matches!(boundary, Boundary::Reflect | Boundary::ConstrainedInterface | Boundary::Virtual)
}
