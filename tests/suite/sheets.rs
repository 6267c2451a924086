//! Closed sheets that touch or hold several bodies, cracks, and rims.

use regionc::Options;

use crate::workspace::{WALL, Workspace, assert_says};

/// A block from `left` to `right` in x, whose far wall is moved out by `flare` at each end.
fn block([left, right]: [f64; 2], flare: [f64; 2]) -> String {
    let vertex = |k: usize| {
        let (end, far, top) = (k & 1, (k >> 1 & 1) as f64, (k >> 2) as f64);
        format!("v {} {} {top}\n", [left, right][end], far * (1.0 + flare[end]))
    };
    let faces = "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";
    (0..8).map(vertex).chain([faces.into()]).collect()
}

/// A tetrahedron with its base at the height `base`, and its tip at `tip`.
fn spike(base: f64, tip: f64) -> String {
    let faces = if tip < base {
        "f 1 2 3\nf 2 1 4\nf 3 2 4\nf 1 3 4"
    } else {
        "f 2 1 3\nf 1 2 4\nf 2 3 4\nf 3 1 4"
    };
    format!("v 1 0 {base}\nv -0.5 0.9 {base}\nv -0.5 -0.8 {base}\nv 0 0 {tip}\n{faces}\n")
}

fn blocks(gap: f64, flare: f64) -> [String; 2] {
    [block([0.0, 1.0], [flare, 0.0]), block([1.0 + gap, 2.0], [0.0, flare])]
}

fn check([a, b]: [String; 2], status: i32) -> String {
    let deck = "surface/wall/reflect/box/-1,-1,-1/3,3,2
                surface/a/intrface/sheet/a.obj\nsurface/b/intrface/sheet/b.obj
                region/a/le a\nregion/b/lt b\nregion/rest/le wall and gt a and ge b";
    let workspace = Workspace::with_deck(deck).with("a.obj", a).with("b.obj", b);
    workspace.run("check a.lgi --budget 2").ends(status)
}

#[test]
fn a_shared_face_is_proved_at_blunt_square_and_sharp_edges() {
    for flare in [0.5, 0.0, -0.5] {
        assert_says(&check(blocks(0.0, flare), 0), &["proved: no overlap"]);
    }
    assert_says(&check([spike(0.0, -0.2), spike(0.0, 0.9)], 0), &["proved: no overlap"]);
}

#[test]
fn a_hairline_overlap_there_is_found() {
    for flare in [0.5, 0.0, -0.5] {
        assert_says(&check(blocks(-1e-9, flare), 1), &["`a` and `b` overlap"]);
    }
    assert_says(&check([spike(0.0, -0.2), spike(-1e-9, 0.9)], 1), &["`a` and `b` overlap"]);
}

/// The blocks in one file. `turned` lists those that face in.
fn bodies(blocks: &[([f64; 3], [f64; 3])], turned: &[usize]) -> String {
    let body = |(index, (min, max)): (usize, &([f64; 3], [f64; 3]))| {
        let corner = |k: usize| [0, 1, 2].map(|axis| [min, max][k >> axis & 1][axis].to_string());
        let face = |mut nodes: [usize; 4]| {
            if turned.contains(&index) {
                nodes.reverse();
            }
            format!("f {}\n", nodes.map(|node| (8 * index + node).to_string()).join(" "))
        };
        let faces =
            [[1, 3, 4, 2], [5, 6, 8, 7], [1, 2, 6, 5], [3, 7, 8, 4], [1, 5, 7, 3], [2, 4, 8, 6]];
        (0..8)
            .map(|k| format!("v {}\n", corner(k).join(" ")))
            .chain(faces.map(face))
            .collect::<String>()
    };
    blocks.iter().enumerate().map(body).collect()
}

/// Whether each point of the x axis, at 0.5 in y and z, is strictly inside a sheet.
fn inside(sheet: String, options: &Options, xs: &[f64]) -> Vec<u32> {
    let workspace =
        Workspace::with_deck("surface/s/intrface/sheet/s.obj\nregion/in/lt s").with("s.obj", sheet);
    let points: Vec<_> = xs.iter().map(|&x| [x, 0.5, 0.5]).collect();
    options.open(workspace.path("a.lgi")).unwrap().region_labels(&points)
}

#[test]
fn several_bodies_mean_their_union() {
    let along = |from: f64, to: f64, margin: f64| {
        ([from, margin, margin], [to, 1.0 - margin, 1.0 - margin])
    };
    let xs = [-0.5, 0.5, 0.9, 1.0, 1.1, 1.5, 2.5];
    let labels = |blocks: &[_], turned: &[_]| inside(bodies(blocks, turned), &Options::new(), &xs);
    let first = along(0.0, 1.0, 0.0);
    assert_eq!(labels(&[first, along(0.8, 2.0, 0.1)], &[]), [0, 1, 1, 1, 1, 1, 0], "they cross");
    assert_eq!(
        labels(&[first, along(1.0, 2.0, 0.0)], &[]),
        [0, 1, 1, 1, 1, 1, 0],
        "they share a face"
    );
    assert_eq!(labels(&[first, along(1.0, 2.0, 0.1)], &[]), [0, 1, 1, 0, 1, 1, 0], "they touch");
    assert_eq!(labels(&[first, along(0.2, 0.8, 0.1)], &[]), [0, 1, 1, 0, 0, 0, 0], "one is within");
    assert_eq!(
        labels(&[first, along(0.2, 0.8, 0.1)], &[1]),
        [0, 0, 1, 0, 0, 0, 0],
        "one is a cavity"
    );
    assert_eq!(labels(&[first, along(1.2, 2.0, 0.1)], &[1]), [0, 1, 1, 0, 0, 1, 0], "one faces in");
    assert_eq!(
        labels(&[first, along(1.2, 2.0, 0.1)], &[0, 1]),
        [1, 0, 0, 0, 1, 0, 1],
        "all face in"
    );
}

#[test]
fn a_cavity_may_be_flush_with_any_wall() {
    for (axis, end) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]) {
        let mut cavity = [[0.2; 3], [0.8; 3]];
        cavity[end][axis] = end as f64;
        let sheet = bodies(&[([0.0; 3], [1.0; 3]), cavity.into()], &[1]);
        assert_eq!(inside(sheet, &Options::new(), &[0.5]), [0], "{cavity:?}");
    }
}

/// A cube that another body crosses. One triangle of its top is two, with their new node `offset`
/// above the middle of an edge.
fn with_t_junction(offset: f64) -> String {
    let sheet = bodies(&[([0.0; 3], [1.0; 3]), ([0.4, 0.3, 0.3], [2.0, 0.7, 0.7])], &[]);
    let top = format!("v 0.5 0 {}\nf 5 17 8\nf 17 6 8\nf 5 8 7\n", 1.0 + offset);
    sheet.replace("f 5 6 8 7\n", "") + &top
}

#[test]
fn a_t_junction_closes_up_to_the_tolerance() {
    // The second point is in the cube, and nearest to the outside of the other body.
    let xs = [-0.1, 0.35, 1.5];
    assert_eq!(inside(with_t_junction(0.0), &Options::new(), &xs), [0, 1, 1]);
    let coarse = Options::new().tolerance(1e-6);
    assert_eq!(inside(with_t_junction(0.9e-6), &coarse, &xs), [0, 1, 1]);
    assert_eq!(inside(with_t_junction(1.1e-6), &coarse, &xs), [0, 0, 1]);
}

#[test]
fn cracks_that_change_the_inside_are_warned_of() {
    let deck = "surface/s/intrface/sheet/s.obj\nregion/in/le s\nregion/out/gt s";
    let workspace = Workspace::with_deck(deck).with("s.obj", with_t_junction(3e-6));
    let check = "check a.lgi --bounds=-1,-1,-1,3,2,2 --budget 0.1";
    assert_says(
        &workspace.run(check).out,
        &["cracks leave the sheet `s` open", "--tolerance 1e-5"],
    );
    assert!(!workspace.run(&format!("{check} --tolerance 1e-5")).ends(0).contains("warning"));
}

#[test]
fn an_edge_of_mere_noise_collapses() {
    // A tetrahedron whose tip is split in two, with a needle that leaves a crack beside it.
    let nodes = "v 0 0 0\nv 3 0 0\nv 0 3 0\nv 0 0 3\nv 1e-7 0 3\nv 0 1e-7 3\n";
    let sheet = format!("{nodes}f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 5\nf 5 3 6\n");
    let workspace =
        Workspace::with_deck("surface/s/reflect/sheet/s.obj\nregion/in/le s").with("s.obj", sheet);
    assert!(!workspace.run("check a.lgi --tolerance 1e-6").ends(0).contains("within the box"));
}

#[test]
fn bodies_are_weakly_joined_along_an_edge_but_not_across_a_face() {
    let is_weak = |start: f64| {
        let sheet = bodies(&[([0.0; 3], [1.0; 3]), ([start, 0.2, 1.0], [1.5, 0.8, 2.0])], &[]);
        let deck = "surface/s/reflect/sheet/s.obj\nregion/in/le s";
        Workspace::with_deck(deck).with("s.obj", sheet).run("check a.lgi").ends(0).contains("weak")
    };
    assert!(is_weak(1.0) && !is_weak(0.5));
}

#[test]
fn cracks_close_up_to_the_tolerance() {
    // A tetrahedron whose last face has a node of its own.
    let cracked = |width: f64| {
        let nodes = format!("v 0 0 0\nv 3 0 0\nv 0 3 0\nv 0 0 3\nv {width} 0 3\n");
        let sheet = nodes + "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 5\n";
        Workspace::with_deck("surface/s/reflect/sheet/s.obj\nregion/in/le s").with("s.obj", sheet)
    };
    let is_closed = |width, options: &str| {
        !cracked(width)
            .run(&format!("check a.lgi --budget 0.1 {options}"))
            .out
            .contains("within the box")
    };
    assert!(is_closed(1e-13, "") && is_closed(0.9e-4, "--tolerance 1e-4"));
    assert!(!is_closed(1.1e-4, "--tolerance 1e-4"));
}

#[test]
fn a_rim_is_warned_of_only_where_it_decides_a_region() {
    let warns = |end: f64, regions: &str| {
        let sheet = format!("v -1 -1 .5\nv {end} -1 .5\nv {end} 2 .5\nv -1 2 .5\nf 1 2 3 4\n");
        let surfaces =
            "surface/s/intrface/sheet/s.obj\nsurface/f/intrface/plane/.5,0,0/.5,1,0/.5,0,1\n";
        let workspace =
            Workspace::with_deck([WALL, surfaces, regions].concat()).with("s.obj", sheet);
        workspace.run("check a.lgi").ends(0).contains("sheet-rim")
    };
    let faulted = "region/a/le wall and le f and le s\nregion/b/le wall and le f and gt s\nregion/c/le wall and gt f";
    assert!(!warns(0.6, faulted) && !warns(0.5, faulted) && warns(0.49, faulted));
}
