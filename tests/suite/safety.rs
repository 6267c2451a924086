//! No run loses or damages a file, even when it fails, and names are escaped in markup.

use std::io::Read;
#[cfg(target_os = "linux")]
use std::path::{Path, PathBuf};
use std::process::Stdio;

use regionc_io::Format;
use regionc_mesh::{Field, Values};

use crate::workspace::{BEDS, Workspace, assert_says};

#[test]
fn writing_over_the_input_is_safe() {
    let workspace = Workspace::with_deck(BEDS).with("p.csv", "x,y,z,note\n.5,.5,.1,kept\n");
    workspace.run("label a.lgi p.csv -o p.csv").ends(0);
    assert_says(&workspace.text("p.csv"), &[".5,.5,.1,kept,1"]);
}

#[test]
fn a_failure_leaves_the_old_output() {
    let workspace =
        Workspace::with_deck(BEDS).with("p.csv", "x,y,z\n1,2,3\n1,2,oops\n").with("out.csv", "old");
    assert_says(&workspace.run("label a.lgi p.csv -o out.csv").ends(2), &["p.csv:3", "oops"]);
    assert_eq!(workspace.text("out.csv"), "old");
}

#[test]
#[cfg(target_os = "linux")]
fn a_kill_leaves_the_old_output_and_nothing_else() {
    let workspace = Workspace::new().with("a.reg", "circle(9,9,9)").with("a.png", "old");
    let folder = workspace.path("").canonicalize().unwrap();
    let mut child = workspace.command("mask a.reg --size 100000x100000 -o a.png").spawn().unwrap();
    let handles = format!("/proc/{}/fd", child.id());
    let is_draft = |path: PathBuf| path.starts_with(&folder) && !path.ends_with("a.reg");
    let is_writing = || {
        let mut handles = std::fs::read_dir(&handles).unwrap().flatten();
        handles.any(|handle| std::fs::read_link(handle.path()).is_ok_and(is_draft))
    };
    while !is_writing() {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it began to write");
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(workspace.text("a.png"), "old");
    let drafts = if has_nameless_files(&folder) { 0 } else { 1 };
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 2 + drafts);
}

#[cfg(target_os = "linux")]
fn has_nameless_files(folder: &Path) -> bool {
    use rustix::fs::{Mode, OFlags, open};
    open(folder, OFlags::TMPFILE | OFlags::WRONLY, Mode::RUSR).is_ok()
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let workspace = Workspace::with_deck(BEDS);
    std::os::unix::fs::symlink("/dev/full", workspace.path("a.vtu")).unwrap();
    assert_says(&workspace.run("mesh a.lgi --size .5 -o a.vtu").ends(2), &["a.vtu", "No space"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_log_that_standard_output_goes_to_is_added_to() {
    let workspace = Workspace::with_deck(BEDS).with("p.csv", ".5,.5,.1\n").with("log", "earlier\n");
    let log = std::fs::File::options().append(true).open(workspace.path("log")).unwrap();
    workspace.command("label a.lgi p.csv -o /dev/stdout").stdout(log).output().unwrap();
    assert_says(&workspace.text("log"), &["earlier\n", ".5,.5,.1,1"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let workspace = Workspace::new().with("a.reg", "circle(9,9,9)");
    let mut command = workspace.command("mask a.reg --size 2000x2000");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_that_is_named_as_the_output_ends_quietly() {
    let workspace = Workspace::with_deck(BEDS).with("p.csv", ".5,.5,.1\n".repeat(50_000));
    let mut command = workspace.command("label a.lgi p.csv -o /dev/stdout");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("error"));
}

#[test]
fn a_table_keeps_its_numbers_in_a_mesh_and_tells_of_its_text() {
    let table = "name;x;y;z;head\nW1;0,5;0,5;0,1;12,5\nW2;0,5;0,5;0,9;-3\n";
    let workspace = Workspace::with_deck(BEDS).with("p.csv", table);
    assert_says(&workspace.run("label a.lgi p.csv -o p.vtu").ends(0), &["warning", "`name`"]);
    let mesh = Format::Vtu.read(&workspace.path("p.vtu")).unwrap();
    assert_eq!(mesh.node_fields[0], Field::scalar("head", Values::Real(vec![12.5, -3.0])));
    assert_eq!(mesh.node_ints("region").unwrap(), [1, 2]);
}

#[test]
fn colours_beyond_the_list_of_gmv_are_kept_as_a_variable() {
    let deck = "cmo/create/mo///hex\ncreatepts/brick/xyz/2,2,2/0,0,0/1,1,1/1,1,1
                cmo/setatt/mo/itetclr/1234\ndump/gmv/a.gmv/mo/ascii";
    let workspace = Workspace::with_deck(deck);
    workspace.run("run a.lgi").ends(0);
    assert_says(&workspace.text("a.gmv"), &["itetclr 0\n1234"]);
}

#[test]
fn names_stay_text_in_markup() {
    let workspace = Workspace::with_deck(BEDS.replace("shale", "a<i>b"));
    for (command, file) in
        [("mesh a.lgi --size .5", "a.vtu"), ("view a.lgi", "a.svg"), ("view a.lgi", "a.html")]
    {
        workspace.run(&format!("{command} -o {file}")).ends(0);
        let written = String::from_utf8_lossy(&workspace.bytes(file)).into_owned();
        assert!(!written.contains("a<i>b"), "{file}");
        assert!(written.contains("a&lt;i") || written.contains("a&#60;i"), "{file}");
    }
}

#[test]
#[cfg(unix)]
fn annotations_are_escaped() {
    let faulty = BEDS.replace("lt bed", "le bed").replace("granite", "wet%0A");
    let said =
        Workspace::new().with("a,b:c.lgi", faulty).run("check --format github a,b:c.lgi").ends(1);
    assert_says(&said, &["::error file=a%2Cb%3Ac.lgi,", "wet%250A"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_grid_and_its_zones_are_replaced_together() {
    let workspace = Workspace::with_deck(BEDS).with("a.fehmn", "old");
    std::os::unix::fs::symlink("/dev/full", workspace.path("a_material.zone")).unwrap();
    workspace.run("mesh a.lgi --size .5 -o a.fehmn").ends(2);
    assert_eq!(workspace.text("a.fehmn"), "old");
}

#[test]
fn files_left_from_an_earlier_grid_are_pointed_out() {
    let workspace =
        Workspace::with_deck(BEDS).with("b.lgi", "surface/s/reflect/sphere/0,0,0/1\nregion/a/le s");
    for (output, stale) in [("a.fehmn", "`a_face.zone`"), ("a.ugi", "`a_1_wall.ss`")] {
        let first = workspace.run(&format!("mesh a.lgi --size .5 -o {output}"));
        assert!(first.out.contains(stale) && first.err.is_empty(), "{first:?}");
        let second = workspace.run(&format!("mesh b.lgi --size .5 -o {output}"));
        assert_says(&second.err, &["warning", stale]);
    }
}

#[test]
#[cfg(unix)]
fn standard_output_shares_its_place_in_a_file() {
    let workspace = Workspace::with_deck(BEDS).with("p.csv", ".5,.5,.1\n");
    let log = std::fs::File::create(workspace.path("log")).unwrap();
    let mut command = workspace.command("label a.lgi p.csv -o -");
    command.stdout(log.try_clone().unwrap()).stderr(log).output().unwrap();
    assert!(workspace.text("log").starts_with(".5,.5,.1,1,0\nwrote"));
}

#[test]
fn an_include_that_hides_another_is_pointed_out() {
    let workspace = Workspace::new().with("beds.mlgi", BEDS);
    std::fs::create_dir(workspace.path("b")).unwrap();
    let workspace = workspace.with("b/a.lgi", "infile beds.mlgi").with("b/beds.mlgi", BEDS);
    assert!(!workspace.run("check b/a.lgi").ends(0).contains("warning"));
    let workspace = workspace.with("b/beds.mlgi", BEDS.replace("lt bed", "le bed"));
    assert_says(&workspace.run("check b/a.lgi").ends(0), &["warning", "working folder"]);
}

#[test]
fn no_output_replaces_an_input_under_any_name() {
    let deck = "read/top.stl/t\ncmo/create/m\nsurface/block/reflect/box/0,0,0/1,1,1\nsurface/top/intrface/sheet/t
        region/low/le block and le top\nregion/high/le block and gt top\n";
    let sheet = "solid\nfacet normal 0 0 1\nouter loop\nvertex -1 -1 .5\nvertex 5 -1 .5\nvertex -1 5 .5\nendloop\nendfacet\nendsolid\n";
    let workspace = Workspace::new()
        .with("deck.inp", deck)
        .with("top.stl", sheet)
        .with("p.csv", "x,y,z\n0,0,0\n");
    for name in ["linked.vtu", "linked.svg", "linked.ron", "linked.csv", "grid_material.zone"] {
        std::fs::hard_link(workspace.path("deck.inp"), workspace.path(name)).unwrap();
    }
    for command in [
        "mesh deck.inp -o deck.inp",
        "mesh deck.inp -o ./top.stl",
        "mesh deck.inp -o linked.vtu",
        "mesh deck.inp -o grid.fehmn",
        "view deck.inp -o linked.svg",
        "compile deck.inp -o linked.ron",
        "label deck.inp p.csv -o linked.csv",
    ] {
        assert_says(&workspace.run(command).ends(2), &["is an input"]);
    }
    assert_eq!([workspace.text("deck.inp"), workspace.text("top.stl")], [deck, sheet]);
    workspace.run("label deck.inp p.csv -o p.csv").ends(0);
    let named = "surface/top/intrface/sheet/\"top.stl\"\nregion/low/le top\n";
    let dumping = "cmo/create/m\ncreatepts/brick/xyz/2,2,2/0,0,0/1,1,1/1,1,1\ndump/avs/run.inp/m\n";
    let workspace = workspace.with("named.lgi", named).with("run.inp", dumping);
    assert_says(&workspace.run("mesh named.lgi -o top.stl").ends(2), &["is an input"]);
    assert_says(&workspace.run("run run.inp").ends(2), &["part of the deck"]);
    assert_eq!(workspace.text("run.inp"), dumping);

    std::fs::create_dir(workspace.path("folder.vtu")).unwrap();
    assert_says(&workspace.run("mesh missing.lgi -o folder.vtu").ends(2), &["cannot write"]);
    assert_says(&workspace.run("mesh deck.inp --size low=1e-10 -o a.vtu").ends(2), &["too small"]);
}
