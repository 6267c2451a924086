//! The program's commands, flags and exit statuses.

use serde_json::{Value, json};

use crate::workspace::{BEDS, Workspace, assert_says};

fn shared_bed() -> String {
    BEDS.replace("lt bed", "le bed")
}

#[test]
fn the_starter_deck_is_proved_and_meshed() {
    let workspace = Workspace::new();
    workspace.run("init a.lgi").ends(0);
    assert_says(&workspace.run("check a.lgi").ends(0), &["proved"]);
    workspace.run("mesh a.lgi -o a.vtu").ends(0);
    assert_says(&workspace.run("init a.lgi").ends(2), &["a.lgi"]);
}

#[test]
fn json_has_its_fields_and_a_witness_that_explain_confirms() {
    let workspace = Workspace::with_deck(shared_bed());
    let report: Value =
        serde_json::from_str(&workspace.run("check --format json a.lgi").ends(1)).unwrap();
    let deck = &report["decks"][0];
    let finding = &report["decks"][0]["findings"][0];
    assert_eq!(json!([deck["path"], deck["verdict"]]), json!(["a.lgi", "violated"]));
    assert_eq!(
        json!([finding["rule"], finding["severity"], finding["regions"], finding["witness"][2]]),
        json!(["interface-shared", "error", ["granite", "shale"], 0.25])
    );
    let witness = finding["witness"].to_string().replace(['[', ']'], "");
    assert_says(&workspace.run(&format!("explain a.lgi {witness}")).ends(0), &["granite", "shale"]);
}

#[test]
fn rules_can_be_allowed_waived_and_denied() {
    Workspace::with_deck(shared_bed()).run("check a.lgi --allow interface-shared").ends(0);
    let waived =
        shared_bed().replace("region/shale", "# regionc: allow(interface-shared)\nregion/shale");
    Workspace::with_deck(waived).run("check a.lgi").ends(0);
    let redefined = Workspace::with_deck([BEDS, "region/shale/le wall and ge bed"].concat());
    assert_says(&redefined.run("check a.lgi").ends(0), &["redefined"]);
    redefined.run("check a.lgi --deny redefined").ends(1);
}

#[test]
fn a_folder_is_as_bad_as_its_worst_deck() {
    let workspace = Workspace::with_deck(BEDS).with("b.lgi", shared_bed());
    assert_says(&workspace.run("check .").ends(1), &["a.lgi", "b.lgi"]);
}

#[test]
fn a_faulty_deck_is_not_meshed() {
    let workspace = Workspace::with_deck(shared_bed());
    assert_says(&workspace.run("mesh a.lgi -o a.vtu").ends(1), &["interface-shared"]);
    assert!(!workspace.path("a.vtu").exists());
}

#[test]
fn labelling_keeps_the_surface_groups_of_a_gmsh_file() {
    let workspace = Workspace::with_deck(BEDS);
    workspace.run("mesh a.lgi --size .5 -o a.msh").ends(0);
    workspace.run("label a.lgi a.msh -o b.msh").ends(0);
    assert_says(
        &workspace.text("b.msh"),
        &["2 1 \"wall\"\n2 2 \"bed\"\n2 9 \"wall_xmin\"", "3 1 \"granite\""],
    );
}

#[test]
fn output_is_the_same_for_any_thread_count() {
    let workspace = Workspace::with_deck(include_str!("../../decks/sliced-ball.lgi"))
        .with("b.lgi", include_str!("../../decks/crossing-beds.lgi"));
    let results = [1, 5].map(|threads| {
        let said = ["mesh a.lgi -o a.vtu", "check b.lgi", "view b.lgi -o b.png"]
            .map(|command| workspace.run(&format!("{command} --threads {threads}")));
        (said, workspace.bytes("a.vtu"), workspace.bytes("b.png"))
    });
    assert!(results[0] == results[1]);
}

#[test]
fn every_command_shows_an_example() {
    for command in
        "check mesh volume label run mask count explain view compile init completions".split(' ')
    {
        let help = Workspace::new().run(&format!("{command} --help")).ends(0);
        assert_says(&help, &["Example", &format!("  regionc {command}")]);
    }
}
