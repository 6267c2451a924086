//! Changing a mesh of triangles or tetrahedra, while each colour keeps its shape.

mod bisect;
mod reconnect;
mod smooth;
#[cfg(test)]
mod tests;

use regionc_csg::{Point, Vector};
use regionc_diagnostic::{Diagnostic, Result};

pub use self::bisect::{Bisection, Borders};
pub use self::smooth::Smoothing;
use crate::{Around, CellKind, Cells, Complex, Lineage, Mesh, NodeIndex, Simplex, Star, Touch};

/// A change to a mesh.
#[derive(Clone, Copy, Debug)]
pub enum Edit<'a> {
    /// Flips toward a Delaunay mesh. A bent surface of triangles may move by up to `damage`.
    Reconnect {
        /// A length.
        damage: f64,
    },
    /// Parts the edges whose Voronoi faces are negative, and reconnects, for some rounds or until
    /// there are none.
    MendCoefficients {
        /// Where the edges are.
        on: Borders,
        /// How to part them.
        by: Bisection,
        /// The most rounds.
        rounds: usize,
        /// As for reconnecting.
        damage: f64,
    },
    /// Halves each of these edges once.
    Bisect(&'a [[NodeIndex; 2]]),
    /// Halves edges by Rivara's rule, until none among some nodes is longer than `length`.
    Shorten {
        /// The longest that an edge may stay.
        length: f64,
        /// Whether each node is among them.
        chosen: &'a [bool],
        /// How much of an edge must be.
        touch: Touch,
    },
    /// Puts a node in the middle of each of these cells.
    Centre(&'a [u32]),
    /// Moves these nodes.
    Smooth(&'a [NodeIndex], Smoothing),
}

/// Makes a change. There is a colour for each cell.
pub fn remesh(mesh: &mut Mesh, colours: &[i32], edit: Edit) -> Result<Lineage> {
    match mesh.cells.simplex_kind() {
        Some(CellKind::Triangle) => Work::<3>::run(mesh, colours, edit),
        Some(_) => Work::<4>::run(mesh, colours, edit),
        None => Err(Diagnostic::error("this needs a mesh of triangles or of tetrahedra")
            .hint("use `connect` or `hextotet` first")),
    }
}

/// Each cell's tag is the index of the one that it comes from.
struct Work<'a, const N: usize> {
    complex: Complex<N>,
    colours: &'a [i32],
    lineage: Lineage,
}

impl<'a, const N: usize> Work<'a, N> {
    fn run(mesh: &mut Mesh, colours: &'a [i32], edit: Edit) -> Result<Lineage> {
        let (points, stars) = (mesh.points.clone(), vec![Star::new(); mesh.points.len()]);
        let mut complex = Complex { points, stars, cells: Vec::new() };
        for (tag, &nodes) in (0..).zip(mesh.cells.nodes().as_chunks().0) {
            let cell = Simplex::<N> { nodes, tag };
            if cell.pairs().any(|[a, b]| a == b) {
                let error = Diagnostic::error(format!("cell {} has a node twice", tag + 1));
                return Err(error.hint("`rmpoint/zero_volume` removes such cells"));
            }
            complex.add_cell(cell);
        }
        let mut work = Self { complex, colours, lineage: Lineage::default() };
        match edit {
            Edit::Reconnect { damage } => work.reconnect(work.complex.live_cells(), damage),
            Edit::MendCoefficients { on, by, rounds, damage } => {
                work.mend(on, by, rounds, damage)?
            }
            Edit::Bisect(edges) => work.bisect_all(edges.to_vec(), Bisection::Plain)?,
            Edit::Shorten { length, chosen, touch } => work.shorten(length, chosen, touch)?,
            Edit::Centre(cells) => cells.iter().for_each(|&cell| work.centre(cell)),
            Edit::Smooth(nodes, how) => work.smooth(nodes, how),
        }

        let Self { complex: Complex { points, mut cells, .. }, mut lineage, .. } = work;
        cells.retain(|cell| !cell.is_removed());
        lineage.parents = cells.iter().map(|cell| cell.tag).collect();
        let nodes = cells.iter().flat_map(|cell| cell.nodes).collect();
        mesh.revise(Cells::uniform(mesh.cells.kinds()[0], nodes), &lineage);
        mesh.points = points;
        Ok(lineage)
    }

    fn colour(&self, cell: &Simplex<N>) -> i32 {
        self.colours[cell.tag as usize]
    }

    fn add_middle(&mut self, around: &[NodeIndex]) -> NodeIndex {
        let first = self.complex.point(around[0]);
        let sum: Vector = around.iter().map(|&node| self.complex.point(node) - first).sum();
        self.lineage.middles.push(Around::from_slice(around));
        self.complex.add_point(first + sum / around.len() as f64)
    }
}

/// A multiple of a triangle's vector area, or of a tetrahedron's volume along x. So both have a size
/// with a sign, toward the way that those round them face.
fn extent(corners: &[Point]) -> Vector {
    let area = (corners[1] - corners[0]).cross(&(corners[2] - corners[0]));
    corners.get(3).map_or(area, |apex| Vector::x() * area.dot(&(apex - corners[0])))
}

/// The sum of the squares of the edges.
fn girth(corners: &[Point]) -> f64 {
    let to_earlier =
        |k: usize| corners[..k].iter().map(move |own| (own - corners[k]).norm_squared());
    (1..corners.len()).flat_map(to_earlier).sum()
}
