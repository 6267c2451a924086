//! The Voronoi files of `dump`, read by their solvers' rules and checked on a brick of 1 by 2 by 3.

use crate::workspace::{Workspace, assert_near};

fn dumped(dump: &str) -> Workspace {
    let points = "cmo/create/m\ncreatepts/xyz/3,3,3/0,0,0/2,4,6/1,1,1\nconnect\nresetpts/itp";
    let workspace = Workspace::with_deck(format!("{points}\n{dump}\n"));
    workspace.run("run a.lgi").ends(0);
    workspace
}

fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

#[test]
fn a_stor_file_has_the_seven_point_stencil() {
    let text = dumped("dump/fehm/o/m").text("o.stor");
    let all = numbers(text.splitn(3, '\n').nth(2).unwrap());
    let [written, nodes, end] = [0, 1, 2].map(|k| all[k] as usize);
    let (volumes, rest) = all[5..].split_at(nodes);
    // As in FEHM, one array has the starts of the rows and then their columns.
    let (matrix, rest) = rest.split_at(end);
    let (places, rest) = rest.split_at(end);
    let (diagonals, values) = rest.split_at(nodes);
    assert_eq!((nodes, values.len()), (27, written));
    assert_near(volumes.iter().sum(), 48.0, 1e-12);
    assert!((1..).zip(diagonals).all(|(node, &at)| matrix[at as usize - 1] == f64::from(node)));

    let row = matrix[13] as usize..matrix[14] as usize;
    assert_eq!(matrix[row.clone()], [5.0, 11.0, 13.0, 14.0, 15.0, 17.0, 23.0]);
    for (at, exact) in row.zip([-2.0 / 3.0, -1.5, -6.0, 0.0, -6.0, -1.5, -2.0 / 3.0]) {
        assert!((values[places[at - nodes - 1] as usize - 1] - exact).abs() < 1e-12);
    }
}

#[test]
fn a_uge_file_has_each_face_once() {
    let text = dumped("dump/pflotran/o/m").text("o.uge");
    let (cells, faces) =
        text.strip_prefix("CELLS 27\n").unwrap().split_once("CONNECTIONS 54\n").unwrap();
    assert_near(cells.lines().map(|line| numbers(line)[4]).sum(), 48.0, 1e-12);
    assert_near(faces.lines().map(|line| numbers(line)[5]).sum(), 2.0 * (24.0 + 12.0 + 8.0), 1e-12);
}

#[test]
fn the_areas_of_the_top_add_up_however_they_are_shared() {
    for (option, file) in [("", "o_outside_vor.area"), ("/keepatt_median", "o_outside_med.area")] {
        let text = dumped(&format!("dump/zone_outside/o/m{option}")).text(file);
        let top =
            numbers(text.split("nnum").nth(1).unwrap().split("00002  bottom").next().unwrap());
        assert_eq!((top[0], top.len()), (9.0, 28));
        assert_near(top[3..].iter().step_by(3).sum(), 8.0, 1e-9);
    }
}

#[test]
fn a_binary_stor_file_has_the_numbers_of_the_text() {
    let workspace = dumped("dump/stor/t/m/ascii/both\ndump/stor/b/m/binary/both");
    let bytes = workspace.bytes("b.stor");
    let mut records = Vec::new();
    let mut rest = &bytes[..];
    while let Some((length, tail)) = rest.split_first_chunk() {
        let (record, tail) = tail.split_at(u32::from_ne_bytes(*length) as usize);
        records.push(record);
        rest = tail.strip_prefix(length).unwrap();
    }
    let values = records.iter().enumerate().skip(2).flat_map(|(index, record)| -> Vec<f64> {
        match index {
            3 | 7.. => {
                record.as_chunks().0.iter().map(|bytes| f64::from_ne_bytes(*bytes)).collect()
            }
            _ => {
                record.as_chunks().0.iter().map(|bytes| i32::from_ne_bytes(*bytes).into()).collect()
            }
        }
    });
    assert_eq!(records.len(), 11);
    assert_eq!(
        values.collect::<Vec<_>>(),
        numbers(workspace.text("t.stor").splitn(3, '\n').nth(2).unwrap())
    );
}

#[test]
fn hybrid_volumes_are_positive_where_voronoi_ones_are_not() {
    let tet = "4 1 0 0 0\n1 0 0 0\n2 2 0 0\n3 0.3 1 0\n4 0.5 0.2 0.4\n1 1 tet 1 2 4 3\n";
    let workspace = Workspace::with_deck("read/t.inp/m\ndump/stor/v/m\ndump/stor/h/m/hybrid")
        .with("t.inp", tet);
    workspace.run("run a.lgi").ends(0);
    for (file, is_positive) in [("v.stor", false), ("h.stor", true)] {
        let volumes = numbers(workspace.text(file).lines().nth(3).unwrap());
        assert_near(volumes.iter().sum(), 0.8 / 6.0, 1e-12);
        assert_eq!(volumes.iter().all(|&volume| volume > 0.0), is_positive);
    }
}
