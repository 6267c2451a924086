//! The node lists of FEHM's zone files.

use std::collections::{BTreeMap, BTreeSet};

use regionc_io::fehm::Zone;
use regionc_mesh::{
    Facing, Field, NodeIndex, Values, border_nodes, edges_where, outer_nodes_by_facing,
};

use crate::node_type::Contacts;
use crate::object::MeshObject;

/// One of FEHM's six outside zones.
#[derive(Clone, Copy)]
struct OutsideZone {
    number: i32,
    name: &'static str,
    axis: usize,
    /// Whether it faces the positive end of the axis.
    is_positive: bool,
}

/// The outside zones, in the order of the file.
const OUTSIDES: [OutsideZone; 6] = [
    OutsideZone { number: 1, name: "top", axis: 2, is_positive: true },
    OutsideZone { number: 2, name: "bottom", axis: 2, is_positive: false },
    OutsideZone { number: 3, name: "left_w", axis: 0, is_positive: false },
    OutsideZone { number: 5, name: "right_e", axis: 0, is_positive: true },
    OutsideZone { number: 6, name: "back_n", axis: 1, is_positive: true },
    OutsideZone { number: 4, name: "front_s", axis: 1, is_positive: false },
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
    let members = border_nodes(&object.mesh, object.colours(), &object.parents());
    numbered(members, "   material interface points")
}

/// For each material, the edges from its nodes to those of others.
pub(super) fn connections(object: &MeshObject) -> BTreeMap<i32, BTreeSet<[NodeIndex; 2]>> {
    let material = |node: NodeIndex| object.materials()[node as usize];
    let mut edges = BTreeMap::<_, BTreeSet<_>>::new();
    for [a, b] in edges_where(&object.mesh.cells, |[a, b]| material(a) != material(b)) {
        edges.entry(material(a)).or_default().insert([a, b]);
        edges.entry(material(b)).or_default().insert([b, a]);
    }
    edges
}

/// The boundary nodes that face each of six ways, or why LaGriT would list none.
pub(super) fn outside(object: &MeshObject) -> Result<Vec<Zone>, &'static str> {
    let mesh = &object.mesh;
    if mesh.cells.simplex_kind().is_none() {
        return Err(
            "outside zones need tetrahedra or triangles: use `connect` or `hextotet` first",
        );
    }
    if !object.types().iter().any(|&node_type| Contacts::of(node_type).is_exterior()) {
        return Err("no node has a boundary type: use `resetpts/itp` first");
    }
    let mut members = outer_nodes_by_facing(mesh, &object.parents());
    let zone = |OutsideZone { number, name, axis, is_positive }| {
        let nodes = members.remove(&Facing { axis, is_positive })?.into_iter().collect();
        Some(Zone { heading: format!("{number:05}  {name}"), nodes })
    };
    Ok(OUTSIDES.into_iter().filter_map(zone).collect())
}

/// The first and the last node of each row of a lattice, given each node's place along the axes.
pub(super) fn row_ends(object: &MeshObject, places: &[Vec<f64>; 3]) -> Vec<Zone> {
    let zone = |OutsideZone { number, name, axis, is_positive }| {
        let place = |axis: usize, node: NodeIndex| places[axis][node as usize] as u32;
        let mut ends = BTreeMap::new();
        let others = [[2, 1], [2, 0], [1, 0]][axis];
        for node in object.live_nodes() {
            let end = ends.entry(others.map(|other| place(other, node))).or_insert(node);
            if (place(axis, node) > place(axis, *end)) == is_positive {
                *end = node;
            }
        }
        let mut nodes: Vec<_> = ends.into_values().collect();
        nodes.sort_by_key(|&node| {
            (if is_positive { !place(axis, node) } else { place(axis, node) }, node)
        });
        Zone { heading: format!("{number:05}  {name}"), nodes }
    };
    OUTSIDES.map(zone).into()
}

/// Gives the nodes an attribute for each outside zone, which holds its number or 0.
pub(super) fn store_as_attributes(object: &mut MeshObject, zones: &[Zone]) {
    for OutsideZone { number, name, .. } in OUTSIDES {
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
