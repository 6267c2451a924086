//! Tests that a mesh which is written and read again is unchanged.

use regionc_io::{Extras, FileMesh, Format};
use regionc_math::Point;
use regionc_mesh::{COLOUR, CellKind, Cells, Field, Mesh, SURFACE, Values};

/// One cell of each kind, at map coordinates that need every digit.
fn mesh() -> Mesh {
    let point = |k| Point::new(5e5 + 0.1 * k, -4e6 - k * k / 3.0, 1e-7 * k * k * k);
    let mut mesh = Mesh::new((0..9).map(f64::from).map(point).collect(), Cells::default());
    for kind in CellKind::ALL {
        mesh.cells.push(kind, (1..=kind.node_count() as u32).rev());
    }
    // A prism that is inside out would be turned on reading.
    mesh.cells.mirror(CellKind::Prism as usize);
    let values = Values::Real((0..27).map(|k| f64::from(k) / 7.0).collect());
    mesh.node_fields.push(Field { name: "flux%20é".into(), components: 3, values });
    mesh.cell_fields.push(Field::scalar(COLOUR, Values::Int((1..=8).collect())));
    mesh
}

fn written_and_read(mesh: &Mesh, name: &str) -> FileMesh {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    Format::for_writing(&path).unwrap().write(mesh, &Extras::default(), &path).unwrap();
    Format::for_reading(&path).unwrap().read_with_extras(&path).unwrap()
}

#[test]
fn points_cells_and_fields_come_back_exactly() {
    for name in ["m.inp", "m.vtu", "m.vtk", "m.msh"] {
        let mut read = written_and_read(&mesh(), name);
        read.mesh.legend.clear();
        if name == "m.msh" {
            // Gmsh's groups of faces are taken for surfaces.
            assert_eq!(read.mesh.cell_ints(SURFACE), Some(&[0, 0, 3, 4, 0, 0, 0, 0][..]));
            read.mesh.cell_fields.retain(|field| field.name != SURFACE);
            read.extras.gmsh = None;
        }
        assert_eq!(read, mesh().into(), "{name}");
    }
}

#[test]
fn names_of_regions_come_back() {
    let mut mesh = mesh();
    mesh.cell_fields.push(Field::labels("region", vec![1; 8]));
    mesh.legend.insert("region".into(), [(1, "<granite>&é".into())].into());
    for name in ["m.inp", "m.vtu", "m.vtk"] {
        assert_eq!(written_and_read(&mesh, name).mesh.legend, mesh.legend, "{name}");
    }
    assert_eq!(written_and_read(&mesh, "m.msh").mesh.name_of(COLOUR, 1), "<granite>&é");
}

#[test]
fn triangles_come_back_from_stl() {
    let mesh = Mesh::new(mesh().points, Cells::uniform(CellKind::Triangle, (0..9).collect()));
    assert_eq!(written_and_read(&mesh, "m.stl"), mesh.into());
}

#[test]
fn large_whole_numbers_come_back_with_every_digit() {
    let keys = Field::scalar("key", Values::Long((0..9).map(|k| (1 << 53) + k).collect()));
    let mesh = Mesh { node_fields: vec![keys], ..mesh() };
    for name in ["m.inp", "m.vtu", "m.vtk"] {
        assert_eq!(written_and_read(&mesh, name).mesh.node_fields, mesh.node_fields, "{name}");
    }
}
