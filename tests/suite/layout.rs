//! Checks that the graph of imports between a crate's modules has no cycle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::workspace::repository;

/// A module or an item, from its crate's root.
type Name = Vec<String>;
/// The paths that each module imports, as they are written.
type Imports = BTreeMap<Name, Vec<Name>>;

/// The paths of a `use` tree.
fn expand_use_tree(tree: &str) -> Vec<String> {
    let Some((stem, rest)) = tree.trim().split_once('{') else { return vec![tree.trim().into()] };
    let mut depth = 0;
    let branches = rest[..rest.len() - 1].split(|letter| {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        letter == ',' && depth == 0
    });
    branches.flat_map(expand_use_tree).map(|branch| format!("{stem}{branch}")).collect()
}

/// The paths that a file imports, apart from those of its tests.
fn imports_in(text: &str) -> Vec<Name> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code = format!("\n{code}").replace("\npub use ", "\nuse ").replace(") use ", ")\nuse ");
    let trees = code.split("\nuse ").skip(1).map(|rest| rest.split(';').next().unwrap());
    trees
        .flat_map(expand_use_tree)
        .map(|path| path.split("::").map(String::from).collect())
        .collect()
}

/// Adds the imports of every module under a folder.
fn gather(folder: &Path, module: &[String], imports: &mut Imports) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let child = [module, &[stem.into()]].concat();
        if path.is_dir() {
            gather(&path, &child, imports);
        } else if path.extension().is_some_and(|extension| extension == "rs") && stem != "tests" {
            let name = if matches!(stem, "mod" | "lib") { module.to_vec() } else { child };
            imports.insert(name, imports_in(&std::fs::read_to_string(&path).unwrap()));
        }
    }
}

/// The module that defines what `path` names, following any re-exports.
fn defining_module(imports: &Imports, from: &[String], path: &[String]) -> Option<Name> {
    let mut module = from.to_vec();
    for (place, step) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(step)].concat();
        match step.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if imports.contains_key(&child) => module = child,
            _ if place == 0 => return None,
            _ => {
                let ending = |end: &str| {
                    imports[&module].iter().find(|import| import[import.len() - 1] == end)
                };
                let Some(source) = ending(step).or(ending("*")) else { break };
                let stem = &source[..source.len() - 1];
                return defining_module(
                    imports,
                    &module,
                    &[stem, std::slice::from_ref(step)].concat(),
                );
            }
        }
    }
    Some(module)
}

/// The modules that lie on a cycle, or between two. A folder counts as one among its siblings.
fn modules_on_cycles(imports: &Imports) -> BTreeSet<Name> {
    let mut edges = Vec::new();
    for (from, paths) in imports {
        for to in paths.iter().filter_map(|path| defining_module(imports, from, path)) {
            let fork = from.iter().zip(&to).position(|(a, b)| a != b);
            edges.extend(fork.map(|fork| [from[..=fork].to_vec(), to[..=fork].to_vec()]));
        }
    }
    loop {
        let [tails, heads] =
            [0, 1].map(|end| edges.iter().map(|edge| edge[end].clone()).collect::<BTreeSet<_>>());
        if tails == heads {
            return tails;
        }
        edges.retain(|[from, to]| heads.contains(from) && tails.contains(to));
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    for entry in std::fs::read_dir(repository().join("crates")).unwrap() {
        let folder = entry.unwrap().path().join("src");
        let mut imports = Imports::new();
        gather(&folder, &[], &mut imports);
        assert_eq!(modules_on_cycles(&imports), BTreeSet::new(), "in {folder:?}");
    }
}

#[test]
fn a_circle_through_the_root_is_seen() {
    let files =
        [("", "pub use b::{Other, Thing};"), ("a", "use crate::Thing;"), ("b", "use super::a;")];
    let name = |module: &str| module.split_terminator('/').map(String::from).collect::<Name>();
    let imports = files.map(|(module, text)| (name(module), imports_in(text))).into();
    assert_eq!(modules_on_cycles(&imports), [name("a"), name("b")].into());
}
