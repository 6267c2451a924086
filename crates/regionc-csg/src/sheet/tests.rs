use super::*;
use crate::{Degrees, Sign};

fn octahedron(centre: Vector, radius: f64) -> (Vec<Point>, Vec<[u32; 3]>) {
    let nodes = (0..6)
        .map(|k| Point::from(centre + Vector::ith(k % 3, [radius, -radius][k / 3])))
        .collect();
    let face = |octant: u32| {
        let [a, b, c] = [0, 1, 2].map(|axis| axis + 3 * (octant >> axis & 1));
        if octant.count_ones().is_multiple_of(2) { [a, b, c] } else { [a, c, b] }
    };
    (nodes, (0..8).map(face).collect())
}

fn pair(offset: f64, radius: f64) -> Sheet {
    let (mut nodes, mut triangles) = octahedron(Vector::zeros(), 1.0);
    let (more_nodes, more) = octahedron(Vector::new(offset, 0.1, 0.05), radius);
    nodes.extend(more_nodes);
    triangles.extend(more.iter().map(|triangle| triangle.map(|node| node + 6)));
    Sheet::new(&nodes, &triangles).unwrap()
}

fn hills(random: &mut fastrand::Rng) -> Sheet {
    let node =
        |k: u32| Point::new(f64::from(k % 6) / 5.0, f64::from(k / 6) / 5.0, 0.4 * random.f64());
    let nodes: Vec<_> = (0..36).map(node).collect();
    let squares = (0..30).filter(|k| k % 6 < 5);
    let triangles: Vec<_> = squares.flat_map(|k| [[k, k + 1, k + 7], [k, k + 7, k + 6]]).collect();
    Sheet::new(&nodes, &triangles).unwrap()
}

#[test]
fn a_closed_sheet_has_its_exact_inside() {
    let (nodes, triangles) = octahedron(Vector::zeros(), 1.0);
    let sheet = Sheet::new(&nodes, &triangles).unwrap();
    for k in 0..13 * 13 * 13 {
        let point = Point::from([k % 13, k / 13 % 13, k / 169].map(|x| f64::from(x) / 4.0 - 1.5));
        assert_eq!(sheet.sign(&point, 1e-12), Sign::of(point.coords.abs().sum() - 1.0, 0.0));
    }
}

#[test]
fn heights_agree_with_the_nearest_triangle() {
    let mut random = fastrand::Rng::with_seed(4);
    let sheet = hills(&mut random);
    assert!(sheet.terrain().is_some());
    for _ in 0..5000 {
        let point = Point::new(random.f64(), random.f64(), 2.0 * random.f64() - 0.8);
        assert_eq!(sheet.sign(&point, 1e-12), Sign::of(sheet.measure(&point).0, 1e-12));
    }
}

#[test]
fn a_fan_of_long_triangles_has_its_exact_sides() {
    let rim = (0..600).map(|k| Degrees(0.6 * f64::from(k)).cylindrical(1.0, 0.0));
    let nodes: Vec<_> = rim.chain([Point::origin()]).collect();
    let triangles: Vec<_> = (0..600).map(|k| [600, k, (k + 1) % 600]).collect();
    let sheet = Sheet::new(&nodes, &triangles).unwrap();
    assert!(sheet.is_made_of(&nodes, &triangles) && !sheet.is_made_of(&nodes, &triangles[1..]));
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..500 {
        let point = Point::from(Vector::from_fn(|_, _| 1.4 * random.f64() - 0.7));
        assert_eq!(sheet.sign(&point, 1e-12), Sign::of(point.z, 1e-12));
    }
}

#[test]
fn the_signs_over_a_box_include_those_of_its_points() {
    let mut random = fastrand::Rng::with_seed(5);
    for sheet in [hills(&mut random), pair(3.0, 1.0), pair(0.0, 0.3), pair(0.8, 1.0)] {
        let mut vector = || Vector::from_fn(|_, _| random.f64());
        for _ in 0..1500 {
            let bounds = Bounds::at(sheet.bounds.padded(0.5).lerp(vector())).grown(vector() * 0.15);
            let signs = sheet.signs_over(&bounds, 1e-12);
            assert!(bounds.corners().iter().all(|corner| signs.has(sheet.sign(corner, 1e-12))));
        }
    }
}

#[test]
fn crossing_or_contrary_pieces_are_tangled() {
    assert!(!pair(3.0, 1.0).is_tangled());
    assert!(pair(0.8, 1.0).is_tangled());
    assert!(pair(0.0, 0.3).is_tangled());
    assert!(!pair(0.0, -0.3).is_tangled(), "a cavity faces inward");
}

#[test]
fn a_turned_triangle_is_reported() {
    let (nodes, mut triangles) = octahedron(Vector::zeros(), 1.0);
    triangles[3].swap(0, 1);
    assert_eq!(Sheet::new(&nodes, &triangles).unwrap_err().message, "the sheet has mixed winding");
}
