#![no_main]

use regionc_deck::{Frame, load_algebra};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| regionc_fuzz::source(bytes, |file, sources| {
    let mut diagnostics = Vec::new();
    load_algebra(file, sources, Frame::default(), &mut diagnostics);
    diagnostics
}));
