//! Thin, long and fine parts keep their shape: layers, wells, lenses, and the details of sheets.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use regionc::{Mesh, MeshOptions, Options};
use regionc_math::{Point, Vector};

use crate::workspace::{WALL, Workspace, assert_near, assert_says};

/// Shapes one inside the next, in the unit cube. They are defined in the given order.
fn nest(shapes: &[String], order: &[usize]) -> String {
    let mut text = String::from(WALL);
    order.iter().for_each(|&k| writeln!(text, "surface/s{k}/intrface/{}", shapes[k]).unwrap());
    for k in 0..=shapes.len() {
        let inner = k.checked_sub(1).map_or(String::new(), |k| format!(" and gt s{k}"));
        let outer = if k < shapes.len() { format!(" and le s{k}") } else { String::new() };
        writeln!(text, "region/r{k}/le wall{inner}{outer}").unwrap();
    }
    text
}

/// Meshes a nest whose shapes enclose the volumes `enclosed`. Asserts that each region has the volume
/// between two shapes, to the fraction `within`, and touches only its neighbours in the nest.
#[track_caller]
fn assert_nested(
    workspace: &Workspace,
    options: MeshOptions,
    enclosed: &[f64],
    within: f64,
) -> Mesh {
    let (mesh, census) = workspace.mesh(Options::new(), options.accuracy(100.0 * within));
    assert_near(census.skin(), 6.0, 1e-9);
    for (k, volume) in enclosed.iter().enumerate() {
        let inner = k.checked_sub(1).map_or(0.0, |k| enclosed[k]);
        assert_near(census.volumes[&(k as u32 + 1)], volume - inner, within);
    }
    assert!(census.contacts.keys().all(|&[a, b]| a == 0 || b == a + 1), "{:?}", census.contacts);
    mesh
}

#[test]
fn coats_are_right_in_whatever_order_they_are_defined() {
    let radii = [0.3, 0.30001, 0.301, 0.317];
    let shapes = radii.map(|radius| format!("sphere/.51,.48,.5/{radius}"));
    for order in [[0, 1, 2, 3], [3, 2, 1, 0], [1, 0, 3, 2]] {
        let enclosed = radii.map(|radius| 4.0 / 3.0 * PI * radius * radius * radius);
        let workspace = Workspace::with_deck(nest(&shapes, &order));
        let mesh = assert_nested(&workspace, MeshOptions::new().size(0.25), &enclosed, 0.03);
        assert!(mesh.cells().len() < 80_000);
    }
}

#[test]
fn a_slanted_well_with_casings_has_long_cells() {
    // The gaps run from far below to just above what gets a ring of nodes of its own.
    for radii in [[1e-3, 1.005e-3, 1.04e-3, 1.09e-3], [1e-3, 1.08e-3, 1.2e-3, 1.35e-3]] {
        let shapes = radii.map(|radius| format!("cylinder/.2,.3,-.1/.8,.6,1.1/{radius}"));
        let length = Vector::new(0.5, 0.25, 1.0).norm();
        let workspace = Workspace::with_deck(nest(&shapes, &[2, 0, 3, 1]));
        let enclosed = radii.map(|radius| PI * radius * radius * length);
        let mesh = assert_nested(&workspace, MeshOptions::new().size(0.2), &enclosed, 0.03);
        assert!(mesh.cells().len() < 40_000);
    }
}

#[test]
fn a_well_may_end_within_the_model_and_have_a_size_of_its_own() {
    let workspace = Workspace::with_deck(nest(&["cylinder/.4,.5,.7/.4,.5,1.2/.005".into()], &[0]));
    // The second size is just about the side of the well's polygon, where long cells give way to small ones.
    for size in [0.2, 0.002, 0.02] {
        let options = MeshOptions::new().size(0.2).size_of("r0", size);
        assert_nested(&workspace, options, &[PI * 25e-6 * 0.3], 0.05);
    }
}

#[test]
fn a_turned_lens_has_flat_cells() {
    let lens = "ellipse/.5,.5,.5/.9,.7,.6/.4,.9,.8/.35,.25,.0002";
    let workspace = Workspace::with_deck(nest(&[lens.into()], &[0]));
    let exact = 4.0 / 3.0 * PI * 0.35 * 0.25 * 0.0002;
    assert!(
        assert_nested(&workspace, MeshOptions::new().size(0.2), &[exact], 0.05).cells().len()
            < 100_000
    );
}

#[test]
fn bodies_that_touch_share_a_node() {
    let text = "surface/a/intrface/sphere/.4,.4,.25/.25
                surface/b/intrface/sphere/.55,.7,.55/.2
                region/a/le wall and le a
                region/b/le b and gt a
                region/rest/le wall and gt a and gt b";
    let (mesh, _) = Workspace::with_deck([WALL, text].concat())
        .mesh(Options::new(), MeshOptions::new().size(0.2));
    for contact in
        [Point::new(0.4, 0.4, 0.0), Point::new(0.4, 0.4, 0.25) + Vector::new(1.0, 2.0, 2.0) / 12.0]
    {
        assert!(
            mesh.points().any(|node| (Point::from(node) - contact).norm() < 1e-9),
            "none at {contact}"
        );
    }
}

/// A closed ring of `[radius, height]` pairs, revolved in `steps`, turned, and written with 7 digits.
/// Each side of the profile is cut into `facets`. Returns the file and the exact volume.
fn revolved(profile: &[[f64; 2]], steps: usize, facets: usize) -> (String, f64) {
    let sides = (0..profile.len()).map(|k| (profile[k], profile[(k + 1) % profile.len()]));
    let moment: f64 =
        sides.clone().map(|([r, y], [s, z])| (r * r + r * s + s * s) * (z - y) / 6.0).sum();
    let rings = profile.len() * facets;
    let turn = nalgebra::Rotation3::from_euler_angles(0.4, 0.9, 0.2);
    let mut text = String::new();
    for (([r, y], [s, z]), facet) in
        sides.flat_map(|side| (0..facets).map(move |facet| (side, facet)))
    {
        let share = facet as f64 / facets as f64;
        for (sin, cos) in (0..steps).map(|step| libm::sincos(TAU * step as f64 / steps as f64)) {
            let radius = r + (s - r) * share;
            let node = turn * Vector::new(radius * cos, radius * sin, y + (z - y) * share);
            writeln!(text, "v {:.7} {:.7} {:.7}", node.x + 0.5, node.y + 0.5, node.z + 0.5)
                .unwrap();
        }
    }
    for (ring, step) in (0..rings).flat_map(|ring| (0..steps).map(move |step| (ring, step))) {
        let [a, b, c, d] = [(0, 0), (0, 1), (1, 1), (1, 0)]
            .map(|(i, j)| (ring + i) % rings * steps + (step + j) % steps + 1);
        writeln!(text, "f {a} {b} {c}\nf {a} {c} {d}").unwrap();
    }
    (text, moment * steps as f64 * libm::sin(TAU / steps as f64))
}

fn sheet_body(file: String) -> Workspace {
    Workspace::with_deck(nest(&["sheet/\"body.obj\"".into()], &[0])).with("body.obj", file)
}

#[test]
fn a_finely_faceted_part_is_exact_at_any_size() {
    let (file, exact) = revolved(
        &[[0.1, 0.0], [0.4, 0.0], [0.4, 0.05], [0.2, 0.05], [0.2, 0.2], [0.1, 0.2]],
        4,
        12,
    );
    let workspace = sheet_body(file);
    for size in [0.5, 0.23, 0.11] {
        let (_, census) = workspace.mesh(Options::new(), MeshOptions::new().size(size));
        assert_near(census.volumes[&1], exact, 1e-5);
    }
}

#[test]
fn a_hole_far_smaller_than_the_size_stays_open() {
    let (file, exact) = revolved(&[[0.02, 0.0], [0.35, 0.0], [0.35, 0.1], [0.02, 0.1]], 60, 1);
    let mesh = assert_nested(&sheet_body(file), MeshOptions::new().size(0.3), &[exact], 0.02);
    let axis = nalgebra::Rotation3::from_euler_angles(0.4, 0.9, 0.2) * Vector::z();
    let points: Vec<_> = mesh.points().map(|node| Vector::from(node).add_scalar(-0.5)).collect();
    for (nodes, _) in mesh.cells().zip(mesh.regions()).filter(|&(_, region)| region == 1) {
        let centre = nodes.iter().map(|&node| points[node as usize]).sum::<Vector>() / 4.0;
        assert!(centre.cross(&axis).norm() > 0.017, "the hole is filled at {centre}");
    }
}

#[test]
fn a_thin_tube_gets_its_size_from_its_curvature() {
    let circle = (0..12).map(|k| libm::sincos(TAU * f64::from(k) / 12.0));
    let profile: Vec<_> = circle.map(|(sin, cos)| [0.2 + 0.02 * cos, 0.02 * sin]).collect();
    let (file, exact) = revolved(&profile, 40, 1);
    assert_nested(&sheet_body(file), MeshOptions::new().size(0.3), &[exact], 0.05);
}

#[test]
fn a_finer_accuracy_refines_only_the_curved_surface() {
    let workspace = Workspace::with_deck(nest(&["sphere/.5,.5,.5/.1".into()], &[0]));
    let mesh = assert_nested(&workspace, MeshOptions::new().size(0.2), &[4e-3 / 3.0 * PI], 0.005);
    // Edges of a tenth of the radius would fill the cube with 8 million cells.
    assert!(mesh.cells().len() < 200_000);
}

#[test]
fn a_model_that_would_gain_from_sweeping_is_told_so() {
    let summary = |shape: &str| {
        Workspace::with_deck(nest(&[shape.into()], &[0]))
            .run("mesh a.lgi --size 0.2 -o a.vtu")
            .ends(0)
    };
    assert_says(&summary("cylinder/-1,.5,.4/2,.5,.4/.001"), &["`--sweep x`"]);
    for other in ["cylinder/-1,.4,.4/2,.6,.4/.001", "box/.2,.2,.2/.7,.7,.7"] {
        assert!(!summary(other).contains("--sweep"), "{other}");
    }
}
