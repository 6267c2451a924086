//! `connect`: the Delaunay mesh of the current points.

use rayon::prelude::*;
use regionc_csg::{Geometry, Kind, Point};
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

    let method = if object.kind.dimension() == 2 { triangulate } else { tetrahedralize };
    let mut cells = method(&object.mesh.points, &nodes)?;
    let mut crossings = Vec::new();
    for round in 0..if adds { MAX_ROUNDS + 1 } else { 0 } {
        crossings = interface_crossings(object, &cells, &geometry);
        if crossings.is_empty() || round == MAX_ROUNDS {
            break;
        }
        object.add_points(std::mem::take(&mut crossings))?;
        setpts::label(object, &geometry, setpts::Mode::Usual, object.newest.start);
        nodes.extend(object.newest.clone().map(|node| node as NodeIndex));
        cells = method(&object.mesh.points, &nodes)?;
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
    let (cells, types, materials) = (&*columns.cells, &*columns.types, &*columns.materials);
    columns.colours.par_iter_mut().enumerate().for_each(|(index, colour)| {
        let nodes = cells.get(index).nodes;
        let inner = nodes.iter().find(|&&node| !Contacts::of(types[node as usize]).is_interface());
        *colour = materials[*inner.unwrap_or(&nodes[0]) as usize];
    });
    nodes
        .iter()
        .filter(|&&node| !used[node as usize])
        .map(|&node| columns.types[node as usize] = DUD)
        .count()
}

/// The places where edges between two materials pass from one to the other.
fn interface_crossings(object: &MeshObject, cells: &Cells, geometry: &Geometry) -> Vec<Point> {
    let material = |node: NodeIndex| {
        (!Contacts::of(object.types()[node as usize]).is_interface())
            .then_some(object.materials()[node as usize])
    };
    let edges = cells
        .iter()
        .flat_map(|cell| cell.kind.edges().map(move |edge| edge.map(|corner| cell.nodes[corner])));
    let joins_two =
        |&[a, b]: &[NodeIndex; 2]| material(a).zip(material(b)).is_some_and(|(a, b)| a != b);
    let mut edges: Vec<_> = edges.filter(joins_two).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    edges.sort_unstable();
    edges.dedup();

    let tape = geometry.tape(geometry.zones(Kind::Material).iter().map(|zone| zone.formula));
    let on_edge = |edge: &[NodeIndex; 2]| {
        let [from, to] = edge.map(|node| object.mesh.points[node as usize]);
        let (direction, length) = ((to - from).normalize(), (to - from).norm());
        let around = regionc_csg::Bounds::around([from, to]);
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
