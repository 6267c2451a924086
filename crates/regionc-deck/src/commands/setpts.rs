//! `setpts`: each node's material, type and constraint, from the geometry.

use rayon::prelude::*;
use regionc_csg::{
    Boundary, Classifier, Geometry, Kind, Label, Point, Relation, SurfaceId, Tape, Term, Zone,
};
use regionc_diagnostic::{Diagnostic, Result};

use crate::args::Args;
use crate::node_type::{Contacts, DUD, is_dud};
use crate::object::MeshObject;
use crate::session::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Usual,
    /// Materials only: surfaces give no node a type.
    NoInterface,
    /// A node on one surface is on the boundary, and one on several is on an interface.
    ClosedSurfaces,
}

pub(crate) fn label_nodes(session: &mut Session, args: &mut Args) -> Result<()> {
    let mode = args.keyword_or(
        &[("no_interface", Mode::NoInterface), ("closed_surfaces", Mode::ClosedSurfaces)],
        Mode::Usual,
    )?;
    args.eat(&["reflect"]);
    let geometry = session.geometry();
    let object = session.active();
    if materials(&geometry).is_empty() {
        return Err(Diagnostic::error("there are no materials to give the nodes")
            .hint("define one with `mregion`"));
    }
    if object.mesh.points.is_empty() {
        return Err(Diagnostic::error("this mesh object has no nodes to label"));
    }
    label(object, &geometry, mode, 0);
    if object.live_nodes().next().is_none() {
        return Err(Diagnostic::error("this leaves the mesh empty: no node lies in any material"));
    }
    Ok(())
}

/// The materials, or the regions if there are none.
pub(super) fn materials(geometry: &Geometry) -> &[Zone] {
    Some(geometry.zones(Kind::Material))
        .filter(|zones| !zones.is_empty())
        .unwrap_or(geometry.zones(Kind::Region))
}

/// Labels the nodes from `first` on.
pub(super) fn label(object: &mut MeshObject, geometry: &Geometry, mode: Mode, first: usize) {
    let materials = materials(geometry);
    let on_surface = materials.len() as Label + 1;
    let roles = Roles::new(geometry, mode);
    if first == 0 {
        object.constraints = roles
            .constrained(roles.surfaces.iter().copied())
            .map(|surface| vec![surface])
            .collect();
    }
    let mut table = std::mem::take(&mut object.constraints);
    let columns = object.columns();
    let (points, old_materials, types) =
        (&columns.points[first..], &mut columns.materials[first..], &mut columns.types[first..]);

    // One pass settles all the nodes but the few on surfaces.
    let entries = materials.iter().map(|zone| (zone.formula, zone.label));
    let entries =
        entries.chain(roles.surfaces.iter().map(|&surface| (geometry.on(surface), on_surface)));
    let labels = Classifier::new(geometry, entries).labels(points);
    let settle = |material: &mut i32, node_type: &mut i32, label: Label| match label {
        0 if *material == 0 => *node_type = DUD,
        0 => {}
        _ => *material = label.cast_signed(),
    };
    const RUN: usize = 1 << 16;
    let runs = old_materials
        .par_chunks_mut(RUN)
        .zip(types.par_chunks_mut(RUN))
        .zip(labels.par_chunks(RUN))
        .enumerate();
    let special: Vec<usize> = runs
        .flat_map_iter(|(run, ((materials, types), labels))| {
            let mut special = Vec::new();
            for (k, ((material, node_type), &label)) in
                materials.iter_mut().zip(types).zip(labels).enumerate()
            {
                match label {
                    _ if is_dud(*node_type) => {}
                    _ if label == on_surface => special.push(run * RUN + k),
                    _ => settle(material, node_type, label),
                }
            }
            special
        })
        .collect();

    let places: Vec<_> = special.iter().map(|&node| points[node]).collect();
    let labels = geometry.classifier(materials).labels(&places);
    for_each_contact(geometry, &roles.surfaces, &places, |index, surfaces| {
        let (node, contacts) = (special[index], roles.contacts(surfaces));
        if contacts != Contacts::default() {
            types[node] = contacts.node_type();
        }
        settle(
            &mut old_materials[node],
            &mut types[node],
            if contacts.is_interface() { on_surface } else { labels[index] },
        );
        let constrained = || roles.constrained(surfaces.iter().copied());
        if constrained().next().is_some() {
            let known = table.iter().position(|entry| entry.iter().copied().eq(constrained()));
            columns.constraints[first + node] = 1 + known.unwrap_or_else(|| {
                table.push(constrained().collect());
                table.len() - 1
            }) as i32;
        }
    });
    object.constraints = table;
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
    let (firsts, lasts) = (
        Classifier::new(geometry, entries().rev()).labels(points),
        Classifier::new(geometry, entries()).labels(points),
    );
    let tape = Tape::new(geometry.formulas(), &entries().map(|entry| entry.0).collect::<Vec<_>>());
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
struct Roles<'a> {
    geometry: &'a Geometry,
    mode: Mode,
    /// The surfaces that give a type or a constraint.
    surfaces: Vec<SurfaceId>,
    /// By surface: as in LaGriT, one gives a type only if a region takes it in with `le` or `ge`.
    gives_type: Vec<bool>,
}

impl<'a> Roles<'a> {
    fn new(geometry: &'a Geometry, mode: Mode) -> Self {
        let model = geometry.model();
        let regions = geometry.zones(Kind::Region);
        let users = if regions.is_empty() { geometry.zones(Kind::Material) } else { regions };
        let mut gives_type = vec![mode == Mode::ClosedSurfaces; model.surfaces().len()];
        for term in model.terms_under(users.iter().map(|zone| zone.id)) {
            if let Term::Side(relation, surface, _) = term {
                gives_type[surface.index()] |=
                    regions.is_empty() || matches!(relation, Relation::Le | Relation::Ge);
            }
        }
        let mut roles = Self { geometry, mode, surfaces: Vec::new(), gives_type };
        let matters = |&(id, surface): &(SurfaceId, &regionc_csg::Surface)| {
            mode != Mode::NoInterface
                && !surface.released
                && (roles.gives_type[id.index()] || is_constrained(surface.boundary))
        };
        roles.surfaces = model.surfaces().filter(matters).map(|(id, _)| id).collect();
        roles
    }

    fn contacts(&self, surfaces: &[SurfaceId]) -> Contacts {
        if self.mode == Mode::ClosedSurfaces {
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
