//! Judges cells by themselves: none is inverted or all but flat, and none overlaps its neighbour.

use rayon::prelude::*;
use regionc_diagnostic::counted;
use regionc_math::Point;
use regionc_mesh::{CellKind, Mesh, Side};

use crate::borders::Adjacency;
use crate::findings::unfaithful;
use crate::{Brief, Fault, Findings, Refinement};

/// A cell is all but flat if its volume is under this fraction of the cube of its longest edge. In a
/// section, that is its area and the square.
const FLAT: f64 = 1e-9;

/// How full a cell is: its signed size over the power of its longest edge.
fn fullness(mesh: &Mesh, index: usize, flat_axis: Option<usize>) -> f64 {
    let cell = mesh.cells.get(index);
    let at = |corner: usize| mesh.points[cell.nodes[corner] as usize];
    let length = |[from, to]: [usize; 2]| (at(to) - at(from)).norm_squared();
    let squared = match cell.kind {
        CellKind::Tet => [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]
            .map(length)
            .into_iter()
            .fold(0.0, f64::max),
        kind => kind.edges().map(length).fold(0.0, f64::max),
    };
    let fullness = match flat_axis {
        Some(axis) => mesh.vector_area(index)[axis] / squared,
        None => mesh.size_of(index) / (squared * squared.sqrt()),
    };
    if fullness.is_finite() { fullness } else { 0.0 }
}

pub(crate) fn judge(brief: &Brief, mesh: &Mesh) -> Findings {
    let axis = brief.bounds.flat_axis();
    let cells = (0..mesh.cells.len()).into_par_iter().with_min_len(1 << 12);
    let suspects: Vec<_> = cells.filter(|&cell| fullness(mesh, cell, axis) < FLAT).collect();
    let (flat, mut inverted): (Vec<_>, Vec<_>) =
        suspects.into_iter().partition(|&cell| fullness(mesh, cell, axis) > -FLAT);
    // A section may face either way, so the cells that face against most are the inverted ones.
    if axis.is_some() && 2 * inverted.len() > mesh.cells.len() {
        inverted =
            (0..mesh.cells.len()).filter(|&cell| fullness(mesh, cell, axis) >= FLAT).collect();
    }
    let faults = [(inverted, "inverted"), (flat, "all but flat")].into_iter().filter_map(
        |(cells, state)| {
            let first = *cells.first()?;
            let verb = if cells.len() == 1 { "is" } else { "are" };
            let finding = unfaithful(format!("{} {verb} {state}", counted(cells.len(), "cell")));
            let refinement = |&cell: &usize| {
                let [_, longest] = mesh.edge_range(cell);
                Refinement { centre: mesh.centroid(cell), size: longest / 3.0 }
            };
            let refinements = cells.iter().map(refinement).collect();
            Some(Fault {
                finding: finding.witness(mesh.centroid(first)),
                is_topological: false,
                count: cells.len(),
                refinements,
            })
        },
    );
    Findings { faults: faults.collect(), doubts: Vec::new() }
}

/// The fault of faces at which cells overlap: more than two share the face, or two lie on the same side.
pub(crate) fn overlapping(mesh: &Mesh, adjacency: &Adjacency) -> Option<Fault> {
    // Two positive cells on opposite sides of a face run round it in opposite ways.
    let is_folded = |side: Side, other: Side| {
        let mut nodes = mesh.side_nodes(side);
        let (first, second) = (nodes.next(), nodes.next());
        let mut ring =
            mesh.side_nodes(other).cycle().take(5).skip_while(|&node| Some(node) != first);
        nodes.len() > 0 && ring.nth(1) == second
    };
    let of_run = |run: &Vec<(Side, Option<Side>)>| -> Vec<_> {
        let faces = run.chunk_by(|(a, _), (b, _)| a == b);
        let overlaps = |same: &&[(Side, Option<Side>)]| match **same {
            [(side, other)] => other.is_some_and(|other| is_folded(side, other)),
            _ => true,
        };
        faces.filter(overlaps).map(|same| same[0].0).collect()
    };
    let sides = adjacency.runs.par_iter().map(of_run).collect::<Vec<_>>().concat();
    let witness: Point = mesh.mean(mesh.side_nodes(*sides.first()?));
    let finding = unfaithful(format!("cells overlap at {}", counted(sides.len(), "face")));
    Some(Fault {
        finding: finding.witness(witness),
        is_topological: true,
        count: sides.len(),
        refinements: Vec::new(),
    })
}
