#![no_main]

use regionc_csg::{Geometry, Settings, stored};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| regionc_fuzz::source(bytes, |file, sources| {
    match stored::read(file, sources) {
        Ok(models) => {
            stored::write(&models, sources);
            models.into_iter().for_each(|model| drop(Geometry::new(model, Settings::default())));
            Vec::new()
        }
        Err(error) => vec![error],
    }
}));
