//! Which regions form the partition, by what the deck does with them.

use regionc::{Deck, MeshOptions};

use crate::workspace::{BEDS, WALL, Workspace, assert_says};

const GRID: &str = "cmo/create/mo///hex\ncreatepts/brick/xyz/3,3,3/0,0,0/1,1,1/1,1,1\n";
const BALL: &str = "surface/ball/intrface/sphere/.5,.5,.6/.1\n";

/// What `check` says of a deck. Its compiled form must say the same.
#[track_caller]
fn check(text: &str, status: i32) -> String {
    let workspace = Workspace::with_deck(text);
    let said = workspace.run("check a.lgi").ends(status);
    workspace.run("compile a.lgi -o a.ron").ends(0);
    let headlines = |text: &str| -> Vec<String> {
        text.lines().filter(|line| line.contains("]: ")).map(String::from).collect()
    };
    assert_eq!(headlines(&workspace.run("check a.ron").ends(status)), headlines(&said));
    said
}

#[test]
fn a_region_is_a_building_block_only_if_the_partition_covers_it() {
    let lens = format!("{BEDS}{BALL}region/lens/shale and le ball\n");
    assert_says(&check(&lens, 1), &["`shale` and `lens` overlap"]);
    let both = format!("{lens}region/rest/shale and gt ball\n");
    assert_says(&check(&both, 0), &["used to build other regions: `shale`"]);
}

/// Selections below 0.6 and above 0.4, and a ball within the second, painted in the given order.
fn painted(order: &[&str]) -> String {
    let regions = "surface/p/intrface/plane/0,0,.6/1,0,.6/0,1,.6\nsurface/q/intrface/plane/0,0,.4/1,0,.4/0,1,.4
        region/low/le wall and le p\nregion/high/le wall and ge q\nregion/ball/le ball\n";
    let paint = |(name, colour): (&&str, u32)| {
        format!("pset/p/region/{name}\ncmo/setatt/mo/imt/pset,get,p/{colour}\n")
    };
    [GRID, WALL, BALL, regions, &order.iter().zip(1..).map(paint).collect::<String>()].concat()
}

#[test]
fn painted_selections_are_warned_of_only_where_they_cross() {
    assert_says(&check(&painted(&["ball", "high", "low"]), 0), &["warning[overlap]"]);
    let unpainted = painted(&["high", "ball"]) + "pset/other/region/low\n";
    assert!(!check(&unpainted, 0).contains("[overlap]"));
}

#[test]
fn painted_selections_are_meshed_and_the_last_painted_wins() {
    for (order, low) in [(["low", "high"], 0.4), (["high", "low"], 0.6)] {
        let text = painted(&order).replace("region/ball/le ball\n", "");
        let sound = Deck::parse(&text).unwrap().check().unwrap().into_sound().unwrap();
        let mesh = sound.mesh(&MeshOptions::new().size(0.25)).unwrap();
        assert!((mesh.volume("low") - low).abs() < 1e-12, "{order:?}");
        assert!((mesh.volume("high") + low - 1.0).abs() < 1e-12, "{order:?}");
    }
}

#[test]
fn a_region_after_the_last_labelling_command_is_set_aside() {
    let late = format!("{GRID}{BEDS}setpts\n{BALL}region/probe/le ball\n");
    assert_says(&check(&late, 0), &["never used: `probe`"]);
    assert_says(&check(&format!("{late}setpts\n"), 1), &["`shale` and `probe` overlap"]);
    // With no region before it, the command was about something else.
    check(&format!("{GRID}settets\n{BEDS}{BALL}region/probe/le ball\n"), 1);
}

#[test]
fn parts_for_different_mesh_objects_are_only_a_warning() {
    let part = |name: &str, x: u32| {
        format!("surface/{name}/reflect/box/{x},0,0/{},1,1\nregion/{name}/le {name}\n", x + 1)
    };
    let two = format!("cmo/create/a///hex\n{}cmo/create/b///hex\n{}", part("p", 0), part("q", 2));
    assert_says(
        &check(&two, 0),
        &["warning[disconnected]", "proved for each mesh object: connected"],
    );
    assert_says(&check(&(two + &part("r", 4)), 1), &["error[disconnected]"]);
}

#[test]
fn a_compiled_file_is_version_2_only_if_it_needs_to_be() {
    for (text, version) in [(format!("{GRID}{BEDS}setpts\n"), 1), (painted(&["low"]), 2)] {
        let workspace = Workspace::with_deck(text);
        workspace.run("compile a.lgi -o a.ron").ends(0);
        assert_says(&workspace.text("a.ron"), &[&format!("version: {version},")]);
    }
}
