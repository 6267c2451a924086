//! OpenMC and MCNP: the meaning of their words, and the edges of the proofs.

use std::f64::consts::PI;

use regionc::{Deck, MeshOptions, Options, Sweep, Verdict};

use crate::workspace::{Workspace, assert_near, assert_says, repository};

/// Expands a shorthand into OpenMC's XML. Each line is a surface, as `1 sphere 0 0 0 1`, with `*` before
/// it for a boundary; or else the attributes of a cell, or a whole element.
pub(crate) fn openmc(lines: &str) -> String {
    let element = |line: &str| match line.trim_start_matches('*').splitn(3, ' ').collect::<Vec<_>>()
        [..]
    {
        _ if line.starts_with('<') => format!("{line}\n"),
        [id, kind, coeffs] if id.parse::<u32>().is_ok() => {
            let boundary = if line.starts_with('*') { "vacuum" } else { "transmission" };
            format!("<surface id='{id}' type='{kind}' coeffs='{coeffs}' boundary='{boundary}'/>\n")
        }
        _ => {
            format!("<cell {line} {}/>\n", if line.contains("fill") { "" } else { "material='1'" })
        }
    };
    format!(
        "<geometry>\n{}</geometry>\n",
        lines.lines().map(str::trim).map(element).collect::<String>()
    )
}

/// The rules that are broken, or the verdict if none is.
#[track_caller]
pub(crate) fn faults(text: &str) -> String {
    let report = Deck::parse(text).unwrap().check().unwrap();
    let mut rules: Vec<_> = report
        .findings()
        .filter(|finding| finding.is_error())
        .map(|finding| finding.rule())
        .collect();
    rules.dedup();
    if rules.is_empty() { report.verdict().to_string() } else { rules.join(" ") }
}

/// Whether each point is in the cell with this card and these cards of surfaces and data.
#[track_caller]
pub(crate) fn holds<const N: usize>(cell: &str, rest: &str, points: [[f64; 3]; N]) -> [bool; N] {
    let labels =
        Deck::parse(&format!("title\n7 0 {cell}\n\n{rest}\n")).unwrap().region_labels(&points);
    std::array::from_fn(|k| labels[k] == 7)
}

#[test]
fn both_examples_have_the_exact_volumes_and_come_back_from_a_compiled_file() {
    let pin = 16.0 * PI * 0.41 * 0.41;
    let clad = 16.0 * PI * 0.475 * 0.475;
    let exact = [pin, clad - pin, 16.0 * 1.26 * 1.26 - clad, 2.0 * 1.26 * 1.26];
    for name in ["pin-lattice.xml", "pin-lattice.mcnp"] {
        let stored = Workspace::new();
        Deck::open(repository().join("decks").join(name))
            .unwrap()
            .compile(stored.path("a.ron"))
            .unwrap();
        assert_says(&stored.text("a.ron"), &["version: 2,"]);
        let deck = Deck::open(stored.path("a.ron")).unwrap();
        let points = [[1.3, 0.0, 1.0], [1.7, 0.0, 1.0], [1.8, 0.0, 1.0], [0.0, 0.0, 1.0]];
        assert_eq!(
            (deck.region_labels(&points), deck.material_labels(&points)),
            (vec![1, 2, 3, 4], vec![1, 2, 3, 3])
        );
        let report = deck.check().unwrap();
        let volumes = report.volumes(0.5).unwrap();
        let mesh = report.mesh(&MeshOptions::new().sweep(Sweep::Z), |_| ()).unwrap();
        assert_eq!(volumes.regions().len(), exact.len());
        for (volume, exact) in volumes.regions().iter().zip(exact) {
            assert_near(volume.value(), exact, 0.005);
            assert_near(mesh.volume(volume.name()), exact, 0.05);
        }
    }
}

#[test]
fn a_lattice_too_large_to_unroll_is_proved_measured_and_drawn() {
    let text = "balls\n11 1 1 -1 u=1\n99999999 0 1 u=1\n3 0 -2 u=2 lat=1 fill=1\n4 0 -3 fill=2\n5 0 3 imp:n=0\n\n\
                1 so 0.4\n2 rpp -.5 .5 -.5 .5 -.5 .5\n3 rpp -.5 999.5 -.5 999.5 -.5 999.5\n";
    let report = Deck::parse(text).unwrap().check().unwrap();
    assert_eq!(report.verdict(), Verdict::Proved);
    assert_near(report.volumes(1.0).unwrap().materials()[0].value(), 1e9 * PI * 0.064 / 0.75, 0.01);
    let workspace = Workspace::new().with("a", text);
    assert_says(&workspace.run("mesh a -o a.vtu").ends(2), &["too many cells", "--bounds"]);
    for command in ["mesh a --grid hex", "mesh a --bounds -.5,-.5,-.5,1.5,.5,.5"] {
        assert_says(&workspace.run(&format!("{command} -o a.vtu")).ends(0), &["99999999"]);
    }
    workspace.run("view a -o a.html").ends(0);
    assert_says(
        &workspace.run("explain a 5,6.1,7").ends(0),
        &["tile 5,6,7 of lattice 2", "0,0.1,0", "region: 11"],
    );
}

#[test]
fn a_universe_is_judged_only_where_it_can_be_seen() {
    let model = |radius: f64| {
        openmc(&format!(
            "*1 sphere 5 0 0 1\n2 sphere 0 0 0 {radius}\nid='1' region='-1' fill='1' translation='5 0 0'
             id='2' universe='1' fill='2' rotation='10 20 30'\nid='3' universe='2' region='-2'"
        ))
    };
    assert_eq!([faults(&model(1.0)), faults(&model(1.0 - 1e-9))], ["proved", "void"]);
    let said = Deck::parse(&model(0.9)).unwrap().check().unwrap().to_string();
    assert_says(&said, &["`surface 2` from cell 3", "cell 1 > cell 2 > universe 2"]);
}

/// Three by three unit tiles within a cylinder. The last tile's cells overlap from 0.3 beyond its middle.
fn tiles(radius: f64, outer: &str) -> String {
    openmc(&format!(
        "*1 z-cylinder 0 0 {radius}\n2 x-plane 0.3\n3 y-plane 0.3\nid='1' region='-1' fill='9'
         id='2' universe='1'\nid='3' universe='2'\nid='4' universe='2' region='2 3'
         <lattice id='9' dimension='3 3' pitch='1 1' lower_left='-1.5 -1.5' {outer} universes='1 1 2 1 1 1 1 1 1'/>"
    ))
}

#[test]
fn a_fault_in_one_tile_counts_once_the_cell_reaches_it() {
    let corner = 1.3 * 2f64.sqrt();
    assert_eq!(
        [-1e-8, 1e-8].map(|more| faults(&tiles(corner + more, "outer='1'"))),
        ["proved", "overlap"]
    );
}

#[test]
fn a_lattice_must_reach_as_far_as_its_cell() {
    assert_eq!([1.5, 1.5 + 1e-9].map(|radius| faults(&tiles(radius, ""))), ["proved", "void"]);
}

#[test]
fn a_boundary_in_the_same_place_is_not_the_surface_that_a_cell_names() {
    let model = |top: u32| {
        openmc(&format!(
            "*1 sphere 0 0 0 2\n2 x-plane 0\n*3 z-plane 1\n4 z-plane 1\nid='1' region='-1 2 -3'\nid='2' region='-1 -2 -{top}'"
        ))
    };
    assert_eq!([faults(&model(3)), faults(&model(4))], ["proved", "void"]);
}

#[test]
fn a_bare_part_of_a_cell_counts_if_particles_can_enter_it() {
    let halves = |plane: &str| {
        faults(&openmc(&format!(
            "*1 sphere 0 0 0 1\n*2 sphere 0 0 0 5\n{plane}\nid='1' universe='1' region='-1'\nid='8' fill='1' region='-2 3'\nid='9' region='-2 -3'"
        )))
    };
    assert_eq!(
        ["3 x-plane 0", "3 plane 1 0.2 0.1 0", "*3 x-plane 0"].map(halves),
        ["void", "void", "proved"]
    );
    assert_eq!(
        faults(
            "title\n1 0 -1 u=1\n2 0 1 -2 u=1 imp:n=0\n3 0 -3 fill=1\n4 0 3 -4\n5 0 4 imp:n=0\n\n1 so 1\n2 so 2\n3 rpp -5 5 -5 5 -5 5\n4 so 20\n"
        ),
        "void"
    );
}

#[test]
fn surfaces_that_stand_for_infinity_hide_no_fault() {
    for far in ["1e10", "1e20"] {
        let pin = |radius| {
            faults(&format!(
                "title\n1 0 -1 4 -5\n2 0 2 -3 4 -5\n\n1 cz .41\n2 cz {radius}\n*3 cz 1\n*4 pz -{far}\n*5 pz {far}\n"
            ))
        };
        assert_eq!([0.40, 0.41, 0.42].map(pin), ["overlap", "proved", "void"]);
    }
}

#[test]
fn cylinders_with_rounded_digits_are_followed_to_their_ends() {
    // They cross about 100 along x.
    let ducts = "title\n1 0 -1 4 -5\n2 0 -2 4 -5\n3 0 #1 #2 imp:n=0\n
1 gq 0.00990099 0.990099 1 -0.19802 0 0 0 0 0 -1
2 gq 0.00249377 0.997506 1 -0.0997506 0 0 0.498753 -9.97506 0 23.9377\n4 py 0\n5 py 15\n";
    assert_eq!(faults(ducts), "overlap");
    let pipe = "title\n1 0 -1 4 -5\n3 0 #1 imp:n=0\n\n1 gq 0.75 0.25 1 -0.866025 0 0 0 0 0 -25\n4 py 0\n5 py 50\n";
    let volumes = Deck::parse(pipe).unwrap().check().unwrap().volumes(0.1).unwrap();
    assert_near(volumes.regions()[0].value(), 25.0 * PI * 50.0 / 0.75f64.sqrt(), 2e-3);
}

#[test]
fn importances_reach_the_cells_that_they_are_meant_for() {
    let shells = |table: &str| {
        faults(&format!(
            "title\n1 0 -1 ext:n=.7z\n2 0 1 -2 ext:n s\n\n1 so 1\n2 so 2\n\n# imp:n\n{table}\n"
        ))
    };
    assert_eq!(
        ["2 0\n1 1", "1 0\n2 1", "1\n0", "0\n1"].map(shells),
        ["proved", "void", "proved", "void"]
    );
    let bare_tiles = |importance| {
        faults(&format!(
            "title\n1 0 -3 fill=1\n2 0 -1 lat=1 u=1 fill=2 imp:n={importance}\n4 0 -2 u=2\n\n1 rpp -1 1 -1 1 0 0\n2 cz .4\n*3 so 5\n"
        ))
    };
    assert_eq!([0, 1].map(bare_tiles), ["proved", "void"]);
}

#[test]
fn a_model_is_undecided_until_it_has_the_transformations_that_it_uses() {
    let model = "title\n1 0 -1 trcl=5 imp:n=1\n2 0 #1 imp:n=0\n\n1 so 1\n\n";
    let said = Workspace::new().with("a", model).run("check a").ends(3);
    assert_says(&said, &["there is no card `TR5`", "--> a:2:"]);
    assert_eq!(faults(&format!("{model}tr5 1 0 0\n")), "proved");
}

#[test]
fn what_is_not_judged_is_said() {
    let text = "title\n1 0 -3\n2 0 -1 2 lat=1 u=1\n\n*1 px 1\n2 px 0\n*3 so 5\n";
    let said = Workspace::new().with("a", text).run("check a").ends(0);
    assert_says(&said, &["lattice 1 lies nowhere in the model", "surface 1 is a boundary, but"]);
    assert_says(
        &Workspace::new().with("a.xml", "").run("check a.xml").ends(2),
        &["no `<geometry>`"],
    );
}

#[test]
fn tori_that_touch_along_a_circle_are_told_from_those_that_cross() {
    let model = |radius: f64| {
        openmc(&format!(
            "*1 y-torus 1 2 3 50 9 9\n*2 y-torus 1 2 3 54 {radius} {radius}\nid='1' region='-2'\nid='2' region='1'"
        ))
    };
    assert_eq!([faults(&model(5.0)), faults(&model(5.0 + 1e-7))], ["proved", "overlap"]);
}

#[test]
fn a_shell_between_general_quadrics_may_be_thin_but_not_inside_out() {
    let model = |constant: f64| {
        let quadric = "quadric 1 -2 .5 .3 .7 -.4 1 2 3";
        openmc(&format!(
            "*1 sphere 0 0 0 6\n2 {quadric} -2\n3 {quadric} {constant}\nid='1' region='-1 -2'\nid='2' region='-1 2 -3'\nid='3' region='-1 3'"
        ))
    };
    assert_eq!([faults(&model(-2.0 - 1e-7)), faults(&model(-2.0 + 1e-7))], ["proved", "overlap"]);
}

#[test]
fn a_torus_is_meshed_whole_and_in_section() {
    let text = openmc(
        "*1 z-torus 0 0 0 3 1.2 1.2\n2 z-torus 0 0 0 3 1 0.5\nid='1' name='core' region='-2'\nid='2' region='2 -1'",
    );
    let section = Options::new().bounds([-5.0, 0.0, -2.0], [5.0, 0.0, 2.0]);
    for (options, exact) in [(Options::new(), 3.0 * PI * PI), (section, PI)] {
        let mesh = options
            .parse(&text)
            .unwrap()
            .check()
            .unwrap()
            .mesh(&MeshOptions::new().size(0.6), |_| ())
            .unwrap();
        assert_near(mesh.volume("core"), exact, 0.05);
    }
}

#[test]
fn faults_among_cells_of_no_importance_are_notes() {
    let model = |importances: &str| {
        format!("t\n1 0 -1\n2 0 1 -2\n3 0 1 -3\n\n1 so 1\n2 so 1.01\n3 so 1.02\n\n{importances}\n")
    };
    assert_says(
        &Deck::parse(&model("imp:n 1 0 r")).unwrap().check().unwrap().to_string(),
        &["note[overlap]", "note[void]", "proved"],
    );
    assert_eq!(faults(&model("# imp:n imp:p\n1 1 1\n2 0 0\n3 0 0")), "proved");
    assert!(faults(&model("imp:n 1 0 0\nimp:p 1 1 0")).contains("overlap"));
}

#[test]
fn macrobodies_have_their_sides_in_order() {
    // A point inside, and one just beyond each facet alone.
    let bodies: [(&str, &[[f64; 3]]); 7] = [
        (
            "box 0 0 0 0 2 0 -2 0 0 0 0 2",
            &[
                [-1., 1., 1.],
                [-1., 3., 1.],
                [-1., -1., 1.],
                [-3., 1., 1.],
                [1., 1., 1.],
                [-1., 1., 3.],
            ],
        ),
        ("rcc 0 0 0 -2 0 0 1", &[[-1., 0., 0.], [-1., 1.1, 0.], [-3., 0., 0.], [1., 0., 0.]]),
        ("trc 0 0 0 0 2 0 2 1", &[[1.4, 1., 0.], [1.6, 1., 0.], [0., 2.1, 0.], [0., -1., 0.]]),
        ("rec 0 0 0 0 0 2 0 3 0 1", &[[0., 2.9, 1.], [1.1, 0., 1.], [0., 0., 3.]]),
        (
            "rhp 0 0 0 0 0 2 1 0 0",
            &[
                [0., 1.1, 1.],
                [1.1, 0., 1.],
                [-1.1, 0., 1.],
                [0.55, 0.95, 1.],
                [-0.55, -0.95, 1.],
                [-0.55, 0.95, 1.],
            ],
        ),
        (
            "wed 0 0 0 2 0 0 0 2 0 0 0 2",
            &[[0.5, 0.5, 1.], [1.1, 1., 1.], [-1., 1., 1.], [1., -1., 1.], [0.5, 0.5, 3.]],
        ),
        (
            "arb 0 0 0 1 0 0 0 1 0 0 0 1 0 11r 1230 1240 1340 2340 0 0",
            &[[0.2, 0.2, 0.2], [0.2, 0.2, -1.], [0.2, -1., 0.2], [-1., 0.2, 0.2], [1., 1., 1.]],
        ),
    ];
    for (body, points) in bodies {
        let card = format!("1 {body}");
        for (facet, &point) in points.iter().enumerate() {
            assert_eq!(holds("-1", &card, [point]), [facet == 0], "{body}: {point:?}");
            assert!(
                (1..points.len())
                    .all(|other| holds(&format!("1.{other}"), &card, [point]) == [other == facet]),
                "{body}: {point:?}"
            );
        }
    }
}

#[test]
fn surfaces_by_points_and_cones_have_their_senses() {
    for (surface, inside, outside) in [
        ("p 0 0 1 0 1 1 1 0 1", [0., 0., 0.], [0., 0., 2.]),
        ("p 0 0 0 0 0 1 1 1 0", [1., 0., 0.], [0., 1., 0.]),
        ("kx 1 0.25 -1", [-1., 0.9, 0.], [3., 0., 0.]),
        ("k/y 0 1 0 0.25", [0.9, 3., 0.], [1.1, -1., 0.]),
        ("z 0 1 2 2", [1.4, 0., 1.], [0., 0., -3.]),
        ("x -1 0 0 2 1 0", [0., 1.9, 0.], [0.9, 0.9, 0.]),
        ("sq 1 1 0 0 0 -0.5 0 1 2 3", [2., 2., 4.1], [2., 2., 3.9]),
        ("ell 0 0 -3 0 0 3 5", [4.5, 0., 0.], [4.6, 0., 0.]),
    ] {
        assert_eq!(
            holds("-1", &format!("1 {surface}"), [inside, outside]),
            [true, false],
            "{surface}"
        );
    }
}

#[test]
fn each_form_of_a_transformation_gives_the_same_place() {
    // The inner axes x, y and z lie along the outer y, z and x.
    let ball = "s 1 2 3 0.1";
    let points = [[13.0, 1.0, 2.0], [11.0, 2.0, 3.0]];
    for card in [
        "tr1 10 0 0 0 1 0 0 0 1 1 0 0",
        "*tr1 10 0 0 90 0 90 90 90 0 0 90 90",
        "tr1 10 0 0 0 1 0 0 0 1",
        "tr1 10 2j 0 1 j 0 0 j 1 0 j",
        "tr1 10 0 0 0 1 0 0 2j 1",
        "tr1 0 0 -10 0 1 0 0 0 1 1 0 0 -1",
    ] {
        assert_eq!(holds("-1", &format!("1 1 {ball}\n\n{card}"), points), [true, false], "{card}");
        assert_eq!(
            holds("-1 trcl=1", &format!("1 {ball}\n\n{card}"), points),
            [true, false],
            "{card}"
        );
    }
}

#[test]
fn copies_and_complements_move_with_their_cells() {
    let text = "t\n1 0 #2 #3 -9\n2 0 -1 fill=1\n3 like 2 but trcl=(5 0 0)\n4 0 -2 u=1\n5 0 #4 u=1\n6 0 9 3001 imp:n=0\n\n1 so 2\n2 sx 1 .5\n9 so 9\n";
    let points = [1.0, 0.0, 6.0, 5.0, 8.0].map(|x| [x, 0.0, 0.0]);
    assert_eq!(
        (faults(text), Deck::parse(text).unwrap().region_labels(&points)),
        ("proved".into(), vec![4, 5, 4, 5, 1])
    );
}

#[test]
fn the_indices_of_a_hexagonal_lattice_rise_across_its_first_and_third_sides() {
    let text = "t\n1 0 -9 fill=9\n2 0 -1 u=9 lat=2 fill=-1:1 0:1 0:0 9 9 1 2 3(0 0 5) 9\n11 0 -8 u=1\n12 0 -8 u=2\n13 0 -8 u=3\n\n\
                1 rhp 0 0 -9 0 0 18 0 1 0\n8 so 0.5\n9 so 8\n";
    let slant = -(3f64.sqrt());
    let points = [
        [0.0, 2.0, 0.0],
        [slant, -1.0, 0.0],
        [slant, 1.0, 5.0],
        [0.0, -2.0, 0.0],
        [-slant, 1.0, 0.0],
    ];
    assert_eq!(Deck::parse(text).unwrap().region_labels(&points), [11, 12, 13, 2, 0]);
}

#[test]
fn bad_input_is_named_at_its_line() {
    let deep: String =
        (1..70).map(|level| format!("{0} 0 -1 u={level} fill={0}\n", level + 1)).collect();
    for (cells, said) in [
        ("1 0 -1\n1 0 1", "cell 1 is defined twice"),
        ("1 0 -2", "no surface 2"),
        ("1 0 -1.2", "no facet 2"),
        ("1 0 -1 1o", "`1o` is no surface"),
        ("1 m1 -1", "expected a material's number"),
        ("1 0 -1 :", "a surface should follow"),
        ("1 0 #2\n2 0 #1", "leaves itself out"),
        ("1 0 -1 fill=1\n2 0 -1 u=1 fill=1", "universe 1 fills itself"),
        ("1 0 -1 fill=3", "universe 3 has no cells"),
        ("1 0 -1 lat=1 u=1", "pairs of parallel planes"),
        ("1 0 -1 lat=1 u=1 fill=0:9999 0:9999 0:9 1", "limit of 16000000 tiles"),
        ("1 0 -1 99999999999r", "limit of 16000000 repeated"),
        (&format!("1 0 -1 fill=1\n{deep}"), "limit of 64"),
    ] {
        let text = format!("title\n{}\n\n1 so 1\n", cells.trim_end());
        assert_says(&Workspace::new().with("a", text).run("check a").ends(2), &[said, "--> a:"]);
    }
    for (lines, said) in [
        ("<dagmc_universe id='1' filename='tokamak.h5m'/>", "DAGMC universe `tokamak.h5m`"),
        ("1 sphere 0 0 1", "must be 4 numbers"),
        ("id='1' universe='1'\nid='2'", "only one can be the root"),
        ("<cell id='1'>", "not valid XML"),
    ] {
        assert_says(
            &Workspace::new().with("a", openmc(lines)).run("check a").ends(2),
            &[said, "--> a:"],
        );
    }
}

#[test]
fn a_mask_goes_down_through_universes_and_keeps_the_numbers_of_cells() {
    let text = openmc(
        "1 z-cylinder 0 0 1.2
         id='7' fill='1' translation='3 2 0'
         id='300' universe='1' region='-1'
         id='70000' universe='1' region='1'",
    );
    let deck = Options::new().image_size(4, 3).parse(&text).unwrap();
    let mask = deck.mask().unwrap();
    let [pin, rest] = [300, 70_000];
    let rows = [[rest, rest, pin, rest], [rest, pin, pin, pin], [rest, rest, pin, rest]];
    assert_eq!(mask.labels(), rows.concat());
    let mut counts = Vec::new();
    mask.print_counts(&mut counts).unwrap();
    let words: Vec<_> = str::from_utf8(&counts).unwrap().split_whitespace().collect();
    assert_eq!(words[2..], ["300", "cell", "300", "5", "70000", "cell", "70000", "7"]);
}

#[test]
fn a_hexagonal_lattice_needs_a_layer() {
    let text = openmc(
        "id='1' fill='2'
         <hex_lattice id='2' n_rings='100000' n_axial='0' pitch='1 1' center='0 0 0' universes=''/>",
    );
    assert_says(&Deck::parse(&text).unwrap_err().to_string(), &["n_axial", "must be a count"]);
}
