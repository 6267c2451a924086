#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| regionc_fuzz::source(bytes, |file, sources| {
    let mut diagnostics = Vec::new();
    // It takes what starts like XML for OpenMC's, and all else for MCNP's.
    regionc_transport::load(file, sources, &mut diagnostics);
    diagnostics
}));
