//! Reads the cases in `tests/cases`. Each is a deck whose first comments, as in `# errors: void`, give
//! its options and the right answer.

use std::path::{Path, PathBuf};
use std::process::Command;

/// One deck.
#[derive(Debug)]
pub struct Case {
    /// The file's name without `.lgi`.
    pub name: String,
    /// Where it lies, with its sheets and its snapshot.
    pub folder: PathBuf,
    text: String,
}

impl Case {
    /// The cases of one folder, in order of name.
    pub fn all(kind: &str) -> Vec<Self> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases").join(kind);
        let entries = std::fs::read_dir(&folder).expect("the folder of cases exists");
        let case = |entry: std::fs::DirEntry| {
            let name = entry.file_name().to_str()?.strip_suffix(".lgi")?.into();
            let text = std::fs::read_to_string(entry.path()).expect("a case is UTF-8");
            Some(Self { name, folder: folder.clone(), text })
        };
        let mut cases: Vec<_> = entries.flatten().filter_map(case).collect();
        cases.sort_by(|a, b| a.name.cmp(&b.name));
        assert!(!cases.is_empty(), "{folder:?} has no cases");
        cases
    }

    /// The words of the comments that start with `key`.
    pub fn words(&self, key: &str) -> impl Iterator<Item = &str> {
        let comments = self.text.lines().map_while(|line| line.strip_prefix("# "));
        let values = comments.filter_map(move |line| line.strip_prefix(key)?.strip_prefix(':'));
        values.flat_map(str::split_whitespace)
    }

    /// A command of regionc on the deck, with its options.
    pub fn command(&self, program: impl AsRef<Path>, subcommand: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(&self.folder).env("NO_COLOR", "1");
        command.arg(subcommand).arg(format!("{}.lgi", self.name)).args(self.words("options"));
        command
    }
}
