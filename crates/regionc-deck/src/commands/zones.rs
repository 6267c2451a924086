//! The node lists of FEHM's zone files.

use std::collections::{BTreeMap, BTreeSet};

use regionc_csg::Vector;
use regionc_io::fehm::Zone;
use regionc_mesh::{CellKind, Field, NodeIndex, Side, Values, neighbours};

use crate::node_type::Contacts;
use crate::object::MeshObject;

/// Each outside zone's number, name, axis and direction, in the order of the file.
const OUTSIDES: [(i32, &str, usize, f64); 6] = [
    (1, "top", 2, 1.0),
    (2, "bottom", 2, -1.0),
    (3, "left_w", 0, -1.0),
    (5, "right_e", 0, 1.0),
    (6, "back_n", 1, 1.0),
    (4, "front_s", 1, -1.0),
];

fn numbered(members: BTreeMap<i32, BTreeSet<NodeIndex>>, suffix: &str) -> Vec<Zone> {
    let zone = |(number, nodes): (i32, BTreeSet<_>)| Zone {
        heading: format!("{number:05}{suffix}"),
        nodes: nodes.into_iter().collect(),
    };
    members.into_iter().map(zone).collect()
}

/// The nodes of each material, or only of `only` if that is positive.
pub(super) fn materials(object: &MeshObject, only: i64) -> Vec<Zone> {
    let asked = i32::try_from(only).ok().filter(|&only| only > 0);
    let mut members: BTreeMap<_, _> =
        asked.map(|only| (only, BTreeSet::new())).into_iter().collect();
    for (node, &material) in (0..).zip(object.materials()) {
        if material > 0 && (only <= 0 || only == material.into()) {
            members.entry(material).or_default().insert(node);
        }
    }
    numbered(members, "")
}

/// For each colour, the nodes on its sides toward other colours.
pub(super) fn interfaces(object: &MeshObject) -> Vec<Zone> {
    let parents = object.parents();
    let mut members = BTreeMap::<_, BTreeSet<_>>::new();
    for (side, other) in neighbours(&object.mesh.cells, |node| parents[node as usize]) {
        let colour = |side: Side| object.colours()[side.cell()];
        for side in other
            .filter(|&other| colour(other) != colour(side))
            .into_iter()
            .flat_map(|other| [side, other])
        {
            members.entry(colour(side)).or_default().extend(object.mesh.side_nodes(side));
        }
    }
    numbered(members, "   material interface points")
}

/// For each material, the edges from its nodes to those of others.
pub(super) fn connections(object: &MeshObject) -> BTreeMap<i32, BTreeSet<[NodeIndex; 2]>> {
    let material = |node: NodeIndex| object.materials()[node as usize];
    let mut edges = BTreeMap::<_, BTreeSet<_>>::new();
    for cell in object.mesh.cells.iter() {
        let ends = cell.kind.edges().map(|edge| edge.map(|corner| cell.nodes[corner]));
        for [a, b] in
            ends.filter(|&[a, b]| material(a) != material(b)).flat_map(|[a, b]| [[a, b], [b, a]])
        {
            edges.entry(material(a)).or_default().insert([a, b]);
        }
    }
    edges
}

/// The boundary nodes that face each of six ways, or why LaGriT would list none.
pub(super) fn outside(object: &MeshObject) -> Result<Vec<Zone>, &'static str> {
    let mesh = &object.mesh;
    if mesh.cells.is_empty()
        || mesh.cells.kinds().iter().any(|kind| !matches!(kind, CellKind::Tet | CellKind::Triangle))
    {
        return Err(
            "outside zones need tetrahedra or triangles: use `connect` or `hextotet` first",
        );
    }
    if !object.types().iter().any(|&node_type| Contacts::of(node_type).is_exterior()) {
        return Err("no node has a boundary type: use `resetpts/itp` first");
    }
    let parents = object.parents();
    let mut members: [BTreeSet<NodeIndex>; 6] = Default::default();
    for (side, _) in neighbours(&mesh.cells, |node| parents[node as usize])
        .into_iter()
        .filter(|pair| pair.1.is_none())
    {
        let corners: Vec<_> =
            mesh.side_nodes(side).map(|node| mesh.points[node as usize]).collect();
        let along = corners[1] - corners[0];
        let normal: Vector = match corners.get(2) {
            Some(third) => along.cross(&(third - corners[0])),
            None => along
                .cross(&(mesh.mean(mesh.cells.get(side.cell()).nodes.iter().copied()) - corners[0]))
                .cross(&-along),
        };
        let faces = |&(_, _, axis, direction): &(i32, &str, usize, f64)| {
            axis == normal.iamax() && normal[axis] * direction > 0.0
        };
        if let Some(zone) = OUTSIDES.iter().position(faces) {
            members[zone].extend(mesh.side_nodes(side));
        }
    }
    let zones = OUTSIDES.iter().zip(members).filter(|(_, nodes)| !nodes.is_empty());
    Ok(zones
        .map(|((number, name, ..), nodes)| Zone {
            heading: format!("{number:05}  {name}"),
            nodes: nodes.into_iter().collect(),
        })
        .collect())
}

/// Gives the nodes an attribute for each outside zone, which holds its number or 0.
pub(super) fn keep_as_attributes(object: &mut MeshObject, zones: &[Zone]) {
    for (number, name, ..) in OUTSIDES {
        let mut values = vec![0; object.mesh.points.len()];
        let nodes =
            zones.iter().filter(|zone| zone.heading.ends_with(name)).flat_map(|zone| &zone.nodes);
        for &node in nodes {
            values[node as usize] = number;
        }
        object.mesh.node_fields.retain(|field| field.name != name);
        object.mesh.node_fields.push(Field::scalar(name, Values::Int(values)));
    }
}
