//! Each shortcut of `docs/proofs.md`, on both sides of the edge of where it holds.

use regionc::{Options, Verdict};

use crate::workspace::{WALL, Workspace};

/// The tolerance throughout.
const T: f64 = 1e-6;
const SOUND: [&str; 0] = [];

/// The rules that a deck breaks, with its files.
#[track_caller]
fn broken_with(text: &str, files: &[(&str, String)]) -> Vec<&'static str> {
    let workspace = files.iter().fold(Workspace::with_deck(text), |workspace, (name, contents)| {
        workspace.with(name, contents)
    });
    let report =
        Options::new().tolerance(T).open(workspace.path("a.lgi")).unwrap().check().unwrap();
    assert_ne!(report.verdict(), Verdict::Undecided, "{report}");
    let errors = report.findings().filter(|finding| finding.is_error());
    let mut rules: Vec<_> = errors.map(|finding| finding.rule()).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// The rules that a deck breaks within the unit cube. It may have `;` between statements.
#[track_caller]
fn broken(text: &str) -> Vec<&'static str> {
    broken_with(&format!("{WALL}{text}"), &[])
}

/// A horizontal plane.
fn level(name: &str, z: f64) -> String {
    format!("surface/{name}/intrface/plane/0,0,{z}/1,0,{z}/0,1,{z};")
}

/// An open sheet on a square grid from `low` to `high`.
fn terrain(width: usize, [low, high]: [f64; 2], height: impl Fn(f64, f64) -> f64) -> String {
    let place = |step: usize| low + (high - low) * step as f64 / (width - 1) as f64;
    let node = |k: usize| {
        let (x, y) = (place(k % width), place(k / width));
        format!("v {x} {y} {}\n", height(x, y))
    };
    let square = |k: usize| format!("f {k} {} {} {}\n", k + 1, k + width + 1, k + width);
    let squares = (1..width * (width - 1)).filter(|k| k % width != 0);
    (0..width * width).map(node).chain(squares.map(square)).collect()
}

/// A tetrahedron with a sharp edge along y at `x`, which opens toward x = 0.9.
fn blade(x: f64) -> String {
    format!(
        "v {x} .3 .5\nv {x} .7 .5\nv .9 .5 .51\nv .9 .5 .49\nf 1 2 4\nf 2 1 3\nf 1 4 3\nf 2 3 4\n"
    )
}

#[test]
fn planes_are_merged_only_within_the_tolerance() {
    let beds = |gap: f64| {
        broken(&format!(
            "{}{}region/a/le wall and le p;region/b/le wall and gt q",
            level("p", 0.5),
            level("q", 0.5 + gap)
        ))
    };
    assert_eq!(beds(0.9 * T), SOUND);
    assert_eq!(beds(2.5 * T), ["void"]);
    assert_eq!(beds(-2.5 * T), ["overlap"]);
}

#[test]
fn quadrics_are_merged_only_within_the_tolerance() {
    for shape in ["sphere/.5,.5,.5", "cylinder/.5,.5,-1/.5,.5,2"] {
        let shell = |gap: f64| {
            let surfaces =
                format!("surface/p/intrface/{shape}/.3;surface/q/intrface/{shape}/{}", 0.3 + gap);
            broken(&format!("{surfaces};region/a/le wall and le p;region/b/le wall and gt q"))
        };
        assert_eq!(shell(0.9 * T), SOUND);
        assert_eq!(shell(2.5 * T), ["void"]);
    }
}

#[test]
fn the_domain_holds_a_far_tip_of_the_model() {
    // A wedge of planes that closes a thousand times further away than the points that define it.
    let wedge = "surface/a/reflect/plane/0,0,1/1,0,.999/0,1,1;surface/b/reflect/plane/0,0,0/1,0,0/0,1,0
                 surface/c/reflect/box/0,0,-1/2000,1,2;surface/tip/intrface/plane/999,0,0/999,1,0/999,0,1
                 region/all/le a and ge b and le c";
    assert_eq!(broken_with(wedge, &[]), SOUND);
    assert_eq!(
        broken_with(&format!("{wedge};region/end/le a and ge b and le c and gt tip"), &[]),
        ["overlap"]
    );
}

#[test]
fn a_bed_too_thin_for_a_nest_is_still_seen() {
    for thickness in [3.9 * T, 4.1 * T] {
        let planes = [level("o", 0.25), level("p", 0.5), level("q", 0.5 + thickness)].concat();
        let others = "region/a/le wall and lt o;region/b/le wall and ge o and lt p;region/d/le wall and ge q;";
        assert_eq!(broken(&format!("{planes}{others}region/c/le wall and ge p and lt q")), SOUND);
        assert_eq!(broken(&format!("{planes}{others}")), ["void"]);
    }
}

#[test]
fn a_small_ball_is_not_lost_between_the_corners_of_a_box() {
    let ball = |radius: f64| {
        broken(&format!("surface/s/intrface/sphere/.3,.6,.7/{radius};region/a/le wall and gt s"))
    };
    assert_eq!(ball(3.0 * T), ["void"]);
}

#[test]
fn a_ball_within_another_may_touch_it_but_not_stick_out() {
    let nested = |out: f64| {
        let inner = format!("surface/b/intrface/sphere/{},.5,.5/.1", 0.7 + out);
        let regions = "region/core/lt b;region/shell/le a and ge b;region/rest/le wall and gt a";
        broken(&format!("surface/a/intrface/sphere/.5,.5,.5/.3;{inner};{regions}"))
    };
    assert_eq!(nested(0.0), SOUND);
    assert_eq!(nested(3.0 * T), ["overlap"]);
}

#[test]
fn a_cap_must_fit_its_cylinder() {
    // The axis is along (1, 2, 2), so that nothing is aligned.
    let capsule = |radius: f64| {
        let text = format!(
            "surface/tube/reflect/cylinder/-1,-2,-2/1,2,2/1;surface/cap/reflect/sphere/0,0,0/{radius}
             surface/end/intrface/plane/0,0,0/2,-1,0/2,0,-1
             region/body/le tube and le end;region/head/le cap and gt end"
        );
        broken_with(&text, &[])
    };
    assert_eq!(capsule(1.0), SOUND);
    assert_eq!(capsule(1.0 - 4.0 * T), ["void"]);
}

#[test]
fn a_third_plane_through_a_line_counts_to_within_the_tolerance() {
    let wedges = |miss: f64| {
        let x = 0.5 + miss;
        broken(&format!(
            "surface/a/intrface/plane/.5,.5,0/.5,.5,1/1,.5,0;surface/b/intrface/plane/.5,.5,0/.5,.5,1/0,1,0
             surface/c/intrface/plane/{x},.5,0/{x},.5,1/{miss},0,0
             region/p/le wall and ge a and lt b;region/q/le wall and ge b and lt c
             region/r/le wall and ge c and lt a"
        ))
    };
    // Each wedge owns one of its faces, so that none owns the line.
    assert_eq!(wedges(0.0), ["interface-unowned"]);
    assert_eq!(wedges(0.5 * T), ["interface-unowned"]);
    assert_eq!(wedges(-0.5 * T), ["interface-unowned"]);
}

#[test]
fn a_void_is_seen_through_slivers_too_thin_to_count() {
    for step in [1.1 * T, 1.9 * T] {
        let planes: String =
            (0..4).map(|k| level(&format!("p{k}"), 0.5 + step * f64::from(k))).collect();
        let slivers: String =
            (1..4).map(|k| format!("region/s{k}/le wall and gt p{} and le p{k};", k - 1)).collect();
        assert_eq!(broken(&format!("{planes}region/a/le wall and le p0;{slivers}")), ["void"]);
    }
}

#[test]
fn a_void_whose_every_face_lies_on_two_atoms_is_seen() {
    let twin = |corner: f64| {
        format!("parallel/.5,.5,.5/.501,.5,{corner}/{corner},.501,.5/.5,{corner},.501")
    };
    let surfaces =
        format!("surface/a/intrface/{};surface/b/intrface/{}", twin(0.5), twin(0.5 + 0.2 * T));
    let others = "region/rock/le wall and gt a;region/skin/le a and gt b";
    assert_eq!(broken(&format!("{surfaces};{others}")), ["void"]);
    assert_eq!(broken(&format!("{surfaces};{others};region/core/le a and le b")), SOUND);
}

#[test]
fn the_model_may_end_at_an_exterior_surface_or_its_open_end_only() {
    let hole = |boundary: &str| {
        broken(&format!(
            "surface/c/{boundary}/cylinder/.5,.5,.3/.5,.5,2/2;region/a/le wall and gt c"
        ))
    };
    assert_eq!(hole("reflect"), SOUND);
    assert_eq!(hole("intrface"), ["void"]);
    // The plane of an exterior box's face excuses nothing beyond that face.
    let ledge =
        format!("surface/b/reflect/box/2,0,0/3,1,.5;{}region/a/le wall and le p", level("p", 0.5));
    assert_eq!(broken(&ledge), ["void"]);
}

#[test]
fn volumes_that_meet_only_in_an_exterior_edge_make_no_void() {
    let corner = |gap: f64| {
        let at = 0.5 + gap;
        broken(&format!(
            "surface/a/reflect/box/-1,.5,-1/.5,2,2;surface/b/reflect/box/{at},-1,-1/2,.5,2
             surface/d/intrface/plane/0,1,0/1,0,0/0,1,1;region/r/le wall and ge a and ge b and ge d"
        ))
    };
    assert_eq!(corner(0.0), SOUND);
    assert_eq!(corner(20.0 * T), ["void"]);
}

#[test]
fn a_slit_is_meant_only_along_the_exterior_surface_itself() {
    let slit = |top: f64| {
        let regions = "region/a/le wall and ( lt p or gt p )";
        broken(&format!("surface/b/reflect/box/-1,-1,.5/{top},2,2;{}{regions}", level("p", 0.5)))
    };
    assert_eq!(slit(1.0), SOUND);
    assert_eq!(slit(1.0 - 5.0 * T), ["interface-unowned"]);
}

#[test]
fn the_rim_of_a_hole_is_no_unowned_interface() {
    let hole = |relation: &str| {
        let ball = "surface/s/reflect/sphere/.5,.5,.5/.2;region/a/le wall and gt s and lt p";
        broken(&format!("{}{ball};region/b/le wall and gt s and {relation} p", level("p", 0.5)))
    };
    assert_eq!(hole("ge"), SOUND);
    assert_eq!(hole("gt"), ["interface-unowned"]);
}

#[test]
fn parts_are_joined_within_the_tolerance_only() {
    let lid = |gap: f64| {
        broken(&format!(
            "surface/b/reflect/box/0,0,{}/1,1,2;region/a/le wall;region/b/lt b",
            1.0 + gap
        ))
    };
    assert_eq!(lid(0.5 * T), SOUND);
    assert_eq!(lid(2.5 * T), ["disconnected"]);
}

#[test]
fn a_ball_that_floats_in_a_cavity_is_loose() {
    let can = |gap: f64| {
        let can = format!("surface/can/reflect/sphere/{},.5,.5/.1", 0.6 - gap);
        broken(&format!(
            "surface/c/reflect/sphere/.5,.5,.5/.2;{can};region/a/le wall and ge c;region/b/lt can"
        ))
    };
    assert_eq!(can(0.0), SOUND);
    assert_eq!(can(4.0 * T), ["disconnected"]);
}

#[test]
fn a_loose_plate_counts_from_four_tolerances_thick() {
    let plate = |thickness: f64| {
        broken(&format!(
            "surface/b/reflect/box/0,0,2/1,1,{};region/a/le wall;region/b/le b",
            2.0 + thickness
        ))
    };
    assert_eq!(plate(3.5 * T), SOUND);
    assert_eq!(plate(4.5 * T), ["disconnected"]);
}

const TWO_HORIZONS: &str = "surface/a/intrface/sheet/a.obj;surface/b/intrface/sheet/b.obj
    region/low/le wall and lt a;region/lens/le wall and ge a and lt b;region/high/le wall and ge b";

fn horizons(lower: String, upper: String) -> Vec<&'static str> {
    broken_with(&format!("{WALL}{TWO_HORIZONS}"), &[("a.obj", lower), ("b.obj", upper)])
}

#[test]
fn a_horizon_may_rest_on_another_but_not_dip_through_it() {
    let wave = |x: f64, y: f64| 0.4 + 0.2 * x * y;
    let dented = |depth: f64| {
        let dent = move |x: f64, y: f64| if (x, y) == (0.25, 0.5) { depth } else { 0.0 };
        terrain(9, [-0.5, 1.5], move |x, y| wave(x, y) + (x - 0.5).max(0.0) / 4.0 - dent(x, y))
    };
    assert_eq!(horizons(terrain(9, [-0.5, 1.5], wave), dented(0.0)), SOUND);
    assert_eq!(horizons(terrain(9, [-0.5, 1.5], wave), dented(3.0 * T)), ["overlap"]);
}

#[test]
fn heights_decide_only_a_hair_beyond_the_rim() {
    // The two meet in their rims, and their planes cross beyond.
    let short_by = |gap: f64| {
        let slope = |rise: f64| terrain(3, [gap, 1.0], move |x, _| 0.3 + rise * (x - gap));
        horizons(slope(0.0), slope(0.5))
    };
    assert_eq!(short_by(0.1 * T), SOUND);
    assert_eq!(short_by(20.0 * T), ["overlap"]);
}

#[test]
fn an_open_sheet_changes_side_midway_between_two_layers() {
    // Both squares face up, so the side changes at the height 0.5.
    let square = |z: f64| format!("v -9 -9 {z}\nv 9 -9 {z}\nv 9 9 {z}\nv -9 9 {z}\n");
    let layers = [square(-1.5), square(2.5), "f 1 2 3 4\nf 5 6 7 8\n".into()].concat();
    let slab = |top: f64| {
        let regions = "region/all/le box;region/under/le box and lt s";
        let text = format!(
            "surface/box/reflect/box/0,0,0/1,1,{top};surface/s/intrface/sheet/s.obj;{regions}"
        );
        broken_with(&text, &[("s.obj", layers.clone())])
    };
    assert_eq!(slab(0.5 - 20.0 * T), SOUND);
    assert_eq!(slab(0.5 + 20.0 * T), ["overlap"]);
}

#[test]
fn sharp_edges_of_closed_sheets_may_touch_but_not_enter_a_wall() {
    let pushed = |depth: f64| {
        let text = format!(
            "{WALL}surface/s/intrface/sheet/s.obj;surface/p/intrface/plane/.5,0,0/.5,1,0/.5,0,1
             region/left/le wall and le p;region/blade/lt s;region/right/le wall and gt p and ge s"
        );
        broken_with(&text, &[("s.obj", blade(0.5 - depth))])
    };
    assert_eq!(pushed(0.0), SOUND);
    // The blade opens by one in twenty, so it is two tolerances thick at forty.
    assert_eq!(pushed(60.0 * T), ["overlap"]);
}
