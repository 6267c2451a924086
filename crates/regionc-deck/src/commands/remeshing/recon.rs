//! `recon` and `negative_aij`: they flip edges and faces, and add nodes, to remove negative Voronoi
//! coupling coefficients.

use std::collections::{BTreeMap, BTreeSet};

use regionc_diagnostic::{Result, counted};
use regionc_mesh::{
    Bisection, Borders, CellKind, Edit, NodeIndex, Voronoi, face_share, outer_sides,
};

use crate::args::Args;
use crate::object::MeshObject;
use crate::session::Session;

/// The default for LaGriT's "damage": how far a flip may move a curved surface of triangles, here
/// as a fraction of the mesh's size.
const DAMAGE: f64 = 0.01;
/// Limits on the rounds of adding nodes. Among triangles the rounds come to an end. Among
/// tetrahedra they need not, and each adds many nodes.
const ROUNDS_IN_PLANE: usize = 40;
const ROUNDS_IN_SPACE: usize = 4;
/// As in LaGriT, the first rounds add nodes at the middles of edges. They are few, because at a
/// sharp corner each such node would call for another without end.
const HALVING_ROUNDS: usize = 2;

fn rounds(object: &MeshObject) -> usize {
    if object.kind == CellKind::Triangle { ROUNDS_IN_PLANE } else { ROUNDS_IN_SPACE }
}

pub(crate) fn reconnect(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let adds = args.integer_or("0 or 1", 0)? != 0;
    let damage = args.real_or("the damage", DAMAGE * object.live_bounds().size().norm())?;
    // No flip turns a triangle over in any case.
    args.eat(&["checkaxy"]);
    if !adds {
        return object.remesh(Edit::Reconnect { damage });
    }
    for (by, rounds) in
        [(Bisection::Plain, HALVING_ROUNDS), (Bisection::Foot, rounds(object) - HALVING_ROUNDS)]
    {
        object.remesh(Edit::MendCoefficients { on: Borders::All, by, rounds, damage })?;
    }
    warn_of_remaining_negatives(session, args)
}

type Edges = BTreeSet<[NodeIndex; 2]>;

/// The edges whose coefficients are negative.
fn negative_edges(object: &MeshObject) -> Result<Edges> {
    Ok(object.voronoi(Voronoi::of)?.negative_edges().collect())
}

/// Those of the `given` edges that lie on the outside.
fn on_outside(object: &MeshObject, given: &Edges) -> Edges {
    let parents = object.parents();
    let edges = outer_sides(&object.mesh, &parents).flat_map(|side| {
        let nodes = object.mesh.side_nodes(side).map(|node| parents[node as usize]);
        nodes.clone().zip(nodes.cycle().skip(1)).map(|(a, b)| [a.min(b), a.max(b)])
    });
    edges.filter(|edge| given.contains(edge)).collect()
}

fn warn_of_remaining_negatives(session: &mut Session, args: &Args) -> Result<()> {
    let negative = negative_edges(session.active())?;
    let outside = on_outside(session.active(), &negative).len();
    let all = negative.len();
    if outside > 0 {
        let message = format!(
            "the outside still has {}, and the whole mesh {all}",
            counted(outside, "negative coefficient")
        );
        session.warn_incomplete(args.span(), message);
    }
    Ok(())
}

/// The cells that make the most negative contribution to the coefficient of one of the edges, in
/// rising order.
fn worst_cells(object: &MeshObject, edges: &Edges) -> Vec<u32> {
    let mesh = &object.mesh;
    let parents = object.parents();
    let mut worst = BTreeMap::new();
    for (index, cell) in (0..).zip(mesh.cells.iter()) {
        for corners in cell.kind.edges() {
            let [a, b] = corners.map(|corner| parents[cell.nodes[corner] as usize]);
            if let Some(edge) = edges.get(&[a.min(b), a.max(b)]) {
                let points: Vec<_> =
                    cell.nodes.iter().map(|&node| mesh.points[node as usize]).collect();
                let share = face_share(&points, corners);
                let (least_share, worst_cell) = worst.entry(edge).or_insert((share, index));
                if share < *least_share {
                    *least_share = share;
                    *worst_cell = index;
                }
            }
        }
    }
    BTreeSet::from_iter(worst.into_values().map(|(_, cell)| cell)).into_iter().collect()
}

pub(crate) fn negative_coefficients(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    if let Some(by) =
        args.try_keyword(&[("refine", Bisection::Foot), ("rivara", Bisection::Rivara)])
    {
        let usual = if by == Bisection::Foot { 1 } else { rounds(object) as i64 };
        let rounds = args.integer_or("the number of rounds", usual)?.max(0) as usize;
        object.remesh(Edit::MendCoefficients { on: Borders::Outside, by, rounds, damage: 0.0 })?;
        return warn_of_remaining_negatives(session, args);
    }
    let edges = on_outside(object, &negative_edges(object)?);
    if args.eat(&["eltset"]) {
        let cells = worst_cells(object, &edges);
        object.cell_sets.set(&args.name_or("negative_aij"), cells);
    }
    object.variables.insert("num_neg_coup_coeff".into(), edges.len() as f64);
    session.print(format!("the outside has {}\n", counted(edges.len(), "negative coefficient")));
    Ok(())
}
