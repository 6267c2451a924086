//! Builds the Delaunay triangulation of points that lie in a plane, by way of `spade`.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Bounds, Point, Vector};
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::duplicates::distinct;
use super::{FLAT, reach};
use crate::{CellKind, Cells, NodeIndex, check_fits};

const BYTES_PER_NODE: f64 = 300.0;

/// A node, with its coordinates within the plane.
struct Site {
    position: Point2<f64>,
    node: NodeIndex,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

/// The Delaunay triangles of the `chosen` points, which must lie in a plane. They face along the
/// positive axis that is nearest to its normal. Coincident points and `remoteness` are treated as
/// in [`tetrahedralize`](super::tetrahedralize).
pub fn triangulate(points: &[Point], chosen: &[NodeIndex], remoteness: f64) -> Result<Cells> {
    check_fits(chosen.len() as f64, BYTES_PER_NODE, "nodes")?;
    let on_a_line = || Diagnostic::error("the points lie on one line, so they have no triangles");
    let thin =
        FLAT * reach(&Bounds::around(chosen.iter().map(|&node| points[node as usize])), remoteness);
    let chosen = &distinct(points, chosen, thin);
    let origin = points[*chosen.first().ok_or_else(on_a_line)? as usize];
    let offsets = || chosen.iter().map(|&node| points[node as usize] - origin);
    let longest = |a: Vector, b: Vector| if b.norm() > a.norm() { b } else { a };
    let along = offsets().reduce(longest).unwrap_or_default();
    let normal = offsets().map(|offset| along.cross(&offset)).reduce(longest).unwrap_or_default();

    let normal = normal.try_normalize(thin * along.norm()).ok_or_else(on_a_line)?;
    if offsets().any(|offset| offset.dot(&normal).abs() > thin + 1e-6 * along.norm()) {
        return Err(Diagnostic::error("the points do not lie in one plane, as triangles need"));
    }

    let axis = normal.iamax();
    let normal = normal * normal[axis].signum();
    let second = normal.cross(&Vector::ith((axis + 1) % 3, 1.0)).normalize();
    let first = second.cross(&normal);
    let site = |(offset, &node): (Vector, _)| {
        let position = Point2::new(offset.dot(&first), offset.dot(&second));
        Site { position: spade::mitigate_underflow(position), node }
    };
    let mesh = DelaunayTriangulation::<Site>::bulk_load(offsets().zip(chosen).map(site).collect())
        .map_err(|error| Diagnostic::error(format!("the points cannot be connected: {error}")))?;
    let is_solid = |nodes: &[NodeIndex; 3]| {
        let [a, b, c] = nodes.map(|node| points[node as usize]);
        (b - a).cross(&(c - a)).norm() > thin * (b - a).norm().max((c - a).norm())
    };
    let triangles = mesh.inner_faces().map(|face| face.vertices().map(|vertex| vertex.data().node));
    Ok(Cells::uniform(CellKind::Triangle, triangles.filter(is_solid).flatten().collect()))
}
