//! Volumes from the geometry, against formulas; and meshes against them.

use std::f64::consts::PI;

use regionc::{Deck, MeshOptions, Options};

use crate::workspace::{BEDS, WALL, Workspace, assert_says};

/// Each of the first regions has its `exact` volume, within an error that is no more than 0.1%.
#[track_caller]
fn assert_volumes(deck: &str, exact: &[f64]) {
    let volumes = Deck::parse(deck).unwrap().check().unwrap().volumes(0.1).unwrap();
    for (own, exact) in volumes.regions()[..exact.len()].iter().zip(exact) {
        assert!(
            (own.value() - exact).abs() <= own.error().min(1e-3 * exact) + 1e-9 * exact,
            "{exact}:\n{volumes}"
        );
        assert!(own.error() <= 1.002e-3 * exact || own.value() == 0.0, "{exact}:\n{volumes}");
    }
}

fn ball(radius: f64) -> f64 {
    4.0 / 3.0 * PI * radius * radius * radius
}

/// A ball of radius 0.4 with a coat, in the unit cube.
fn coated(thickness: f64) -> String {
    let outer = 0.4 + thickness;
    format!(
        "{WALL}surface/a/intrface/sphere/.5,.5,.5/.4\nsurface/b/intrface/sphere/.5,.5,.5/{outer}\n\
         region/coat/gt a and le b\nregion/core/le a\nregion/rest/le wall and gt b\n"
    )
}

#[test]
fn a_thin_coat_is_measured() {
    assert_volumes(&coated(1e-5), &[ball(0.40001) - ball(0.4), ball(0.4), 1.0 - ball(0.40001)]);
}

#[test]
fn a_slanting_well_in_map_coordinates_is_measured() {
    let deck = "surface/site/reflect/box/500000,4000000,0/501000,4001000,1000
        surface/bore/intrface/cylinder/500200,4000200,100/500500,4000600,100/.5
        region/well/le bore\nregion/rock/le site and gt bore";
    assert_volumes(deck, &[PI * 0.25 * 500.0, 1e9]);
}

#[test]
fn specks_far_apart_are_both_found() {
    let deck =
        "surface/a/reflect/box/0,0,0/.001,.001,.001\nsurface/b/reflect/box/9,9,9/9.002,9.001,9.001
        region/specks/le a or le b";
    assert_volumes(deck, &[3e-9]);
}

#[test]
fn an_overlap_counts_for_its_winner_and_an_empty_region_has_nothing() {
    let deck = format!(
        "{BEDS}surface/s/intrface/sphere/.5,.5,.25/.2\nregion/ball/le s\nregion/none/lt s and gt s\n"
    );
    assert_volumes(&deck, &[0.25 - ball(0.2) / 2.0, 0.75 - ball(0.2) / 2.0, ball(0.2), 0.0]);
}

#[test]
fn the_command_gives_the_same_json_on_any_number_of_threads() {
    let workspace =
        Workspace::with_deck(coated(0.01) + "mregion/steel/coat\nmregion/air/core or rest\n");
    let [one, three] = [1, 3]
        .map(|count| workspace.run(&format!("volume a.lgi --format json --threads {count}")).out);
    assert_eq!(one, three);
    let steel = &serde_json::from_str::<serde_json::Value>(&one).unwrap()["materials"][0];
    assert_eq!((&steel["name"], &steel["number"]), (&"steel".into(), &1.into()));
    assert!((steel["volume"].as_f64().unwrap() / (ball(0.41) - ball(0.4)) - 1.0).abs() < 1e-3);
}

#[test]
fn a_mesh_warns_just_when_a_volume_misses_the_accuracy() {
    let deck = "surface/s/reflect/sphere/0,0,0/1\nregion/ball/le s";
    let mesh = |options: Options, percent: f64| {
        let sound = options.parse(deck).unwrap().check().unwrap().into_sound().unwrap();
        sound.mesh(&MeshOptions::new().size(0.4).hex_grid().accuracy(percent))
    };
    let error =
        100.0 * (1.0 - mesh(Options::new(), 100.0).unwrap().volume("ball") / ball(1.0)).abs();
    let warnings = |options, percent| mesh(options, percent).map(|own| own.warnings().count()).ok();
    assert_eq!(warnings(Options::new(), 1.1 * error), Some(0));
    assert_eq!(warnings(Options::new(), 0.9 * error), Some(1));
    assert_eq!(warnings(Options::new().allow("inaccurate"), 0.9 * error), Some(0));
    assert_eq!(warnings(Options::new().deny("inaccurate"), 0.9 * error), None);
}

#[test]
fn a_grid_is_measured_too() {
    // Of three layers of cells, the lowest is granite.
    let said = Workspace::with_deck(BEDS).run("mesh a.lgi --grid hex --size .34 -o a.vtu").ends(0);
    assert_says(&said, &["+33.3%", "-11.1%", "`granite` is meshed 33.3% too large"]);
}
