//! The library does all that the program does, and keeps what it has released.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};

use regionc::{
    Deck, Error, Event, Finding, Mesh, MeshOptions, Options, Report, ReportFormat, RunOptions,
    Sound, Verdict,
};

use crate::workspace::{BEDS, WALL, Workspace, assert_says};

/// `BEDS`, with a ball that neither bed leaves out.
fn with_ball() -> String {
    format!("surface/s/intrface/sphere/.5,.5,.6/.2\n{BEDS}region/ball/le s\n")
}

#[test]
fn a_point_far_away_spoils_no_other_label() {
    let deck =
        Deck::parse(&(1..30).map(|k| format!("circle(0,0,{k});")).collect::<String>()).unwrap();
    for far in [1e59, 1e61, 1e200, -1e308] {
        let near = (0..999).map(|k| [f64::from(k % 29) + 0.5, 0.0, 0.0]);
        let labels = deck.region_labels(&Vec::from_iter(near.chain([[far, 0.0, 0.0]])));
        assert_eq!(labels, Vec::from_iter((0..999).map(|k| k % 29 + 1).chain([0])));
    }
}

/// Uses every item of the first release, with its types spelt out.
#[test]
fn a_program_of_the_first_release_still_works() -> Result<(), Error> {
    fn is_plain<T: Clone + Debug + Send + Sync + 'static>() {}
    fn is_shown(_: &impl Display) {}
    is_plain::<(Deck, Error, Mesh, MeshOptions, Options, Report, Sound, Verdict)>();
    let _: fn() -> std::process::ExitCode = regionc::command_line;

    let workspace = Workspace::with_deck(BEDS);
    let options: Options = Options::new().define("X", 1).bounds([0.0; 3], [1.0; 3]).tolerance(1e-9);
    let decks: [Deck; 4] = [
        Deck::open(workspace.path("a.lgi"))?,
        Deck::parse(BEDS)?,
        Options::default().open(workspace.path("a.lgi"))?,
        options.parse(&format!("define/X/0\n{BEDS}"))?,
    ];
    let regions: Vec<&str> = decks[0].regions();
    let materials: Vec<&str> = decks[1].materials();
    assert_eq!((regions, materials), (vec!["granite", "shale"], vec![]));
    let labels: [Vec<u32>; 2] =
        [decks[2].region_labels(&[[0.5; 3]]), decks[3].material_labels(&[[0.5; 3]])];
    assert_eq!(labels, [[2], [0]]);

    let sound: Sound = decks[1].check()?.into_sound()?;
    for options in
        [MeshOptions::new().size_of("shale", 0.2), MeshOptions::default().hex_grid().tet_grid()]
    {
        let mesh: Mesh = sound.mesh(&options.size(0.25))?;
        let _: (Vec<[f64; 3]>, Vec<&[u32]>) = (mesh.points().collect(), mesh.cells().collect());
        let _: (Vec<u32>, usize) = (mesh.regions().collect(), mesh.materials().len());
        assert!((mesh.volume("granite") - 0.25).abs() < 1e-12);
        let (): () = mesh.write(workspace.path("a.vtu"))?;
    }

    let report: Report = Deck::parse(&with_ball())?.check()?;
    let finding: Finding = report.findings().next().unwrap();
    let _: (&str, Option<[f64; 3]>, &[String]) =
        (finding.message(), finding.witness(), finding.regions());
    assert_eq!((finding.rule(), finding.is_error(), finding.line()), ("overlap", true, Some(6)));
    match report.verdict() {
        Verdict::Violated => is_shown(&report),
        verdict @ (Verdict::Proved | Verdict::Undecided) => panic!("{verdict}"),
    }
    let _: Box<dyn StdError + Send + Sync> = report.into_sound().unwrap_err().into();
    Ok(())
}

#[test]
fn rules_are_allowed_and_denied_by_name() -> Result<(), Error> {
    let verdict =
        |options: Options, deck: &str| Ok::<_, Error>(options.parse(deck)?.check()?.verdict());
    assert_eq!(verdict(Options::new().allow("overlap"), &with_ball())?, Verdict::Proved);
    assert_eq!(
        verdict(Options::new().partition(["granite", "shale"]), &with_ball())?,
        Verdict::Proved
    );
    let idle = format!("{BEDS}surface/s/intrface/sphere/.5,.5,.6/.2\n");
    assert_eq!(verdict(Options::new(), &idle)?, Verdict::Proved);
    assert_eq!(verdict(Options::new().deny("warnings"), &idle)?, Verdict::Violated);
    let error = Options::new().allow("overlop").parse(BEDS).unwrap_err();
    assert_eq!(error.findings().next().unwrap().hint(), Some("did you mean `overlap`?"));
    Ok(())
}

#[test]
fn options_that_would_make_a_proof_empty_are_refused() {
    let new = Options::new;
    let none = Vec::<String>::new();
    let bounds = new().bounds([f64::NAN, 0.0, 0.0], [1.0; 3]);
    for options in [new().budget(f64::NAN), new().partition(none), bounds] {
        assert!(options.parse(BEDS).is_err(), "{options:?}");
    }
}

#[test]
fn an_undecided_deck_is_meshed_and_a_violated_one_is_not() -> Result<(), Error> {
    let report = Options::new().budget(1e-6).parse(BEDS)?.check()?;
    assert_eq!(report.verdict(), Verdict::Undecided);
    let options = MeshOptions::new().size(0.25);
    assert!((report.mesh(&options, |_| ())?.volume("shale") - 0.75).abs() < 1e-12);
    let refusal = Deck::parse(&with_ball())?.check()?.mesh(&options, |_| ()).unwrap_err();
    assert_eq!(refusal.verdict(), Some(Verdict::Violated));
    Ok(())
}

#[test]
fn a_mesh_is_labelled_in_memory_as_in_a_file() -> Result<(), Error> {
    let workspace = Workspace::with_deck([WALL, "region/all/le wall"].concat());
    workspace.run("mesh a.lgi --grid hex --size .25 -o grid.vtu").ends(0);
    let deck = Deck::parse(BEDS)?;
    let mesh = deck.label_mesh(workspace.path("grid.vtu"))?;
    // The file has the 96 squares of the grid's skin too, of which 32 are on the granite.
    assert_eq!(mesh.regions().filter(|&region| region == 1).count(), 16 + 32);
    assert_says(&mesh.save(workspace.path("a.vtu"))?.to_string(), &["125 nodes and 160 cells"]);
    deck.label_file(workspace.path("grid.vtu"), workspace.path("b.vtu"))?;
    assert_eq!(workspace.bytes("a.vtu"), workspace.bytes("b.vtu"));
    Ok(())
}

#[test]
fn a_repair_reaches_the_disk_only_when_it_is_written() -> Result<(), Error> {
    let workspace = Workspace::with_deck(with_ball());
    let path = workspace.path("a.lgi");
    let repair = Deck::open(&path)?.check()?.repair();
    assert_eq!((repair.report().verdict(), repair.changes().count()), (Verdict::Proved, 1));
    assert_eq!(workspace.text("a.lgi"), with_ball());
    std::fs::write(&path, BEDS).unwrap();
    assert_says(&repair.write().unwrap_err().to_string(), &["has changed since it was read"]);
    std::fs::write(&path, with_ball()).unwrap();
    repair.write()?;
    let result = Deck::open(&path).and_then(|deck| deck.check());
    assert_says(&ReportFormat::Json.render(&[(path, result)]), &[r#""verdict": "proved""#]);
    Ok(())
}

#[test]
fn a_run_fails_at_a_failing_command_unless_it_keeps_going() {
    let workspace = Workspace::with_deck("cmo/create/a\ncreatepts/xyz/0\ncreatepts/rtz/0\n");
    let run = |options: RunOptions| {
        let mut lines = Vec::new();
        let result = Options::new().run(workspace.path("a.lgi"), options, |event| {
            if let Event::Findings(findings) = event {
                lines.extend(findings.iter().filter_map(Finding::line));
            }
        });
        (result.map_err(|error| error.findings().next().unwrap().line()), lines)
    };
    assert_eq!(run(RunOptions::new()), (Err(Some(2)), vec![]));
    assert_eq!(run(RunOptions::new().keep_going(true)), (Ok(2), vec![2, 3]));
}
