#![no_main]

use regionc_math::{Bounds, Point};
use regionc_csg::{Settings};
use regionc_deck::{Script, load};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| regionc_fuzz::source(bytes, |file, sources| {
    let mut diagnostics = Vec::new();
    let script = Script::expand(file, &[], sources, &mut diagnostics);
    // With a domain given, only a sheet makes loading run mesh commands, which may take any time.
    if !sources[file].text().to_ascii_lowercase().contains("sheet") {
        let bounds = Some(Bounds::at(Point::origin()).padded(10.0));
        diagnostics.extend(load(&script, Settings { bounds, ..Settings::default() }).diagnostics);
    }
    diagnostics
}));
