//! What `check --fix` repairs, and what it leaves alone.

use crate::workspace::{BEDS, Workspace, assert_says};

#[test]
fn a_shared_interface_goes_to_the_later_region() {
    let workspace = Workspace::with_deck(BEDS.replace("lt bed", "le bed"));
    workspace.run("check --fix a.lgi").ends(0);
    assert_eq!(workspace.text("a.lgi"), BEDS);
}

#[test]
fn an_unowned_interface_and_an_overlap_become_proved() {
    for (old, new) in [("ge bed", "gt bed"), ("le wall and lt bed", "le wall")] {
        let workspace = Workspace::with_deck(BEDS.replace(old, new));
        workspace.run("check a.lgi").ends(1);
        workspace.run("check --fix a.lgi").ends(0);
        assert_says(&workspace.run("check a.lgi").ends(0), &["proved"]);
    }
}

#[test]
fn encoding_line_ends_and_comments_are_kept() {
    let forms = |text: &str| crate::files::saved_forms(&format!("* two beds\n\n{text}"));
    for (faulty, mended) in forms(&BEDS.replace("lt bed", "le bed")).into_iter().zip(forms(BEDS)) {
        let workspace = Workspace::with_deck(faulty);
        workspace.run("check --fix a.lgi").ends(0);
        assert_eq!(workspace.bytes("a.lgi"), mended);
    }
}

#[test]
fn a_diff_only_shows_the_edit() {
    let faulty = BEDS.replace("lt bed", "le bed");
    let workspace = Workspace::with_deck(&faulty);
    let shown = workspace.run("check --fix --diff a.lgi").out;
    assert_says(
        &shown,
        &["-region/granite/le wall and le bed", "+region/granite/le wall and lt bed"],
    );
    assert_eq!(workspace.text("a.lgi"), faulty);
}

#[test]
fn a_void_has_no_clear_repair_and_is_left() {
    let faulty = BEDS.replace("region/shale/le wall and ge bed", "");
    let workspace = Workspace::with_deck(&faulty);
    assert_says(&workspace.run("check --fix a.lgi").ends(1), &["void"]);
    assert_eq!(workspace.text("a.lgi"), faulty);
}

const CROSSING: &str = include_str!("../../decks/crossing-beds.lgi");

#[test]
fn a_repair_that_would_change_a_material_is_not_made() {
    let materials =
        |order: [&str; 3]| order.map(|name| format!("mregion/m{name}/{name}\n")).concat();
    let deck = |order| CROSSING.replace("finish", "") + &materials(order);
    let kept = Workspace::with_deck(deck(["clay", "sand", "granite"]));
    assert_says(
        &kept.run("check --fix a.lgi").ends(1),
        &["keeps every point's region and material"],
    );
    assert_eq!(kept.text("a.lgi"), deck(["clay", "sand", "granite"]));
    Workspace::with_deck(deck(["granite", "sand", "clay"])).run("check --fix a.lgi").ends(0);
}

#[test]
fn a_region_is_mended_together_with_its_material() {
    let materials =
        "mregion/granite/lt block and lt base\nmregion/sand/lt block and gt base and lt top
                     mregion/clay/lt block and gt top\n";
    let workspace = Workspace::with_deck(CROSSING.replace("finish", "") + materials);
    let labels = || {
        let deck = regionc::Deck::open(workspace.path("a.lgi")).unwrap();
        let points: Vec<_> = (0..101 * 51).map(|k| [k % 101, 30, k / 101].map(f64::from)).collect();
        (deck.region_labels(&points), deck.material_labels(&points))
    };
    let before = labels();
    let said = workspace.run("check --fix a.lgi").ends(0);
    assert_eq!(said.matches("fixed:").count(), 1, "{said}");
    assert!(labels() == before);
}

#[test]
fn a_face_is_not_given_up_where_nothing_else_owns_it() {
    // Only `granite` owns the plane on the wall, so its `le` cannot become `lt`.
    let faulty = BEDS.replace("lt bed", "le bed").replace("shale/le wall", "shale/lt wall");
    let workspace = Workspace::with_deck(faulty);
    workspace.run("check --fix a.lgi").ends(0);
    let deck = regionc::Deck::open(workspace.path("a.lgi")).unwrap();
    assert_eq!(deck.region_labels(&[[0.0, 0.5, 0.25], [0.5, 0.5, 0.25]]), [1, 2]);
}
