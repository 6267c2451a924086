//! Tests of reading meshes that other programs wrote.

use regionc_math::Point;
use regionc_mesh::{COLOUR, CellKind, Values};

use crate::{parse, sample};

#[test]
fn every_encoding_of_vtk_gives_the_same_mesh() {
    let expected = parse("text.vtu", sample("text.vtu")).unwrap();
    assert_eq!(expected.mesh.points[8], Point::new(0.5, 0.25, 2.0));
    assert_eq!(expected.mesh.cells.get(2).nodes, [0, 1, 3, 4, 5, 7]);
    assert_eq!(expected.mesh.cell_ints("k"), Some(&[0, 1, 2, 3, 4][..]));
    for name in ["base64-lzma.vtu", "raw-lz4-big-endian.vtu", "inline-zlib.vtu"] {
        assert_eq!(parse(name, sample(name)).as_ref(), Ok(&expected), "{name}");
    }
    for name in ["text-5.1.vtk", "binary-4.2.vtk"] {
        let mesh = parse(name, sample(name)).unwrap().mesh;
        assert_eq!(
            (&mesh.points, &mesh.cells),
            (&expected.mesh.points, &expected.mesh.cells),
            "{name}"
        );
        assert_eq!(mesh.cell_ints("mat"), Some(&[0, 50, 100, 150, 200][..]), "{name}");
        assert_eq!(mesh.node_ints("gid é%").map(|ids| ids[8]), Some(8), "{name}");
    }
}

#[test]
fn polygon_data_is_a_surface() {
    let mesh = parse("polygons.vtk", sample("polygons.vtk")).unwrap().mesh;
    assert_eq!((mesh.points.len(), mesh.cells.dimension()), (9, 2));
}

#[test]
fn text_meshes_are_the_same_however_they_were_saved() {
    for name in ["text.vtu", "text-5.1.vtk", "two-groups-2.2.msh"] {
        let text = String::from_utf8(sample(name)).unwrap();
        let saved = [
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            text.trim_end().replace('\n', "\r").into_bytes(),
            text.replace(' ', "\u{a0}").into_bytes(),
        ];
        let expected = parse(name, text).unwrap();
        for bytes in saved {
            assert_eq!(parse(name, bytes).as_ref(), Ok(&expected), "{name}");
        }
    }
}

#[test]
fn each_gmsh_element_is_one_cell_with_its_first_group() {
    for name in ["binary-2.2.msh", "binary-4.1.msh", "two-groups-2.2.msh", "partitioned-4.1.msh"] {
        let mesh = parse(name, sample(name)).unwrap().mesh;
        let cells = mesh.cells.kinds().iter().zip(mesh.cell_ints(COLOUR).unwrap());
        let tets = cells.filter(|(kind, _)| **kind == CellKind::Tet);
        assert_eq!(tets.map(|(_, &group)| group).collect::<Vec<_>>(), [7; 3], "{name}");
        assert_eq!(mesh.name_of(COLOUR, 7), "granite bed");
    }
}

#[test]
fn avs_ids_may_be_in_any_order() {
    let text = "3 1 1 0 0\n30 0 1 0\n10 0 0 0\n20 1.d0 0 0\n5 2 TRI 10 20 30\n\
        1 1\nhead, real\n20 2.5\n30 3.5\n10 1.5\n";
    let mesh = parse("m.inp", text).unwrap().mesh;
    assert_eq!((mesh.cells.nodes(), mesh.points[2].x), (&[1, 2, 0][..], 1.0));
    assert_eq!(mesh.node_fields[0].values, Values::Real(vec![3.5, 1.5, 2.5]));
}

#[test]
fn obj_faces_may_count_back_and_have_normals() {
    let text = "o s\nv 0 0 0\nv 1 0 0\nvn 0 0 1\nv 1 1 0 # last\nf 1//1 -2//1 3//1 # face\n";
    assert_eq!(parse("m.obj", text).unwrap().mesh.cells.nodes(), [0, 1, 2]);
}
