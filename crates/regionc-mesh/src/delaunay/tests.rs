//! Tests of Delaunay meshes, on lattices, scattered points and degenerate inputs.

use std::collections::BTreeSet;

use nalgebra::{Matrix3, Rotation3};
use regionc_math::Vector;

use super::*;
use crate::{Mesh, neighbours};

type Method = fn(&[Point], &[NodeIndex], f64) -> Result<Cells>;

fn connect(points: Vec<Point>, method: Method) -> (Mesh, Vec<f64>) {
    let cells = method(&points, &(0..points.len() as u32).collect::<Vec<_>>(), 0.0).unwrap();
    let mesh = Mesh::new(points, cells);
    let sizes = (0..mesh.cells.len()).map(|cell| mesh.size_of(cell)).collect();
    (mesh, sizes)
}

fn lattice(layers: u32, turn: Vector, shift: Vector) -> Vec<Point> {
    let node = |k: u32| Point::from([k % 9, k / 9 % 9, k / 81].map(|step| f64::from(step) * 1.1));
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
fn copies_that_differ_by_rounding_are_left_out_alike_in_every_run() {
    let cases: [(_, Method, _); 2] = [(9, tetrahedralize, 6 * 512), (1, triangulate, 2 * 64)];
    for (layers, method, cells) in cases {
        let originals = lattice(layers, Vector::zeros(), Vector::zeros());
        let copies = originals.iter().map(|point| (point / 0.7) * 0.7);
        let points: Vec<_> = originals.iter().copied().chain(copies).collect();
        let (mesh, sizes) = connect(points.clone(), method);
        assert_eq!(sizes.len(), cells);
        assert!(mesh.cells.nodes().iter().all(|&node| (node as usize) < originals.len()));
        let (again, _) = connect(points, method);
        assert!(mesh == again);
    }
}

#[test]
fn no_point_lies_inside_a_circumsphere() {
    let mut random = fastrand::Rng::with_seed(6);
    let corners = Bounds::around([Point::origin(), Point::new(1.0, 1.0, 1.0)]).corners();
    let scattered = (0..400).map(|k| {
        Point::from(
            [0; 3].map(|_| if k % 2 == 0 { random.f64() } else { f64::from(random.u8(..5)) / 4.0 }),
        )
    });
    let (mesh, volumes) = connect(scattered.chain(corners).collect(), tetrahedralize);
    assert!(
        volumes.iter().all(|&volume| volume > 0.0)
            && (volumes.iter().sum::<f64>() - 1.0).abs() < 1e-12
    );
    for cell in 0..mesh.cells.len() {
        let (centre, radius) = circumsphere(&mesh, cell);
        assert!(mesh.points.iter().all(|point| (point - centre).norm() > radius * (1.0 - 1e-5)));
    }
}

fn circumsphere(mesh: &Mesh, cell: usize) -> (Point, f64) {
    let corner = |k: usize| mesh.points[mesh.cells.get(cell).nodes[k] as usize];
    let edges = [1, 2, 3].map(|k| corner(k) - corner(0));
    let squares = Vector::from(edges.map(|edge| edge.norm_squared() / 2.0));
    let radius = Matrix3::from_columns(&edges).transpose().try_inverse().unwrap() * squares;
    (corner(0) + radius, radius.norm())
}

/// Enough points to be shared among blocks, in a unit cube whose corners are among them.
fn cloud(count: usize) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(7);
    let corners = Bounds::around([Point::origin(), Point::new(1.0, 1.0, 1.0)]).corners();
    let mut coordinate = |k: usize| match k % 3 {
        0 => f64::from(random.u8(..=16)) / 16.0,
        _ => random.f64().powi(3),
    };
    (0..count).map(|k| Point::from([k; 3].map(&mut coordinate))).chain(corners).collect()
}

#[test]
fn blocks_make_one_delaunay_mesh_on_any_number_of_threads() {
    let on_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        pool.install(|| connect(cloud(30_000), tetrahedralize))
    };
    let (mesh, volumes) = on_threads(1);
    let (threaded, _) = on_threads(5);
    assert!(mesh == threaded);
    assert!(volumes.iter().all(|&volume| volume > 0.0));
    assert!((volumes.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    let distinct: BTreeSet<_> =
        mesh.points.iter().map(|point| <[u64; 3]>::from(point.map(f64::to_bits))).collect();
    assert_eq!(mesh.used_nodes().into_iter().filter(|&used| used).count(), distinct.len());
    // A mesh is Delaunay if each pair of neighbours is.
    for (side, other) in neighbours(&mesh.cells, |node| node) {
        let Some(other) = other else { continue };
        let (centre, radius) = circumsphere(&mesh, side.cell());
        for &node in mesh.cells.get(other.cell()).nodes {
            assert!((mesh.points[node as usize] - centre).norm() > radius * (1.0 - 1e-5));
        }
    }
}

#[test]
fn the_centre_of_a_sphere_of_points_is_in_every_cell() {
    let mut random = fastrand::Rng::with_seed(8);
    let on_sphere = |_| Vector::from_fn(|_, _| random.f64() - 0.5).normalize().into();
    let points = (0..20_000).map(on_sphere).chain([Point::origin()]).collect();
    let (mesh, _) = connect(points, tetrahedralize);
    assert_eq!(mesh.cells.len(), 2 * 20_000 - 4);
    assert!(mesh.cells.iter().all(|cell| cell.nodes.contains(&20_000)));
}

#[test]
fn points_on_two_skew_lines_make_a_cell_for_each_pair_of_gaps() {
    let pair = |k| [Point::new(f64::from(k), 50.0, 0.0), Point::new(50.0, f64::from(k), 30.0)];
    let (_, volumes) = connect((0..=100).flat_map(pair).collect(), tetrahedralize);
    assert_eq!(volumes, [5.0; 100 * 100]);
}

#[test]
fn points_in_a_plane_are_refused() {
    let points = lattice(1, Vector::new(0.3, 0.7, 0.2), Vector::zeros());
    assert!(tetrahedralize(&points, &(0..81).collect::<Vec<_>>(), 0.0).is_err());
}
