//! Volumes from the geometry, against formulas; and meshes against them.

use std::f64::consts::PI;

use regionc::{Deck, MeshOptions, Options};

use crate::workspace::{BEDS, WALL, Workspace, assert_says};

/// Asserts that each of the first regions has its `exact` volume, within an error that is no more than 0.1%.
#[track_caller]
fn assert_volumes(deck: &str, exact: &[f64]) {
    let volumes = Deck::parse(deck).unwrap().check().unwrap().volumes(0.1).unwrap();
    for (volume, exact) in volumes.regions()[..exact.len()].iter().zip(exact) {
        assert!(
            (volume.value() - exact).abs() <= volume.error().min(1e-3 * exact),
            "{exact}:\n{volumes}"
        );
        assert!(volume.error() <= 1.002e-3 * exact || volume.value() == 0.0, "{exact}:\n{volumes}");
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
    assert_volumes(deck, &[PI * 125.0, 1e9 - PI * 125.0]);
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
    let warnings =
        |options, percent| mesh(options, percent).map(|mesh| mesh.warnings().count()).ok();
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

/// Asserts that the first region's volume is within its stated error of `exact`, and that this error is
/// a bound, of no more than the fraction `most` of the volume.
#[track_caller]
fn assert_bounded(options: regionc::Options, text: &str, exact: f64, most: f64) {
    let volumes = options.parse(text).unwrap().check().unwrap().volumes(0.1).unwrap();
    let first = &volumes.regions()[0];
    assert!(
        (first.value() - exact).abs() <= first.error(),
        "{} is not {exact}:\n{volumes}",
        first.value()
    );
    assert!(first.error() <= most * exact && !first.is_estimate(), "{volumes}");
}

#[test]
fn errors_are_bounds_and_flat_faces_are_exact() {
    use std::f64::consts::PI;
    let in_cube = |surfaces: &str, region: &str| {
        format!(
            "surface/cube/reflect/box/-2,-2,-2/2,2,2\n{surfaces}\nregion/a/le cube and {region}\nregion/b/le cube and not a"
        )
    };
    let solid = |text: String, exact: f64, most: f64| {
        assert_bounded(regionc::Options::new(), &text, exact, most)
    };
    let corner = "surface/p/intrface/plane/1.999,2,2/2,1.998,2/2,2,1.997";
    solid(in_cube(corner, "ge p"), 1e-9, 1e-9);

    let rods =
        "surface/x/intrface/cylinder/-3,0,0/3,0,0/1\nsurface/y/intrface/cylinder/0,-3,0/0,3,0/1";
    solid(in_cube(rods, "le x and le y"), 16.0 / 3.0, 1e-3);
    let balls = "surface/s/intrface/sphere/0,0,0/1\nsurface/t/intrface/sphere/.6,.8,0/1";
    solid(in_cube(balls, "le s and le t"), 5.0 * PI / 12.0, 1e-4);
    let section = regionc::Options::new().bounds([-2.0, -2.0, 0.6], [2.0, 2.0, 0.6]);
    assert_bounded(section, &in_cube(balls, "le s"), 0.64 * PI, 1e-4);

    // By symmetry, a plane through the middle halves a torus, and a saddle halves a box.
    let halved =
        |surfaces: &str| format!("title\n1 0 -1 -2 imp:n=1\n2 0 #1 imp:n=0\n\n{surfaces}\n");
    solid(halved("1 tz 0 0 0 3 1 2\n2 p 1 2 3 0"), 6.0 * PI * PI, 1e-4);
    solid(halved("1 rpp -1 1 -1 1 -1 1\n2 gq 0 0 0 1 0 0 0 0 1 0"), 4.0, 1e-3);
}

#[test]
fn a_volume_from_samples_is_marked_and_has_an_error() {
    let text = "title\n1 0 -1 fill=1 imp:n=1\n2 0 1 imp:n=0\n3 0 -2 u=1 lat=1 fill=2 imp:n=1\n4 0 -3 u=2 imp:n=1\n\n\
        1 rpp -1 39 -1 39 -1 39\n2 rpp -1 1 -1 1 -1 1\n3 so 9\n";
    let volumes = regionc::Deck::parse(text).unwrap().check().unwrap().volumes(5.0).unwrap();
    assert!(volumes.regions().iter().all(|cell| cell.is_estimate() && cell.error() > 0.0));
    assert!(volumes.to_string().contains("estimate from samples"));
}

#[test]
fn a_section_that_lies_in_a_sheet_is_on_it() {
    let corner = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n";
    let deck =
        "read/corner.obj/c\ncmo/create/m\nsurface/corner/reflect/sheet/c\nregion/body/le corner";
    let workspace = crate::workspace::Workspace::with_deck(deck).with("corner.obj", corner);
    let section = regionc::Options::new().bounds([-1.0, -1.0, 0.0], [3.0, 3.0, 0.0]);
    let volumes =
        section.open(workspace.path("a.lgi")).unwrap().check().unwrap().volumes(0.1).unwrap();
    assert!((volumes.regions()[0].value() - 0.5).abs() < 1e-12, "{volumes}");
}
