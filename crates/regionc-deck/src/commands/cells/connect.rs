//! `connect`: the Delaunay mesh of the current points.

use rayon::prelude::*;
use regionc_csg::Geometry;
use regionc_diagnostic::{Result, counted};
use regionc_math::Point;
use regionc_mesh::{Cells, NodeIndex, edge_crossings, edges_where, tetrahedralize, triangulate};
use regionc_model::Kind;

use crate::args::Args;
use crate::node_type::{Contacts, DUD};
use crate::object::{Labelling, MeshObject, Place};
use crate::session::Session;

/// Each round adds points where edges cross interfaces, which may make new edges that do.
const MAX_ROUNDS: usize = 20;

/// Unless `noadd` is given, nodes are added where edges cross interfaces, so that the mesh conforms
/// to them.
pub(crate) fn connect(session: &mut Session, args: &mut Args) -> Result<()> {
    args.eat(&["delaunay"]);
    let options = [("noadd", false), ("check_interface", true)];
    let early_option = args.try_keyword(&options);
    let geometry = session.geometry();
    let object = session.active();
    object.remove_children();
    let mut nodes = if args.rest().len() >= 3 {
        object.select(Place::Nodes, args)?
    } else {
        object.everything(Place::Nodes)
    };
    // LaGriT accepts the corners of a tetrahedron that encloses all points. They are ignored here.
    while args.next_is_number() {
        args.optional();
    }
    let adds = early_option.map_or_else(|| args.keyword_or(&options, true), Ok)?;

    let is_unlabelled = object.materials().iter().all(|&material| material == 0);
    if is_unlabelled && object.kind.dimension() != 2 {
        object.columns().materials.fill(1);
    }
    let method = if object.kind.dimension() == 2 { triangulate } else { tetrahedralize };
    let mut cells = method(&object.mesh.points, &nodes, object.remoteness)?;
    let mut crossings = interface_crossings(object, &cells, &geometry);
    for _ in 0..MAX_ROUNDS {
        if crossings.is_empty() || !adds {
            break;
        }
        object.add_points(crossings)?;
        object.label(&geometry, Labelling::Usual, object.newest.start);
        nodes.extend(object.newest.clone().map(|node| node as NodeIndex));
        cells = method(&object.mesh.points, &nodes, object.remoteness)?;
        crossings = interface_crossings(object, &cells, &geometry);
    }

    let left_out = replace_cells(object, cells, &nodes, &geometry);
    let mut warn = |message| session.warn_incomplete(args.span(), message);
    if left_out > 0 {
        warn(format!(
            "{} could not be connected, for lying on others, and are marked for removal",
            counted(left_out, "node")
        ));
    }
    if !crossings.is_empty() {
        warn(format!(
            "edges cross an interface at {}, so cells straddle it",
            counted(crossings.len(), "place")
        ));
    }
    Ok(())
}

/// Replaces the cells, and colours each by a node that is on no interface, or else by its centroid.
/// Those of `nodes` that no cell uses are marked for removal, and their count is returned.
fn replace_cells(
    object: &mut MeshObject,
    cells: Cells,
    nodes: &[NodeIndex],
    geometry: &Geometry,
) -> usize {
    object.retain_cells(|_, _| false);
    object.kind = cells.kinds().first().copied().unwrap_or(object.kind);
    object.add_cells(cells, 0);
    let used = object.mesh.used_nodes();
    let columns = object.columns();
    let cells = &*columns.cells;
    let types = &*columns.types;
    let materials = &*columns.materials;
    columns.colours.par_iter_mut().enumerate().for_each(|(index, colour)| {
        let nodes = cells.get(index).nodes;
        let inner = nodes.iter().find(|&&node| !Contacts::of(types[node as usize]).is_interface());
        *colour = materials[*inner.unwrap_or(&nodes[0]) as usize];
    });
    // Interface nodes have the number after the last material's, which no cell may take.
    let zones = geometry.zones(Kind::Material);
    let is_on_interfaces = |&index: &usize| {
        !zones.is_empty()
            && cells
                .get(index)
                .nodes
                .iter()
                .all(|&node| Contacts::of(types[node as usize]).is_interface())
    };
    let doubtful: Vec<_> = (0..cells.len()).into_par_iter().filter(is_on_interfaces).collect();
    let centroid = |&index: &usize| object.centroid(index);
    let labels =
        geometry.classifier(zones).labels(&doubtful.iter().map(centroid).collect::<Vec<_>>());
    let columns = object.columns();
    for (index, label) in doubtful.into_iter().zip(labels).filter(|&(_, label)| label != 0) {
        columns.colours[index] = label.cast_signed();
    }
    let left_out: Vec<_> = nodes.iter().filter(|&&node| !used[node as usize]).collect();
    for &&node in &left_out {
        columns.types[node as usize] = DUD;
    }
    left_out.len()
}

/// The places where edges pass from one material to another.
fn interface_crossings(object: &MeshObject, cells: &Cells, geometry: &Geometry) -> Vec<Point> {
    if geometry.zones(Kind::Material).is_empty() {
        return Vec::new();
    }
    let inner =
        |(&kind, &material): (&i32, &i32)| (!Contacts::of(kind).is_interface()).then_some(material);
    let inner: Vec<_> = object.types().iter().zip(object.materials()).map(inner).collect();
    let may_cross = |[a, b]: [NodeIndex; 2]| {
        inner[a as usize].is_none() || inner[a as usize] != inner[b as usize]
    };
    let edges = edges_where(cells, may_cross);
    edge_crossings(&object.mesh.points, &edges, geometry, geometry.zones(Kind::Material))
}
