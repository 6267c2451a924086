//! The verdicts on random decks, judged by construction, by sampling and by the plain evaluator.

use fastrand::Rng;
use regionc::Verdict;
use regionc_tests::sampling::{find_fault, trial};

use crate::workspace::{BEDS, Workspace, assert_says};

#[test]
fn random_decks_get_right_verdicts() {
    let verdict = |seed| {
        trial(seed, 150, &Workspace::new().path(""))
            .unwrap_or_else(|why| panic!("seed {seed}: {why}"))
    };
    let verdicts: Vec<_> = (0..32).map(verdict).collect();
    assert!(verdicts.contains(&Verdict::Violated) && !verdicts.contains(&Verdict::Undecided));
}

#[test]
fn the_witness_of_a_sliver_between_two_sheets_is_in_the_void() {
    assert_eq!(trial(3215, 0, &Workspace::new().path("")), Ok(Verdict::Violated));
}

#[test]
fn the_sampling_judge_sees_each_kind_of_fault() {
    let thin_gap = "region/shale/le wall and ge top\n";
    let top = "surface/top/intrface/plane/0,0,.25000001/1,0,.25000001/0,1,.25000001\n";
    let faulty = [
        BEDS.replace("lt bed", "le bed"),
        BEDS.replace("ge bed", "gt bed"),
        [BEDS, top, thin_gap].concat(),
    ];
    let judge = |text: &str| {
        let geometry = regionc_tests::geometry(&Workspace::with_deck(text).path("a.lgi"));
        find_fault(&geometry, 50, &mut Rng::with_seed(1))
    };
    assert_eq!(judge(BEDS), None);
    for text in &faulty {
        assert!(judge(text).is_some(), "{text}");
    }
}

#[test]
fn a_spent_budget_is_undecided_and_names_the_place() {
    let workspace = Workspace::with_deck(include_str!("../../decks/fuel-pin.lgi"));
    assert_says(
        &workspace.run("check a.lgi --budget 0.00001").ends(3),
        &["undecided", "near", "--budget"],
    );
}
