//! Tests of reading points from `.npy` files.

use std::io::Cursor;

use regionc_io::npy::PointStream;

fn npy(descr: &str, by_column: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let text =
        format!("{{'descr': '{descr}', 'fortran_order': {by_column}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(text.len() as u16).to_le_bytes()[..], text.as_bytes(), data].concat()
}

fn points(bytes: Vec<u8>) -> Result<Vec<[f64; 3]>, String> {
    let mut stream =
        PointStream::new("p.npy".as_ref(), Cursor::new(bytes)).map_err(|error| error.message)?;
    let mut all = Vec::new();
    let mut batch = Vec::new();
    while all.len() < stream.rows() {
        stream.read(&mut batch, 1).map_err(|error| error.message)?;
        all.extend(batch.iter().map(|&point| <[f64; 3]>::from(point)));
    }
    Ok(all)
}

#[test]
fn arrays_of_any_order_give_the_same_points() {
    let saved = [
        npy(
            "<f8",
            "False",
            "(2, 3)",
            [1., 2., 3., 4., 5., 6.].map(f64::to_le_bytes).as_flattened(),
        ),
        npy(">f4", "True", "(2, 3)", [1., 4., 2., 5., 3., 6.].map(f32::to_be_bytes).as_flattened()),
        npy("<i8", "True", "(2L, 3L)", [1, 4, 2, 5, 3, 6].map(i64::to_le_bytes).as_flattened()),
    ];
    for bytes in saved {
        assert_eq!(points(bytes), Ok(vec![[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]));
    }
}

#[test]
fn what_is_not_an_array_of_points_is_named() {
    let cases = [
        (b"x,y,z\n1,2,3\n".to_vec(), "not a `.npy` file"),
        (npy("<f8", "False", "(4000000000, 3)", &[0; 24]), "claims 4000000000"),
        (npy("<f8", "False", "(9000000000000000000, 3)", &[]), "claims 9000000000000000000"),
        (npy("<f8", "False", "(99999999999999999999, 3)", &[]), "damaged"),
        (npy("<f8", "False", "(1, 3", &[0; 24]), "damaged"),
        (npy("<f8", "False", &"{B'\\".repeat(100), &[0; 24]), "damaged"),
        (npy("<f8", "False", &" ".repeat(10_000), &[]), "limit of 10000"),
        (npy("<f8", "False", "(1, 3)", &[])[..30].to_vec(), "ends within"),
        (npy("<f8', 'fields': [('x", "False", "(1, 3)", &[]), "plain numbers"),
        (npy("<f8", "False", "(3, 1)", &[0; 24]), "[3, 1]"),
        (npy("<c8", "False", "(1, 3)", &[0; 24]), "float64"),
        (npy("<f8", "False", "(1, 3)", &[0xff; 24]), "not a finite number"),
    ];
    for (bytes, cause) in cases {
        let message = points(bytes).unwrap_err();
        assert!(message.starts_with("p.npy: ") && message.contains(cause), "{message}");
    }
}
