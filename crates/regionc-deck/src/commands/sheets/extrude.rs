//! `extrude` and `createpts/interp`: they sweep a curve or a surface to another position, and fill
//! the space between with cells.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::Vector;
use regionc_mesh::{CellKind, Cells, Mesh, NodeIndex, outer_sides};

use crate::args::Args;
use crate::object::{MeshObject, Place, check_finite};
use crate::session::Session;

const BYTES_PER_NODE: f64 = 150.0;

/// Where the nodes are swept to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sweep {
    /// Each goes the same distance.
    Constant,
    /// All go to one plane, and the nearest goes the given distance.
    ToPlane,
    /// Each node of one range goes to a node of another.
    BetweenRanges,
}

pub(crate) fn extrude(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = session.name_for(args.optional());
    let source = session.named(args)?;
    let sweeps =
        [("const", Sweep::Constant), ("min", Sweep::ToPlane), ("interp", Sweep::BetweenRanges)];
    let object = match args.keyword(&sweeps)? {
        Sweep::BetweenRanges => join_ranges(source, args.count("the number of layers")?, args)?,
        sweep => push_out(source, args, sweep == Sweep::ToPlane)?,
    };
    session.install(name, object);
    Ok(())
}

pub(crate) fn interpolate(session: &mut Session, args: &mut Args) -> Result<()> {
    let between = if args.eat(&["0"]) { 0 } else { args.count("the number of points between")? };
    let object = join_ranges(session.active(), between + 1, args)?;
    session.install(args.name("a name for the new mesh object")?.text.clone(), object);
    Ok(())
}

/// Extrudes along one direction. The new nodes lie in one plane if `is_level`, and otherwise each
/// is the same distance from its source.
fn push_out(source: &MeshObject, args: &mut Args, is_level: bool) -> Result<MeshObject> {
    let offset = args.real("the distance")?;
    let is_bubble = args.keyword_or(&[("volume", false), ("bubble", true)], false)?;
    let given = args.next_is_number().then(|| args.point("the direction")).transpose()?;
    args.eat(&["norm"]);
    let mut mesh = source.mesh.clone();
    if mesh.cells.is_empty() {
        return Err(Diagnostic::error("this mesh object has no cells to extrude"));
    }
    let direction =
        given.map_or_else(|| mean_normal(&mesh), |given| given.coords).try_normalize(0.0);
    let direction = direction.ok_or_else(|| {
        Diagnostic::error("there is no direction to extrude in").hint("give one as `x,y,z`")
    })?;

    let count = mesh.points.len();
    let heights = mesh.points.iter().map(|point| point.coords.dot(&direction) * offset.signum());
    let furthest = heights.fold(f64::NEG_INFINITY, f64::max) * offset.signum();
    let mut far = mesh.pick_nodes(&(0..count as NodeIndex).collect::<Vec<_>>());
    for point in &mut far.points {
        *point += direction
            * (offset + if is_level { furthest - point.coords.dot(&direction) } else { 0.0 });
    }
    check_finite(&far.points)?;
    mesh.append(&far);
    mesh.raise_columns(count)?;
    mesh.mend_inverted();
    let mut object = source.with_mesh(if is_bubble { bubble(&mesh) } else { mesh });
    object.type_nodes_by_cells();
    Ok(object)
}

/// The total vector area of a surface, or of the area that a curve encloses.
fn mean_normal(mesh: &Mesh) -> Vector {
    let area = |cell: usize| match mesh.corners(cell)[..] {
        [from, to] => (from - mesh.points[0]).cross(&(to - from)),
        _ => mesh.vector_area(cell),
    };
    (0..mesh.cells.len()).map(area).sum()
}

/// The outside of a mesh, in triangles.
fn bubble(mesh: &Mesh) -> Mesh {
    let all: Vec<_> = (0..mesh.points.len() as NodeIndex).collect();
    let mut sides: Vec<_> = outer_sides(mesh, &all).collect();
    sides.sort_unstable();
    let (mut skin, _) = mesh.of_sides(&sides, &all);
    let mut cells = Cells::default();
    let mut rows = Vec::new();
    for (cell, side) in skin.cells.iter().zip(sides) {
        match *cell.nodes {
            [a, b, c, d] => [[a, b, c], [a, c, d]]
                .into_iter()
                .for_each(|triangle| cells.push(CellKind::Triangle, triangle)),
            _ => cells.extend([cell]),
        }
        rows.resize(cells.len(), side.cell() as u32);
    }
    skin.cells = cells;
    skin.cell_fields = mesh.cell_fields.iter().map(|field| field.pick(&rows)).collect();
    skin
}

/// Reads two ranges, and joins each node of the first to the corresponding node of the second. If
/// the ranges are the same, their two halves are joined instead. Each cell within the first range
/// becomes a column of `layers` cells.
fn join_ranges(source: &MeshObject, layers: usize, args: &mut Args) -> Result<MeshObject> {
    let mut near = source.select(Place::Nodes, args)?;
    let mut far = source.select(Place::Nodes, args)?;
    if near == far {
        far = near.split_off(near.len() / 2);
    }
    if near.len() != far.len() || near.is_empty() {
        let (near, far) = (near.len(), far.len());
        return Err(Diagnostic::error(format!(
            "the ranges must match, but have {near} and {far} nodes"
        )));
    }
    source.check_room(near.len() as f64 * layers as f64, BYTES_PER_NODE)?;
    let mut mesh = source.mesh.pick_nodes(&[near.repeat(layers), far.clone()].concat());
    for (index, point) in mesh.points.iter_mut().enumerate().take(near.len() * layers) {
        let end = source.mesh.points[far[index % far.len()] as usize];
        *point += (end - *point) * (index / far.len()) as f64 / layers as f64;
    }
    let mut rows = Vec::new();
    for (row, cell) in (0..).zip(source.mesh.cells.iter()) {
        let nodes =
            cell.nodes.iter().map(|node| near.binary_search(node).map(|place| place as NodeIndex));
        if let Ok(nodes) = nodes.collect::<std::result::Result<Vec<_>, _>>() {
            mesh.cells.push(cell.kind, nodes);
            rows.push(row);
        }
    }
    mesh.cell_fields = source.mesh.cell_fields.iter().map(|field| field.pick(&rows)).collect();
    mesh.raise_columns(near.len())?;
    mesh.mend_inverted();
    // LaGriT carries the values of the standard attributes only.
    for (place, fields) in
        [(Place::Nodes, &mut mesh.node_fields), (Place::Cells, &mut mesh.cell_fields)]
    {
        for field in &mut fields[place.standard_count()..] {
            (0..field.values.len()).for_each(|index| field.values.set(index, 0.0));
        }
    }
    Ok(source.with_mesh(mesh))
}
