//! Many surfaces one within another, which must take little of the prover's budget.

use crate::workspace::{WALL, Workspace, assert_says};

const COUNT: usize = 60;

/// Each gives surface number `k` of a nest of shells, rings or beds, with the radius or height `at`.
const SHAPES: [fn(usize, f64) -> String; 4] = [
    |_, at| format!("sphere/.5,.5,.5/{at}"),
    |k, at| format!("cylinder/.5,.5,-{}/.5,.5,2/{at}", k + 1),
    |_, at| format!("plane/0,0,{at}/1,0,{at}/0,1,{at}"),
    |_, at| format!("plane/0,0,{at}/1,0,{}/0,1,{}", 1.5 * at, at + 0.1),
];

fn deck(shape: fn(usize, f64) -> String) -> String {
    let at = |k: usize| 0.45 * (k + 1) as f64 / COUNT as f64;
    let surfaces = (0..COUNT).map(|k| format!("surface/s{k}/intrface/{}\n", shape(k, at(k))));
    let between =
        (1..COUNT).map(|k| format!("region/r{k}/le wall and gt s{} and le s{k}\n", k - 1));
    let ends =
        format!("region/core/le wall and le s0\nregion/rest/le wall and gt s{}\n", COUNT - 1);
    [WALL.into()].into_iter().chain(surfaces).chain(between).chain([ends]).collect()
}

fn check(deck: &str, status: i32) -> String {
    Workspace::with_deck(deck).run("check a.lgi --budget 1 --allow long-line").ends(status)
}

#[test]
fn nests_are_proved() {
    for shape in SHAPES {
        assert_says(&check(&deck(shape), 0), &["proved: no overlap, no void"]);
    }
}

#[test]
fn a_fault_deep_in_a_nest_is_found() {
    let faults = [
        ("gt s30 ", "ge s30 ", "error[interface-shared]"),
        ("le s31\n", "lt s31\n", "error[interface-unowned]"),
        ("gt s30 ", "gt s29 ", "error[overlap]"),
        ("region/r31/", "# ", "error[void]"),
    ];
    for shape in SHAPES {
        for (sound, faulty, finding) in faults {
            assert_says(&check(&deck(shape).replace(sound, faulty), 1), &[finding]);
        }
    }
}

#[test]
fn beds_that_cross_within_the_model_are_no_nest() {
    let crossing = deck(|k, at| {
        let rise = if k == 30 { 0.00751 } else { 0.0 };
        format!("plane/0,0,{at}/1,0,{}/0,1,{at}", at + rise)
    });
    assert_says(&check(&crossing, 1), &["`r30` and `r32` overlap"]);
}
