#![no_main]

use regionc_io::table::Table;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(table) = Table::parse(bytes.to_vec()) {
        let labels = vec![1; table.points.len()];
        table.write(&mut Vec::new(), &labels, &labels).expect("a table that was read is written");
    }
});
