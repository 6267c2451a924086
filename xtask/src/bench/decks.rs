//! Decks that can be made in any size.

use regionc_csg::Degrees;

use super::Bench;
use crate::Result;

const CUBE: &str = "surface/outer/reflect/box/0,0,0/1,1,1\n";

/// So many spheres in a matrix, each in its own cell of a lattice, as in the `grains` deck.
pub(super) fn grains(count: usize) -> String {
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
    let spheres: String = (0..count).map(sphere).collect();
    let matrix: String = (0..count).map(|index| format!(" &\n and gt s{index}")).collect();
    let regions: String =
        (0..count).map(|index| format!("region/r{index}/le s{index}\n")).collect();
    format!("{CUBE}{spheres}region/matrix/le outer{matrix}\n{regions}")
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

/// Five beds between four wavy horizons of about `triangles` each. With `pinched`, the second
/// horizon lies on the first over half the model.
pub(super) fn strata(bench: &Bench, triangles: usize, pinched: bool) -> Result<String> {
    let side = (triangles as f64 / 2.0).sqrt().ceil() as usize + 1;
    let wave = |sheet: f64, x: f64, y: f64| {
        0.2 * (sheet + 1.0)
            + 0.05
                * Degrees((4.0 + sheet) * x.to_degrees()).sin_cos().0
                * Degrees((7.0 - sheet) * y.to_degrees()).sin_cos().1
    };
    let mut deck = String::from(CUBE);
    for sheet in 0..4 {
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
        bench.write(
            &format!("sheet{sheet}.inp"),
            [header].into_iter().chain((0..side * side).map(node)).chain(cells).collect::<String>(),
        )?;
        let floor = if sheet > 0 { format!(" and ge s{}", sheet - 1) } else { String::new() };
        deck += &format!(
            "surface/s{sheet}/intrface/sheet/sheet{sheet}.inp\nregion/r{sheet}/le outer{floor} and lt s{sheet}\n"
        );
    }
    Ok(deck + "region/r4/le outer and ge s3\n")
}
