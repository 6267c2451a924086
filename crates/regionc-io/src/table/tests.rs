//! Tests of reading and writing tables.

use super::*;

fn points(text: &str) -> Parsed<Vec<[f64; 3]>> {
    Table::parse(text.into()).map(|table| table.points.iter().map(|&point| point.into()).collect())
}

#[test]
fn the_same_points_however_they_were_saved() {
    let saved = [
        "x,y,z\n1.5,-2,3\n4,5,6",
        "\u{feff}Z,id,X,Y\r\n3,a,1.5,−2\r\n6,\"b,c\",4,5\r\n",
        "Survey of 2020, north\n\nx;y;z\n1,5;-2;3\n;;\n4;5;6\n",
        "1.5\t-2\t3\r4\t5\t6\r",
        "# x y z\n  1.5   -2 3\n\n4 5 6\n",
        "1,5;-2;3\n4;5;6\n",
        "1.5,-2,3,\n4,5,6,\n",
        "X and Y of the wells\nx,y,z\n1.5,-2,3\n4,5,6\n",
        "x, y and z in metres\n\nz\ty\tx\n3\t-2\t1.5\n6\t5\t4\n",
        "sep=;\nx;y;z\n1.5;-2;3\n# resurveyed\n#7;8;9\n4;5;6\n\u{1a}",
        "X (m) Y (m) Z (m) a b\n1.5 -2 3 0 0\n4\u{a0}5\t6 0 0\n",
        "name x y z\n\"well 1\" 1.5 -2 3\nb 4 5 6\n",
        "\"x\", \"y\", \"z\"\n1.5, -2, 3\n4, 5, 6\n",
        "//X,Y,Z\n1.5,-2,3\n4,5,6\n",
        "id,x,y,z\n\"#1\",1.5,-2,3\n\"two\nlines\",4,5,6\n",
        "X (m), Y (m), Z (m),\n1.5, -2,\u{a0}3,\n4,5,6,\n",
    ];
    for text in saved {
        assert_eq!(points(text), Ok(vec![[1.5, -2.0, 3.0], [4.0, 5.0, 6.0]]), "{text:?}");
    }
}

#[test]
fn what_is_ambiguous_or_wrong_is_named_with_its_line() {
    let cases = [
        ("x,y,z\n1,2,3\n\n1,5,2,3\n", 4, "4 columns"),
        ("x,y,z\n1,two,3\n", 2, "`two`"),
        ("7,1,2,3\n", 1, "no header"),
        ("x,y,z\n1,2,3\n#DIV/0!,2,3\n", 3, "`#DIV/0!`"),
        ("#N/A,2,3\n1,2,3\n", 2, "neither a point"),
        ("id,x,y,z\n#12,1,2,3\n", 2, "a name or start a comment"),
        ("id,x,y,z\na,1,2,3\nTotal,1,2,3\n\n", 3, "sum up"),
        ("x,y,z,note\n1,2,3,\"deep\n4,5,6,ok\n", 2, "never closed"),
        ("x;y;z\n1,5;2;3\n4.100;5;6\n", 3, "thousands"),
        ("id x y z t\n1 2 3 4\n", 2, "4 columns, not 5"),
        ("x,y,z\n1,2,?\nx,y,z\n1,2,3\n", 2, "`?`"),
        ("x,X,y,z\n1,2,3,4\n", 1, "rename one"),
        ("a,b,c\n1,2,3\n", 2, "`a,b,c`"),
        ("1,2,oops\n1,2,3\n", 2, "neither a point"),
        ("x;y;z\n1.234,5;2;3\n", 2, "`1.234,5`"),
    ];
    for (text, line, cause) in cases {
        let message = points(text).unwrap_err().in_file("t".as_ref()).message;
        assert!(message.starts_with(&format!("t:{line}:")) && message.contains(cause), "{message}");
    }
}

#[test]
fn columns_are_kept_and_old_labels_replaced() {
    let mut out = Vec::new();
    Table::parse("Wells\nname;x;y;region\n\"a;b\";1,5;2;9\n".into())
        .unwrap()
        .write(&mut out, Delimiter::AsRead, &[3], &[0], false)
        .unwrap();
    assert_eq!(
        String::from_utf8(out).unwrap(),
        "Wells\nname;x;y;region;material\n\"a;b\";1,5;2;3;0\n"
    );
}

#[test]
fn writing_keeps_comments_and_the_bytes_of_any_code_page() {
    let cases: [[&[u8]; 2]; 3] = [
        [b"# x y\n1 2\n# 5\" pipe\n", b"# x y region material\n1 2 3 0\n# 5\" pipe\n"],
        [b"n,x,y\n\x83\xa0\xcf,1,2\n", b"n,x,y,region,material\n\x83\xa0\xcf,1,2,3,0\n"],
        [b"n,x,y\n\"#1\",1,2\n", b"n,x,y,region,material\n\"#1\",1,2,3,0\n"],
    ];
    for [saved, written] in cases {
        let mut out = Vec::new();
        Table::parse(saved.into())
            .unwrap()
            .write(&mut out, Delimiter::AsRead, &[3], &[0], false)
            .unwrap();
        assert_eq!(out.escape_ascii().to_string(), written.escape_ascii().to_string());
    }
}

#[test]
fn another_delimiter_can_be_asked_for() {
    let cases = [
        ("sep=;\nx;y\n1,5;2\n", Delimiter::Tab, "x\ty\tregion\tmaterial\n1,5\t2\t3\t0\n"),
        ("x\ty\n1,5\t2\n", Delimiter::Comma, "x;y;region;material\n1,5;2;3;0\n"),
        ("n x y\na,b 1.5 2\n", Delimiter::Comma, "n,x,y,region,material\n\"a,b\",1.5,2,3,0\n"),
    ];
    for (saved, delimiter, written) in cases {
        let mut out = Vec::new();
        Table::parse(saved.into()).unwrap().write(&mut out, delimiter, &[3], &[0], false).unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), written);
    }
}

#[test]
fn a_long_table_keeps_each_label_in_its_row() {
    let labels: Vec<_> = (0..3 * ROWS_PER_PART as u32 + 5).collect();
    let text = |tail: &dyn Fn(u32) -> String| -> String {
        labels.iter().map(|&k| format!("# {k}\n\"a\nb\",{k},0{}\n", tail(k))).collect()
    };
    let table = Table::parse(format!("n,x,y\n{}", text(&|_| "\n".into())).into()).unwrap();
    let mut out = Vec::new();
    table.write(&mut out, Delimiter::AsRead, &labels, &labels, false).unwrap();
    let expected = format!("n,x,y,region,material\n{}", text(&|k| format!(",{k},{k}")));
    assert!(out == expected.as_bytes());
}

#[test]
fn the_likeliest_title_wins() {
    for header in ["Easting,Northing,Z-score,Elev", "x,y,z_err,z_coord", "x,y,z (sd),Z"] {
        assert_eq!(points(&format!("{header}\n1,2,9,3\n")), Ok(vec![[1.0, 2.0, 3.0]]), "{header}");
    }
}

#[test]
fn guesses_and_losses_are_reported() {
    let cases = [
        ("x,y,z_err,RL\n1,2,3,4\n", Some("`z_err` is taken for z")),
        ("x\ty\n1,050\t-1,020\n", Some("thousands")),
        ("x,y,region\n1,2,3\n1,2,Nevada\n", Some("`region` holds text")),
        ("X (m),y_coord,region\n1,2,3\n", None),
        ("x\ty\n1,050\t0,020\n", None),
        ("x;y\n1,050;1,020\n", None),
    ];
    for (text, expected) in cases {
        let warnings = Table::parse(text.into()).unwrap().warnings();
        assert_eq!(warnings.len(), usize::from(expected.is_some()), "{text}");
        assert!(warnings.concat().contains(expected.unwrap_or_default()), "{warnings:?}");
    }
}
