#![no_main]

use std::sync::LazyLock;

use regionc_csg::Settings;
use regionc_deck::{Event, OnFailure, Script, run};
use regionc_diagnostic::parse_real;
use tempfile::TempDir;

/// Decks write files, so they run in a folder of their own.
static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = TempDir::new().expect("a folder can be made");
    std::env::set_current_dir(&folder).expect("the folder can be entered");
    folder
});

/// Without quotes a deck cannot name another folder, and with small numbers it ends soon.
fn is_tame(text: &str) -> bool {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && !".+-".contains(c));
    let is_small = |number: f64| number == 0.0 || (0.05..=24.0).contains(&number.abs());
    text.is_ascii()
        && !text.contains(['"', '\'', '\\'])
        && words.filter_map(parse_real).all(is_small)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| regionc_fuzz::source(bytes, |file, sources| {
    let mut diagnostics = Vec::new();
    if is_tame(sources[file].text()) {
        LazyLock::force(&FOLDER);
        let script = Script::expand(file, &[], sources, &mut diagnostics);
        let ran = run(&script, Settings::default(), &[], OnFailure::KeepGoing, false, &mut |event| {
            if let Event::Diagnostic(diagnostic) = event {
                diagnostics.push(diagnostic);
            }
        });
        diagnostics.extend(ran.err());
    }
    diagnostics
}));
