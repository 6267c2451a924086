//! `check --fix`.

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
