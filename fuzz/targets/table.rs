#![no_main]

use regionc_io::table::{Delimiter, Table};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(table) = Table::parse(bytes.to_vec()) {
        let labels = vec![1; table.points.len()];
        let written = table.write(&mut Vec::new(), Delimiter::Comma, &labels, &labels, false);
        written.expect("a table that was read is written");
        table.warnings();
        let (fields, _) = table.other_columns();
        assert!(fields.iter().all(|field| field.values.len() == labels.len()));
    }
});
