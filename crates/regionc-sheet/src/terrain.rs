//! Terrains: sheets that are a height field over a coordinate plane, as geological horizons are.
//!
//! Take a point that is, in plan, on the inner side of each edge of the rim within its distance of
//! the sheet. The way to its nearest point stays over the footprint and crosses no triangle, so its
//! side of the nearest triangle is its side of the one straight above or below. That is far quicker
//! to find and bound.

use regionc_math::{Bounds, Plane, Point, Vector};
use rustc_hash::FxHashMap;

use crate::nearest::NearestBound;
use crate::triangle::orientation_along;
use crate::{Sheet, TriangleId};

/// A triangle whose unit normal has less than this along the vertical is a cliff, and its sheet is
/// no terrain.
const LEAST_UPRIGHTNESS: f64 = 1e-3;
/// A node of the rim takes the vertical for its pseudo-normal if the angle-weighted one would leave
/// less than this fraction of the [leeway](Wall::leeway) that the vertical does.
const LEAST_LEEWAY_KEPT: f64 = 0.02;
/// A sheet with a ragged outline is no terrain if showing that it has one layer takes more
/// comparisons than this for each triangle.
const MAX_COMPARISONS_EACH: usize = 256;

/// How a sheet lies over its footprint.
#[derive(Clone, Debug)]
pub struct Terrain {
    /// The axis of heights.
    pub axis: usize,
    /// 1 if above is toward higher coordinates, else -1.
    pub up: f64,
    /// The least component of a triangle's normal along the way up.
    pub uprightness: f64,
    /// The wall of each edge of the rim, in the rim's order.
    walls: Vec<Wall>,
    /// If the footprint is star-shaped about the middle of the rim, the walls that bound its kernel
    /// (the points that are within all walls): the innermost of each direction. Otherwise it is
    /// empty.
    kernel: Vec<Wall>,
    /// An upright box within the kernel, which settles most questions about that. It may be empty.
    core: Bounds,
}

/// The upright plane through an edge of a terrain's rim.
#[derive(Clone, Copy, Debug)]
pub struct Wall {
    /// The plane, whose normal points into the footprint.
    pub plane: Plane,
    /// How far beyond the wall heights still decide the side. A point has the side of one within
    /// the walls that is nearer to it than this fraction of its distance from the sheet.
    pub leeway: f64,
}

impl Wall {
    /// Whether all of the box is on the inner side of the wall, or on it.
    pub(crate) fn holds(&self, bounds: &Bounds) -> bool {
        self.plane.distance(&bounds.hindmost(&self.plane.normal)) >= 0.0
    }
}

impl Sheet {
    /// Makes a terrain of the sheet, if it is one.
    pub(crate) fn recognise_terrain(&mut self) {
        let Some(mut terrain) = [2, 1, 0].into_iter().find_map(|axis| Terrain::along(axis, self))
        else {
            return;
        };
        // From the nearest node, a point above the terrain lies within some triangle's tilt of that
        // triangle's normal. The node's pseudo-normal must be within a right angle of all such steps.
        let mut leeways = FxHashMap::default();
        for (triangle, side) in self.rim_sides().collect::<Vec<_>>() {
            let node = self.triangles[triangle.index()][side] as usize;
            let mut leeway = 1.0f64;
            let mut best = 1.0f64;
            for (other, _) in self.fan(triangle, side) {
                let normal = self.normal(other);
                let at_node = self.node_normals[node];
                let upright = normal[terrain.axis] * terrain.up;
                let lean =
                    if normal.dot(&at_node) > 0.0 { normal.cross(&at_node).norm() } else { 1.0 };
                leeway = leeway.min((upright - lean) / (1.0 + upright));
                best = best.min(upright / (1.0 + upright));
            }
            if leeway < LEAST_LEEWAY_KEPT * best {
                (self.node_normals[node], leeway) = (Vector::ith(terrain.axis, terrain.up), best);
            }
            leeways.entry(node).or_insert(leeway);
        }
        for (wall, (triangle, side)) in terrain.walls.iter_mut().zip(self.rim_sides()) {
            let ends = [side, (side + 1) % 3].map(|k| self.triangles[triangle.index()][k] as usize);
            wall.leeway = 0.99 * leeways[&ends[0]].min(leeways[&ends[1]]);
        }
        debug_assert_eq!(terrain.walls.len(), self.rim.len(), "each edge of the rim has a wall");
        self.terrain = Some(terrain);
    }

    /// False if the side at a corner of the triangle may be decided by the way up, rather than by
    /// the normals there.
    pub fn has_plain_corners(&self, triangle: TriangleId) -> bool {
        self.terrain.as_ref().is_none_or(|terrain| {
            let upward = Vector::ith(terrain.axis, terrain.up);
            let nodes = self.triangles[triangle.index()];
            self.normal(triangle) == upward
                || nodes.iter().all(|&node| self.node_normals[node as usize] != upward)
        })
    }

    /// A superset of the walls of a terrain that are, in plan, as near to a point of the box as the
    /// sheet is.
    pub fn walls_near(&self, bounds: &Bounds) -> impl Iterator<Item = Wall> {
        let bound = NearestBound::new(self, bounds);
        let around = Bounds::at(bound.centre).padded(bound.radius());
        self.terrain.iter().flat_map(move |terrain| {
            self.rim_tree.meeting(terrain.column(&around)).map(|edge| terrain.walls[edge])
        })
    }
}

impl Terrain {
    /// The sheet as a terrain with its heights along `axis`, if it has no cliffs and one layer.
    fn along(axis: usize, sheet: &Sheet) -> Option<Self> {
        let up = sheet.normals[0][axis].signum();
        let uprightness = sheet.normals.iter().map(|normal| normal[axis] * up).fold(1.0, f64::min);
        if uprightness < LEAST_UPRIGHTNESS {
            return None;
        }
        let wall = |[from, to]: &[Point; 2]| {
            let normal = Vector::ith(axis, up).cross(&(to - from)).normalize();
            Wall { plane: Plane { origin: *from, normal }, leeway: 0.0 }
        };
        let walls = sheet.rim.iter().map(wall).collect();
        let mut terrain =
            Self { axis, up, uprightness, walls, kernel: Vec::new(), core: Bounds::EMPTY };
        (terrain.find_kernel(&sheet.rim) || terrain.has_one_layer(sheet)).then_some(terrain)
    }

    /// Whether the footprint is star-shaped about the mean of the rim's nodes: the rim winds round
    /// that just once, and never turns back. The sheet then has one layer, and `kernel` and `core`
    /// are set.
    fn find_kernel(&mut self, rim: &[[Point; 2]]) -> bool {
        let upward = Vector::ith(self.axis, self.up);
        let middle =
            rim[0][0] + rim.iter().map(|e| e[0] - rim[0][0]).sum::<Vector>() / rim.len() as f64;
        let turn = |[from, to]: &[Point; 2]| {
            let a = upward.cross(&(from - middle));
            let b = upward.cross(&(to - middle));
            libm::atan2(a.cross(&b).dot(&upward), a.dot(&b))
        };
        let once = rim.iter().map(turn).sum::<f64>() < 1.5 * std::f64::consts::TAU;
        if !once || !self.walls.iter().all(|wall| wall.plane.distance(&middle) > 0.0) {
            return false;
        }
        let key = |Wall { plane, .. }: &Wall| {
            (plane.normal.map(|x| (x + 0.0).to_bits()).data.0, plane.distance(&middle).to_bits())
        };
        self.kernel = self.walls.clone();
        self.kernel.sort_unstable_by_key(key);
        self.kernel.dedup_by_key(|wall| {
            let (direction, _) = key(wall);
            direction
        });

        // The footprint's box, shrunk about its centre until it fits.
        let footprint = Bounds::around(rim.iter().flatten().copied());
        let shrunk = [0.0, 1e-9, 0.01, 0.05, 0.15, 0.25, 0.4]
            .map(|part| footprint.grown(footprint.size() * -part));
        if let Some(core) = shrunk.into_iter().find(|core| self.covers(core)) {
            self.core = self.column(&core);
        }
        true
    }

    /// Whether it is shown that no two triangles overlap in plan. A second layer would have to end
    /// somewhere, at a triangle of the rim that lies over another, so only those are tried.
    fn has_one_layer(&self, sheet: &Sheet) -> bool {
        let pairs = sheet.rim_sides().flat_map(|(triangle, _)| {
            let others = sheet.near(self.column(&Bounds::around(sheet.corners(triangle))));
            others.filter(move |&other| other != triangle).map(move |other| [triangle, other])
        });
        pairs.enumerate().all(|(count, pair): (usize, [TriangleId; 2])| {
            let [first, second] = pair.map(|triangle| sheet.corners(triangle));
            count < MAX_COMPARISONS_EACH * sheet.triangles.len()
                && (self.is_beside(&first, &second) || self.is_beside(&second, &first))
        })
    }

    /// Whether all of the box is, in plan, in the kernel of the footprint. It is false if no kernel
    /// was found.
    pub fn covers(&self, bounds: &Bounds) -> bool {
        (self.core.contains(&bounds.min) && self.core.contains(&bounds.max))
            || (!self.kernel.is_empty() && self.kernel.iter().all(|wall| wall.holds(bounds)))
    }

    /// The box, with no end along the axis of heights.
    pub(crate) fn column(&self, bounds: &Bounds) -> Bounds {
        let mut column = *bounds;
        (column.min[self.axis], column.max[self.axis]) = (f64::MIN, f64::MAX);
        column
    }

    /// Whether, in plan, a side of the terrain's `triangle` has all of `others` on or beyond it.
    /// The test is exact.
    pub fn is_beside(&self, triangle: &[Point; 3], others: &[Point; 3]) -> bool {
        (0..3).any(|k| {
            others.iter().all(|other| self.turn(&triangle[k], &triangle[(k + 1) % 3], other) <= 0.0)
        })
    }

    /// A number that is positive if `point` is to the left of the line from `from` to `to`, seen
    /// from above. Its sign is exact.
    #[inline]
    pub(crate) fn turn(&self, from: &Point, to: &Point, point: &Point) -> f64 {
        orientation_along(self.axis, [from, to, point]) * self.up
    }
}
