//! Closed sheets that touch in a face.

use crate::workspace::{Workspace, assert_says};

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
