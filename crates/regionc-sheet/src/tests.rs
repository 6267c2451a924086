//! Tests of sides, terrains and mending, on sheets whose answers are known.

use regionc_math::{Degrees, Sign, Signs};

use super::*;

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

fn side_by_distance(sheet: &Sheet, point: &Point) -> Sign {
    let (distance, _) = sheet.measure(point);
    Sign::of(distance, 1e-12)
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
        assert_eq!(sheet.sign(&point, 1e-12), side_by_distance(&sheet, &point));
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

/// A strip through the given places in plan, 8 high.
fn strip(places: impl Iterator<Item = Point>) -> Sheet {
    let nodes: Vec<_> =
        places.flat_map(|place| [-4.0, 4.0].map(|z| place + Vector::z() * z)).collect();
    let squares = (0..nodes.len() as u32 - 2).step_by(2);
    let triangles: Vec<_> = squares.flat_map(|k| [[k, k + 2, k + 3], [k, k + 3, k + 1]]).collect();
    Sheet::new(&nodes, &triangles).unwrap()
}

fn scroll() -> Sheet {
    strip((0..80).map(|k| Degrees(12.0 * f64::from(k)).cylindrical(1.0 + f64::from(k) / 30.0, 0.0)))
}

/// Steep hills, with a bay and a hole.
fn ragged(random: &mut fastrand::Rng) -> Sheet {
    let whole = hills(random);
    let nodes: Vec<_> =
        whole.nodes.iter().map(|node| Point::new(node.x, node.y, 3.0 * node.z)).collect();
    let is_kept = |&(k, _): &(usize, [u32; 3])| ![2, 7, 18].contains(&(k / 2));
    let triangles: Vec<_> = whole
        .triangles
        .iter()
        .copied()
        .enumerate()
        .filter(is_kept)
        .map(|(_, triangle)| triangle)
        .collect();
    Sheet::new(&nodes, &triangles).unwrap()
}

#[test]
fn the_signs_over_a_box_include_those_of_its_points() {
    let mut random = fastrand::Rng::with_seed(5);
    let sheets =
        [hills(&mut random), ragged(&mut random), scroll(), pair(3.0, 1.0), pair(0.8, 1.0)];
    assert!(sheets[1].terrain().is_some() && sheets[2].terrain().is_none());
    for sheet in sheets {
        let mut vector = || Vector::from_fn(|_, _| random.f64());
        let mut settled = 0;
        for round in 0..3000 {
            let reach = vector() * [0.02, 0.15, 0.4][round % 3];
            let bounds = Bounds::at(sheet.bounds.padded(0.5).lerp(vector())).grown(reach);
            let signs = sheet.signs_over(&bounds, 1e-12);
            let is_two_sided = sheet.is_two_sided_in(&bounds) && signs != Signs::ANY;
            let sides = bounds.corners().map(|corner| side_by_distance(&sheet, &corner));
            assert!(
                sides.iter().all(|&side| signs.has(side) && (!is_two_sided || side == sides[0]))
            );
            settled += usize::from(signs.single().is_some());
        }
        assert!(settled > 1000, "{settled}");
    }
}

#[test]
fn a_box_between_the_turns_of_a_scroll_has_both_sides_only_if_it_holds_the_middle() {
    // On the x axis the turns are at 1, 2 and 3.
    let signs = |from: f64, to: f64| {
        let ends = [Point::new(from, -0.01, -0.01), Point::new(to, 0.01, 0.01)];
        scroll().signs_over(&Bounds::around(ends), 1e-12)
    };
    assert_eq!(signs(2.40, 2.45), Sign::Above.into());
    assert_eq!(signs(2.45, 2.55), Signs::OFF);
    assert_eq!(signs(2.55, 2.60), Sign::Below.into());
}

#[test]
fn a_sheet_with_two_layers_is_no_terrain() {
    let squares = |offset: f64| {
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        let nodes = [[0.0, 0.0], [offset, 1.0]]
            .map(|[dx, z]| corners.map(|[x, y]| Point::new(x + dx, y, z)));
        Sheet::new(nodes.as_flattened(), &[[0, 1, 2], [0, 2, 3], [4, 5, 6], [4, 6, 7]]).unwrap()
    };
    assert!(squares(1.0).terrain().is_some());
    assert!(squares(1.0f64.next_down()).terrain().is_none());
}

#[test]
fn a_strip_that_touches_or_crosses_itself_is_tangled() {
    let hook = |end: f64| {
        let places = [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [2.0, 1.0], [2.0, end]];
        strip(places.into_iter().map(|[x, y]| Point::new(x, y, 0.0)))
    };
    assert!(!hook(1e-12).is_tangled() && hook(0.0).is_tangled() && hook(-1.0).is_tangled());
}

#[test]
fn a_slanting_triangle_enters_only_the_boxes_that_it_reaches() {
    let sheet = strip([Point::origin(), Point::new(10.0, 10.0, 0.0)].into_iter());
    let enters = |x: f64| {
        sheet.entering(Bounds::around([Point::new(x, 0.0, 0.0), Point::new(9.0, 5.0, 1.0)])).count()
    };
    assert!(enters(5.0) > 0 && enters(5.0 + 1e-12) == 0);
}

#[test]
fn a_turned_triangle_is_reported() {
    let (nodes, mut triangles) = octahedron(Vector::zeros(), 1.0);
    triangles[3].swap(0, 1);
    assert_eq!(Sheet::new(&nodes, &triangles).unwrap_err().message, "the sheet has mixed winding");
}

/// A tetrahedron with `count` nodes along one edge of its base, `width` in from it. Thin triangles
/// close the gap. It is turned, so that no coordinate is exact, and comes with its four corners.
fn pleated(
    count: u32,
    width: f64,
    origin: Vector,
    random: &mut fastrand::Rng,
) -> (Sheet, [Point; 4]) {
    let turn = nalgebra::Rotation3::new(Vector::from_fn(|_, _| 4.0 * random.f64() - 2.0));
    let corners = [[1.0, 0.0, 0.0], [-0.5, 0.9, 0.0], [-0.5, -0.8, 0.0], [0.0, 0.0, -0.5]];
    let corners = corners.map(Point::from);
    let on_edge = (1..=count).map(|k| {
        let along = f64::from(k) / f64::from(count + 1);
        corners[0].lerp(&corners[1], along).lerp(&corners[2], 4.0 * width * along * (1.0 - along))
    });
    let nodes: Vec<_> = corners.into_iter().chain(on_edge).map(|p| turn * p + origin).collect();
    let next = |node: u32| if node == 3 + count { 1 } else { node + 1 };
    let base = (4..4 + count).flat_map(|node| [[0, next(node), node], [node, next(node), 2]]);
    let triangles: Vec<_> = base.chain([[2, 0, 4], [1, 0, 3], [2, 1, 3], [0, 2, 3]]).collect();
    (Sheet::new(&nodes, &triangles).unwrap(), [nodes[0], nodes[1], nodes[2], nodes[3]])
}

#[test]
fn flat_and_thin_triangles_leave_the_sides_exact() {
    let mut random = fastrand::Rng::with_seed(6);
    let places = [(Vector::zeros(), 1e-12), (Vector::new(5e5, 4e6, 1e3), 4e-9)];
    for (origin, tolerance) in places {
        for (width, count) in
            [0.0, 1e-15, 1e-12, 1e-9, 1e-6].into_iter().flat_map(|w| [(w, 1), (w, 5)])
        {
            let (sheet, corners) = pleated(count, width, origin, &mut random);
            assert!(sheet.rim().is_empty());
            for _ in 0..2000 {
                let away = Vector::from_fn(|_, _| random.f64() - 0.5)
                    * libm::exp10(1.0 - 12.0 * random.f64());
                let point = corners[0].lerp(&corners[1], random.f64()) + away;
                let height = |[a, b, c]: [usize; 3]| {
                    let normal = (corners[b] - corners[a]).cross(&(corners[c] - corners[a]));
                    normal.normalize().dot(&(point - corners[a]))
                };
                let faces = [[0, 1, 2], [1, 0, 3], [2, 1, 3], [0, 2, 3]];
                let truth = Sign::of(
                    faces.map(height).into_iter().fold(f64::MIN, f64::max),
                    2.0 * tolerance,
                );
                assert!(
                    truth == Sign::On || sheet.sign(&point, tolerance) == truth,
                    "{width}, {count}: {point}"
                );
            }
        }
    }
}

#[test]
fn nodes_that_rounding_scatters_round_a_pole_become_one() {
    let (mut nodes, mut triangles) = octahedron(Vector::zeros(), 1.0);
    nodes.push(nodes[2] + Vector::new(1e-16, 1e-16, 0.0));
    triangles[0] = [0, 1, 6];
    triangles.extend([[0, 6, 2], [6, 1, 2]]);
    let sheet = Sheet::new(&nodes, &triangles).unwrap();
    assert_eq!((sheet.nodes().len(), sheet.triangles().len(), sheet.rim().len()), (6, 8, 0));
}

#[test]
fn a_flat_triangle_on_the_rim_is_dropped() {
    let nodes =
        [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [1.0, 1.0]].map(|[x, y]| Point::new(x, y, 0.0));
    let sheet = Sheet::new(&nodes, &[[0, 2, 1], [0, 1, 3], [1, 2, 3]]).unwrap();
    assert_eq!((sheet.triangles().len(), sheet.rim().len()), (2, 4));
    assert!(Sheet::new(&nodes, &[[0, 2, 1]]).unwrap_err().message.contains("area"));
}
