//! `connect`: the Delaunay mesh of the current points.

use rayon::prelude::*;
use regionc_csg::{Bounds, Geometry, Kind, Point};
use regionc_diagnostic::{Diagnostic, Result, Rule, counted};
use regionc_mesh::{Cells, NodeIndex, tetrahedralize, triangulate};

use super::resetpts::remove_children;
use super::setpts;
use crate::args::Args;
use crate::node_type::{Contacts, DUD};
use crate::object::MeshObject;
use crate::selection::Place;
use crate::session::Session;

/// Each round adds points where edges cross interfaces, which may make new edges that do.
const MAX_ROUNDS: usize = 20;

pub(crate) fn connect(session: &mut Session, args: &mut Args) -> Result<()> {
    args.eat(&["delaunay"]);
    let options = [("noadd", false), ("check_interface", true)];
    let early = args.try_keyword(&options);
    let geometry = session.geometry();
    let object = session.active();
    remove_children(object);
    let mut nodes = if args.rest().len() >= 3 {
        object.select(Place::Nodes, args)?
    } else {
        object.everything(Place::Nodes)
    };
    // LaGriT can be told a tetrahedron round all points. None is needed here.
    while args.next_is_number() {
        args.optional();
    }
    let adds = early.map_or_else(|| args.keyword_or(&options, true), Ok)?
        && !geometry.zones(Kind::Material).is_empty();

    let is_unlabelled = object.materials().iter().all(|&material| material == 0);
    if is_unlabelled && object.kind.dimension() != 2 {
        object.columns().materials.fill(1);
    }
    let method = if object.kind.dimension() == 2 { triangulate } else { tetrahedralize };
    let mut cells = method(&object.mesh.points, &nodes, object.remoteness)?;
    let mut crossings =
        if adds { interface_crossings(object, &cells, &geometry) } else { Vec::new() };
    for _ in 0..MAX_ROUNDS {
        if crossings.is_empty() {
            break;
        }
        object.add_points(crossings)?;
        setpts::label(object, &geometry, setpts::Mode::Usual, object.newest.start);
        nodes.extend(object.newest.clone().map(|node| node as NodeIndex));
        cells = method(&object.mesh.points, &nodes, object.remoteness)?;
        crossings = interface_crossings(object, &cells, &geometry);
    }

    let left_out = install(object, cells, &nodes);
    let mut warn = |message: String| {
        session.warn(Diagnostic::finding(Rule::Incomplete, message).at(args.span()))
    };
    if left_out > 0 {
        warn(format!(
            "{} could not be connected, for lying on others, and are marked for removal",
            counted(left_out, "node")
        ));
    }
    if !crossings.is_empty() {
        warn(format!("{} still cross an interface", counted(crossings.len(), "edge")));
    }
    Ok(())
}

/// Replaces the cells, colours them by their nodes, and returns how many of `nodes` they lack.
fn install(object: &mut MeshObject, cells: Cells, nodes: &[NodeIndex]) -> usize {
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
    let left_out: Vec<_> = nodes.iter().filter(|&&node| !used[node as usize]).collect();
    for &&node in &left_out {
        columns.types[node as usize] = DUD;
    }
    left_out.len()
}

/// The places where edges between two materials pass from one to the other.
fn interface_crossings(object: &MeshObject, cells: &Cells, geometry: &Geometry) -> Vec<Point> {
    let (types, materials) = (object.types(), object.materials());
    let is_inner = |node: NodeIndex| !Contacts::of(types[node as usize]).is_interface();
    let joins_two = |&[a, b]: &[NodeIndex; 2]| {
        materials[a as usize] != materials[b as usize] && is_inner(a) && is_inner(b)
    };
    let edges = (0..cells.len()).into_par_iter().flat_map_iter(|index| {
        let cell = cells.get(index);
        cell.kind.edges().map(move |[a, b]| [cell.nodes[a], cell.nodes[b]]).filter(joins_two)
    });
    let mut edges: Vec<_> = edges.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    edges.par_sort_unstable();
    edges.dedup();

    let tape = geometry.tape(geometry.zones(Kind::Material).iter().map(|zone| zone.formula));
    let on_edge = |edge: &[NodeIndex; 2]| {
        let [from, to] = edge.map(|node| object.mesh.points[node as usize]);
        let direction = (to - from).normalize();
        let length = (to - from).norm();
        let around = Bounds::around([from, to]);
        let tape = geometry.prune(&tape, &around);
        let mut distances = geometry.crossings(&tape, &from, &direction);
        distances.retain(|&distance| distance < length - 4.0 * geometry.tolerance());
        distances.push(length);
        let winner =
            |a: f64, b: f64| geometry.holding(&tape, &(from + direction * a.midpoint(b))).pop();
        let changes = distances
            .windows(3)
            .filter(|three| winner(three[0], three[1]) != winner(three[1], three[2]));
        changes.map(|three| from + direction * three[1]).collect::<Vec<_>>()
    };
    edges.par_iter().flat_map_iter(on_edge).collect()
}
