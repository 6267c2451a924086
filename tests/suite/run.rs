//! `regionc run`, against counts and volumes that can be worked out by hand.

use regionc_io::Format;
use regionc_mesh::Mesh;

use crate::workspace::{BEDS, Workspace, assert_says};

/// The mesh that `steps` leave, in the two beds.
fn after(steps: &str) -> Mesh {
    let materials = "mregion/hard/le wall and lt bed\nmregion/soft/le wall and gt bed\n";
    let text = format!("cmo/create/mo\n{BEDS}{materials}{steps}\ndump/avs/out.inp/mo\n");
    let workspace = Workspace::with_deck(text);
    workspace.run("run a.lgi").ends(0);
    let path = workspace.path("out.inp");
    Format::for_reading(&path).unwrap().read(&path).unwrap()
}

fn volume(mesh: &Mesh) -> f64 {
    (0..mesh.cells.len()).map(|cell| mesh.size_of(cell)).sum()
}

#[test]
fn connect_fills_a_lattice_with_six_cells_a_cube() {
    let mesh = after("createpts/xyz/5,5,5/0,0,0/1,1,1/1,1,1\nsetpts\nconnect");
    assert_eq!((mesh.points.len(), mesh.cells.len()), (125, 6 * 64));
    assert!((volume(&mesh) - 1.0).abs() < 1e-12);
}

#[test]
fn connect_adds_points_where_an_edge_would_join_two_materials() {
    let mesh = after("createpts/xyz/4,4,4/0,0,0/1,1,1/1,1,1\nsetpts\nconnect");
    for cell in mesh.cells.iter() {
        let heights = || cell.nodes.iter().map(|&node| mesh.points[node as usize].z - 0.25);
        assert!(heights().all(|z| z < 1e-9) || heights().all(|z| z > -1e-9));
    }
    assert!((volume(&mesh) - 1.0).abs() < 1e-9);
}

#[test]
fn removing_a_material_leaves_the_other() {
    let brick = "createpts/brick/xyz/5,5,5/0,0,0/1,1,1/1,1,1\nsetpts\nsettets/geometry";
    let mesh = after(&format!("{brick}\nrmmat/1/element\nrmpoint/compress"));
    assert_eq!(mesh.cells.len(), 48);
}

#[test]
fn filter_removes_copies() {
    let points = "createpts/xyz/3,3,3/0,0,0/1,1,1/1,1,1\n";
    assert_eq!(after(&format!("{points}{points}filter/1,0,0\nrmpoint/compress")).points.len(), 27);
}

#[test]
fn lacking_commands_are_all_listed_before_any_work() {
    let text = "cmo/create/mo\ncreatepts/xyz/2,2,2/0,0,0/1,1,1/1,1,1\ndump/avs/out.inp\nmassage/1,1,1\nradapt\n";
    let workspace = Workspace::with_deck(text);
    assert_says(&workspace.run("run a.lgi").ends(2), &["a.lgi:4:", "a.lgi:5:", "--keep-going"]);
    assert!(!workspace.path("out.inp").exists());
    assert_says(&workspace.run("run a.lgi --keep-going").err, &["`massage`", "`radapt`"]);
    assert!(workspace.path("out.inp").exists());
}

#[test]
fn findings_are_warnings_unless_strict() {
    let workspace =
        Workspace::with_deck(["cmo/create/mo\n", &BEDS.replace("lt bed", "le bed")].concat());
    assert_says(&workspace.run("run a.lgi").ends(0), &["warning[interface-shared]"]);
    workspace.run("run a.lgi --strict").ends(1);
}

#[test]
fn a_form_of_dump_is_among_what_is_lacking() {
    let text = "cmo/create/mo\ncreatepts/brick/xyz/2,2,2/0,0,0/1,1,1/1,1,1\ndump/avs/out.inp
                dump/x3d/out.x3d/mo";
    let workspace = Workspace::with_deck(text);
    assert_says(&workspace.run("run a.lgi").ends(2), &["a.lgi:4:", "x3d", "nothing was run"]);
    assert!(!workspace.path("out.inp").exists());
}

#[test]
fn symmetry_flags_are_lacking_under_every_name_of_a_brick() {
    for command in ["createpts/brick", "creatpts/brick", "rz/brick", "rzbrick"] {
        let text = format!("{command}/xyz/3,3,2/0,0,0/1,2,3/1,1,1/0,0,0/1,1,1/1,0,0");
        assert_says(&Workspace::with_deck(text).run("run a.lgi").ends(2), &["isym,jsym,ksym"]);
    }
}

#[test]
fn any_number_of_threads_writes_and_says_the_same() {
    let steps = "createpts/xyz/22,22,22/0,0,0/1,1,1/1,1,1\nsetpts\nconnect\ndump/avs/out.inp";
    let text = format!("cmo/create/mo\n{}{steps}", BEDS.replace("lt bed", "le bed"));
    let [one, several] = [1, 3].map(|threads| {
        let workspace = Workspace::with_deck(&text);
        (
            workspace.run(&format!("run a.lgi --threads {threads}")).ends(0),
            workspace.bytes("out.inp"),
        )
    });
    let (said, _) = &one;
    assert_says(said, &["warning[interface-shared]"]);
    assert!(one == several);
}

/// The values of a node field after `steps`, in a deck with no geometry.
fn node_values(steps: &str, field: &str) -> Vec<f64> {
    let workspace = Workspace::with_deck(format!("cmo/create/mo\n{steps}\ndump/avs/out.inp"));
    workspace.run("run a.lgi").ends(0);
    let mesh = Format::Avs.read(&workspace.path("out.inp")).unwrap();
    let values = &mesh.node_fields.iter().find(|candidate| candidate.name == field).unwrap().values;
    (0..values.len()).map(|node| values.real(node)).collect()
}

#[test]
fn whole_coordinates_are_exact() {
    let lattices = [
        "createpts/xyz/101,0,0/0,0,0/100,0,0/1,1,1",
        "createpts/line/101///0,0,0/100,0,0/1,1,1",
        "quadxy/101,1/0,0,0/100,0,0/100,1,0/0,1,0",
    ];
    for lattice in lattices {
        let xs = node_values(&format!("{lattice}\ncmo/copyatt/mo/mo/x/xic"), "x");
        assert!(xs.into_iter().eq((0..=100).map(f64::from)), "{lattice}");
    }
}

/// Each expected list is what LaGriT 3.3.4 gives.
#[test]
fn small_steps_give_lagrits_materials() {
    let row = "createpts/xyz/3,1,1/0,0,0/2,0,0/1,1,1";
    let twice = format!("{row};cmo/setatt/mo/imt/1;{row};cmo/setatt/mo/imt/4,100,1/2.7");
    let cases: [(&str, &[f64]); 5] = [
        (&format!("{twice};filter/1,0,0;rmpoint/compress"), &[2.0; 3]),
        (&format!("{twice};filterkd/1,0,0;rmpoint/compress"), &[1.0; 3]),
        ("createpts/xyz/2,2,2/0,0,0/1,1,1/1,1,1;connect", &[1.0; 8]),
        (&format!("{row};cmo/create/b;cmo/create/c;cmo/release/b;cmo/setatt//imt/5"), &[5.0; 3]),
        (&format!("cmo/create/b;{row};cmo/create/mo;cmo/setatt//imt/6"), &[6.0; 3]),
    ];
    for (steps, materials) in cases {
        assert_eq!(node_values(steps, "imt1"), materials, "{steps}");
    }
}

/// Each expected value is what LaGriT 3.3.4 gives.
#[test]
fn integer_attributes_round_except_in_a_quotient_of_integers() {
    let start =
        "createpts/xyz/1,1,1/0,0,0/0,0,0;cmo/addatt/mo/i/vint/scalar/nnodes;cmo/setatt/mo/i/-7";
    let cases = [("divide", "2", -3.0), ("divide", "2.", -4.0), ("multiply", "1.5", -11.0)];
    for (operation, operand, value) in cases {
        let steps = format!("{start};math/{operation}/mo/i/1,0,0/mo/i/{operand}");
        assert_eq!(node_values(&steps, "i"), [value], "{steps}");
    }
}

#[test]
fn settets_changes_nothing_the_second_time() {
    let steps = "createpts/xyz/5,5,5/0,0,0/1,1,1/1,1,1\nsetpts\nconnect\nsettets";
    let once = after(steps);
    assert_eq!(once.points.len(), 125 + 2 * 25);
    assert!(once == after(&format!("{steps}\nsettets")));
}

#[test]
fn closed_surfaces_keep_their_boundary_nodes() {
    let steps = "surface/a/intrcons/box/0,0,0/1,1,1;surface/b/intrcons/box/1,0,0/2,1,1
                 region/r1/le a;region/r2/le b;mregion/m1/lt a;mregion/m2/lt b
                 createpts/xyz/5,3,3/0,0,0/2,1,1/1,1,1;setpts/closed_surfaces/reflect";
    assert_eq!(node_values(steps, "imt1"), [1.0, 1.0, 3.0, 2.0, 2.0].repeat(9));
}

#[test]
fn a_turned_lattice_that_came_from_map_coordinates_has_no_slivers() {
    let steps = "createpts/xyz/6,6,4/0,0,0/5,5,3/1,1,1;rotateln/1,0,0/nocopy/0,0,0/0,0,1/30
                 trans/1,0,0/0,0,0/536000,4102000,1000;trans/1,0,0/zero;connect";
    let mesh = after(steps);
    assert_eq!(mesh.cells.len(), 6 * 75);
    assert!((0..mesh.cells.len()).all(|cell| (6.0 * mesh.size_of(cell) - 1.0).abs() < 1e-6));
}
