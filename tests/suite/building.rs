//! The commands that build sheets and beds, and carry values between meshes, against exact answers.

use regionc_io::Format;
use regionc_mesh::{CellKind, Mesh, neighbours};

use crate::workspace::{Workspace, assert_near, assert_says};

/// Makes the sheet `q`, which is 4 by 2, in the plane z = 0.
const SHEET: &str = "cmo/create/q///quad
    quadxy/5,3/0,0,0/4,0,0/4,2,0/0,2,0
    createpts/brick/xyz/5,3,1/1,0,0/connect";
const BLOCK: &str = "cmo/create/h///hex\ncreatepts/brick/xyz/3,3,3/0,0,0/2,2,2/1,1,1";

/// The current mesh object after some steps.
fn made(steps: &str) -> Mesh {
    let workspace =
        Workspace::with_deck(format!("{}\ndump/avs/o.inp\n", steps.replace("; ", "\n")));
    workspace.run("run a.lgi").ends(0);
    Format::Avs.read(&workspace.path("o.inp")).unwrap()
}

/// The total area or volume of the cells, none of which may be inverted.
fn size(mesh: &Mesh) -> f64 {
    (0..mesh.cells.len()).map(|cell| mesh.size_of(cell)).inspect(|&size| assert!(size >= 0.0)).sum()
}

fn values(mesh: &Mesh, name: &str) -> Vec<f64> {
    let field =
        mesh.node_fields.iter().chain(&mesh.cell_fields).find(|field| field.name == name).unwrap();
    (0..field.values.len()).map(|row| field.values.real(row)).collect()
}

/// How many sides of cells have no neighbour.
fn outer_sides(mesh: &Mesh) -> usize {
    neighbours(&mesh.cells, |node| node).iter().filter(|(_, neighbour)| neighbour.is_none()).count()
}

#[test]
fn prisms_become_tetrahedra_that_match() {
    for (count, skin) in [(3, 56), (14, 80), (18, 144)] {
        let mesh = made(&format!(
            "{SHEET}; hextotet/2/t/q; extrude/p/t/const/-3./volume; hextotet/{count}/m/p"
        ));
        assert_eq!((mesh.cells.len(), outer_sides(&mesh)), (16 * count, skin));
        assert_near(size(&mesh), 24.0, 1e-12);
    }
}

#[test]
fn a_stack_pinches_out_where_its_surfaces_cross() {
    let files = "dump/a.inp/q; math/sub/q/zic/1,0,0/q/xic/2.; dump/b.inp/q; cmo/setatt/q/zic/5.; dump/c.inp/q";
    let mesh = made(&format!(
        "{SHEET}; {files}; cmo/create/s; stack/layers/avs/a.inp 1/b.inp 2 1/c.inp 2 2; stack/fill/m/s"
    ));
    let lower = (0..mesh.cells.len()).filter(|&cell| mesh.cell_ints("itetclr").unwrap()[cell] == 1);
    assert_near(lower.map(|cell| mesh.size_of(cell)).sum(), 4.0, 1e-12);
    assert_near(size(&mesh), 40.0, 1e-12);
}

#[test]
fn buffers_keep_their_order_in_a_bed_that_is_thinner_than_they_are() {
    let files =
        "dump/a.inp/q; cmo/setatt/q/zic/10.; dump/b.inp/q; cmo/setatt/q/zic/10.5; dump/c.inp/q";
    let mesh = made(&format!(
        "{SHEET}; {files}; cmo/create/s; stack/layers/avs/a.inp 1/b.inp 2/c.inp 2/buffer 1."
    ));
    let heights: Vec<_> = mesh.points.iter().step_by(15).map(|point| point.z).collect();
    assert_eq!(heights, [0.0, 9.0, 10.0, 10.25, 10.5]);
}

#[test]
fn an_offset_leaves_its_normals_on_the_source() {
    let source = made(&format!(
        "{SHEET}; hextotet/2/t/q; offsetsurf/top/t/0.5/xzero/keep_area; cmo/select/t"
    ));
    assert!(
        values(&source, "z_n_norm") == [1.0; 15]
            && source.points.iter().all(|point| point.z == 0.0)
    );
}

#[test]
fn a_long_outline_is_filled() {
    let disc = made(
        "cmo/create/c///triplane; createpts/rtz/1,1000,1/1,0,0/1,359.64,0/1,1,1; triangulate/counterclockwise",
    );
    assert_eq!(disc.cells.len(), 998);
    assert_near(size(&disc), 500.0 * 0.006_283_143_965_559, 1e-9);
}

#[test]
fn sheets_from_commands_are_checked_and_measured() {
    let deck = format!(
        "{SHEET}; hextotet/2/t/q; offsetsurf/top/t/0.5; {BLOCK}; scale/1,0,0/relative/xyz/.2,.2,.1
        trans/1,0,0/0,0,0/1,1,.1; extract/surfmesh/1,0,0/skin/h/external; cmo/create/m
        surface/wall/reflect/box/0,0,0/4,2,1; surface/top/intrface/sheet/top; surface/lens/intrface/sheet/skin
        region/cover/le wall and ge top; region/bed/le wall and lt top and gt lens; region/lens/le lens"
    );
    let workspace = Workspace::with_deck(deck.replace("; ", "\n"));
    assert_says(&workspace.run("check a.lgi").ends(0), &["proved"]);
    assert_says(&workspace.run("mesh a.lgi --size 0.5 -o m.vtu").ends(0), &["3.968", "0.032"]);
}

#[test]
fn an_outline_may_have_a_hole_but_not_cross_itself() {
    let outline = |corners: &[[i32; 2]]| {
        let point = |[x, y]: &[i32; 2]| format!("createpts/xyz/1,1,1/{x},{y},0/{x},{y},0/1,1,1\n");
        format!(
            "cmo/create/m///tri\n{}triangulate/counterclockwise",
            corners.iter().map(point).collect::<String>()
        )
    };
    let ring = [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0], [1, 1], [1, 2], [3, 2], [3, 1], [1, 1]];
    let mesh = made(&outline(&ring));
    assert_eq!((size(&mesh), mesh.points.len(), outer_sides(&mesh)), (14.0, 8, 8));
    let crossed = Workspace::with_deck(outline(&[[0, 0], [1, 1], [1, 0], [0, 1]]));
    assert_says(&crossed.run("run a.lgi").ends(2), &["crosses itself"]);
}

#[test]
fn a_linear_field_is_interpolated_exactly_and_flagged_outside() {
    for source in ["cmo/copy/s/h", "hextotet/5/s/h"] {
        let mesh = made(&format!(
            "{BLOCK}; {source}; cmo/addatt/s/f; math/add/s/f/1,0,0/s/xic/s/zic; cmo/create/m
            createpts/line/6///.1,.3,.2/2.6,1.3,.7/1,1,1; cmo/addatt/m/f; interpolate/continuous/m/f/1,0,0/s/f/-9."
        ));
        for (point, value) in mesh.points.iter().zip(values(&mesh, "f")) {
            assert_near(value, if point.x > 2.0 { -9.0 } else { point.x + point.z }, 1e-12);
        }
    }
}

#[test]
fn cells_that_only_touch_intersect() {
    let line = "cmo/create/l///line; createpts/brick/xyz/1,1,2/1,1,-1/1,1,0/1,1,1";
    let mesh = made(&format!("{line}; {BLOCK}; intersect_elements/h/l"));
    assert_eq!(values(&mesh, "in_l"), [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0]);
}

#[test]
fn reordering_keeps_the_cells_and_the_sets() {
    let mesh = made(&format!(
        "{BLOCK}; pset/p/attribute/xic/1,0,0/eq 0.; sort/h/index/descending/k/xic yic; reorder/h/k
        cmo/setatt/h/imt/pset,get,p/7"
    ));
    assert!(mesh.points.is_sorted_by(|a, b| (a.x, a.y) >= (b.x, b.y)) && size(&mesh) == 8.0);
    assert!(
        mesh.points
            .iter()
            .zip(values(&mesh, "imt1"))
            .all(|(point, material)| (point.x == 0.0) == (material == 7.0))
    );
}

#[test]
fn a_rim_is_sorted_into_an_outline() {
    let mesh = made(&format!(
        "{SHEET}; extract/surfmesh/1,0,0/r/q; sort/r/line_graph/ascending/k/nodes; reorder/r/k; triangulate"
    ));
    assert_eq!((mesh.cells.kinds(), size(&mesh)), (&[CellKind::Triangle; 10][..], 8.0));
}

#[test]
fn refining_keeps_split_interfaces_and_their_values() {
    let mesh = made(&format!(
        "{BLOCK}; cmo/setatt/h/itetclr/1,4,1/2; hextotet/6/m/h; resetpts/itp; settets/color_points
        cmo/addatt/m/f; cmo/copyatt/m/m/f/xic; refine/rivara///edge/1,0,0/0.9; recon"
    ));
    assert_near(size(&mesh), 8.0, 1e-12);
    assert!(mesh.points.iter().zip(values(&mesh, "f")).all(|(point, value)| point.x == value));
    let materials = mesh.node_ints("imt1").unwrap();
    for (cell, &colour) in mesh.cells.iter().zip(mesh.cell_ints("itetclr").unwrap()) {
        assert!(cell.nodes.iter().all(|&node| materials[node as usize] == colour));
    }
}

#[test]
fn an_octree_keeps_its_neighbours_within_a_level() {
    let step = "pset/q/geom/xyz/1,0,0/.4,-.1,-.1/.6,.1,.1
        refine/constant/imt/linear/element/pset,get,q/-1.,0.,0./inclusive";
    let mesh = made(&format!(
        "{BLOCK}; cmo/setatt/h/itetclr/1,1,1/2; eltset/e/itetclr/eq 2; refine/eltset/eltset,get,e; {step}
        grid2grid/tree_to_fe/m/h"
    ));
    assert_eq!((mesh.cells.len(), size(&mesh)), (8 + 4 * 7, 8.0));
}
