//! Sheets that are a height above a coordinate plane, as horizons are.
//!
//! Take a point whose plan position sees the whole rim from inside. The way to its nearest point
//! on the sheet stays over the footprint and crosses no triangle, so its side of the nearest
//! triangle is its side of the one straight above or below. That is far quicker to find and bound.

use crate::{Bounds, Plane, Point, Vector};

/// Below this, a triangle counts as a wall.
const LEAST_UPRIGHTNESS: f64 = 1e-3;

/// How a sheet lies over its footprint.
#[derive(Clone, Debug)]
pub struct Terrain {
    /// The axis of heights.
    pub axis: usize,
    /// 1 if above is toward higher coordinates, else -1.
    pub up: f64,
    /// The least component of a triangle's normal along the way up.
    pub uprightness: f64,
    /// Upright planes, facing in, round the part of the footprint that sees the whole rim.
    walls: Vec<Plane>,
    /// An upright prism within all the walls, which settles most questions about them.
    core: Bounds,
}

impl Terrain {
    pub(super) fn recognise(normals: &[Vector], rim: &[[Point; 2]]) -> Option<Self> {
        let total: Vector = normals.iter().sum();
        [2, 1, 0].into_iter().find_map(|axis| {
            let up = total[axis].signum();
            let uprightness = normals.iter().map(|normal| normal[axis] * up).fold(1.0, f64::min);
            if uprightness < LEAST_UPRIGHTNESS || rim.is_empty() {
                return None;
            }
            let upward = Vector::ith(axis, up);
            let mut walls: Vec<_> = rim
                .iter()
                .map(|[from, to]| Plane {
                    origin: *from,
                    normal: upward.cross(&(to - from)).normalize(),
                })
                .collect();

            // Seen from a point inside all walls, the rim must go round exactly once.
            let middle =
                rim[0][0] + rim.iter().map(|e| e[0] - rim[0][0]).sum::<Vector>() / rim.len() as f64;
            let turn = |[from, to]: &[Point; 2]| {
                let a = upward.cross(&(from - middle));
                let b = upward.cross(&(to - middle));
                libm::atan2(a.cross(&b).dot(&upward), a.dot(&b))
            };
            let once = rim.iter().map(turn).sum::<f64>() < 1.5 * std::f64::consts::TAU;
            if !once || !walls.iter().all(|wall| wall.distance(&middle) > 0.0) {
                return None;
            }
            let key = |wall: &Plane| {
                (wall.normal.map(|x| (x + 0.0).to_bits()).data.0, wall.distance(&middle).to_bits())
            };
            walls.sort_unstable_by_key(key);
            walls.dedup_by_key(|wall| key(wall).0);
            let mut terrain = Self { axis, up, uprightness, walls, core: Bounds::EMPTY };
            terrain.core = terrain.find_core(&Bounds::around(rim.iter().flatten().copied()));
            Some(terrain)
        })
    }

    /// The footprint's box, shrunk about its centre until it fits.
    fn find_core(&self, footprint: &Bounds) -> Bounds {
        let shrunk = [0.0, 1e-9, 0.01, 0.05, 0.15, 0.25, 0.4]
            .map(|part| footprint.grown(footprint.size() * -part));
        let Some(mut core) = shrunk.into_iter().find(|core| self.covers(core, 0.0)) else {
            return Bounds::EMPTY;
        };
        (core.min[self.axis], core.max[self.axis]) = (f64::MIN, f64::MAX);
        core
    }

    /// Whether all of the box, give or take `slack`, is where heights decide the side.
    pub fn covers(&self, bounds: &Bounds, slack: f64) -> bool {
        let is_within = |wall: &Plane| wall.distance(&bounds.hindmost(&wall.normal)) >= -slack;
        (self.core.contains(&bounds.min) && self.core.contains(&bounds.max))
            || self.walls.iter().all(is_within)
    }

    /// The box, stretched along the axis of heights to take in `sheet`.
    pub(super) fn column(&self, bounds: &Bounds, sheet: &Bounds) -> Bounds {
        let mut column = *bounds;
        (column.min[self.axis], column.max[self.axis]) =
            (sheet.min[self.axis], sheet.max[self.axis]);
        column
    }

    /// Exactly: positive if `point` is to the left of the way from `from` to `to`, seen from above.
    #[inline]
    pub fn turn(&self, from: &Point, to: &Point, point: &Point) -> f64 {
        let plan =
            |p: &Point| robust::Coord { x: p[(self.axis + 1) % 3], y: p[(self.axis + 2) % 3] };
        robust::orient2d(plan(from), plan(to), plan(point)) * self.up
    }
}
