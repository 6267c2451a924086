//! Edits a mesh of triangles or tetrahedra locally, by flips, edge bisection and smoothing. The
//! cells of each colour go on filling the same space, but for the `damage` that an edit allows.

mod bisect;
mod reconnect;
mod smooth;
#[cfg(test)]
mod tests;

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Point, Vector};

pub use self::bisect::{Bisection, Borders};
pub use self::smooth::Smoothing;
use crate::{
    CellKind, Cells, Complex, Lineage, Mesh, NodeIndex, ParentNodes, Simplex, Star, Touch,
};

/// A change to a mesh.
#[derive(Clone, Copy, Debug)]
pub enum Edit<'a> {
    /// Flips toward a Delaunay mesh. A bent surface of triangles may move by up to `damage`.
    Reconnect {
        /// The distance by which a flip may move a surface of triangles.
        damage: f64,
    },
    /// Splits the edges whose Voronoi faces have negative area, and flips, for some rounds or until
    /// there are none. Such faces give a finite-volume solver negative coupling coefficients.
    MendCoefficients {
        /// Where the edges are.
        on: Borders,
        /// Where to split them.
        by: Bisection,
        /// The most rounds.
        rounds: usize,
        /// The distance by which a flip may move a surface of triangles.
        damage: f64,
    },
    /// Halves each of these edges once.
    Bisect(&'a [[NodeIndex; 2]]),
    /// Halves edges by Rivara's rule, until none among some nodes is longer than `length`.
    Shorten {
        /// The longest that an edge may stay.
        length: f64,
        /// For each node, whether it is chosen.
        chosen: &'a [bool],
        /// Whether one end of an edge must be chosen, or both.
        touch: Touch,
    },
    /// Puts a node in the middle of each of these cells.
    Centre(&'a [u32]),
    /// Moves these nodes.
    Smooth(&'a [NodeIndex], Smoothing),
}

/// Applies an edit to a mesh of triangles or tetrahedra, and returns where the new nodes and cells
/// come from. `colours` has an entry for each cell. Old nodes keep their indices.
pub fn remesh(mesh: &mut Mesh, colours: &[i32], edit: Edit) -> Result<Lineage> {
    match mesh.cells.simplex_kind() {
        Some(CellKind::Triangle) => Remesher::<3>::run(mesh, colours, edit),
        Some(_) => Remesher::<4>::run(mesh, colours, edit),
        None => Err(Diagnostic::error("this needs a mesh of triangles or of tetrahedra")
            .hint("use `connect` or `hextotet` first")),
    }
}

/// A mesh that is being edited. Each cell's tag is the index of the original cell that it comes
/// from.
struct Remesher<'a, const N: usize> {
    complex: Complex<N>,
    colours: &'a [i32],
    lineage: Lineage,
}

impl<'a, const N: usize> Remesher<'a, N> {
    fn run(mesh: &mut Mesh, colours: &'a [i32], edit: Edit) -> Result<Lineage> {
        let points = mesh.points.clone();
        let stars = vec![Star::new(); points.len()];
        let mut complex = Complex { points, stars, cells: Vec::new() };
        let (simplices, _) = mesh.cells.nodes().as_chunks();
        for (tag, &nodes) in (0..).zip(simplices) {
            let cell = Simplex::<N> { nodes, tag };
            if cell.pairs().any(|[a, b]| a == b) {
                let error = Diagnostic::error(format!("cell {} has a node twice", tag + 1));
                return Err(error.hint("`rmpoint/zero_volume` removes such cells"));
            }
            complex.add_cell(cell);
        }
        let mut remesher = Self { complex, colours, lineage: Lineage::default() };
        match edit {
            Edit::Reconnect { damage } => remesher.reconnect(remesher.complex.live_cells(), damage),
            Edit::MendCoefficients { on, by, rounds, damage } => {
                remesher.mend(on, by, rounds, damage)?
            }
            Edit::Bisect(edges) => remesher.bisect_all(edges.to_vec(), Bisection::Plain)?,
            Edit::Shorten { length, chosen, touch } => remesher.shorten(length, chosen, touch)?,
            Edit::Centre(cells) => cells.iter().for_each(|&cell| remesher.centre(cell)),
            Edit::Smooth(nodes, how) => remesher.smooth(nodes, how),
        }

        debug_assert!(remesher.complex.stars_match_cells());
        let Self { complex: Complex { points, mut cells, .. }, mut lineage, .. } = remesher;
        cells.retain(|cell| !cell.is_removed());
        lineage.parents = cells.iter().map(|cell| cell.tag).collect();
        let nodes = cells.iter().flat_map(|cell| cell.nodes).collect();
        mesh.revise(Cells::uniform(mesh.cells.kinds()[0], nodes), &lineage);
        debug_assert_eq!(mesh.points.len(), points.len(), "each new node is in the lineage");
        mesh.points = points;
        Ok(lineage)
    }

    fn colour(&self, cell: &Simplex<N>) -> i32 {
        self.colours[cell.tag as usize]
    }

    /// Adds a node at the mean of the nodes `around`, and records it in the lineage.
    fn add_middle(&mut self, around: &[NodeIndex]) -> NodeIndex {
        let first = self.complex.point(around[0]);
        let sum: Vector = around.iter().map(|&node| self.complex.point(node) - first).sum();
        self.lineage.new_nodes.push(ParentNodes::from_slice(around));
        self.complex.add_point(first + sum / around.len() as f64)
    }
}

/// Twice a triangle's vector area, or six times a tetrahedron's signed volume as a vector along x.
/// For both, the dot product with a neighbour's is positive if the two are oriented alike.
fn oriented_size(corners: &[Point]) -> Vector {
    let area = (corners[1] - corners[0]).cross(&(corners[2] - corners[0]));
    corners.get(3).map_or(area, |apex| Vector::x() * area.dot(&(apex - corners[0])))
}

/// The sum of the squared lengths of a simplex's edges.
fn squared_edges(corners: &[Point]) -> f64 {
    let to_earlier =
        |k: usize| corners[..k].iter().map(move |corner| (corner - corners[k]).norm_squared());
    (1..corners.len()).flat_map(to_earlier).sum()
}
