//! The cases in `tests/cases`: each against its known answer, and its whole report against the
//! snapshot beside it.

use regionc::{Axis, Deck, Options};
use regionc_tests::cases::Case;
use regionc_tests::census::Census;

use crate::workspace::{Outcome, PROGRAM, Workspace};

fn assert_snapshot(case: &Case, report: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(&case.folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(case.name.as_str(), report));
}

fn numbers<'a>(words: impl Iterator<Item = &'a str>) -> Vec<f64> {
    words.map(|word| word.parse().unwrap()).collect()
}

/// `errors` and `warnings` name rules that must be reported. A deck without `errors` must be proved.
#[test]
fn checks() {
    for case in Case::all("check") {
        let status = i32::from(case.words("errors").next().is_some());
        let report = Outcome::of(case.command(PROGRAM, "check")).ends(status);
        for (key, severity) in [("errors", "error"), ("warnings", "warning")] {
            for rule in case.words(key) {
                assert!(report.contains(&format!("{severity}[{rule}]")), "no {rule} in:\n{report}");
            }
        }
        assert_snapshot(&case, &report);
    }
}

#[test]
fn meshes() {
    Case::all("mesh").iter().for_each(assert_meshes);
}

#[test]
fn shapes() {
    Case::all("shapes")
        .iter()
        .filter(|case| case.words("slow").next().is_none())
        .for_each(assert_meshes);
}

/// `volumes` are the regions' exact volumes, and `within` the relative error that is allowed. The
/// pairs of regions in `apart` must share no face.
fn assert_meshes(case: &Case) {
    let workspace = Workspace::new();
    let output = workspace.path("out.vtu");
    let mut command = case.command(PROGRAM, "mesh");
    command.arg("-o").arg(&output);
    let report = Outcome::of(command).ends(0).replace(output.to_str().unwrap(), "out.vtu");

    let mesh = regionc_io::Format::Vtu.read(&output).unwrap();
    let points: Vec<[f64; 3]> = mesh.points.iter().map(|&point| point.into()).collect();
    let cells = mesh.cells.iter().map(|cell| cell.nodes).zip(mesh.cell_ints("region").unwrap());
    let cells = cells
        .filter(|&(_, &region)| region > 0)
        .map(|(nodes, region)| (nodes, region.cast_unsigned()));
    let census = Census::of(&points, cells).unwrap_or_else(|why| panic!("{}: {why}", case.name));
    let exact = numbers(case.words("volumes"));
    let within = numbers(case.words("within"))[0];
    let is_close = census
        .volumes
        .values()
        .zip(&exact)
        .all(|(volume, exact)| (volume / exact - 1.0).abs() <= within);
    assert!(is_close && census.volumes.len() == exact.len(), "{}: {:?}", case.name, census.volumes);
    for [a, b] in census.contacts.keys() {
        assert!(
            case.words("apart").all(|pair| pair != format!("{a}-{b}")),
            "{}: {a} touches {b}",
            case.name
        );
    }
    assert_snapshot(case, &report);
}

/// `regions` has a digit for each point of `points.csv`: the region that LaGriT 3.3.4 gives it.
#[test]
fn labels() {
    let cases = Case::all("label");
    let table = std::fs::read_to_string(cases[0].folder.join("points.csv")).unwrap();
    let point = |row: &str| numbers(row.split(',')).try_into().unwrap();
    let points: Vec<[f64; 3]> = table.lines().skip(1).map(point).collect();
    for case in cases {
        let deck = Deck::open(case.folder.join(format!("{}.lgi", case.name))).unwrap();
        let known: String = case.words("regions").collect();
        assert!(agree(&deck.region_labels(&points), &known), "{}", case.name);
    }
}

/// Each line has regions and their picture, from funtools 1.4.8 or from the algebra, as its `source` says.
#[test]
fn masks() {
    for line in include_str!("../cases/masks.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let texts =
            |key: &str| case[key].as_array().unwrap().iter().map(|text| text.as_str().unwrap());
        let rows: Vec<_> = texts("rows").rev().collect();
        let mut options = Options::new().image_size(rows[0].len(), rows.len());
        if let Some(axis) = texts("options").nth(1) {
            options = options.pie_zero(if axis == "x" { Axis::X } else { Axis::Y });
        }
        let deck = options.parse_regions(case["regions"].as_str().unwrap()).unwrap();
        assert!(agree(&deck.mask().unwrap().labels(), &rows.concat()), "{}", case["regions"]);
    }
}

/// Whether the labels are the `known` ones. That has a digit for each label, `.` for 0, or `?` where it
/// is not judged.
fn agree(labels: &[u32], known: &str) -> bool {
    let fits =
        |(&label, digit): (&u32, char)| digit == '?' || digit.to_digit(36).unwrap_or(0) == label;
    labels.len() == known.len() && labels.iter().zip(known.chars()).all(fits)
}
