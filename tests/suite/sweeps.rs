//! Swept meshes and sections, against exact volumes.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use regionc::{MeshOptions, Options, Sweep};

use crate::workspace::{BEDS, WALL, Workspace, assert_near, assert_says};

/// A wedge that pinches out where a dipping plane meets a level one, and a fault through it all.
const WEDGE: &str = "surface/base/intrface/plane/0,0,.4/1,0,.4/0,1,.4
    surface/top/intrface/plane/0,0,.7/.6,0,.4/0,1,.7
    surface/fault/intrface/plane/0,.3,0/0,.3,1/1,.9,0
    region/rock/le wall and le base
    region/wedge/le wall and gt base and le top
    region/south/le wall and gt base and gt top and le fault
    region/north/le wall and gt base and gt top and gt fault";

fn swept(size: f64) -> MeshOptions {
    MeshOptions::new().size(size).sweep(Sweep::Z)
}

#[test]
fn planes_are_exact_along_any_axis_with_or_without_prisms() {
    let workspace = Workspace::with_deck([WALL, WEDGE].concat());
    for axis in [Sweep::X, Sweep::Y, Sweep::Z] {
        let options = MeshOptions::new().size(0.13).sweep(axis);
        for options in [options.clone(), options.prisms()] {
            let (_, census) = workspace.mesh(Options::new(), options);
            assert_near(census.skin(), 6.0, 1e-9);
            // South of the fault, the wedge has the integral of (0.3 - x / 2) (0.3 + 0.6 x) up to 0.6.
            for (region, exact) in [(1, 0.4), (2, 0.09), (3, 0.36 - 0.0378), (4, 0.24 - 0.0522)] {
                assert_near(census.volumes[&region], exact, 1e-8);
            }
        }
    }
}

#[test]
fn nodes_stand_in_columns_and_a_named_bed_gets_layers() {
    let options = swept(0.3).size_of("granite", 0.05).prisms();
    let (mesh, _) = Workspace::with_deck(BEDS).mesh(Options::new(), options);
    let places: BTreeSet<_> = mesh.points().map(|[x, y, _]| [x.to_bits(), y.to_bits()]).collect();
    let heights: BTreeSet<_> =
        mesh.points().map(|[.., z]| (z * 1e9).round() as i64 / 10_000_000).collect();
    assert_eq!(Vec::from_iter(heights), [0, 5, 10, 15, 20, 25, 50, 75, 100]);
    assert!(mesh.points().len() == 9 * places.len() && places.len() < 40);
    assert!(mesh.cells().all(|nodes| nodes.len() == 6));
}

#[test]
fn a_bed_between_sheets_pinches_out_on_its_line() {
    let sheet = |west: f64| {
        let rows = [(0.0, west), (0.45, 0.5), (1.0, 0.5)]
            .map(|(x, z)| format!("v {x} 0 {z}\nv {x} 1 {z}\n"));
        rows.concat() + "f 1 3 4\nf 1 4 2\nf 3 5 6\nf 3 6 4\n"
    };
    let text = r#"surface/a/intrface/sheet/"a.obj"
        surface/b/intrface/sheet/"b.obj"
        region/low/le wall and le a
        region/lens/le wall and gt a and le b
        region/high/le wall and gt b"#;
    let workspace = Workspace::with_deck([WALL, text].concat())
        .with("a.obj", sheet(0.5))
        .with("b.obj", sheet(0.52));
    let (_, census) = workspace.mesh(Options::new(), swept(0.17));
    assert_near(census.volumes[&2], 0.45 * 0.01, 1e-3);
    assert_near(census.contacts[&[1, 3]], 0.55, 3e-3);
}

#[test]
fn rings_cut_by_a_wall_keep_their_areas() {
    let text = "surface/a/intrface/cylinder/.1,.5,-1/.1,.5,2/.3
                surface/b/intrface/cylinder/.1,.5,-1/.1,.5,2/.3001
                region/core/le wall and le a
                region/film/le wall and gt a and le b
                region/rest/le wall and gt b";
    let (_, census) =
        Workspace::with_deck([WALL, text].concat()).mesh(Options::new(), swept(0.5).accuracy(2.0));
    let cut = |r: f64| r * r * (PI - libm::acos(0.1 / r)) + 0.1 * (r * r - 0.01).sqrt();
    assert_near(census.volumes[&1], cut(0.3), 0.02);
    assert_near(census.volumes[&2], cut(0.3001) - cut(0.3), 0.02);
    assert!(!census.contacts.contains_key(&[1, 3]));
}

#[test]
fn a_model_may_end_at_an_oblique_plane_or_a_clipping_wall() {
    let text = "surface/roof/reflect/plane/0,0,.3/1,0,1.5/0,1,.3\nregion/a/le wall and le roof";
    let workspace = Workspace::with_deck([WALL, text].concat());
    for axis in [Sweep::X, Sweep::Z] {
        for (top, exact) in [(2.0, 1.0 - 0.49 / 2.4), (0.9, 0.9 - 0.36 / 2.4)] {
            let reading = Options::new().bounds([-1.0; 3], [2.0, 2.0, top]);
            let (_, census) = workspace.mesh(reading, MeshOptions::new().size(0.21).sweep(axis));
            assert_near(census.volumes[&1], exact, 1e-8);
        }
    }
}

#[test]
fn a_cone_narrower_than_the_size_is_swept() {
    let text =
        "surface/s/intrface/cone/.5,.4,.2/.5,.4,.9/.08\nregion/a/le s\nregion/b/le wall and gt s";
    let (_, census) = Workspace::with_deck([WALL, text].concat()).mesh(Options::new(), swept(0.2));
    assert_near(census.volumes[&1], PI * 0.0064 * 0.7 / 3.0, 0.05);
    assert_near(census.skin(), 6.0, 1e-9);
}

#[test]
fn a_ditch_narrower_than_the_size_keeps_its_banks() {
    let profile = [(-1.0, 0.7), (0.41, 0.7), (0.46, 0.3), (0.51, 0.7), (2.0, 0.7)];
    let nodes = profile.map(|(x, z)| format!("v {x} -1 {z}\nv {x} 2 {z}\n"));
    let faces =
        [1, 3, 5, 7].map(|k| format!("f {k} {0} {1}\nf {k} {1} {2}\n", k + 2, k + 3, k + 1));
    let text =
        "surface/s/intrface/sheet/\"a.obj\"\nregion/a/le wall and le s\nregion/b/le wall and gt s";
    let workspace =
        Workspace::with_deck([WALL, text].concat()).with("a.obj", nodes.concat() + &faces.concat());
    for (options, within) in [(swept(0.2), 1e-9), (MeshOptions::new().size(0.2), 0.02)] {
        let (_, census) = workspace.mesh(Options::new(), options);
        assert_near(census.contacts[&[1, 2]], 0.9 + 2.0 * libm::hypot(0.05, 0.4), within);
    }
}

#[test]
fn a_surface_that_does_not_fit_is_named() {
    let text =
        "surface/ball/intrface/sphere/.5,.5,.5/.2\nregion/a/le ball\nregion/b/le wall and gt ball";
    let report =
        Workspace::with_deck([WALL, text].concat()).run("mesh a.lgi --sweep y -o a.vtu").ends(2);
    assert_says(&report, &["`ball` cannot be swept along y", "a.lgi:2"]);
}

#[test]
fn a_section_cuts_quadrics_of_each_kind() {
    let bodies = [
        ("sphere/.5,.5,.79/.3", PI * (0.09 - 0.29 * 0.29)),
        ("cylinder/.2,.5,.2/.8,.5,.8/.1", PI * 0.01 * 2f64.sqrt()),
        ("cylinder/.2,.5,.56/.9,.5,.56/.1", 0.7 * 0.16),
        ("cylinder/.5,-1,.5/.5,2,.5/.001", 0.002),
        ("cone/.1,.5,.5/.9,.5,.5/.3", 0.8 * 0.3),
        ("ellipse/.5,.5,.5/1,1,.5/0,1,.5/.4,.01,.2", PI * 0.004),
    ];
    for (shape, exact) in bodies {
        let text = format!(
            "{WALL}surface/s/intrface/{shape}\nregion/a/le s and le wall\nregion/b/le wall and gt s"
        );
        let flat = Options::new().bounds([-1.0, -1.0, 0.5], [2.0, 2.0, 0.5]);
        let (_, census) =
            Workspace::with_deck(text).mesh(flat, MeshOptions::new().size(0.1).accuracy(1.0));
        assert_near(census.volumes[&1], exact, 0.01);
        assert_near(census.skin(), 4.0, 1e-9);
    }
}

#[test]
fn a_flat_domain_has_areas_and_only_triangles() {
    let workspace = Workspace::with_deck(BEDS);
    assert_says(
        &workspace.run("volume a.lgi --bounds 0,.5,0,1,.5,1").ends(0),
        &["area", "0.25", "0.75"],
    );
    let report = workspace.run("mesh a.lgi --bounds 0,.5,0,1,.5,1 --sweep z -o a.vtu").ends(2);
    assert_says(&report, &["the domain is flat"]);
}

#[test]
fn the_mesh_is_the_same_for_any_thread_count() {
    let well =
        "surface/bore/intrface/cylinder/.3,.6,.2/.3,.6,2/.002\nregion/well/le wall and le bore\n";
    let text = [WALL, well, &WEDGE.replace("le wall", "le wall and gt bore")].concat();
    let workspace = Workspace::with_deck(text);
    for method in ["", " --sweep z", " --bounds 0,.6,0,1,.6,1", " --grid tet --allow inaccurate"] {
        let [one, three] = [1, 3].map(|threads| {
            workspace
                .run(&format!("mesh a.lgi --size 0.2 --threads {threads} -o a.vtu{method}"))
                .ends(0);
            workspace.bytes("a.vtu")
        });
        assert!(one == three, "{method}");
    }
}
