//! Refines quads and hexahedra as in a quadtree or an octree, by halving them along some of their
//! local axes. Their neighbours are left as they are, with hanging nodes.

use rayon::prelude::*;

use crate::{CellKind, Lineage, Mesh, NodeFinder, NodeIndex, ParentNodes};

/// A position in a cell. Along each local axis it is 0 at the first node, 1 halfway and 2 at the
/// far end.
type Station = [usize; 3];

const CORNERS: [Station; 8] =
    [[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0], [0, 0, 2], [2, 0, 2], [2, 2, 2], [0, 2, 2]];

/// Appends the children of the `cells`, which are quads or hexahedra, and keeps the parents. New
/// nodes are not shared between parents, so the caller must weld those that coincide.
pub fn halve(mesh: &mut Mesh, cells: &[u32], axes: [bool; 3]) -> Lineage {
    let mut lineage =
        Lineage { parents: (0..mesh.cells.len() as u32).collect(), ..Lineage::default() };
    let mut all = mesh.cells.clone();
    let patterns = [CellKind::Quad, CellKind::Hex].map(|kind| Pattern::new(kind, axes));
    for &index in cells {
        let cell = mesh.cells.get(index as usize);
        let pattern = &patterns[usize::from(cell.kind == CellKind::Hex)];
        let first = (mesh.points.len() + lineage.new_nodes.len()) as NodeIndex;
        let around =
            |corners: &Vec<usize>| corners.iter().map(|&k| cell.nodes[k]).collect::<ParentNodes>();
        lineage.new_nodes.extend(pattern.middles.iter().map(around));
        let node = |&k: &usize| {
            cell.nodes
                .get(k)
                .copied()
                .unwrap_or_else(|| first + (k - cell.nodes.len()) as NodeIndex)
        };
        for piece in &pattern.pieces {
            all.push(cell.kind, piece.iter().map(node));
            lineage.parents.push(index);
        }
    }
    mesh.revise(all, &lineage);
    lineage
}

/// How one kind of cell is halved along some axes.
struct Pattern {
    /// For each new node, the corners round it: the cell's, then its sides', then its edges'.
    middles: Vec<Vec<usize>>,
    /// The corners of each piece, where the new nodes count on from the cell's.
    pieces: Vec<Vec<usize>>,
}

impl Pattern {
    fn new(kind: CellKind, axes: [bool; 3]) -> Self {
        let corners = &CORNERS[..kind.node_count()];
        let is_halved = |axis: usize| axes[axis] && axis < kind.dimension();
        let station = |among: &[usize]| -> Station {
            [0, 1, 2]
                .map(|axis| among.iter().map(|&k| corners[k][axis]).sum::<usize>() / among.len())
        };
        let mut edges: Vec<_> = kind.edges().map(|[a, b]| vec![a.min(b), a.max(b)]).collect();
        edges.sort_unstable();
        let sides = kind.sides_from_base().map(|side| kind.sides()[side].to_vec());
        let mut middles = vec![(0..corners.len()).collect::<Vec<_>>()];
        middles.extend(sides.filter(|side| side.len() > 2).chain(edges));
        middles.retain(|among| (0..3).all(|axis| station(among)[axis] != 1 || is_halved(axis)));

        let stations: Vec<_> =
            corners.iter().copied().chain(middles.iter().map(|among| station(among))).collect();
        let shifts = (0..8usize).map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2]);
        let shifts = shifts.filter(|shift| (0..3).all(|axis| shift[axis] == 0 || is_halved(axis)));
        let piece = |shift: Station| {
            let place = |corner: &Station| {
                let moved = |axis: usize| {
                    if is_halved(axis) { corner[axis] / 2 + shift[axis] } else { corner[axis] }
                };
                stations.iter().position(|known| *known == [0, 1, 2].map(moved))
            };
            corners.iter().filter_map(place).collect()
        };
        Self { pieces: shifts.map(piece).collect(), middles }
    }
}

/// Those of the `cells` that break the 2:1 balance, because the cells across a side have been
/// halved twice more. Such a cell has one of `nodes` a quarter of the way along a diagonal of that
/// side, or along the side itself if it is an edge.
pub fn unbalanced(mesh: &Mesh, cells: Vec<u32>, nodes: Vec<NodeIndex>) -> Vec<u32> {
    let finder = NodeFinder::new(&mesh.points, nodes);
    let is_coarse = |&cell: &u32| {
        let corners = mesh.corners(cell as usize);
        mesh.cells.kinds()[cell as usize].sides().iter().any(|side| {
            (0..side.len()).any(|k| {
                let at = |step: usize| corners[side[(k + step) % side.len()]];
                let near = at(0).lerp(&at(1), 0.25);
                let place =
                    if side.len() == 2 { near } else { near.lerp(&at(3).lerp(&at(2), 0.25), 0.25) };
                at(0) != at(1) && at(0) != at(3) && finder.has(place)
            })
        })
    };
    cells.into_par_iter().filter(is_coarse).collect()
}
