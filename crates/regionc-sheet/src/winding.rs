//! How many times a closed sheet winds round a point, counted exactly along the ray straight up.

use regionc_math::{Bounds, Point, Sign};

use crate::{Sheet, TriangleId};

impl Sheet {
    /// The winding number of the triangles that `count`, which must form closed pieces. It is 1
    /// within a piece that faces out, and -1 within one that faces in.
    pub(crate) fn winding(&self, point: &Point, counts: impl Fn(TriangleId) -> bool) -> i32 {
        let mut ray = Bounds::at(*point);
        ray.max.z = f64::MAX;
        let crossing = |triangle: TriangleId| {
            let [a, b, c] = &self.corners(triangle);
            let facing = turn(a, b, point);
            let is_over = turn(b, c, point) == facing && turn(c, a, point) == facing;
            if is_over && side([a, b, c], point) == -facing { facing as i32 - 1 } else { 0 }
        };
        self.near(ray).filter(|&triangle| counts(triangle)).map(crossing).sum()
    }
}

/// Exactly: the side of a triangle's plane that `point` is on.
pub(crate) fn side([a, b, c]: [&Point; 3], point: &Point) -> Sign {
    let [a, b, c, d] = [a, b, c, point].map(|p| robust::Coord3D { x: p.x, y: p.y, z: p.z });
    Sign::of(-robust::orient3d(a, b, c, d), 0.0)
}

/// Above if, in plan, `point` is to the left of an edge. A tie is settled as if the point lay a
/// hair toward +x and a far smaller one toward +y, so that the ray never meets an edge.
fn turn(from: &Point, to: &Point, point: &Point) -> Sign {
    let [a, b, c] = [from, to, point].map(|p| robust::Coord { x: p.x, y: p.y });
    let tests = [robust::orient2d(a, b, c), from.y - to.y, to.x - from.x];
    Sign::of(tests.into_iter().find(|&test| test != 0.0).unwrap_or(0.0), 0.0)
}
