//! Spatial queries on bounding volume hierarchies: the cells that hold a point, the nodes nearest
//! to it, and the cells that meet others. It also gives the weights for interpolating within a
//! cell.

use rayon::prelude::*;
use regionc_math::{Bounds, BoxTree, Point, Vector, hull_distance};
use smallvec::{SmallVec, smallvec};

use crate::morton::MortonCurve;
use crate::{Cell, CellKind, Mesh, NodeIndex};

/// The interpolation weight of each node of a cell. They add up to 1.
pub type Weights = SmallVec<[f64; 8]>;

/// Things still touch if they are this fraction of a mesh's size apart. Files keep about 12 digits.
const SLACK: f64 = 1e-10;

fn slack(bounds: &Bounds) -> f64 {
    if bounds.is_empty() { 0.0 } else { SLACK * bounds.size().norm() + 1e-12 * bounds.magnitude() }
}

/// So many cells that are near each other share a leaf of the hierarchy, which keeps that small.
const GROUP: usize = 16;

/// A spatial index of a mesh's cells.
pub struct CellFinder<'a> {
    mesh: &'a Mesh,
    /// The cells in Morton order, each with its bounding box.
    cells: Vec<(u32, BoxF32)>,
    /// The hierarchy whose leaves are runs of [`GROUP`] of those cells.
    tree: BoxTree,
    centre: Point,
    slack: f64,
}

/// A box in single precision, about the mesh's centre. Rounding keeps the order of numbers, so boxes
/// that met before still do.
#[derive(Clone, Copy)]
struct BoxF32 {
    min: [f32; 3],
    max: [f32; 3],
}

impl BoxF32 {
    #[inline]
    fn new(bounds: &Bounds, centre: &Point) -> Self {
        let [min, max] =
            [bounds.min, bounds.max].map(|end| [0, 1, 2].map(|k| (end[k] - centre[k]) as f32));
        Self { min, max }
    }

    #[inline]
    fn meets(&self, Self { min, max }: &Self) -> bool {
        (0..3).fold(true, |meets, k| meets & (self.min[k] <= max[k]) & (min[k] <= self.max[k]))
    }
}

impl<'a> CellFinder<'a> {
    /// Sorts the cells into a hierarchy.
    pub fn new(mesh: &'a Mesh) -> Self {
        let all = mesh.bounds();
        let slack = slack(&all);
        let centre = all.centre();
        let curve = MortonCurve::through(&all);
        let around = |cell: u32| {
            let nodes = mesh.cells.get(cell as usize).nodes.iter();
            Bounds::around(nodes.map(|&node| mesh.points[node as usize])).padded(slack)
        };
        let place = |cell: u32| (curve.code(&around(cell).centre()), cell);
        let mut order: Vec<_> = (0..mesh.cells.len() as u32).into_par_iter().map(place).collect();
        order.par_sort_unstable();
        let of_group = |group: &[(u64, u32)]| {
            group.iter().fold(Bounds::EMPTY, |all, &(_, cell)| all.union(&around(cell)))
        };
        let rough = |&(_, cell): &(u64, u32)| (cell, BoxF32::new(&around(cell), &centre));
        let (tree, cells) = rayon::join(
            || BoxTree::new(order.par_chunks(GROUP).map(of_group).collect::<Vec<_>>()),
            || order.par_iter().map(rough).collect(),
        );
        Self { mesh, cells, tree, centre, slack }
    }

    /// A superset of the cells whose boxes meet `bounds`.
    #[inline]
    fn near(&self, bounds: Bounds) -> impl Iterator<Item = usize> {
        let rough = BoxF32::new(&bounds, &self.centre);
        let members = |group: usize| self.cells[group * GROUP..].iter().take(GROUP);
        let near = self.tree.meeting(bounds).flat_map(members);
        near.filter(move |(_, around)| around.meets(&rough)).map(|&(cell, _)| cell as usize)
    }

    /// The cells that `point` lies in or on.
    pub fn holding(&self, point: Point) -> impl Iterator<Item = usize> {
        let holds = move |&cell: &usize| match TetAroundPoint::of(self.mesh, cell, point) {
            Some(tet) => tet.holds(self.slack),
            None => self.mesh.pieces(cell, point).any(|fit| fit.outside <= self.slack),
        };
        self.near(Bounds::at(point)).filter(holds)
    }

    /// The cells whose convex hulls share a point with that of `corners`.
    pub fn meeting<'b>(&'b self, corners: &'b [Point]) -> impl Iterator<Item = usize> + 'b {
        let bounds = Bounds::around(corners.iter().copied());
        let slack = self.slack + slack(&bounds);
        let meets = move |&cell: &usize| hull_distance(corners, &self.mesh.corners(cell)) <= slack;
        self.near(bounds).filter(meets)
    }
}

/// A spatial index of some points.
pub struct NodeFinder<'a> {
    points: &'a [Point],
    nodes: Vec<NodeIndex>,
    tree: BoxTree,
    slack: f64,
}

impl<'a> NodeFinder<'a> {
    /// Sorts those of the `points` that are at `nodes` into a hierarchy.
    pub fn new(points: &'a [Point], nodes: Vec<NodeIndex>) -> Self {
        let chosen = || nodes.iter().map(|&node| points[node as usize]);
        let tree = BoxTree::new(chosen().map(Bounds::at));
        let slack = slack(&Bounds::around(chosen()));
        Self { points, nodes, tree, slack }
    }

    fn offset(&self, index: usize, point: &Point) -> Vector {
        self.points[self.nodes[index] as usize] - point
    }

    /// The distance from `point` to the nearest node, or infinity if there are none.
    pub fn distance(&self, point: &Point) -> f64 {
        let squared = |index| self.offset(index, point).norm_squared();
        self.tree
            .nearest(point, f64::INFINITY, squared)
            .map_or(f64::INFINITY, |(_, distance)| distance)
    }

    /// Whether a node lies at `point`, but for rounding.
    pub fn has(&self, point: Point) -> bool {
        self.tree.meeting(Bounds::at(point).padded(self.slack)).next().is_some()
    }

    /// The node nearest to `point`, and any that are as near but for rounding.
    pub fn nearest(&self, point: Point) -> impl Iterator<Item = NodeIndex> {
        let limit = (self.distance(&point) + self.slack).powi(2);
        let is_near = move |bounds: &Bounds| (bounds.clamp(&point) - point).norm_squared() <= limit;
        self.tree.passing(is_near).map(|index| self.nodes[index])
    }
}

/// A triangle, tetrahedron or the like within a cell. Each corner is the mean of some of the cell's.
type Piece<'a> = SmallVec<[&'a [usize]; 4]>;

/// Where a point lies with respect to one piece of a cell.
struct PieceFit {
    piece: Piece<'static>,
    /// About how far the point is outside the piece, or 0 if it is inside.
    outside: f64,
    /// The point's barycentric coordinates in the piece.
    shares: [f64; 4],
}

const EACH: [usize; 8] = [0, 1, 2, 3, 4, 5, 6, 7];

impl Mesh {
    /// Where a cell's nodes are.
    pub fn corners(&self, cell: usize) -> SmallVec<[Point; 8]> {
        self.cells.get(cell).nodes.iter().map(|&node| self.points[node as usize]).collect()
    }

    /// The shares of a cell's nodes in the value at `point`. They give a linear field exactly.
    pub fn weights(&self, cell: usize, point: Point) -> Weights {
        if let Some(tet) = TetAroundPoint::of(self, cell, point) {
            return Weights::from_slice(&tet.shares());
        }
        let mut weights = smallvec![0.0; self.cells.get(cell).nodes.len()];
        let corners = self.corners(cell);
        if let (CellKind::Quad, &[a, b, c, d]) = (self.cells.kinds()[cell], &corners[..])
            && let Some(shares) = bilinear([a, b, c, d], point)
        {
            return Weights::from_slice(&shares);
        }
        let nearest = self.pieces(cell, point).min_by(|a, b| a.outside.total_cmp(&b.outside));
        let Some(PieceFit { piece, shares, .. }) = nearest else {
            return smallvec![1.0 / corners.len() as f64; corners.len()];
        };
        for (among, share) in piece.into_iter().zip(shares) {
            among.iter().for_each(|&k| weights[k] += share / among.len() as f64);
        }
        weights
    }

    /// Cuts a cell into simplices, and says where `point` lies in each that is not flat. Warped
    /// sides are cut about their middles, so that neighbours agree.
    fn pieces(&self, cell: usize, point: Point) -> impl Iterator<Item = PieceFit> {
        let kind = self.cells.kinds()[cell];
        let corners = self.corners(cell);
        let all = &EACH[..corners.len()];
        let one = |k: usize| &EACH[k..=k];
        let is_simplex = corners.len() == kind.dimension() + 1;
        let whole = is_simplex.then(|| all.iter().map(|&k| one(k)).collect());
        let fans = if is_simplex { &[] } else { kind.sides() }.iter().flat_map(move |&side| {
            (0..if side.len() == 2 { 1 } else { side.len() }).map(move |k| {
                let piece = [one(side[k]), one(side[(k + 1) % side.len()]), all, side];
                Piece::from_slice(&piece[..=kind.dimension()])
            })
        });
        whole.into_iter().chain(fans).filter_map(move |piece: Piece| {
            let mut offsets = [Vector::zeros(); 4];
            for (offset, among) in offsets.iter_mut().zip(&piece) {
                *offset =
                    among.iter().map(|&k| corners[k] - point).sum::<Vector>() / among.len() as f64;
            }
            let (outside, shares) = barycentric(&offsets[..piece.len()]);
            shares.iter().all(|share| share.is_finite()).then_some(PieceFit {
                piece,
                outside,
                shares,
            })
        })
    }
}

/// About how far the origin is outside a simplex, and its barycentric coordinates there.
#[inline]
fn barycentric(corners: &[Vector]) -> (f64, [f64; 4]) {
    match *corners {
        [a, b] => {
            let along = -a.dot(&(b - a)) / (b - a).norm_squared();
            (a.lerp(&b, along.clamp(0.0, 1.0)).norm(), [1.0 - along, along, 0.0, 0.0])
        }
        [a, b, c] => {
            let area = (b - a).cross(&(c - a));
            let mut outside = area.dot(&a).abs() / area.norm();
            let mut shares = [0.0; 4];
            for (share, [p, q]) in shares.iter_mut().zip([[b, c], [c, a], [a, b]]) {
                *share = p.cross(&(q - p)).dot(&area) / area.norm_squared();
                outside = outside.max(-*share * area.norm() / (q - p).norm());
            }
            (outside, shares)
        }
        [a, b, c, d] => {
            let tet = TetAroundPoint::new([a, b, c, d]);
            let beyond = |k: usize| -tet.heights[k] / tet.areas[k].norm();
            ((0..4).map(beyond).fold(0.0, f64::max), tet.shares())
        }
        _ => (corners[0].norm(), [1.0, 0.0, 0.0, 0.0]),
    }
}

/// A tetrahedron in coordinates whose origin is the query point.
struct TetAroundPoint {
    /// Twice the vector area of the side opposite to each corner.
    areas: [Vector; 4],
    /// How far the point is inside each side, times the length of that vector.
    heights: [f64; 4],
    /// The sum of the `heights`, which is six times the volume.
    size: f64,
}

impl TetAroundPoint {
    /// `None` if the cell is of another kind, or flat.
    #[inline(always)]
    fn of(mesh: &Mesh, cell: usize, point: Point) -> Option<Self> {
        let Cell { kind: CellKind::Tet, nodes: &[a, b, c, d] } = mesh.cells.get(cell) else {
            return None;
        };
        let offset = |node: NodeIndex| mesh.points[node as usize] - point;
        Some(Self::new([offset(a), offset(b), offset(c), offset(d)])).filter(|tet| tet.size > 0.0)
    }

    #[inline(always)]
    fn new([a, b, c, d]: [Vector; 4]) -> Self {
        let (ab, ac, ad) = (b - a, c - a, d - a);
        let areas = [(c - b).cross(&(d - b)), ad.cross(&ac), ab.cross(&ad), ac.cross(&ab)];
        let size = areas[0].dot(&ab);
        let height = |k: usize, corner: &Vector| areas[k].dot(corner) * size.signum();
        let heights = [height(0, &b), height(1, &a), height(2, &a), height(3, &a)];
        Self { areas, heights, size: size.abs() }
    }

    #[inline(always)]
    fn holds(&self, slack: f64) -> bool {
        let is_within = |k: usize| {
            -self.heights[k] * self.heights[k].abs() <= slack * slack * self.areas[k].norm_squared()
        };
        is_within(0) & is_within(1) & is_within(2) & is_within(3)
    }

    #[inline]
    fn shares(&self) -> [f64; 4] {
        self.heights.map(|height| height / self.size)
    }
}

/// The bilinear weights of `point` in a quad, by Newton's method. It is `None` if that does not
/// converge, as in a quad that is not convex.
fn bilinear([a, b, c, d]: [Point; 4], point: Point) -> Option<[f64; 4]> {
    let twist = (a - b) + (c - d);
    let (mut s, mut t) = (0.5, 0.5);
    for _ in 0..20 {
        let (along, across) = (b - a + twist * t, d - a + twist * s);
        let miss = point - a - (b - a) * s - across * t;
        let normal = along.cross(&across);
        let steps = [miss.cross(&across), along.cross(&miss)];
        let [ds, dt] = steps.map(|step| step.dot(&normal) / normal.norm_squared());
        (s, t) = (s + ds, t + dt);
        if ds.abs() + dt.abs() < 1e-12 {
            return Some([(1.0 - s) * (1.0 - t), s * (1.0 - t), s * t, (1.0 - s) * t]);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Split, lattice_cells, split};

    #[test]
    fn weights_give_back_any_point_of_a_warped_block() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut within = |size: f64| Vector::from_fn(|_, _| size * random.f64());
        let place = |k: u32| Point::from([k % 4, k / 4 % 4, k / 16].map(f64::from)) + within(0.3);
        let hexes = Mesh::new((0..64).map(place).collect(), lattice_cells([4; 3], 0));
        let mut tets = hexes.clone();
        split(&mut tets, Split::HexToSix).unwrap();
        for mesh in [hexes, tets] {
            let finder = CellFinder::new(&mesh);
            assert_eq!(finder.holding(Point::new(-0.1, 1.0, 1.0)).count(), 0);
            for point in (0..300).map(|_| Point::new(0.3, 0.3, 0.3) + within(2.7)) {
                let [cell] = finder.holding(point).collect::<Vec<_>>()[..] else {
                    panic!("{point}")
                };
                let parts = mesh.corners(cell).into_iter().zip(mesh.weights(cell, point));
                let sum: Vector = parts.map(|(corner, weight)| corner.coords * weight).sum();
                assert!((sum - point.coords).norm() < 1e-12);
            }
        }
    }
}
