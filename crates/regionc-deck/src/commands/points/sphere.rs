//! `createpts/sphere`: shells of points from a cube or an icosahedron.

use regionc_diagnostic::Result;
use regionc_math::{Degrees, Point, Vector};
use regionc_mesh::{CellKind, Cells, Mesh, NodeIndex, WeldChaining, lattice_cells, weld_map};

use crate::args::Args;
use crate::session::Session;
use crate::spacing::Spacing;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pattern {
    Cube,
    Icosahedron,
    /// Each of the icosahedron's ten diamonds has its own nodes, and is filled with cells.
    Hexahedra,
    /// One diamond alone: two faces of the icosahedron that share an edge.
    Diamond,
}

const PATTERNS: [(&str, Pattern); 4] = [
    ("1", Pattern::Cube),
    ("2", Pattern::Icosahedron),
    ("8", Pattern::Hexahedra),
    ("diamond", Pattern::Diamond),
];

pub(crate) fn create(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let pattern = args.keyword(&PATTERNS)?;
    let shells = args.count("the number of shells")?;
    let most = args.count("the number of points in a shell")?;
    object.check_room(shells as f64 * most as f64, 100.0)?;
    let (first, last) = (args.real("a radius")?, args.real("a radius")?);
    let centre = args.triple_or("the centre", 0.0)?;
    let on_limits = args.real_or("a switch", 0.0)? != 0.0;
    let is_graded = args.real_or("a switch", 0.0)? != 0.0;
    let ratio = Some(args.real_or("the ratio", 1.0)?).filter(|&ratio| is_graded && ratio > 0.0);

    // This finds the most nodes along a diamond's side for which the total stays within `most`.
    let side = |count: fn(usize) -> usize| {
        (1..)
            .map(|halvings| (1 << halvings) + 1)
            .take_while(|&side| count(side) <= most)
            .last()
            .unwrap_or(2)
    };
    let full_side = side(|side| 10 * (side - 1) * (side - 1) + 2);
    let all = || (0..10).flat_map(|index| diamond(index, full_side));
    let directions = match pattern {
        Pattern::Cube => cube((most / 6).isqrt().max(1)),
        Pattern::Icosahedron => distinct([Vector::z(), -Vector::z()].into_iter().chain(all())),
        Pattern::Hexahedra => all().collect(),
        Pattern::Diamond => {
            let mut nodes = diamond(0, side(|side| side * side));
            nodes.insert(1, -Vector::z());
            nodes
        }
    };
    let spacing = Spacing::new(shells, on_limits, ratio.unwrap_or(1.0));
    let shell = |radius: f64| directions.iter().map(move |direction| centre + direction * radius);
    let mut mesh =
        Mesh::new(spacing.between(first, last).flat_map(shell).collect(), Cells::default());
    if pattern == Pattern::Hexahedra {
        for index in 0..10 {
            mesh.cells.extend(
                lattice_cells([full_side, full_side, 1], (index * full_side * full_side) as u32)
                    .iter(),
            );
        }
        mesh.raise_columns(directions.len())?;
        mesh.mend_inverted();
        let start = object.mesh.points.len() as NodeIndex;
        mesh.cells.nodes_mut().iter_mut().for_each(|node| *node += start);
        object.kind = CellKind::Hex;
    }
    object.add_points(mesh.points)?;
    object.add_cells(mesh.cells, 0);
    // LaGriT numbers the far pole too, and marks it for removal.
    let poles = object
        .newest
        .clone()
        .skip(1)
        .step_by(directions.len())
        .filter(|_| pattern == Pattern::Diamond);
    object.mark(poles.map(|node| node as NodeIndex).collect());
    Ok(())
}

/// The directions to the middles of `count` by `count` squares on each face of a cube.
fn cube(count: usize) -> Vec<Vector> {
    let place = |k: usize| (2 * k + 1) as f64 / count as f64 - 1.0;
    let faces = [2, 1, 0].into_iter().flat_map(|axis| [(axis, -1.0), (axis, 1.0)]);
    let face = |(axis, level): (usize, f64)| {
        (0..count * count).map(move |k| {
            let mut coordinates = vec![place(k % count), place(k / count)];
            coordinates.insert(axis, level);
            Vector::from_row_slice(&coordinates).normalize()
        })
    };
    faces.flat_map(face).collect()
}

/// Two faces of the icosahedron, from a pole, whose edges have been halved until `side` nodes lie
/// along each. The first five diamonds are the northern ones.
fn diamond(index: usize, side: usize) -> Vec<Vector> {
    let (up, middle) = if index < 5 { (1.0, 0.0) } else { (-1.0, 36.0) };
    let corner = |turn: f64, z: f64| {
        Degrees(72.0 * index as f64 + middle + turn).cylindrical(2.0, z).coords.normalize()
    };
    let mut nodes = vec![Vector::zeros(); side * side];
    (nodes[0], nodes[side - 1]) = (Vector::z() * up, corner(36.0, up));
    (nodes[side * (side - 1)], nodes[side * side - 1]) = (corner(-36.0, up), corner(0.0, -up));
    for step in std::iter::successors(Some(side / 2), |step| Some(step / 2))
        .take_while(|&step| step > 0 && side > 2)
    {
        for (row, column) in (0..side * side).map(|k| (k / side, k % side)) {
            let reach = match [row % (2 * step), column % (2 * step)] {
                [0, offset] if offset == step => step,
                [offset, 0] if offset == step => step * side,
                offsets if offsets == [step; 2] => step * side - step,
                _ => continue,
            };
            let at = row * side + column;
            nodes[at] = (nodes[at - reach] + nodes[at + reach]).normalize();
        }
    }
    nodes
}

/// Drops each direction that repeats an earlier one.
fn distinct(directions: impl Iterator<Item = Vector>) -> Vec<Vector> {
    let points: Vec<_> = directions.map(Point::from).collect();
    let all: Vec<_> = (0..points.len() as NodeIndex).collect();
    let kept = weld_map(&points, &all, 1e-9, WeldChaining::Broken).into_iter().zip(all);
    kept.filter(|(keeper, node)| keeper == node)
        .map(|(node, _)| points[node as usize].coords)
        .collect()
}
