//! The winding number of a closed sheet round a point: the signed count of the triangles that the
//! ray toward +z crosses. The predicates are exact (Shewchuk, 1997), and symbolic perturbation
//! settles their ties.

use regionc_math::{Bounds, Point, Sign};

use crate::{Sheet, TriangleId};

impl Sheet {
    /// The winding number of the triangles that pass `counts`, which must form closed pieces. It is
    /// 1 within a piece that faces out, and -1 within one that faces in.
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

/// The exact side of a triangle's plane that `point` is on. Above is toward the normal.
pub(crate) fn side([a, b, c]: [&Point; 3], point: &Point) -> Sign {
    let [a, b, c, d] = [a, b, c, point].map(|p| robust::Coord3D { x: p.x, y: p.y, z: p.z });
    Sign::of(-robust::orient3d(a, b, c, d), 0.0)
}

/// `Above` if, in plan, `point` is to the left of an edge, and `Below` if to the right. A tie is
/// settled as if the point were moved by `(ε, ε²)` for an infinitesimal `ε`, so that the ray never
/// meets an edge. Only an upright edge gives `On`.
fn turn(from: &Point, to: &Point, point: &Point) -> Sign {
    let [a, b, c] = [from, to, point].map(|p| robust::Coord { x: p.x, y: p.y });
    let tests = [robust::orient2d(a, b, c), from.y - to.y, to.x - from.x];
    Sign::of(tests.into_iter().find(|&test| test != 0.0).unwrap_or(0.0), 0.0)
}
