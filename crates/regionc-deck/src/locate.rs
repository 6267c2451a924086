//! Finding the files that a deck names.

use std::path::{Path, PathBuf};

use regionc_diagnostic::{Diagnostic, Result, Rule, parse_real};
use regionc_syntax::deck::{Field, Statement};
use rustc_hash::FxHashSet;

use crate::Script;

impl Script {
    /// The file that `name` stands for: in the working folder, or else beside the deck. If both
    /// places have one and they differ, there is also a warning.
    pub(crate) fn locate(&self, name: &Field) -> Result<(PathBuf, Option<Diagnostic>)> {
        let here = PathBuf::from(&*name.text);
        let beside = self.folder.join(&here);
        if here.is_file() {
            let is_shadowed = here != beside && beside.is_file() && differ(&here, &beside);
            let warning = is_shadowed.then(|| {
                let message = format!(
                    "`{}` is read from the working folder, although `{}` differs",
                    name.text,
                    beside.display()
                );
                let warning = Diagnostic::finding(Rule::Nonstandard, message).at(name.span);
                warning.hint("to use the one beside the deck, work in the deck's folder")
            });
            return Ok((here, warning));
        }
        if beside.is_file() {
            return Ok((beside, None));
        }
        let error = Diagnostic::error(format!("there is no file `{}`", name.text)).at(name.span);
        Err(self.explain_absence(
            name,
            error.note("it was looked for in the working folder, then beside the deck"),
        ))
    }

    /// The existing files that are named by commands which can read a file.
    pub(crate) fn named_files(&self) -> Vec<PathBuf> {
        let reads = |statement: &&Statement| {
            ["read", "surface", "stack", "cmo"]
                .iter()
                .any(|command| statement.fields[0].is(command))
        };
        let mut visited = FxHashSet::default();
        let fields =
            self.statements.iter().filter(reads).flat_map(|statement| &statement.fields[1..]);
        let names =
            fields.filter(|field| parse_real(&field.text).is_none() && visited.insert(&field.text));
        names.filter_map(|name| Some(self.locate(name).ok()?.0)).collect()
    }

    /// Fails if `path` is the deck, or a file that it includes.
    pub(crate) fn forbid_overwrite(&self, path: &Path) -> Result<()> {
        if self.deck_files.iter().any(|file| regionc_io::is_same_file(file, path)) {
            let message =
                format!("`{}` is a part of the deck, and would be replaced", path.display());
            return Err(Diagnostic::error(message).hint("write to another file"));
        }
        Ok(())
    }

    /// Adds a hint to `error` if `name`, which was not found, is the start of a path.
    pub(crate) fn explain_absence(&self, name: &Field, error: Diagnostic) -> Diagnostic {
        if Path::new(&*name.text).is_dir() || self.folder.join(&*name.text).is_dir() {
            error.hint("a `/` ends a field, so put a path with folders in quotes")
        } else {
            error
        }
    }
}

/// Whether two paths lead to different files with different contents.
fn differ(a: &Path, b: &Path) -> bool {
    let is_one_file = a.canonicalize().ok() == b.canonicalize().ok();
    !is_one_file && std::fs::read(a).ok() != std::fs::read(b).ok()
}
