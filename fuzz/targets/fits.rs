#![no_main]

use regionc_io::fits::Header;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(header) = Header::first_image(&mut { bytes }) {
        assert!(header.size().is_some());
        header.physical();
    }
});
