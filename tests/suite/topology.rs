//! The parts and contacts of zones, on each side of the edge of each argument that counts them.

use regionc_check::{Contact, Topology};
use regionc_csg::{Geometry, Hierarchy, Settings, Unrolling};
use regionc_diagnostic::{SourceFile, Sources};
use regionc_math::{Bounds, Point};
use regionc_model::Kind;

use crate::workspace::{Workspace, assert_near};

/// An OpenMC model within 3 of the origin, to a tolerance of 1e-7. Each surface is its kind and its
/// coefficients, and they are numbered from 1.
fn model(surfaces: &[&str], cells: &[&str]) -> Geometry {
    let surface = |(index, text): (usize, &&str)| {
        let (kind, numbers) = text.split_once(' ').unwrap();
        format!("<surface id='{}' type='{kind}' coeffs='{numbers}'/>", index + 1)
    };
    let cell = |(index, region): (usize, &&str)| {
        format!("<cell id='{}' material='void' region='{region}'/>", index + 1)
    };
    let text: String = surfaces
        .iter()
        .enumerate()
        .map(surface)
        .chain(cells.iter().enumerate().map(cell))
        .collect();
    let workspace = Workspace::new().with("a.xml", format!("<geometry>{text}</geometry>"));
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::read(&workspace.path("a.xml")).unwrap());
    let model = regionc_transport::load(file, &mut sources, &mut Vec::new()).unwrap();
    let hierarchy = Hierarchy::new(model, Settings::default());
    let bounds = Bounds::at(Point::origin()).padded(3.0);
    let unrolling = Unrolling { bounds, most: 1000, settles_overlaps: false };
    hierarchy.unrolled(unrolling).ok().unwrap().widened(bounds, 1e-7)
}

fn topology(geometry: &Geometry, budget: u64) -> Topology<'_> {
    let zones = geometry.zones(Kind::Region);
    Topology::new(geometry, zones, false, &vec![Vec::new(); zones.len()], budget)
}

#[track_caller]
fn parts(surfaces: &[&str], cell: &str) -> usize {
    topology(&model(surfaces, &[cell]), 20_000_000).parts(0).unwrap().len()
}

#[test]
fn a_detour_round_a_ball_needs_room_all_round_it() {
    let in_tube =
        |radius: &str| parts(&["z-cylinder 0 0 1", &format!("sphere 0 0 0.2 {radius}")], "-1 2");
    assert_eq!(["0.9999", "1", "1.0001"].map(in_tube), [1, 2, 2]);
}

#[test]
fn a_detour_round_a_rod_needs_a_whole_ring() {
    let between = |half: &str| {
        parts(
            &["z-cylinder 0 0 1", &format!("x-plane -{half}"), &format!("x-plane {half}")],
            "1 2 -3",
        )
    };
    assert_eq!(["1.0001", "0.9999"].map(between), [1, 2]);
}

#[test]
fn a_detour_needs_the_cover_to_hold_along_it() {
    // Each box sees a plain shell, but the two slots cut it in two.
    let surfaces =
        ["z-cylinder 0 0 1", "z-cylinder 0 0 1.01", "x-plane -0.01", "x-plane 0.01", "y-plane 0"];
    assert_eq!([parts(&surfaces, "1 -2 (-3|4|5)"), parts(&surfaces, "1 -2 (-3|4)")], [1, 2]);
}

#[test]
fn a_matrix_is_one_piece_only_while_its_rods_keep_apart() {
    let fence = |radius: f64| {
        let rods: Vec<_> = (0..15)
            .map(|k| format!("z-cylinder {} 0 {radius}", 0.3 * f64::from(k) - 2.1))
            .collect();
        let mut surfaces: Vec<_> = rods.iter().map(String::as_str).collect();
        surfaces.extend(["x-plane -2.251", "x-plane 2.251"]);
        parts(&surfaces, "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 -17")
    };
    assert_eq!([0.149, 0.152].map(fence), [1, 2]);
}

#[test]
fn a_kernel_point_sees_one_side_of_a_waist_or_a_torus() {
    let waist = |constant: &str| parts(&[&format!("quadric 1 1 -1 0 0 0 0 0 0 {constant}")], "-1");
    assert_eq!(["-1e-4", "1e-4"].map(waist), [1, 2]);
    let sliced = |x: &str| {
        parts(&["z-torus 0 0 0 2 0.5 0.5", &format!("x-plane {x}"), "x-plane -1"], "-1 -2 3")
    };
    assert_eq!(["1.51", "1.49"].map(sliced), [1, 2]);
}

#[test]
fn balls_are_joined_or_share_a_face_down_to_the_tolerance() {
    let balls = |distance: f64| {
        ["sphere 0 0 0 1".to_owned(), format!("sphere {} {} 0 1", 0.6 * distance, 0.8 * distance)]
    };
    for (distance, touch) in [(2.0 - 1e-6, true), (2.0, false), (2.0 + 1e-6, false)] {
        let balls = balls(distance);
        let balls = balls.each_ref().map(String::as_str);
        assert_eq!(parts(&balls, "-1|-2") == 1, touch);
        let contacts = topology(&model(&balls, &["-1", "1 -2"]), 20_000_000).contacts(&|_| true);
        assert_eq!(matches!(contacts.get(&[0, 1]), Some(Contact::Face(_))), touch);
    }
}

#[test]
fn a_cap_is_as_wide_as_its_rim() {
    let geometry = model(&["sphere 0 0 1 1", "z-plane 5e-5"], &["-1", "1 -2"]);
    let contacts = topology(&geometry, 20_000_000).contacts(&|_| true);
    let Contact::Face(face) = contacts[&[0, 1]] else { panic!("{contacts:?}") };
    assert_near(face.width, 0.02, 0.3);
}

#[test]
fn a_sliver_that_may_join_two_parts_is_cut_finer() {
    // The ball is off the tube's axis, so a passage of twice the difference is left on one side.
    let in_tube = |slack: f64| {
        parts(&["z-cylinder 0 0 1", &format!("sphere {slack} 0 0.2 {}", 1.0 - slack)], "-1 2")
    };
    assert_eq!([1e-5, 0.0].map(in_tube), [1, 2]);
}

#[test]
fn parts_are_unsettled_when_the_budget_runs_out() {
    let geometry = model(&["z-cylinder 0 0 1", "sphere 0 0 0.2 1"], &["-1 2"]);
    assert!(topology(&geometry, 2000).parts(0).is_err());
}
