//! Decks that can be made in any size.

use std::collections::BTreeSet;

use regionc_math::{Degrees, Point, Vector};

use super::Bench;
use crate::Result;

const CUBE: &str = "surface/outer/reflect/box/0,0,0/1,1,1\n";

/// The surfaces `s0`, `s1` and so on: spheres, each in its own cell of a lattice in the unit cube.
pub(super) fn spheres(count: usize) -> String {
    let side = (1..).find(|side| side * side * side >= count).unwrap_or(1);
    let mut random = fastrand::Rng::with_seed(7);
    let sphere = |index: usize| {
        let [x, y, z] = [index % side, index / side % side, index / side / side]
            .map(|cell| (cell as f64 + 0.45 + 0.1 * random.f64()) / side as f64);
        format!(
            "surface/s{index}/intrface/sphere/{x:.7},{y:.7},{z:.7},{:.7}\n",
            (0.25 + 0.175 * random.f64()) / side as f64
        )
    };
    (0..count).map(sphere).collect()
}

/// So many spheres in a matrix.
pub(super) fn grains(count: usize) -> String {
    let spheres = spheres(count);
    let matrix: String = (0..count).map(|index| format!(" &\n and gt s{index}")).collect();
    let regions: String =
        (0..count).map(|index| format!("region/r{index}/le s{index}\n")).collect();
    format!("{CUBE}{spheres}region/matrix/le outer{matrix}\n{regions}")
}

/// A polycrystal: the Voronoi cells of so many random points, with a plane for each face.
pub(super) fn polycrystal(count: u32) -> Result<String> {
    let mut random = fastrand::Rng::with_seed(7);
    let seeds: Vec<_> = (0..count).map(|_| Point::from([(); 3].map(|()| random.f64()))).collect();
    let cells = regionc_mesh::tetrahedralize(&seeds, &(0..count).collect::<Vec<_>>(), 1.0)
        .map_err(|error| error.message)?;
    let mut neighbours = BTreeSet::new();
    for nodes in cells.iter().map(|cell| cell.nodes) {
        let pairs = nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| [a, b]));
        neighbours.extend(pairs.filter(|[a, b]| a < b).map(|pair| pair.map(|node| node as usize)));
    }
    let mut deck = String::from(CUBE);
    let mut regions: Vec<_> = (0..count).map(|index| format!("region/g{index}/le outer")).collect();
    for [a, b] in neighbours {
        let middle = seeds[a].lerp(&seeds[b], 0.5);
        let normal = (seeds[b] - seeds[a]).normalize();
        let along = normal.cross(&Vector::ith(normal.iamin(), 1.0));
        deck += &format!("surface/p{a}_{b}/intrface/plane");
        for point in [middle, middle + along, middle + normal.cross(&along)] {
            deck += &format!("/ &\n {},{},{}", point.x, point.y, point.z);
        }
        deck += "\n";
        regions[a] += &format!(" &\n and le p{a}_{b}");
        regions[b] += &format!(" &\n and gt p{a}_{b}");
    }
    Ok(deck + &regions.join("\n") + "\n")
}

/// A fuel assembly of `side` by `side` pins, each of fuel, gap and cladding, in water.
pub(super) fn pins(side: u32) -> String {
    let width = 1.3 * f64::from(side);
    let mut deck = format!("surface/outer/reflect/box/0,0,0/{width:.1},{width:.1},366\n");
    let mut water = String::from("region/water/le outer");
    for pin in 0..side * side {
        let [x, y] = [pin % side, pin / side].map(|place| 0.65 + 1.3 * f64::from(place));
        let mut inner = String::new();
        for (part, radius) in [("fuel", 0.4096), ("gap", 0.418), ("clad", 0.475)] {
            let axis = format!("{x:.2},{y:.2},-1/{x:.2},{y:.2},367");
            deck += &format!("surface/s{part}{pin}/intrface/cylinder/{axis}/{radius}\n");
            deck += &format!("region/{part}{pin}/le outer and le s{part}{pin}{inner}\n");
            inner = format!(" and gt s{part}{pin}");
        }
        water += &format!(" &\n{inner}");
    }
    deck + &water + "\n"
}

/// So many parallel beds, which sink by `dip` over the cube's width.
pub(super) fn beds(count: usize, dip: f64) -> String {
    let plane = |index: usize| {
        let z = (1.0 + dip) * index as f64 / count as f64;
        format!("surface/p{index}/intrface/plane/0,0,{z}/1,0,{}/0,1,{z}\n", z - dip)
    };
    let bed = |index: usize| {
        let floor = if index > 0 { format!(" and ge p{index}") } else { String::new() };
        let roof =
            if index + 1 < count { format!(" and lt p{}", index + 1) } else { String::new() };
        format!("region/r{index}/le outer{floor}{roof}\n")
    };
    [CUBE.into()].into_iter().chain((1..count).map(plane)).chain((0..count).map(bed)).collect()
}

/// Four wavy horizons in the AVS format, of about `triangles` each. With `pinched`, the second lies
/// on the first over half the unit cube.
pub(super) fn horizons(triangles: usize, pinched: bool) -> [String; 4] {
    let side = (triangles as f64 / 2.0).sqrt().ceil() as usize + 1;
    let wave = |sheet: f64, x: f64, y: f64| {
        let (sine, _) = Degrees((4.0 + sheet) * x.to_degrees()).sin_cos();
        let (_, cosine) = Degrees((7.0 - sheet) * y.to_degrees()).sin_cos();
        0.2013 * (sheet + 1.0) + 0.05 * sine * cosine
    };
    [0, 1, 2, 3].map(|sheet| {
        let node = |index: usize| {
            let [x, y] = [index % side, index / side]
                .map(|step| 1.2 * step as f64 / (side - 1) as f64 - 0.1);
            let z = if pinched && sheet == 1 {
                wave(0.0, x, y) + (0.3 * (x - 0.5)).max(0.0)
            } else {
                wave(f64::from(sheet), x, y)
            };
            format!("{} {x:.6} {y:.6} {z:.7}\n", index + 1)
        };
        let corners = (1..side * (side - 1)).filter(|corner| corner % side != 0);
        let cells =
            corners.flat_map(|k| [[k, k + 1, k + side + 1], [k, k + side + 1, k + side]]).zip(1..);
        let cells = cells.map(|([a, b, c], id): (_, u32)| format!("{id} 1 tri {a} {b} {c}\n"));
        let header = format!("{} {} 0 0 0\n", side * side, 2 * (side - 1) * (side - 1));
        [header].into_iter().chain((0..side * side).map(node)).chain(cells).collect()
    })
}

/// Five beds between the [`horizons`], whose files it writes.
pub(super) fn strata(bench: &Bench, triangles: usize, pinched: bool) -> Result<String> {
    let mut deck = String::from(CUBE);
    for (sheet, text) in horizons(triangles, pinched).into_iter().enumerate() {
        bench.write(&format!("sheet{sheet}.inp"), text)?;
        let floor = if sheet > 0 { format!(" and ge s{}", sheet - 1) } else { String::new() };
        deck += &format!(
            "surface/s{sheet}/intrface/sheet/sheet{sheet}.inp\nregion/r{sheet}/le outer{floor} and lt s{sheet}\n"
        );
    }
    Ok(deck + "region/r4/le outer and ge s3\n")
}
