//! What the tests share: a temporary folder to run the program in, two small decks, and assertions.

use std::path::{Path, PathBuf};
use std::process::Command;

use regionc::{Mesh, MeshOptions, Options};
use regionc_tests::census::Census;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_regionc-under-test");

/// A unit cube, as surface `wall`.
pub(crate) const WALL: &str = "surface/wall/reflect/box/0,0,0/1,1,1\n";

/// The cube, cut at a quarter of its height.
pub(crate) const BEDS: &str = "surface/wall/reflect/box/0,0,0/1,1,1
surface/bed/intrface/plane/0,0,.25/1,0,.25/0,1,.25
region/granite/le wall and lt bed
region/shale/le wall and ge bed
";

pub(crate) fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A temporary folder, which is removed when this is dropped.
pub(crate) struct Workspace(tempfile::TempDir);

/// How a run of the program ended, and what it printed.
#[derive(Debug, PartialEq)]
pub(crate) struct Outcome {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Outcome {
    pub(crate) fn of(mut command: Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }

    /// What was printed, by a run that must have ended with `status`.
    #[track_caller]
    pub(crate) fn ends(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.err);
        self.out + &self.err
    }
}

/// Asserts that the text contains each of the parts.
#[track_caller]
pub(crate) fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

/// Asserts that `value` is within a fraction of `exact`.
#[track_caller]
pub(crate) fn assert_near(value: f64, exact: f64, fraction: f64) {
    assert!((value / exact - 1.0).abs() <= fraction, "{value} is not within {fraction} of {exact}");
}

impl Workspace {
    /// The mesh of `a.lgi`, which must be valid and have no warning.
    #[track_caller]
    pub(crate) fn mesh(&self, reading: Options, options: MeshOptions) -> (Mesh, Census) {
        let report = reading.open(self.path("a.lgi")).unwrap().check().unwrap();
        let mesh = report.mesh(&options, |_| ()).unwrap();
        assert_eq!(mesh.warnings().map(|warning| warning.to_string()).collect::<String>(), "");
        let census = Census::of_mesh(&mesh).unwrap();
        (mesh, census)
    }

    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A workspace with `text` as `a.lgi`.
    pub(crate) fn with_deck(text: impl AsRef<[u8]>) -> Self {
        Self::new().with("a.lgi", text)
    }

    pub(crate) fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// The program, with arguments that are separated by blanks.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(self.0.path()).env("NO_COLOR", "1").args(arguments.split_whitespace());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(self.command(arguments))
    }
}
