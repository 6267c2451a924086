//! The manual and the examples, against the program.

use std::collections::BTreeSet;

use regionc::{Deck, Verdict};

use crate::workspace::{Workspace, repository};

fn page(name: &str) -> String {
    std::fs::read_to_string(repository().join(name)).unwrap()
}

#[test]
fn the_page_of_commands_lists_those_of_the_table() {
    let page = page("docs/run.md");
    let section = page.split("\n## ").find(|section| section.starts_with("Commands")).unwrap();
    let first_column = section.lines().filter_map(|row| row.strip_prefix('|')?.split('|').next());
    let listed: BTreeSet<_> = first_column
        .flat_map(|cell| cell.split('`').skip(1).step_by(2))
        .map(String::from)
        .collect();
    assert_eq!(listed, regionc_deck::command_names().map(String::from).collect());
}

#[test]
fn the_readme_shows_a_real_diagnostic() {
    let mut command = Workspace::new().command("check decks/crossing-beds.lgi");
    let output = command.current_dir(repository()).output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let first = said.split("\n\n").next().unwrap();
    assert!(first.starts_with("error[") && page("README.md").contains(first), "{said}");
}

#[test]
fn the_examples_are_proved_except_the_faulty_one() {
    let entries = std::fs::read_dir(repository().join("decks")).unwrap();
    for path in entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        let expected =
            if path.ends_with("crossing-beds.lgi") { Verdict::Violated } else { Verdict::Proved };
        assert_eq!(Deck::open(&path).unwrap().check().unwrap().verdict(), expected, "{path:?}");
    }
}
