#![no_main]

use regionc_algebra::{Frame, load};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| regionc_fuzz::source(bytes, |file, sources| {
    let mut diagnostics = Vec::new();
    load(file, sources, Frame::default(), &mut diagnostics);
    diagnostics
}));
