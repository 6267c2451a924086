//! One mistake gives one finding.

use regionc::{Deck, Options, Report, Verdict};

use crate::workspace::{WALL, Workspace, assert_says};

fn errors(report: &Report) -> Vec<&str> {
    report
        .findings()
        .filter(|finding| finding.is_error())
        .map(|finding| finding.message())
        .collect()
}

fn check(text: &str) -> Report {
    Deck::parse(text).unwrap().check().unwrap()
}

/// Ten balls in a row that grow along it, and a matrix with the given side of each.
fn balls(relation: Option<&str>) -> String {
    let ball = |k: u32| {
        let x = 0.05 + 0.1 * f64::from(k);
        let radius = 0.01 + 0.003 * f64::from(k);
        format!("surface/s{k}/intrface/sphere/{x},.5,.5/{radius}\nregion/r{k}/le s{k}\n")
    };
    let sides: String =
        (0..10).filter_map(|k| Some(format!(" &\n and {} s{k}", relation?))).collect();
    format!("{WALL}{}region/matrix/le wall{sides}\n", (0..10).map(ball).collect::<String>())
}

#[test]
fn a_forgotten_subtraction_is_one_finding_that_shows_the_largest_overlap() {
    let report = check(&balls(None));
    assert_eq!(errors(&report), ["region `matrix` overlaps 10 others"]);
    let regions = report.findings().next().unwrap().regions();
    assert_eq!((regions.len(), regions[0].as_str()), (11, "r9"));
}

#[test]
fn one_wrong_relation_for_all_balls_is_one_finding_and_can_be_mended() {
    assert_eq!(
        errors(&check(&balls(Some("ge")))),
        ["`matrix` shares interfaces with 10 other regions"]
    );
    Workspace::with_deck(balls(Some("ge"))).run("check --fix a.lgi").ends(0);
}

#[test]
fn separate_mistakes_stay_separate_and_the_largest_comes_first() {
    let report = check(&balls(Some("gt")).replace("region/r2/", "#").replace("region/r7/", "#"));
    let errors = errors(&report);
    assert!(matches!(errors[..], [a, b] if a.contains("`s7`") && b.contains("`s2`")), "{report}");
}

#[test]
fn a_reversed_plane_is_named() {
    let plane = |k: u32| {
        let z = 0.2 * f64::from(k);
        let [x, y] = if k == 2 { ["0,1", "1,0"] } else { ["1,0", "0,1"] };
        format!("surface/p{k}/intrface/plane/0,0,{z}/{x},{z}/{y},{z}\n")
    };
    let bed = |k: u32| format!("region/r{k}/le wall and ge p{k} and lt p{}\n", k + 1);
    let planes: String = (1..5).map(plane).collect();
    let beds: String = (1..4).map(bed).collect();
    let text =
        format!("{WALL}{planes}region/r0/le wall and lt p1\n{beds}region/r4/le wall and ge p4");
    let report = check(&text);
    assert!(!errors(&report).is_empty());
    assert!(
        errors(&report).iter().all(|message| message.contains("plane `p2` is reversed")),
        "{report}"
    );
}

/// Three wedges round a line in each of four storeys. The planes miss each other by a millionth.
fn rounded_wedges() -> String {
    let planes = "surface/a/intrface/plane/.5,.5,0/.5,.5,1/1,.5,0
        surface/b/intrface/plane/.5,.5,0/.5,.5,1/0,1,0
        surface/c/intrface/plane/.500001,.5,0/.500001,.5,1/0,0,0\n";
    let floor = |k: u32| {
        format!("surface/f{k}/intrface/plane/0,0,{0}/1,0,{0}/0,1,{0}\n", 0.3 * f64::from(k) - 0.1)
    };
    let storey = |k: u32| {
        let wedges =
            ["ge a and le b", "gt b and le c", "gt c and lt a"].iter().zip(["x", "y", "z"]);
        let wedge = |(sides, name)| {
            format!("region/{name}{k}/le wall and ge f{k} and lt f{} and {sides}\n", k + 1)
        };
        wedges.map(wedge).collect::<String>()
    };
    [WALL.into(), planes.into()]
        .into_iter()
        .chain((0..5).map(floor))
        .chain((0..4).map(storey))
        .collect()
}

#[test]
fn slivers_are_one_finding_whose_tolerance_works() {
    let report = check(&rounded_wedges());
    assert_eq!(errors(&report).len(), 1, "{report}");
    let text = report.to_string();
    let tolerance = text.split("`--tolerance ").nth(1).and_then(|rest| rest.split('`').next());
    let options = Options::new().tolerance(tolerance.unwrap().parse().unwrap());
    assert_eq!(
        options.parse(&rounded_wedges()).unwrap().check().unwrap().verdict(),
        Verdict::Proved
    );
}

#[test]
fn slivers_do_not_bury_a_missing_region() {
    let report = check(&rounded_wedges().replace("region/y2/", "#"));
    assert!(
        matches!(errors(&report)[..], [a, b] if a.contains("nothing covers") && b.contains("slivers")),
        "{report}"
    );
    assert_says(&report.to_string(), &["settles that"]);
}

#[test]
fn a_thin_layer_that_is_missing_is_no_sliver() {
    let pin = "surface/box/reflect/box/-1,-1,0/1,1,4000
        surface/fuel/intrface/cylinder/0,0,-1/0,0,4001/.41;surface/gap/intrface/cylinder/0,0,-1/0,0,4001/.418
        region/fuel/le box and le fuel;region/rest/le box and gt gap";
    let report = check(pin).to_string();
    assert!(report.contains("error[void]") && !report.contains("--tolerance"), "{report}");
}
