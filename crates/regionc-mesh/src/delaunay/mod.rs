//! Delaunay meshes of given points, with exact predicates and no flat cells.
//!
//! On a lattice nearly every decision is a tie, and rounding in the coordinates breaks ties at
//! random, which leaves flat tetrahedra between cubes. So distances are measured in a metric that
//! is skewed by about one part in ten million. That outweighs the rounding, and decides all ties
//! alike. What is left are flat cells on the hull, and those are peeled off.

mod insert;
mod order;
mod predicate;

use regionc_csg::{Bounds, Point};
use regionc_diagnostic::{Diagnostic, Result};
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::{CellKind, Cells, NodeIndex};

/// The tetrahedra on the `chosen` points. Of points that coincide, only one is used.
pub fn tetrahedralize(points: &[Point], chosen: &[NodeIndex]) -> Result<Cells> {
    let bounds = Bounds::around(chosen.iter().map(|&node| points[node as usize]));
    let order = order::insertion_order(points, chosen, &bounds);
    let sorted: Vec<_> = order.iter().map(|&node| points[node as usize]).collect();
    let spacing = bounds.size().max() / libm::cbrt(chosen.len() as f64);
    let metric = predicate::Metric::outweighing(f64::EPSILON * bounds.magnitude() / spacing);
    let tets = insert::tetrahedra(&sorted, metric, flatness(&bounds));
    if tets.is_empty() {
        return Err(Diagnostic::error("the points lie in one plane, so they have no tetrahedra")
            .hint("for triangles, create the mesh object with the type `triplane`"));
    }
    Ok(Cells::uniform(
        CellKind::Tet,
        tets.as_flattened().iter().map(|&node| order[node as usize]).collect(),
    ))
}

/// The triangles on the `chosen` points, which must lie in a plane. They face along the positive
/// axis that is nearest to its normal.
pub fn triangulate(points: &[Point], chosen: &[NodeIndex]) -> Result<Cells> {
    struct Site(Point2<f64>, NodeIndex);

    impl HasPosition for Site {
        type Scalar = f64;

        fn position(&self) -> Point2<f64> {
            self.0
        }
    }

    let on_a_line = || Diagnostic::error("the points lie on one line, so they have no triangles");
    let origin = points[*chosen.first().ok_or_else(on_a_line)? as usize];
    let offsets = || chosen.iter().map(|&node| points[node as usize] - origin);
    let longest =
        |a: regionc_csg::Vector, b: regionc_csg::Vector| if b.norm() > a.norm() { b } else { a };
    let along = offsets().reduce(longest).unwrap_or_default();
    let normal = offsets().map(|offset| along.cross(&offset)).reduce(longest).unwrap_or_default();
    let thin = flatness(&Bounds::around(offsets().map(|offset| origin + offset)));
    let normal = normal.try_normalize(thin * along.norm()).ok_or_else(on_a_line)?;
    if offsets().any(|offset| offset.dot(&normal).abs() > thin + 1e-6 * along.norm()) {
        return Err(Diagnostic::error("the points do not lie in one plane, as triangles need"));
    }

    let axis = normal.iamax();
    let normal = normal * normal[axis].signum();
    let second = normal.cross(&regionc_csg::Vector::ith((axis + 1) % 3, 1.0)).normalize();
    let first = second.cross(&normal);
    let site = |(offset, &node): (regionc_csg::Vector, _)| {
        Site(spade::mitigate_underflow(Point2::new(offset.dot(&first), offset.dot(&second))), node)
    };
    let mesh =
        DelaunayTriangulation::<Site>::bulk_load_stable(offsets().zip(chosen).map(site).collect())
            .map_err(|error| {
                Diagnostic::error(format!("the points cannot be connected: {error}"))
            })?;
    let is_solid = |nodes: &[NodeIndex; 3]| {
        let [a, b, c] = nodes.map(|node| points[node as usize]);
        (b - a).cross(&(c - a)).norm() > thin * (b - a).norm().max((c - a).norm())
    };
    let triangles = mesh.inner_faces().map(|face| face.vertices().map(|vertex| vertex.data().1));
    Ok(Cells::uniform(CellKind::Triangle, triangles.filter(is_solid).flatten().collect()))
}

/// A cell lower than this is flat. Coordinates that went through a text file have 12 digits.
fn flatness(bounds: &Bounds) -> f64 {
    2e-12 * bounds.size().max().max(bounds.magnitude())
}

#[cfg(test)]
mod tests {
    use nalgebra::{Matrix3, Rotation3};
    use regionc_csg::Vector;

    use super::*;
    use crate::Mesh;

    fn connect(
        points: Vec<Point>,
        method: fn(&[Point], &[NodeIndex]) -> Result<Cells>,
    ) -> (Mesh, Vec<f64>) {
        let cells = method(&points, &(0..points.len() as u32).collect::<Vec<_>>()).unwrap();
        let mesh = Mesh::new(points, cells);
        let sizes = (0..mesh.cells.len()).map(|cell| mesh.size_of(cell)).collect();
        (mesh, sizes)
    }

    fn lattice(layers: u32, turn: Vector, shift: Vector) -> Vec<Point> {
        let node =
            |k: u32| Point::from([k % 9, k / 9 % 9, k / 81].map(|step| f64::from(step) * 1.1));
        (0..81 * layers).map(|k| Rotation3::new(turn) * node(k) + shift).collect()
    }

    #[test]
    fn a_lattice_has_no_flat_cells_however_it_is_placed() {
        for turn in [Vector::zeros(), Vector::z() * 0.5, Vector::new(0.3, 0.7, 0.2)] {
            for shift in [Vector::zeros(), Vector::new(552e3, 4121e3, 1275.0)] {
                let (_, volumes) = connect(lattice(9, turn, shift), tetrahedralize);
                assert_eq!(volumes.len(), 6 * 512);
                assert!(volumes.iter().all(|volume| (volume * 6.0 / 1.331 - 1.0).abs() < 1e-6));
                let (_, areas) = connect(lattice(1, turn, shift), triangulate);
                assert_eq!(areas.len(), 2 * 64);
            }
        }
    }

    #[test]
    fn no_point_lies_inside_a_circumsphere() {
        let mut random = fastrand::Rng::with_seed(6);
        let corners = Bounds::around([Point::origin(), Point::new(1.0, 1.0, 1.0)]).corners();
        let scattered =
            (0..400).map(|k| {
                Point::from([0; 3].map(|_| {
                    if k % 2 == 0 { random.f64() } else { f64::from(random.u8(..5)) / 4.0 }
                }))
            });
        let (mesh, volumes) = connect(scattered.chain(corners).collect(), tetrahedralize);
        assert!(
            volumes.iter().all(|&volume| volume > 0.0)
                && (volumes.iter().sum::<f64>() - 1.0).abs() < 1e-12
        );
        for cell in mesh.cells.iter() {
            let origin = mesh.points[cell.nodes[0] as usize];
            let edges = [1, 2, 3].map(|k| mesh.points[cell.nodes[k] as usize] - origin);
            let squares = Vector::from(edges.map(|edge| edge.norm_squared() / 2.0));
            let radius = Matrix3::from_columns(&edges).transpose().try_inverse().unwrap() * squares;
            assert!(
                mesh.points
                    .iter()
                    .all(|point| (point - origin - radius).norm() > radius.norm() * (1.0 - 1e-5))
            );
        }
    }

    #[test]
    fn points_in_a_plane_are_refused() {
        let points = lattice(1, Vector::new(0.3, 0.7, 0.2), Vector::zeros());
        assert!(tetrahedralize(&points, &(0..81).collect::<Vec<_>>()).is_err());
    }
}
