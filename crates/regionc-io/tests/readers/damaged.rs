//! Tests that damaged mesh files are refused, with the line and the cause.

use crate::{parse, sample};

const GMSH_4: &str = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n";
const GMSH_2: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
const VTK: &str = "# vtk DataFile Version 4.2\n\nASCII\nDATASET UNSTRUCTURED_GRID\n";

/// Asserts that the error starts with `place`, a file's name and perhaps a line, and contains
/// `cause`.
#[track_caller]
fn refused(place: &str, bytes: impl Into<Vec<u8>>, cause: &str) {
    let message = parse(place.split(':').next().unwrap(), bytes).unwrap_err();
    assert!(message.starts_with(&format!("{place}: ")) && message.contains(cause), "{message}");
}

fn edited(name: &str, from: &str, to: &str) -> String {
    String::from_utf8(sample(name)).unwrap().replacen(from, to, 1)
}

#[test]
fn counts_that_the_file_cannot_hold() {
    let many = 4_000_000_000_u32;
    let cause = format!("claims {many}");
    refused("m.inp:2", format!("{many} 0 0 0 0\n1 0 0 0\n"), &cause);
    refused("m.msh:5", format!("{GMSH_2}$Nodes\n{many}\n1 0 0 0\n$EndNodes"), &cause);
    refused("m.msh:5", format!("{GMSH_4}$Nodes\n1 {many} 1 1\n0 1 0 1\n1\n0 0 0\n"), &cause);
    refused("m.vtk:5", format!("{VTK}POINTS {many} float\n0 0 0\n"), &cause);
    refused("m.stl", [&[0; 80][..], &many.to_le_bytes(), &[0; 50]].concat(), &cause);
    refused("m.vtu", edited("text.vtu", "Points=\"9", "Points=\"4000000000"), "holds 9");
}

#[test]
fn counts_that_disagree_with_what_follows() {
    refused("m.inp:4", "1 1 0 0 0\n1 0 0 0\n1 1 pt 1\n2 1 pt 1\n", "more rows");
    refused("m.inp:6", "2 0 1 0 0\n1 0 0 0\n2 1 0 0\n1 1\nt, real\n1 5 2\n7\n", "found `2`");
    refused("m.msh:5", format!("{GMSH_4}$Nodes\n1 2 1 1\n0 1 0 1\n1\n0 0 0\n"), "but has 1");
    refused("m.msh:7", format!("{GMSH_2}$Nodes\n2\n1 0 0\n2 3 0 0 0\n$EndNodes"), "nothing more");
    let point = format!("{VTK}POINTS 1 float\n0 0 0\n");
    refused("m.vtk:7", format!("{point}CELLS 2 2\n1 0\n"), "but lists 1");
    refused("m.vtk:7", format!("{point}POINT_DATA 2\n"), "the number of points");
    refused("m.vtk:9", format!("{point}CELLS 1 2\n1 4\nCELL_TYPES 1\n1\n"), "the node 4");
}

#[test]
fn a_failed_export_is_not_an_empty_mesh() {
    refused("m.stl", "", "no triangles");
    refused("m.obj", "", "no vertices");
    refused("m.msh", GMSH_4, "no nodes");
    refused("m.vtk", VTK, "no points");
}

#[test]
fn a_damaged_line_is_named() {
    refused("m.obj:2", "v 0 0 0\nv1 0 0\n", "a blank");
    let text = edited("text.vtu", "2.50000000000e-01", "oops");
    let line = 1 + text.lines().position(|line| line == "oops").unwrap();
    refused(&format!("m.vtu:{line}"), text, "found `oops`");
}

#[test]
fn no_change_to_compressed_data_goes_unnoticed() {
    let name = "inline-zlib.vtu";
    let bytes = sample("inline-zlib.vtu");
    let expected = parse(name, bytes.clone()).unwrap();
    let start = bytes.windows(4).position(|word| word == b"==eJ").unwrap();
    for at in (start + 2..).take_while(|&at| bytes[at].is_ascii_graphic()) {
        for letter in *b"AQg9" {
            let mut bytes = bytes.clone();
            bytes[at] = letter;
            assert!(parse(name, bytes).iter().all(|mesh| *mesh == expected), "byte {at}");
        }
    }
}

#[test]
fn a_file_cut_short_never_gives_other_points() {
    for name in ["raw-lz4-big-endian.vtu", "binary-4.2.vtk", "binary-2.2.msh", "binary-4.1.msh"] {
        let bytes = sample(name);
        let points = parse(name, bytes.clone()).unwrap().mesh.points;
        for length in 0..bytes.len() {
            let cut = parse(name, &bytes[..length]);
            assert!(cut.iter().all(|read| read.mesh.points == points), "{name} at {length}");
        }
    }
}

#[test]
fn an_lzma_footer_with_an_impossible_size() {
    let mut bytes = sample("raw-lzma.vtu");
    assert!(parse("m.vtu", bytes.clone()).is_ok());
    let end = bytes.windows(4).position(|word| word == b"\0\x01YZ").unwrap();
    bytes[end - 4..end].fill(0xff);
    refused("m.vtu:5", bytes, "damaged");
}

#[test]
fn a_structured_grid_does_not_list_what_its_dimensions_imply() {
    let start = |dataset| VTK.replace("UNSTRUCTURED_GRID", dataset) + "DIMENSIONS 1 1 1\n";
    let points = "POINTS 5 float\n0 0 0 1 0 0 2 1 0 1 2 0 0 1 0\n";
    let pentagon = "POLYGONS 1 6\n5 0 1 2 3 4\n";
    for dataset in ["STRUCTURED_POINTS", "RECTILINEAR_GRID"] {
        refused("m.vtk:6", start(dataset) + points + pentagon, "cannot have `POINTS`");
    }
    let grid = start("STRUCTURED_GRID") + "POINTS 1 float\n0 0 0\n";
    assert!(parse("m.vtk", grid.clone()).is_ok());
    refused("m.vtk:8", format!("{grid}VERTICES 1 4\n3 0 0 0\n"), "cannot have `VERTICES`");
    refused("m.vtk:8", format!("{grid}CELLS 1 4\n3 0 0 0\n"), "cannot have `CELLS`");
}
