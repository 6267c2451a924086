#![no_main]

use regionc_csg::{Csg, Settings};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| regionc_fuzz::source(bytes, |file, sources| {
    match regionc_ron::read(file, sources) {
        Ok(models) => {
            regionc_ron::write(&models, sources);
            models.into_iter().for_each(|model| drop(Csg::new(model, Settings::default())));
            Vec::new()
        }
        Err(error) => vec![error],
    }
}));
