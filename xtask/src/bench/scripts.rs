//! Whole decks that label a lattice of points. `regionc run` and LaGriT both take them as they are.

use super::{Bench, decks};
use crate::Result;

const START: &str = "cmo/create/mo\nsurface/outer/reflect/box/0.,0.,0./1.,1.,1.\n";

/// Writes `layers.lgi`, `grains.lgi`, `strata.lgi` and `delaunay.lgi`.
pub(super) fn write(bench: &Bench) -> Result {
    let bed = |index: u32| {
        let z = 0.0313 + 0.84 * f64::from(index) / 18.0;
        let [east, north] = [z + 0.0517, z + 0.0311];
        format!("surface/s{index}/intrface/plane/0,0,{z:.5}/1,0,{east:.5}/0,1,{north:.5}\n")
    };
    let beds: String = (0..19).map(bed).collect();
    bench.write("layers.lgi", [START, &beds, &stacked(19), &labelling(200, "")].concat())?;
    bench.write(
        "grains.lgi",
        [START, &decks::spheres(125), &embedded(125), &labelling(128, "")].concat(),
    )?;

    let mut reading = String::new();
    let mut sheets = String::new();
    for (index, text) in decks::horizons(20_000, false).into_iter().enumerate() {
        bench.write(&format!("horizon{index}.inp"), text)?;
        reading += &format!("read/avs/horizon{index}.inp/mo{index}\n");
        sheets += &format!("surface/s{index}/intrface/sheet/mo{index}\n");
    }
    bench.write(
        "strata.lgi",
        [&reading, START, &sheets, &stacked(4), &labelling(64, "")].concat(),
    )?;

    let middle = "surface/s0/intrface/plane/0,0,.5/1,0,.5/1,1,.5\n";
    let connected = labelling(65, "connect/noadd\n");
    bench.write("delaunay.lgi", [START, middle, &stacked(1), &connected].concat()).map(drop)
}

/// A region and a material between each two of `count` surfaces, and beyond the first and last.
fn stacked(count: usize) -> String {
    let layer = |index: usize| {
        let floor =
            |side| if index > 0 { format!(" and {side} s{}", index - 1) } else { String::new() };
        let roof = if index < count { format!(" and lt s{index}") } else { String::new() };
        let [closed, open] = ["ge", "gt"].map(floor);
        format!("region/r{index}/le outer{closed}{roof}\nmregion/m{index}/le outer{open}{roof}\n")
    };
    (0..=count).map(layer).collect()
}

/// A region and a material round `count` surfaces, and within each.
fn embedded(count: usize) -> String {
    let term = |index: usize| {
        format!("{} and gt s{index}", if index.is_multiple_of(5) { " &\n" } else { "" })
    };
    let outside: String = (0..count).map(term).collect();
    let inside = |index| format!("region/r{index}/le s{index}\nmregion/m{index}/lt s{index}\n");
    let insides: String = (0..count).map(inside).collect();
    format!("region/rest/le outer{outside}\nmregion/matrix/le outer{outside}\n{insides}")
}

/// Labels `side` cubed points, does `more`, and writes some nodes so that two programs can be compared.
fn labelling(side: usize, more: &str) -> String {
    format!(
        "createpts/xyz/{side},{side},{side}/0.,0.,0./1.,1.,1./1,1,1\nsetpts\n{more}\
         pset/sample/attribute/imt/1,0,97/eq/2\npset/sample/write/sample/ascii\nfinish\n"
    )
}
