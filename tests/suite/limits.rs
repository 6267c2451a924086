//! Input past a limit is refused in words.

use regionc::Deck;

use crate::workspace::{BEDS, WALL, Workspace, assert_says};

fn refusal(deck: impl AsRef<[u8]>, arguments: &str) -> String {
    Workspace::with_deck(deck).run(arguments).ends(2)
}

#[test]
fn deep_brackets() {
    let [open, close] = ["( ", " )"].map(|bracket| bracket.repeat(100_000));
    let said = refusal(format!("{WALL}region/r/{open}le wall{close}"), "check a.lgi");
    assert_says(&said, &["a.lgi:2:", "100"]);
    let error = Deck::parse(&format!("circle(1,1,1) & {open}circle(1,1,1){close}")).err().unwrap();
    assert_says(&error.to_string(), &["100"]);
}

#[test]
fn long_chains_of_operators_need_no_deep_stack() {
    for chain in ["not not ", "le wall and ", "le wall or ", "le wall xor le wall xor "] {
        let text = format!("{WALL}region/r/{}le wall", chain.repeat(50_000));
        assert_eq!(Deck::parse(&text).unwrap().region_labels(&[[0.5; 3], [2.0; 3]]), [1, 0]);
    }
}

#[test]
fn a_file_that_includes_itself() {
    assert_says(&refusal("infile a.lgi\n", "check a.lgi"), &["a.lgi:1:", "itself"]);
}

#[test]
fn an_endless_loop() {
    let text = "loop/do/I/1 2000000000 1/loop_end/define/A/I\n";
    assert_says(&refusal(text, "check a.lgi"), &["a.lgi:1:", "500"]);
}

#[test]
fn regions_that_double_by_naming_each_other() {
    let link = |k| format!("region/r{}/( r{k} and le wall ) or ( r{k} and ge wall )\n", k + 1);
    let text = format!("{WALL}region/r0/le wall\n{}", (0..200).map(link).collect::<String>());
    assert_eq!(Deck::parse(&text).unwrap().region_labels(&[[0.5; 3]]), [201]);
}

#[test]
fn more_points_or_cells_than_memory_holds() {
    let text = "cmo/create/mo\ncreatepts/xyz/100000,100000,100000/0,0,0/1,1,1/1,1,1\n";
    assert_says(&refusal(text, "run a.lgi"), &["a.lgi:2:"]);
    for grid in ["", "--grid hex"] {
        assert_says(&refusal(BEDS, &format!("mesh a.lgi --size 1e-5 {grid} -o a.vtu")), &["cells"]);
    }
}

#[test]
fn a_mask_too_large() {
    let workspace = Workspace::new().with("a.reg", "circle(1,1,1)");
    assert_says(&workspace.run("mask a.reg --size 9999999x9999999 -o a.fits").ends(2), &["pixels"]);
}
