//! Where `regionc run` must do as LaGriT does, against answers that LaGriT 3.3.4 gives.

use regionc_io::Format;
use regionc_mesh::Mesh;

use crate::workspace::{Workspace, assert_near, assert_says};

const BRICK: &str = "createpts/brick/xyz/2,2,2/0,0,0/1,1,1/1,1,1\n";

/// The file `o.inp` that a deck writes, and what the run says.
fn written(workspace: &Workspace) -> (Mesh, String) {
    let said = workspace.run("run a.lgi").ends(0);
    (Format::Avs.read(&workspace.path("o.inp")).unwrap(), said)
}

/// The mesh object `m` after some steps.
fn after(steps: &str) -> Mesh {
    written(&Workspace::with_deck(format!("cmo/create/m\n{steps}\ndump/avs/o.inp/m\n"))).0
}

/// A dipping fault that ends against a wall, on which all the nodes are.
const FAULT: &str = "surface/b/reflect/box/0,0,0/4,3,4
    surface/f/intrface/plane/0,0,4/0,1,4/4,0,0
    surface/w/intrface/plane/0,2,0/0,2,1/1,2,0
    region/far/le b and gt w
    region/low/le b and le w and le f
    region/high/le b and le w and gt f
    mregion/far/le b and gt w
    mregion/low/le b and lt w and lt f
    mregion/high/le b and lt w and gt f
    createpts/xyz/5,4,5/0,0,0/4,3,4/1,1,1
    setpts";

#[test]
fn connect_leaves_no_cell_across_a_fault_unless_it_warns() {
    let mesh = after(&format!("{FAULT}\nconnect"));
    let mut volumes = [0.0; 3];
    for (cell, &colour) in mesh.cell_ints("itetclr").unwrap().iter().enumerate() {
        volumes[colour as usize - 1] += mesh.size_of(cell);
    }
    volumes.into_iter().for_each(|volume| assert_near(volume, 16.0, 1e-9));
    let said = Workspace::with_deck(format!("{FAULT}\nconnect/noadd")).run("run a.lgi").ends(0);
    assert_says(&said, &["warning[incomplete]", "straddle"]);
}

#[test]
fn a_surface_within_one_material_gives_its_nodes_that_material() {
    let mesh = after(&FAULT.replace("5,4,5", "5,7,5"));
    let far =
        mesh.points.iter().zip(mesh.node_ints("imt1").unwrap()).filter(|(point, _)| point.y > 2.0);
    assert_eq!(far.map(|(_, &material)| material).collect::<Vec<_>>(), [1; 50]);
}

#[test]
fn a_command_that_names_a_mesh_object_may_make_it_current() {
    for visit in ["dump/avs/before.inp/m", "cmo/addatt/m/head", "cmo/constraint/m/n"] {
        let mesh = after(&format!("{BRICK}cmo/create/n\n{BRICK}{visit}\ntrans/1,0,0/0,0,0/9,0,0"));
        assert_eq!(mesh.bounds().min.x, 9.0, "{visit}");
    }
}

#[test]
fn a_sheet_is_built_from_the_mesh_object_that_dump_made_current() {
    let text = "cmo/create/top///quad
        createpts/brick/xyz/2,2,1/-1,-1,0/2,2,0/1,1,1
        cmo/create/rock
        dump/avs/top.inp/top
        trans/1,0,0/0,0,0/0,0,.25
        surface/b/reflect/box/0,0,0/1,1,1
        surface/s/intrface/sheet/top
        region/low/le b and le s
        region/high/le b and gt s";
    assert_says(&Workspace::with_deck(text).run("volume a.lgi").ends(0), &["0.25", "0.75"]);
}

#[test]
fn filter_follows_a_chain_of_near_nodes_and_filterkd_does_not() {
    let row = "createpts/xyz/10,1,1/0,0,0/7.2,0,0/1,1,1";
    for (command, left) in [("filter", 1), ("filterkd", 5)] {
        assert_eq!(
            after(&format!("{row}\n{command}/1,0,0/1.\nrmpoint/compress")).points.len(),
            left
        );
    }
}

#[test]
fn a_file_without_node_data_takes_its_labels_from_its_cells() {
    let tet = "4 1 0 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n1 3 tet 1 2 4 3\n";
    let (mesh, _) =
        written(&Workspace::with_deck("read/avs/t.inp/m\ndump/avs/o.inp/m").with("t.inp", tet));
    assert_eq!(
        [mesh.node_ints("imt1"), mesh.node_ints("itp1")],
        [Some(&[3; 4][..]), Some(&[10; 4])]
    );
}

#[test]
fn a_warped_quad_is_four_triangles() {
    // Either pair of triangles would leave a third or two thirds of the lifted corner's height below.
    let quad = "4 1 0 0 0\n1 0 0 .2\n2 1 0 .2\n3 1 1 .8\n4 0 1 .2\n1 1 quad 1 2 3 4\n";
    let text = "surface/b/reflect/box/0,0,0/1,1,1\nsurface/s/intrface/sheet/q.inp\nregion/low/le b and le s\nregion/high/le b and gt s";
    let workspace = Workspace::with_deck(text).with("q.inp", quad);
    let report = regionc::Deck::open(workspace.path("a.lgi")).unwrap().check().unwrap();
    assert_near(report.volumes(0.1).unwrap().regions()[0].value(), 0.2 + 0.6 / 4.0, 2e-3);
}

#[test]
fn a_command_without_effect_is_a_warning_unless_denied() {
    for (step, fault) in [("cmo/setatt/m/itm/1,0,0/2", "`itm`"), ("cmo/select/n", "`n`")] {
        let workspace =
            Workspace::with_deck(format!("cmo/create/m\n{BRICK}{step}\ndump/avs/o.inp/m"));
        assert_says(
            &workspace.run("run a.lgi --deny no-effect").ends(2),
            &["error[no-effect]", fault],
        );
        assert!(!workspace.path("o.inp").exists());
        assert_says(&written(&workspace).1, &["warning[no-effect]", fault]);
    }
}

#[test]
fn a_missing_input_stops_the_run_before_any_work() {
    let workspace =
        Workspace::with_deck(format!("{BRICK}dump/avs/o.inp\nread/avs/o.inp/a\nread/avs/x.inp/b"));
    assert_says(&workspace.run("run a.lgi").ends(2), &["there is no file `x.inp`"]);
    assert!(!workspace.path("o.inp").exists());
}

#[test]
fn addmesh_keeps_the_attributes_of_both() {
    let other = "quadxyz/2,2,2/2,0,0/4,0,0/4,1,0/2,1,0/2,0,1/4,0,1/4,1,1/2,1,1\ncreatepts/brick/xyz/2,2,2/1,0,0/connect";
    let steps = format!(
        "{BRICK}cmo/create/n\n{other}\ncmo/set_id/n/node\ncmo/modatt/n/id_node/name/old\naddmesh/append/m/m/n"
    );
    let mesh = after(&steps);
    assert_eq!([mesh.size_of(0), mesh.size_of(1)], [1.0, 2.0]);
    assert_eq!(mesh.cell_ints("itetclr").unwrap(), [1, 2]);
    assert_eq!(mesh.node_ints("old").unwrap(), [0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8]);
}
