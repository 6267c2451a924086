//! Compiled geometries: every released version still opens, and means what its deck does.

use regionc::Deck;
use regionc_tests::trial::{Dice, Placement, cuts};

use crate::workspace::{BEDS, Workspace, assert_says, repository};

/// This file must never change: it stands for those that users hold.
#[test]
fn a_version_1_file_opens() {
    let deck = Deck::open(repository().join("tests/stored/version-1.ron")).unwrap();
    let names =
        ["rock", "ball", "brick", "wedge", "pipe", "funnel", "lens", "vase", "crystal", "roof"];
    assert_eq!((deck.regions(), deck.materials()), (names.to_vec(), vec!["ore"]));
    let points: Vec<_> =
        (0..9).map(|k| [f64::from(10 * k + 5), 5.0, 5.0]).chain([[5.0, 5.0, 9.9]]).collect();
    assert_eq!(deck.region_labels(&points), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    assert_eq!(deck.material_labels(&points[..3]), [0, 1, 0]);
}

/// This file must never change either. Its regions paint, so that their overlap is only a warning.
#[test]
fn a_version_2_file_opens() {
    let deck = Deck::open(repository().join("tests/stored/version-2.ron")).unwrap();
    assert_eq!(deck.regions(), ["granite", "sand", "clay"]);
    assert_eq!(deck.region_labels(&[1.0, 20.0, 45.0].map(|z| [1.0, 1.0, z])), [1, 2, 3]);
    let report = deck.check().unwrap();
    assert!(
        report.findings().any(|finding| finding.rule() == "overlap" && finding.is_warning()),
        "{report}"
    );
}

/// Both files were compiled from one MCNP input. Only version 3 has its periodic planes and its warning.
#[test]
fn stored_cells_open() {
    for (name, warnings) in [("version-2-cells.ron", 0), ("version-3.ron", 1)] {
        let deck = Deck::open(repository().join("tests/stored").join(name)).unwrap();
        assert_eq!(deck.region_labels(&[0.0, 5.9, 6.1].map(|x| [x, 0.0, 0.0])), [3, 4, 2]);
        assert_eq!(deck.warnings().count(), warnings);
        assert_eq!(deck.check().unwrap().verdict(), regionc::Verdict::Proved);
    }
}

#[test]
fn a_newer_version_is_refused() {
    let workspace = Workspace::with_deck(BEDS);
    workspace.run("compile a.lgi -o a.ron").ends(0);
    let newer = workspace.text("a.ron").replace("version: 1,", "version: 99, novelty: [],");
    assert_says(
        &workspace.with("a.ron", newer).run("check a.ron").ends(2),
        &["version 99", "upgrade"],
    );
}

#[test]
fn a_compiled_deck_gives_the_same_mesh() {
    for seed in 0..6 {
        let workspace = Workspace::new();
        let deck = cuts::sound(&mut Dice::new(seed))
            .placed(Placement::ALL[seed as usize % 4])
            .write(&workspace.path(""));
        let name = deck.file_name().unwrap().to_str().unwrap();
        workspace.run(&format!("compile {name} -o a.ron")).ends(0);
        workspace.run(&format!("mesh {name} --grid hex -o deck.vtu")).ends(0);
        workspace.run("mesh a.ron --grid hex -o stored.vtu").ends(0);
        assert!(workspace.bytes("deck.vtu") == workspace.bytes("stored.vtu"), "seed {seed}");
    }
}
