//! Surfaces that touch, coincide or meet in one line, where rounding alone would decide.

use regionc::{Deck, Verdict};

use crate::workspace::WALL;

/// The rules that the deck breaks, inside a unit cube.
fn broken(lines: &[&str]) -> Vec<&'static str> {
    let report = Deck::parse(&[WALL, &lines.join("\n")].concat()).unwrap().check().unwrap();
    assert_ne!(report.verdict(), Verdict::Undecided, "{report}");
    report.findings().filter(|finding| finding.is_error()).map(|finding| finding.rule()).collect()
}

/// Two bodies `a` and `b` in a matrix. The second gives way to the first if it is told to.
fn two_bodies(first: &str, second: &str, gives_way: bool) -> Vec<&'static str> {
    broken(&[
        &format!("surface/a/intrface/{first}\nsurface/b/intrface/{second}"),
        "region/first/le a",
        if gives_way { "region/second/le b and gt a" } else { "region/second/le b" },
        "region/matrix/le wall and gt a and gt b",
    ])
}

#[track_caller]
fn assert_touch(first: &str, second: &str) {
    assert_eq!(two_bodies(first, second, false), ["interface-shared"]);
    assert_eq!(two_bodies(first, second, true), [""; 0]);
}

#[test]
fn a_ball_inscribed_in_its_box() {
    let ball = |radius| {
        let surface = format!("surface/s/intrface/sphere/.5,.5,.5/{radius}");
        broken(&[&surface, "region/ball/le s and le wall", "region/rest/le wall and gt s"])
    };
    assert_eq!(ball(0.5), [""; 0]);
}

#[test]
fn tangent_spheres() {
    assert_touch("sphere/.3,.5,.5/.2", "sphere/.6,.5,.5/.1");
}

#[test]
fn spheres_tangent_along_a_diagonal() {
    assert_touch("sphere/.3,.3,.5/.2", "sphere/.48,.54,.5/.1");
}

#[test]
fn spheres_a_hair_apart_or_a_hair_too_close() {
    assert_eq!(two_bodies("sphere/.3,.5,.5/.2", "sphere/.6,.5,.5/.099999999", false), [""; 0]);
    assert_eq!(two_bodies("sphere/.3,.5,.5/.2", "sphere/.6,.5,.5/.100000001", false), ["overlap"]);
}

#[test]
fn cylinders_tangent_along_a_line() {
    let pins = ["cylinder/.3,.5,0/.3,.5,1/.2", "cylinder/.6,.5,0/.6,.5,1/.1"];
    let surfaces = format!("surface/a/intrface/{}\nsurface/b/intrface/{}", pins[0], pins[1]);
    let regions = "region/p/le a and le wall\nregion/q/le b and le wall";
    let matrix = "region/matrix/le wall and gt a and gt b";
    assert_eq!(broken(&[&surfaces, regions, matrix]), ["interface-shared"]);
}

#[test]
fn boxes_that_share_a_face() {
    assert_touch("box/.1,.1,.1/.5,.5,.5", "box/.5,.1,.1/.9,.5,.5");
}

#[test]
fn boxes_that_share_an_edge() {
    assert_touch("box/.1,.1,.1/.5,.5,.5", "box/.5,.5,.1/.9,.9,.5");
}

#[test]
fn boxes_that_share_a_corner() {
    assert_touch("box/.1,.1,.1/.5,.5,.5", "box/.5,.5,.5/.9,.9,.9");
}

#[test]
fn one_surface_under_two_names() {
    let planes = "surface/p/intrface/plane/0,0,.1/1,0,.4/0,1,.3
                  surface/q/intrface/plane/1,1,.6/0,3,.7/2,0,.7";
    let layers = |low: &str, high: &str| {
        let regions = format!("region/low/le wall and {low} p\nregion/high/le wall and {high} q");
        broken(&[planes, &regions])
    };
    // The second plane faces down.
    assert_eq!(layers("lt", "le"), [""; 0]);
    assert_eq!(layers("le", "le"), ["interface-shared"]);
    assert_eq!(layers("lt", "lt"), ["interface-unowned"]);
}

#[test]
fn a_cone_with_its_tip_on_a_plane() {
    let surfaces = "surface/p/intrface/plane/0,0,.25/1,0,.25/0,1,.25
                    surface/c/intrface/cone/.5,.5,.25/.5,.5,1/.3";
    let funnel = |floor: &str| {
        let rest = "region/rest/le wall and gt p and gt c";
        broken(&[surfaces, "region/funnel/le c and le wall", rest, floor])
    };
    assert_eq!(funnel("region/floor/le wall and le p"), ["interface-shared"]);
    assert_eq!(funnel("region/floor/le wall and le p and gt c"), [""; 0]);
}

#[test]
fn four_quarters_round_a_line_that_none_holds() {
    let planes = "surface/x/intrface/plane/.5,0,0/.5,1,0/.5,0,1
                  surface/y/intrface/plane/0,.5,0/0,.5,1/1,.5,0";
    let pinwheel = "region/a/le wall and ge x and gt y\nregion/b/le wall and lt x and ge y
                    region/c/le wall and le x and lt y\nregion/d/le wall and gt x and le y";
    assert_eq!(broken(&[planes, pinwheel]), ["interface-unowned"]);
}

#[test]
fn two_slabs_with_nothing_between() {
    let slabs = "surface/a/reflect/box/2,0,0/3,1,1\nregion/near/le wall\nregion/far/le a";
    assert_eq!(broken(&[slabs]), ["disconnected"]);
}
