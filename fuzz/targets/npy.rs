#![no_main]

use regionc_io::npy::PointStream;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(mut stream) = PointStream::new("input".as_ref(), std::io::Cursor::new(bytes)) {
        let mut points = Vec::new();
        while stream.read(&mut points, 3).is_ok() && !points.is_empty() {}
    }
});
