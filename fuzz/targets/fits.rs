#![no_main]

use std::io::Cursor;
use std::path::Path;

use regionc_algebra::{Frame, PhysicalMap, load};
use regionc_io::fits::{Hdu, KeptRows};

const SHAPES: &[u8] = b"fk5;box(30,30,9\",4\",20);galactic;circle(1,2,3);physical;point(5,5)";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for wanted in 0..3 {
        let source = Box::new(Cursor::new(bytes.to_vec()));
        // Labelling reads what stands before the table a second time, and here finds nothing.
        let found = Hdu::find(Path::new("/dev/null"), source, &|index, _| index == wanted);
        let Ok(Some(hdu)) = found else { continue };
        let header = hdu.image_header();
        let physical =
            header.physical().map(|map| PhysicalMap { scale: map.scale, origin: map.origin });
        let frame = Frame::new(&header.values().collect(), header.size(), physical);
        regionc_fuzz::source(SHAPES, |file, sources| {
            let mut diagnostics = Vec::new();
            load(file, sources, frame.clone(), &mut diagnostics);
            diagnostics
        });
        let _outcome = match hdu {
            Hdu::Image(image) => image.each_row(|_, _| {}),
            Hdu::Events(events) => {
                let binning = events.binning();
                events.write_labelled(Path::new("/dev/null"), KeptRows::All, |rows| {
                    let [xs, ys, _] = binning.positions(rows);
                    xs.iter().zip(ys).map(|(&x, y)| binning.pixel(x, y).is_some().into()).collect()
                })
            }
        };
    }
});
