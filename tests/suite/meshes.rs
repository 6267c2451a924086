//! Conforming meshes against exact volumes, and against counting.

use std::f64::consts::PI;

use regionc::{Deck, Mesh, MeshOptions};
use regionc_tests::inspection::{Measures, inspect, trial};
use regionc_tests::trial::beads::Beads;

use crate::workspace::{BEDS, WALL, Workspace, assert_near};

/// Meshes a sound deck, and inspects the mesh.
fn mesh(text: &str, options: &MeshOptions) -> Mesh {
    let workspace = Workspace::with_deck(text);
    let sound = Deck::open(workspace.path("a.lgi")).unwrap().check().unwrap().into_sound().unwrap();
    let mesh = sound.mesh(options).unwrap();
    inspect(&mesh, &regionc_tests::geometry(&workspace.path("a.lgi"))).unwrap();
    mesh
}

/// A body in the unit cube.
fn body(shape: &str) -> String {
    format!(
        "{WALL}surface/s/intrface/{shape}\nregion/body/le s and le wall\nregion/rest/le wall and gt s"
    )
}

#[test]
fn random_decks_mesh_without_cracks_or_inverted_cells() {
    for seed in 0..8 {
        let measures = trial(seed, 0.25, &Workspace::new().path(""));
        let Measures { stray, least_angle } =
            measures.unwrap_or_else(|why| panic!("seed {seed}: {why}"));
        assert!(stray < 1e-6, "seed {seed}: a node is {stray} off its surface");
        assert!(least_angle > 0.01, "seed {seed}: a cell has an angle of {least_angle} degrees");
    }
}

#[test]
fn random_beads_keep_their_pieces_and_contacts_or_are_warned_of() {
    let outcomes = (0..12)
        .map(|seed| Beads::new(seed).trial(0.2).unwrap_or_else(|why| panic!("seed {seed}: {why}")));
    let faithful = outcomes.filter(|outcome| outcome.is_faithful).count();
    assert!(faithful >= 10, "only {faithful} meshes are faithful");
}

#[test]
fn volumes_converge_at_second_order() {
    let bodies = [
        ("sphere/.51,.47,.5/.4", 4.0 / 3.0 * PI * 0.064),
        ("cylinder/.52,.49,0/.52,.49,1/.4", PI * 0.16),
    ];
    for (shape, exact) in bodies {
        let error = |size| {
            (mesh(&body(shape), &MeshOptions::new().size(size)).volume("body") - exact).abs()
        };
        let order = libm::log2(error(0.1) / error(0.05));
        assert!(order > 1.7, "{shape} converges at order {order}");
    }
}

#[test]
fn a_polyhedron_is_exact() {
    let mesh =
        mesh(&body("parallel/.1,.1,.1/.6,.2,.1/.2,.6,.1/.3,.3,.7"), &MeshOptions::new().size(0.2));
    assert!((mesh.volume("body") - 0.24 * 0.6).abs() < 1e-12);
    assert!((mesh.volume("body") + mesh.volume("rest") - 1.0).abs() < 1e-12);
}

#[test]
fn a_seam_far_thinner_than_a_cell_is_kept() {
    let seam = "surface/top/intrface/plane/0,0,.2501/1,0,.2501/0,1,.2501
                region/seam/le wall and ge bed and lt top
                region/shale/le wall and ge top";
    let mesh = mesh(&[BEDS, seam].concat(), &MeshOptions::new().size(0.2));
    assert!((mesh.volume("seam") - 1e-4).abs() < 1e-12);
}

#[test]
fn features_from_a_millimetre_to_a_hundred_metres() {
    let text = "surface/wall/reflect/box/0,0,0/100,100,100
                surface/s/intrface/sphere/31,47,58/0.001
                region/bead/le s
                region/rock/le wall and gt s";
    let mesh = mesh(text, &MeshOptions::new().size(20.0));
    assert!((mesh.volume("bead") / (4.0 / 3.0 * PI * 1e-9) - 1.0).abs() < 0.1);
    assert!((mesh.volume("rock") / 1e6 - 1.0).abs() < 1e-12);
}

#[test]
fn a_named_size_refines_only_its_region() {
    let text = body("box/.4,.4,.4/.6,.6,.6");
    let inside = |mesh: &Mesh| mesh.regions().filter(|&region| region == 1).count();
    let coarse = mesh(&text, &MeshOptions::new().size(0.2));
    let graded = mesh(&text, &MeshOptions::new().size(0.2).size_of("body", 0.025));
    // A regular tetrahedron has a volume of 0.118 edges cubed.
    let uniform = 1.0 / (0.118 * 0.025 * 0.025 * 0.025);
    assert!(inside(&graded) > 8 * inside(&coarse) && (graded.cells().len() as f64) < uniform / 4.0);
}

#[test]
fn a_centroid_on_an_interface_takes_the_material_of_its_region() {
    let text = [BEDS, "mregion/hard/le wall and lt bed\nmregion/soft/le wall and gt bed"].concat();
    let sound = Deck::parse(&text).unwrap().check().unwrap().into_sound().unwrap();
    let mesh = sound.mesh(&MeshOptions::new().size(0.5).hex_grid()).unwrap();
    assert_eq!(mesh.materials().collect::<Vec<_>>(), [2; 8]);
}

#[test]
fn a_facet_takes_no_tag_from_a_distant_surface_in_its_plane() {
    let text = "surface/block/intrface/box/.25,.25,.5/.5,.5,1
                surface/bore/intrface/cylinder/.75,.75,.5/.75,.75,2/.15
                region/a/le block
                region/b/le wall and le bore
                region/c/le wall and gt block and gt bore";
    let workspace = Workspace::with_deck([WALL, text].concat());
    for method in ["", " --sweep z", " --grid hex --allow inaccurate"] {
        workspace
            .run(&format!("mesh a.lgi --size .125 --bounds .25,0,0,1,1,1 -o a.vtu{method}"))
            .ends(0);
        let mesh = regionc_io::Format::Vtu.read(&workspace.path("a.vtu")).unwrap();
        let area = |field: &str, name: &str| {
            let tags = mesh.cell_ints(field).unwrap().iter().enumerate();
            tags.filter(|&(_, &tag)| mesh.name_of(field, tag) == name)
                .map(|(cell, _)| mesh.size_of(cell))
                .sum()
        };
        assert_near(area("face", "block_zmin"), 0.0625, 1e-9);
        assert_near(area("surface", "xmin") + area("face", "block_xmin"), 1.0, 1e-9);
        assert!(area("face", "block_xmin") < 0.125 + 1e-9, "{method}");
    }
}

#[test]
fn grids_label_cells_by_centroid() {
    let sound = Deck::parse(BEDS).unwrap().check().unwrap().into_sound().unwrap();
    let hexes = sound.mesh(&MeshOptions::new().size(0.125).hex_grid()).unwrap();
    assert_eq!(hexes.regions().filter(|&region| region == 1).count(), 128);
    let tets = sound.mesh(&MeshOptions::new().size(0.125).tet_grid()).unwrap();
    assert!((tets.volume("shale") - 0.75).abs() < 1e-12);
}
