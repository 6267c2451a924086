//! The verdicts on random decks, and what holds of every search.

use regionc::Verdict;
use regionc_tests::trial::{self, Family};

use crate::workspace::{WALL, Workspace, assert_says};

#[test]
fn random_decks_get_right_verdicts() {
    for (family, share) in Family::SHARES {
        let verdict = |seed| {
            trial::run(family, seed, &Workspace::new().path(""))
                .unwrap_or_else(|why| panic!("{family:?}, seed {seed}: {why}"))
        };
        let verdicts: Vec<_> = (0..6 + share).map(verdict).collect();
        assert!(verdicts.contains(&Verdict::Proved), "{family:?}");
        assert!(verdicts.contains(&Verdict::Violated), "{family:?}");
        assert!(!verdicts.contains(&Verdict::Undecided), "{family:?}");
    }
}

/// A lattice of balls in a matrix, with `side` along each edge of a cube that is `width` wide.
fn balls(side: u32, width: f64, radius: impl Fn(u32) -> f64) -> String {
    let pitch = width / f64::from(side);
    let ball = |k: u32| {
        let [x, y, z] =
            [k % side, k / side % side, k / side / side].map(|step| 0.3 + pitch * f64::from(step));
        format!(
            "surface/s{k}/intrface/sphere/{x},{y},{z}/{}\nregion/r{k}/le s{k}\n",
            pitch * radius(k)
        )
    };
    let all = 0..side.pow(3);
    let matrix: String = all.clone().map(|k| format!(" &\n and gt s{k}")).collect();
    format!("{WALL}{}region/matrix/le wall{matrix}\n", all.map(ball).collect::<String>())
}

#[test]
fn any_number_of_threads_finds_the_same() {
    let faulty = Workspace::with_deck(balls(6, 0.5, |k| if k % 17 == 0 { 0.7 } else { 0.4 }));
    for options in ["", "--budget 0.01"] {
        let with = |threads: u32| faulty.run(&format!("check a.lgi --threads {threads} {options}"));
        assert_says(&with(1).out, &["overlap"]);
        assert!(with(1) == with(2) && with(1) == with(7), "{options}");
    }
}

#[test]
fn a_small_cluster_takes_no_more_work_than_a_large_one() {
    for width in [0.5, 1e-5] {
        Workspace::with_deck(balls(6, width, |_| 0.3)).run("check a.lgi --budget 0.3").ends(0);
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
