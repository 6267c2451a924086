//! Tests of each edit, on a square and a cube of two colours.

use super::*;
use crate::{
    Split, Voronoi, edges_where, lattice_cells, neighbours, split, tetrahedralize, triangulate,
};

/// A square or a cube, 4 wide, of simplices with their inner nodes shaken. The half below x = 2 has
/// the colour 1.
fn block(dimension: usize, shake: f64) -> (Mesh, Vec<i32>) {
    let mut random = fastrand::Rng::with_seed(9);
    let levels = if dimension == 2 { 1 } else { 5 };
    let place = |k: u32| {
        let steps = [k % 5, k / 5 % 5, k / 25];
        Point::from(
            steps.map(|at| f64::from(at) + f64::from(at % 2) * shake * (random.f64() - 0.5)),
        )
    };
    let mut mesh =
        Mesh::new((0..25 * levels).map(place).collect(), lattice_cells([5, 5, levels as usize], 0));
    split(&mut mesh, if dimension == 2 { Split::QuadToTwo } else { Split::HexToSix }).unwrap();
    let colours = mesh.centroids().iter().map(|centre| 1 + i32::from(centre.x > 2.0)).collect();
    (mesh, colours)
}

/// Makes an edit, and checks that the cells still fill the two halves without a crack.
fn edited((mut mesh, colours): (Mesh, Vec<i32>), edit: Edit) -> Mesh {
    let lineage = remesh(&mut mesh, &colours, edit).unwrap();
    let dimension = mesh.cells.dimension();
    let mut sizes = [0.0; 2];
    for (cell, &parent) in lineage.parents.iter().enumerate() {
        assert!(mesh.size_of(cell) > 0.0);
        sizes[colours[parent as usize] as usize - 1] += mesh.size_of(cell);
    }
    assert!(sizes.iter().all(|size| (size - 4f64.powi(dimension as i32) / 2.0).abs() < 1e-9));
    for (side, _) in
        neighbours(&mesh.cells, |node| node).into_iter().filter(|(_, other)| other.is_none())
    {
        let middle = mesh.mean(mesh.side_nodes(side));
        assert!((0..dimension).any(|axis| ((middle[axis] - 2.0).abs() - 2.0).abs() < 1e-12));
    }
    mesh
}

fn energy(mesh: &Mesh) -> f64 {
    (0..mesh.cells.len()).map(|cell| mesh.size_of(cell) * squared_edges(&mesh.corners(cell))).sum()
}

#[test]
fn flips_reach_the_delaunay_mesh() {
    for dimension in [2, 3] {
        let (mesh, colours) = block(dimension, 0.5);
        let all: Vec<_> = (0..mesh.points.len() as NodeIndex).collect();
        let connect = if dimension == 2 { triangulate } else { tetrahedralize };
        let best =
            energy(&Mesh::new(mesh.points.clone(), connect(&mesh.points, &all, 1.0).unwrap()));
        let before = energy(&mesh);
        let after = energy(&edited((mesh, colours), Edit::Reconnect { damage: 0.0 }));
        assert!(after - best < 0.05 * (before - best), "{before} {after} {best}");
    }
}

#[test]
fn rivara_shortens_every_edge() {
    for dimension in [2, 3] {
        let (mesh, colours) = block(dimension, 0.4);
        let length = 0.7;
        let chosen = &vec![true; mesh.points.len()];
        let mesh =
            edited((mesh, colours), Edit::Shorten { length, chosen, touch: Touch::AllNodes });
        let is_long =
            |[a, b]: [u32; 2]| (mesh.points[a as usize] - mesh.points[b as usize]).norm() > length;
        assert_eq!(edges_where(&mesh.cells, is_long), [[0; 2]; 0]);
    }
}

#[test]
fn mended_triangles_have_no_negative_face() {
    let (mut mesh, colours) = block(2, 0.0);
    mesh.points[6].y = 0.05;
    mesh.points[6].x = 0.5;
    let edit =
        Edit::MendCoefficients { on: Borders::All, by: Bisection::Foot, rounds: 30, damage: 0.0 };
    let mesh = edited((mesh, colours), edit);
    let all: Vec<_> = (0..mesh.points.len() as NodeIndex).collect();
    assert!(all.len() > 25);
    assert!(Voronoi::of(&mesh, &all).unwrap().links.iter().flatten().all(|link| link.area > -1e-9));
}

#[test]
fn smoothing_evens_a_shaken_lattice() {
    for dimension in [2, 3] {
        let (shaken, colours) = block(dimension, 0.5);
        let (even, _) = block(dimension, 0.0);
        let all: Vec<_> = (0..even.points.len() as NodeIndex).collect();
        let before = energy(&shaken);
        let how = Smoothing { sweeps: 20, relaxation: 1.0, must_improve: false };
        let after = energy(&edited((shaken, colours), Edit::Smooth(&all, how)));
        assert!(after < before && after < 1.02 * energy(&even), "{before} {after}");
    }
}
