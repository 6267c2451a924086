//! The audit, on meshes that are built here with a known fault or with none.

use std::fmt::Write;

use regionc::{AuditOptions, Deck, MeshOptions, Sweep, Verdict};

use crate::workspace::{BEDS, WALL, Workspace, assert_says};

/// Cubes along each side of the unit cube.
const SIDE: usize = 8;

/// A grid of hexahedra in the unit cube, as an AVS file has it.
struct Grid {
    nodes: Vec<[f64; 3]>,
    cells: Vec<(i32, [usize; 8])>,
}

fn node([i, j, k]: [usize; 3]) -> usize {
    i + (SIDE + 1) * (j + (SIDE + 1) * k)
}

impl Grid {
    /// `label` gives the region of the cube at some indices, or 0 for no cell.
    fn new(label: impl Fn([usize; 3]) -> i32) -> Self {
        let all = |count: usize| {
            (0..count.pow(3)).map(move |n| [n % count, n / count % count, n / count / count])
        };
        let cube = |[i, j, k]: [usize; 3]| {
            let ring = [[0, 0], [1, 0], [1, 1], [0, 1]];
            (
                label([i, j, k]),
                std::array::from_fn(|corner| {
                    node([i + ring[corner % 4][0], j + ring[corner % 4][1], k + 1 - corner / 4])
                }),
            )
        };
        Self {
            nodes: all(SIDE + 1).map(|at| at.map(|index| index as f64 / SIDE as f64)).collect(),
            cells: all(SIDE).map(cube).filter(|&(label, _)| label != 0).collect(),
        }
    }

    /// The faithful mesh of [`BEDS`].
    fn beds() -> Self {
        Self::new(|[_, _, k]| if k < SIDE / 4 { 1 } else { 2 })
    }

    fn avs(&self) -> String {
        let mut text = format!("{} {} 0 0 0\n", self.nodes.len(), self.cells.len());
        for (number, [x, y, z]) in (1..).zip(&self.nodes) {
            _ = writeln!(text, "{number} {x} {y} {z}");
        }
        for (number, (label, nodes)) in (1..).zip(&self.cells) {
            _ = writeln!(
                text,
                "{number} {label} hex {}",
                nodes.map(|node| (node + 1).to_string()).join(" ")
            );
        }
        text
    }

    /// What `regionc audit` prints, which must end with `status`.
    #[track_caller]
    fn audit(&self, deck: &str, status: i32) -> String {
        Workspace::with_deck(deck).with("a.inp", self.avs()).run("audit a.lgi a.inp").ends(status)
    }
}

/// The unit cube, with `body` in it as the first region and the rest as the second.
fn around(surfaces: &[&str], body: &str) -> String {
    let surfaces: String = (1..)
        .zip(surfaces)
        .map(|(number, shape)| format!("surface/s{number}/intrface/{shape}\n"))
        .collect();
    format!(
        "{WALL}{surfaces}region/body/le wall and ( {body} )\nregion/rest/le wall and not body\n"
    )
}

/// The faces of two slabs, at the bottom and the top of the cube.
const SLABS: [&str; 2] = ["plane/0,0,.25/1,0,.25/0,1,.25", "plane/0,0,.75/1,0,.75/0,1,.75"];

fn slabs() -> Grid {
    Grid::new(|[_, _, k]| if (2..6).contains(&k) { 2 } else { 1 })
}

#[test]
fn a_faithful_mesh_passes() {
    assert_says(&Grid::beds().audit(BEDS, 0), &["a.inp: faithful"]);
    slabs().audit(&around(&SLABS, "le s1 or ge s2"), 0);
}

#[test]
fn a_pipe_that_the_mesh_lacks_is_a_sealed_opening() {
    let deck =
        around(&[SLABS[0], SLABS[1], "cylinder/.3,.6,0/.3,.6,1/1e-4"], "le s1 or ge s2 or le s3");
    assert_says(
        &slabs().audit(&deck, 1),
        &["cuts region `body` apart", "2 pieces in the mesh, and 1 in the model"],
    );
}

#[test]
fn a_seam_that_the_mesh_lacks_is_a_leak_and_a_lost_part() {
    let deck = around(
        &[SLABS[0], "plane/0,0,.6/1,0,.6/0,1,.6", "plane/0,0,.60001/1,0,.60001/0,1,.60001"],
        "le s1 or ( ge s2 and le s3 )",
    );
    let said = Grid::beds().audit(&deck, 1);
    assert_says(&said, &["joins parts of region `rest`", "a part of region `body` has no cells"]);
}

#[test]
fn a_small_face_between_two_regions_is_missed() {
    let surfaces =
        format!("{WALL}surface/a/intrface/{}\nsurface/b/intrface/{}\n", SLABS[0], SLABS[1]);
    let deck = |top: &str| {
        format!(
            "{surfaces}surface/well/intrface/cylinder/.3,.6,0/.3,.6,{top}/1e-3\nregion/low/le wall and ( le a or ( le well and lt b ) )\nregion/high/le wall and ge b\nregion/middle/le wall and not low and not high\n"
        )
    };
    let grid = Grid::new(|[_, _, k]| [1, 3, 3, 2][k / 2]);
    assert_says(
        &grid.audit(&deck("1"), 1),
        &["`low` and region `high` share a face in the model, but none in the mesh"],
    );
}

#[test]
fn a_hollow_that_the_mesh_fills_is_found() {
    let deck = format!(
        "{WALL}surface/hollow/free/sphere/.3,.4,.6/1e-3\nregion/rock/le wall and ge hollow\n"
    );
    assert_says(&Grid::new(|_| 1).audit(&deck, 1), &["has a hole", "witness: 0."]);
}

#[test]
fn a_missing_cell_a_wrong_label_and_unshared_nodes_are_found() {
    let with = |label: i32| {
        Grid::new(move |at| if at == [3, 4, 5] { label } else { 1 + i32::from(at[2] >= 2) })
    };
    assert_says(&with(0).audit(BEDS, 1), &["crack or a cavity at region `shale`", "6 facets"]);
    assert_says(
        &with(1).audit(BEDS, 1),
        &["`granite` has a piece of 1 cell where the model has region `shale`"],
    );

    let mut cracked = Grid::beds();
    let count = cracked.nodes.len();
    cracked.nodes.extend(cracked.nodes.clone());
    cracked
        .cells
        .iter_mut()
        .filter(|(label, _)| *label == 2)
        .for_each(|(_, nodes)| *nodes = nodes.map(|node| node + count));
    assert_says(&cracked.audit(BEDS, 1), &["crack", "share a face in the model"]);
}

#[test]
fn swapped_regions_of_equal_volume_are_found() {
    let deck = around(&["plane/0,0,.5/1,0,.5/0,1,.5"], "le s1");
    assert_says(
        &Grid::new(|[_, _, k]| 2 - i32::from(k >= 4)).audit(&deck, 1),
        &["where the model has region"],
    );
}

#[test]
fn a_node_may_be_a_millionth_off_its_surface() {
    let raised = |height: f64| {
        let mut grid = Grid::beds();
        grid.nodes[node([3, 3, 2])][2] += height;
        grid
    };
    raised(0.9e-6).audit(BEDS, 0);
    assert_says(
        &raised(1.1e-6).audit(BEDS, 1),
        &["lies on no surface", "witness: 0.375,0.375,0.2500011"],
    );
    assert_says(&raised(0.05).audit(BEDS, 1), &["from where the model has that surface"]);
    assert_says(&raised(0.6).audit(BEDS, 1), &["4 cells are inverted"]);
}

#[test]
fn a_dent_is_judged_by_the_accuracy() {
    // The square's edges are 0.29 of the radius from the circle round it, and its area is 36% short.
    let deck = format!(
        "surface/rod/reflect/cylinder/.5,.5,0/.5,.5,1/{}\nregion/rod/le rod\n",
        0.5f64.sqrt()
    );
    let mut grid = Grid::beds();
    grid.cells = vec![(
        1,
        [[0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1], [0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
            .map(|at| node(at.map(|end| end * SIDE))),
    )];
    let workspace = Workspace::with_deck(deck).with("a.inp", grid.avs());
    let audit = |percent: u32, status| {
        workspace
            .run(&format!("audit a.lgi a.inp --allow inaccurate --accuracy {percent}"))
            .ends(status)
    };
    assert_says(&audit(19, 1), &["is 0.21 from"]);
    audit(20, 0);
    assert_says(
        &workspace.run("audit a.lgi a.inp --accuracy 20").ends(1),
        &["error[inaccurate]", "36.3% too small"],
    );
}

#[test]
fn a_doubled_or_a_flat_cell_is_found() {
    let mut doubled = Grid::beds();
    doubled.cells.push(doubled.cells[300]);
    assert_says(&doubled.audit(BEDS, 1), &["cells overlap"]);
    let mut flat = Grid::beds();
    for corner in [[3, 3], [3, 4], [4, 3], [4, 4]] {
        flat.nodes[node([corner[0], corner[1], 5])][2] = 0.5;
    }
    assert_says(&flat.audit(BEDS, 1), &["1 cell is all but flat"]);
}

#[test]
fn what_mesh_writes_passes_in_each_format() {
    let workspace =
        Workspace::with_deck(around(&["sphere/.5,.5,.5/.3"], "le s1") + "mregion/all/le wall\n");
    for output in [
        "a.vtu",
        "a.vtk",
        "a.inp",
        "a.msh",
        "a.exo",
        "b.vtu --voronoi",
        "c.vtu --bounds 0,0,.4,1,1,.4",
    ] {
        assert_says(
            &workspace.run(&format!("mesh a.lgi --size 0.2 -o {output}")).ends(0),
            &["audited: pieces"],
        );
        workspace.run(&format!("audit a.lgi {}", output.replace("--voronoi", ""))).ends(0);
    }
    assert_says(
        &workspace.run("audit a.lgi c.vtu").ends(2),
        &["is a section", "--bounds 0,0,0.4,1,1,0.4"],
    );
    assert_says(
        &workspace.run("audit a.lgi a.vtu --field rock").ends(2),
        &["no field `rock`", "`region`"],
    );
}

#[test]
fn groups_go_by_their_names_and_else_by_their_numbers() {
    let workspace = Workspace::with_deck(BEDS);
    workspace.run("mesh a.lgi --size 0.3 -o a.exo").ends(0);
    let mut lines: Vec<_> = BEDS.lines().collect();
    lines.swap(2, 3);
    workspace.with("b.lgi", lines.join("\n")).run("audit b.lgi a.exo").ends(0);
    assert_says(&Grid::new(|_| 7).audit(BEDS, 2), &["group 7, which is no region", "`1 granite`"]);
}

#[test]
fn what_is_not_settled_is_said() {
    let deck = around(
        &["cylinder/.5,.5,0/.5,.5,1/.3", "sphere/.5,.5,.5/.29/", "sphere/.5,.5,.8/.2"],
        "le s1 and gt s2 and gt s3",
    );
    let workspace = Workspace::with_deck(deck);
    workspace.run("mesh a.lgi --size 0.2 -o a.vtu").ends(0);
    assert_says(
        &workspace.run("audit a.lgi a.vtu --budget 0.0001 --format json").ends(3),
        &["\"verdict\": \"undecided\"", "could not settle the pieces"],
    );
    let said = workspace.run("mesh a.lgi --size 0.2 --budget 0.0001 -o a.vtu");
    assert_says(&said.out, &["could not settle the pieces of region `body`, near"]);
}

#[test]
fn mesh_refines_until_a_narrow_neck_is_open() {
    let workspace = Workspace::with_deck(around(
        &["sphere/.31,.4,.45/.2", "sphere/.63,.64,.45/.20001"],
        "le s1 or le s2",
    ));
    assert_says(
        &workspace.run("mesh a.lgi --size 0.2 --allow unfaithful -o a.vtu").ends(0),
        &["not audited"],
    );
    let report = Deck::open(workspace.path("a.lgi")).unwrap().check().unwrap();
    let verdict = || report.audit(workspace.path("a.vtu"), &AuditOptions::new()).unwrap().verdict();
    assert_eq!(verdict(), Verdict::Violated);
    workspace.run("mesh a.lgi --size 0.2 --deny unfaithful -o a.vtu").ends(0);
    assert_eq!(verdict(), Verdict::Proved);
}

#[test]
fn columns_beside_a_steep_fault_carry_too_little_flow() {
    let warnings = |low: f64, options: MeshOptions| {
        let deck = around(&[&format!("plane/0,0,{low}/1,0,{0}/0,1,{low}", 1.0 - low)], "le s1");
        let mesh = Deck::parse(&deck)
            .unwrap()
            .check()
            .unwrap()
            .mesh(&options.size(0.2).voronoi(), |_| ())
            .unwrap();
        mesh.warnings().map(|warning| warning.message().to_owned()).collect::<String>()
    };
    assert_says(
        &warnings(0.05, MeshOptions::new().sweep(Sweep::Z)),
        &["too little of a uniform flow"],
    );
    assert_eq!(
        warnings(0.45, MeshOptions::new().sweep(Sweep::Z)) + &warnings(0.05, MeshOptions::new()),
        ""
    );
}

#[test]
fn materials_are_compared_with_the_model_and_not_with_the_regions() {
    let halves = around(&["plane/0,0,.5/1,0,.5/0,1,.5"], "le s1");
    let deck = |[low, high]: [&str; 2]| {
        format!("{halves}mregion/sand/le wall and {low} s1\nmregion/clay/le wall and {high} s1\n")
    };
    let workspace = Workspace::with_deck(deck(["le", "gt"])).with("b.lgi", deck(["gt", "le"]));
    workspace.run("mesh a.lgi --size 0.3 -o a.vtu").ends(0);
    workspace.run("audit a.lgi a.vtu").ends(0);
    assert_says(&workspace.run("audit b.lgi a.vtu").ends(1), &["material `sand`"]);
    assert_says(
        &workspace.run("audit b.lgi a.vtu --allow unfaithful").ends(0),
        &["but for the allowed findings of `unfaithful`"],
    );
}

#[test]
fn a_filled_hollow_is_found_though_its_planes_cross_facets() {
    let deck = format!(
        "{WALL}surface/hollow/free/box/.4375,.4375,.4375/.5625,.5625,.5625\nregion/rock/le wall and ge hollow\n"
    );
    assert_says(&Grid::new(|_| 1).audit(&deck, 1), &["has a hole"]);
}

#[test]
fn wedges_may_be_written_as_hexahedra() {
    let mut grid = Grid::beds();
    let halves = |&(label, nodes): &(i32, [usize; 8])| {
        [[0, 1, 2, 2, 4, 5, 6, 6], [0, 2, 3, 3, 4, 6, 7, 7]]
            .map(|corners| (label, corners.map(|corner| nodes[corner])))
    };
    grid.cells = grid.cells.iter().flat_map(halves).collect();
    grid.audit(BEDS, 0);
    grid.cells.remove(600);
    assert_says(&grid.audit(BEDS, 1), &["cavity"]);
}

#[test]
fn a_body_on_a_stalk_that_the_mesh_lacks_is_found() {
    let deck = around(
        &[SLABS[0], "sphere/.5,.5,.6/.1", "cylinder/.5,.5,.1/.5,.5,.6/.001"],
        "le s1 or le s2 or le s3",
    );
    assert_says(&Grid::beds().audit(&deck, 1), &["lacks a face that the model has between"]);
}

#[test]
fn a_fold_is_found_though_each_cell_is_positive() {
    let deck = format!("{WALL}region/rock/le wall\n");
    let text = "5 2 0 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 .1 .1 .5\n1 1 tet 1 2 4 3\n2 1 tet 1 2 5 3\n";
    let said = Workspace::with_deck(deck).with("a.inp", text).run("audit a.lgi a.inp").ends(1);
    assert_says(&said, &["cells overlap at 1 face"]);
    assert!(!said.contains("inverted"), "{said}");
}
