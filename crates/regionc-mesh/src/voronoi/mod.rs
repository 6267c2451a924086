//! The Voronoi measures of a mesh of triangles or tetrahedra: a volume for each node, and an area for
//! each edge.
//!
//! Each cell adds the pieces between its circumcentre, those of its sides and the middles of its edges.
//! They are signed, so the volumes add up to the mesh's. Where that is not Delaunay, or a circumcentre
//! lies beyond its boundary, an area can be negative.

mod sums;

use std::borrow::Cow;

use rayon::prelude::*;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Point, Vector};
use smallvec::SmallVec;

use self::sums::{EdgeSums, Sum};
use crate::{CellKind, Mesh, NodeIndex, Side, outer_sides};

/// A face is taken for none if its area is under this part of the largest at its two nodes.
const NEGLIGIBLE: f64 = 1e-12;
/// A thread computes the shares of this many cells at a time.
const CELLS_PER_CHUNK: usize = 1024;

/// The Voronoi face between a node and one of its neighbours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// The neighbour.
    pub node: NodeIndex,
    /// The signed area of the face. Among triangles, it is a length.
    pub area: f64,
    /// The distance between the two nodes.
    pub length: f64,
}

/// The control volumes round a mesh's nodes.
#[derive(Clone, Debug)]
pub struct Voronoi {
    /// The faces of each node, sorted by neighbour. Both ends of an edge have the same area and
    /// length.
    pub links: Vec<Vec<Link>>,
    /// The volume of each node. Among triangles, it is an area.
    pub volumes: Vec<f64>,
}

/// Writes the [`shares`] of a chunk of cells. It is given the index of the first cell, the number
/// of nodes in each, their nodes, and a row to fill for each.
type FillShares<'a> = dyn Fn(usize, usize, &[NodeIndex], &mut [[f64; 6]]) + Sync + 'a;

impl Voronoi {
    /// The Voronoi measures (the circumcentric dual) of a mesh of triangles or tetrahedra. `places`
    /// maps each node to its representative, so that the copies of a split node count as one.
    pub fn of(mesh: &Mesh, places: &[NodeIndex]) -> Result<Self> {
        Self::with(mesh, places, |_, corners| shares(corners))
    }

    /// The measures as [`of`](Self::of) gives them, except that a tetrahedron whose circumcentre
    /// lies beyond one of its outer sides has its centre drawn back, toward its centroid, until it
    /// is on the cell.
    pub fn hybrid(mesh: &Mesh, places: &[NodeIndex]) -> Result<Self> {
        let mut outer: Vec<_> = outer_sides(mesh, places).collect();
        outer.sort_unstable();
        Self::with(mesh, places, |cell, corners| {
            let &[a, b, c, d] = corners else { return shares(corners) };
            let centre = circumcentre([a, b, c, d]);
            let centroid = ((b - a) + (c - a) + (d - a)) / 4.0;
            // How far from the centroid to the circumcentre the plane of a side lies, if between.
            let reach = |side: usize| {
                let side = Side::new(cell, side);
                let normal = mesh.outward(side);
                let corner = mesh.mean(mesh.side_nodes(side)) - a;
                let part = normal.dot(&(corner - centroid)) / normal.dot(&(centre - centroid));
                (0.0..1.0).contains(&part).then_some(part)
            };
            let is_outer = |&side: &usize| outer.binary_search(&Side::new(cell, side)).is_ok();
            let is_beyond = (0..4).filter(is_outer).any(|side| reach(side).is_some());
            let part = (0..4).filter(|_| is_beyond).filter_map(reach).fold(1.0, f64::min);
            tet_shares([a, b, c, d], centroid.lerp(&centre, part))
        })
    }

    /// Drops the faces that have no area, as between the opposite corners of a brick.
    pub fn drop_empty_faces(&mut self) {
        let largest =
            |links: &Vec<Link>| links.iter().map(|link| link.area.abs()).fold(0.0, f64::max);
        let largest: Vec<_> = self.links.par_iter().map(largest).collect();
        self.links.par_iter_mut().zip(&largest).for_each(|(links, largest_here)| {
            links.retain(|link| {
                link.area.abs() > NEGLIGIBLE * largest_here.max(largest[link.node as usize])
            });
        });
    }

    /// The area of an edge's face over its length, or 0 if it has none.
    pub fn coefficient(&self, [from, to]: [NodeIndex; 2]) -> f64 {
        let link = self.links[from as usize].iter().find(|link| link.node == to);
        link.map_or(0.0, |link| link.area / link.length)
    }

    /// The edges whose faces are negative, each with its lower node first.
    pub fn negative_edges(&self) -> impl Iterator<Item = [NodeIndex; 2]> {
        (0..).zip(&self.links).flat_map(|(node, links)| {
            let negative = links.iter().filter(move |link| link.area < 0.0 && link.node > node);
            negative.map(move |link| [node, link.node])
        })
    }

    /// The measures that result if each cell, given by its index and its corners, has these
    /// `shares`.
    fn with(
        mesh: &Mesh,
        places: &[NodeIndex],
        shares: impl Fn(usize, &[Point]) -> [f64; 6] + Sync,
    ) -> Result<Self> {
        Self::assemble(mesh, places, &|first, width, nodes, out| {
            for ((cell, nodes), out) in (first..).zip(nodes.chunks(width)).zip(out) {
                let corner = |k: usize| mesh.points[nodes[k] as usize];
                *out = shares(cell, &[corner(0), corner(1), corner(2), corner(width - 1)][..width]);
            }
        })
    }

    /// Does the work of [`with`](Self::with). It is not generic, so that it is compiled once.
    fn assemble(mesh: &Mesh, places: &[NodeIndex], fill_shares: &FillShares) -> Result<Self> {
        let Some(width) = mesh.cells.simplex_kind().map(CellKind::node_count) else {
            let error =
                Diagnostic::error("Voronoi volumes need a mesh of triangles or of tetrahedra");
            return Err(error.hint("use `connect` or `hextotet` first"));
        };
        let mut nodes = Cow::from(mesh.cells.nodes());
        if (0..).zip(places).any(|(node, &place)| node != place) {
            nodes.to_mut().par_iter_mut().for_each(|node| *node = places[*node as usize]);
        }
        let all_shares = || {
            let mut shares = vec![[0.0; 6]; mesh.cells.len()];
            shares.par_chunks_mut(CELLS_PER_CHUNK).enumerate().for_each(|(chunk, out)| {
                let first = chunk * CELLS_PER_CHUNK;
                fill_shares(first, width, &nodes[first * width..], out);
            });
            shares
        };
        let (shares, (starts, uses)) =
            rayon::join(all_shares, || uses_by_node(&nodes, mesh.points.len()));
        let is_flat = |of_cell: &[f64; 6]| !of_cell.iter().sum::<f64>().is_finite();
        if let Some(cell) = shares.par_iter().position_first(is_flat) {
            return Err(Diagnostic::error(format!(
                "cell {} is flat, so it has no circumcentre",
                cell + 1
            )));
        }

        let links = |sums: &mut EdgeSums, node: usize| {
            let uses = &uses[starts[node]..starts[node + 1]];
            let totals = match width {
                3 => sums.around::<3>(uses, nodes.as_chunks().0, &shares),
                _ => sums.around::<4>(uses, nodes.as_chunks().0, &shares),
            };
            let link = |&Sum { node: other, share }: &Sum| {
                let length = (mesh.points[other as usize] - mesh.points[node]).norm();
                Link { node: other, area: share * length, length }
            };
            totals.iter().map(link).collect()
        };
        let links: Vec<_> =
            (0..mesh.points.len()).into_par_iter().map_init(EdgeSums::default, links).collect();
        // Each face is the base of a pyramid, or triangle, that is half as high as its edge is long.
        let volume = |row: &Vec<Link>| {
            row.iter().map(|link| link.area * link.length).sum::<f64>() / (2 * (width - 1)) as f64
        };
        Ok(Self { volumes: links.par_iter().map(volume).collect(), links })
    }
}

/// The place of the edge between two corners, among a cell's six shares.
const EDGE_OF: [[usize; 4]; 4] = [[0, 0, 1, 3], [0, 0, 2, 4], [1, 2, 0, 5], [3, 4, 5, 0]];

/// Inverts a list of nodes, all below `count`, by counting sort into compressed rows `(starts,
/// uses)`. The indices at which `nodes` holds the node `n` are `uses[starts[n]..starts[n + 1]]`, in
/// rising order.
pub fn uses_by_node(nodes: &[NodeIndex], count: usize) -> (Vec<usize>, Vec<u32>) {
    let mut starts = vec![0; count + 1];
    nodes.iter().for_each(|&node| starts[node as usize] += 1);
    (1..=count).for_each(|node| starts[node] += starts[node - 1]);
    let mut uses = vec![0; nodes.len()];
    for (at, &node) in nodes.iter().enumerate().rev() {
        starts[node as usize] -= 1;
        uses[starts[node as usize]] = at as u32;
    }
    (starts, uses)
}

/// The signed distance from the middle of the edge `a b` to the triangle's circumcentre. It is
/// positive toward `c`.
#[inline]
fn to_centre(a: Point, b: Point, c: Point) -> f64 {
    (b - a).norm() * half_cot(a, b, c)
}

/// Half the cotangent of a triangle's angle at `c`.
#[inline]
fn half_cot(a: Point, b: Point, c: Point) -> f64 {
    (a - c).dot(&(b - c)) / (2.0 * (a - c).cross(&(b - c)).norm())
}

/// A triangle's or tetrahedron's part of the Voronoi face of each of its edges, over the edge's
/// length. That spares each cell the square roots.
#[inline(always)]
fn shares(corners: &[Point]) -> [f64; 6] {
    match *corners {
        [a, b, c] => [half_cot(a, b, c), half_cot(a, c, b), half_cot(b, c, a), 0.0, 0.0, 0.0],
        [a, b, c, d] => tet_shares([a, b, c, d], circumcentre([a, b, c, d])),
        _ => [0.0; 6],
    }
}

/// A simplex's share of the Voronoi face of the edge between two of its corners.
pub fn face_share(corners: &[Point], [from, to]: [usize; 2]) -> f64 {
    shares(corners)[EDGE_OF[from][to]] * (corners[to] - corners[from]).norm()
}

/// The vector from a tetrahedron's first corner to its circumcentre.
#[inline]
pub fn circumcentre(corners: [Point; 4]) -> Vector {
    let [a, b, c] = [1, 2, 3].map(|k| corners[k] - corners[0]);
    let sum = b.cross(&c) * a.norm_squared()
        + c.cross(&a) * b.norm_squared()
        + a.cross(&b) * c.norm_squared();
    sum / (2.0 * a.cross(&b).dot(&c))
}

impl Mesh {
    /// The centre of the circle or sphere through a triangle's or tetrahedron's nodes.
    pub fn circumcentre(&self, cell: usize) -> Point {
        let corners = self.corners(cell);
        let [a, b, c] = [0, 1, 2].map(|k| corners[k]);
        match corners.get(3) {
            Some(&d) => a + circumcentre([a, b, c, d]),
            None => {
                let inward = (b - a).cross(&(c - a)).cross(&(b - a)).normalize();
                a + (b - a) / 2.0 + inward * to_centre(a, b, c)
            }
        }
    }
}

/// The [`shares`] of the pieces that meet in `centre`, which is counted from the first corner. Their
/// areas are taken as seen along the edges.
#[inline(always)]
fn tet_shares(corners: [Point; 4], centre: Vector) -> [f64; 6] {
    let [a, b, c, d] = corners;
    let at = [Vector::zeros(), b - a, c - a, d - a];
    let sense = at[1].cross(&at[2]).dot(&at[3]).signum();
    let [bdc, acd, adb, abc] = [
        side_shares([at[1], at[3], at[2]], centre),
        side_shares([at[0], at[2], at[3]], centre),
        side_shares([at[0], at[3], at[1]], centre),
        side_shares([at[0], at[1], at[2]], centre),
    ];
    let [ab, ac, bc] = [adb[2] + abc[0], acd[0] + abc[2], bdc[2] + abc[1]];
    let [ad, bd, cd] = [acd[2] + adb[0], bdc[0] + adb[1], bdc[1] + acd[1]];
    [ab, ac, bc, ad, bd, cd].map(|share| share * sense)
}

/// The [`shares`] that lie between one side and the centre, for the edge from each corner to the
/// next. The centre's height, and the reach of each edge within the side, are both in proportion to
/// one over the side's area.
#[inline(always)]
fn side_shares([p, q, r]: [Vector; 3], centre: Vector) -> [f64; 3] {
    let (pq, qr, rp) = (q - p, r - q, p - r);
    let normal = pq.cross(&rp);
    let scale = normal.dot(&(centre - p)) / (4.0 * normal.norm_squared());
    [scale * qr.dot(&rp), scale * rp.dot(&pq), scale * pq.dot(&qr)]
}

/// How a triangle is shared among its nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// At its circumcentre.
    Voronoi,
    /// At its centroid.
    Median,
}

/// For each node, the sum of its shares of the outer sides, as vectors that point out. The cells are
/// triangles or tetrahedra.
pub fn outer_areas(mesh: &Mesh, places: &[NodeIndex], sharing: Sharing) -> Vec<Vector> {
    let mut areas = vec![Vector::zeros(); mesh.points.len()];
    for side in outer_sides(mesh, places) {
        let nodes: SmallVec<[_; 3]> = mesh.side_nodes(side).map(|node| node as usize).collect();
        let corner = |k: usize| mesh.points[nodes[k % nodes.len()]];
        let whole = mesh.outward(side);
        let normal = whole.normalize();
        for (k, &node) in nodes.iter().enumerate() {
            let (here, next, last) = (corner(k), corner(k + 1), corner(k + 2));
            areas[node] += if sharing == Sharing::Median || nodes.len() == 2 {
                whole / nodes.len() as f64
            } else {
                normal
                    * ((next - here).norm() * to_centre(here, next, last)
                        + (last - here).norm() * to_centre(here, last, next))
                    / 4.0
            };
        }
    }
    areas
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tetrahedralize;

    #[test]
    fn inner_cells_are_closed_and_all_fill_the_mesh() {
        let mut random = fastrand::Rng::with_seed(5);
        let corners =
            regionc_math::Bounds::around([Point::origin(), Point::new(1.0, 1.0, 1.0)]).corners();
        let inner = (0..200).map(|_| Point::from(Vector::from_fn(|_, _| 0.1 + 0.8 * random.f64())));
        let points: Vec<_> = corners.into_iter().chain(inner).collect();
        let all: Vec<_> = (0..points.len() as NodeIndex).collect();
        let cells = tetrahedralize(&points, &all, 1.0).unwrap();
        let mesh = Mesh::new(points, cells);
        let voronoi = Voronoi::of(&mesh, &all).unwrap();
        let outer = outer_areas(&mesh, &all, Sharing::Voronoi);
        assert!((voronoi.volumes.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        for (node, links) in voronoi.links.iter().enumerate() {
            let face = |link: &Link| {
                (mesh.points[link.node as usize] - mesh.points[node]) * (link.area / link.length)
            };
            assert!((links.iter().map(face).sum::<Vector>() + outer[node]).norm() < 1e-9);
            assert!(node < 8 || links.iter().all(|link| link.area > -1e-12));
        }
    }

    #[test]
    fn a_hub_has_the_regular_polygon_for_its_cell_however_many_its_spokes() {
        for spokes in [3, 170, 171, 512, 3000] {
            let step = std::f64::consts::TAU / f64::from(spokes);
            let rim = (0..spokes).map(|k| libm::sincos(step * f64::from(k)));
            let points = rim.map(|(y, x)| Point::new(x, y, 0.0)).chain([Point::origin()]).collect();
            let nodes = (0..spokes).flat_map(|k| [k, (k + 1) % spokes, spokes]).collect();
            let mesh = Mesh::new(points, crate::Cells::uniform(CellKind::Triangle, nodes));
            let voronoi = Voronoi::of(&mesh, &Vec::from_iter(0..=spokes)).unwrap();
            let hub = &voronoi.links[spokes as usize];
            assert!(hub.iter().map(|link| link.node).eq(0..spokes));
            assert!(hub.iter().all(|link| (link.area - libm::tan(step / 2.0)).abs() < 1e-12));
        }
    }
}
