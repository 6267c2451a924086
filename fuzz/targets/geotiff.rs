#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| regionc_fuzz::mesh(regionc_io::Format::GeoTiff, bytes));
