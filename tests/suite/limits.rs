//! Input past a limit gets a diagnostic, and never a crash or a hang.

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
fn reading_stops_at_the_first_region_too_many() {
    let text = "field()\n".repeat(100_001) + "misspelt(1)\n";
    let said = Workspace::new().with("a.reg", text).run("check a.reg").ends(2);
    assert_says(&said, &["a.reg:100001:", "limit of 100000 regions"]);
    assert!(!said.contains("misspelt"), "{said}");
}

#[test]
fn a_region_file_full_of_errors_is_not_read_to_its_end() {
    for line in ["circle(1,1\n", "circle(1,1)\n", "-circle(1,1)\n"] {
        let said = Workspace::new().with("a.reg", line.repeat(1000)).run("check a.reg").ends(2);
        assert_says(&said, &["a.reg:201:", "reading stops here"]);
    }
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

#[test]
fn a_huge_word_is_not_repeated_whole() {
    let word = "a".repeat(300_000);
    for text in [word.clone(), format!("{WALL}region/r/le {word}"), format!("read/avs/{word}")] {
        let said = refusal(format!("{text}\n"), "run a.lgi");
        assert!(said.len() < 5000 && said.contains("a.lgi:"), "{said:.300}");
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for (line, command) in [("oops", "check"), ("oops", "run"), ("region/r/le oops", "check")] {
        let said = refusal(format!("{line}\n").repeat(20_000), &format!("{command} a.lgi"));
        assert_says(&said, &["a.lgi:200:", "after 200 errors"]);
    }
}

#[test]
fn a_loop_has_one_error_however_often_it_turns() {
    let said = refusal("loop/do/I/1 1000 1/loop_end/region/r/le oops\n", "check a.lgi");
    assert_eq!(said.matches("error:").count(), 1, "{said}");
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_an_error_and_no_crash() {
    let deck = "cmo/create/mo\ncreatepts/xyz/90,90,90/0,0,0/1,1,1/1,1,1
                loop/do/I/1 1000 1/loop_end/cmo/copy/I/mo";
    let workspace = Workspace::with_deck(deck);
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", r#"ulimit -v 600000 && exec "$0" run a.lgi --threads 1"#]);
    let output = shell
        .arg(workspace.command("").get_program())
        .current_dir(workspace.path(""))
        .output()
        .unwrap();
    assert_says(&String::from_utf8_lossy(&output.stderr), &["more memory than is available"]);
    assert_eq!(output.status.code(), Some(2));
}
