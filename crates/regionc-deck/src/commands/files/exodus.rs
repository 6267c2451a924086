//! Gathers the node, cell and side sets that `dump/exo` writes.

use regionc_diagnostic::Result;
use regionc_io::exodus::Sets;
use regionc_io::extras::Set;
use regionc_io::{avs, read_file};
use regionc_mesh::{Side, outer_sides};

use crate::args::Args;
use crate::object::{MeshObject, Place};
use crate::session::Session;

/// Reads `psets`, `eltsets` and `facesets`, of which the last may be followed by files.
pub(super) fn sets(session: &mut Session, args: &mut Args, name: &str) -> Result<Sets> {
    let mut sets = Sets::default();
    while !args.is_done() && !args.eat(&["facesets"]) {
        let object = &session.objects[name];
        let places = [("psets", Some(Place::Nodes)), ("eltsets", Some(Place::Cells))];
        match args.keyword_or(&places, None)? {
            Some(Place::Nodes) => sets.nodes = numbered(named_sets(object, Place::Nodes)),
            Some(Place::Cells) => sets.cells = numbered(named_sets(object, Place::Cells)),
            None => {}
        }
    }
    if args.last().is("facesets") {
        let mut listed = Vec::new();
        for file in args.take_rest().iter().filter(|file| !file.text.is_empty()) {
            let path = session.locate(file)?;
            let cells = &session.objects[name].mesh.cells;
            let sides = read_file(&path, |bytes| avs::parse_sides(bytes, cells));
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            listed.push((stem.into_owned(), sides.map_err(|error| error.at(file.span))?));
        }
        sets.sides = numbered(if listed.is_empty() {
            outer_side_sets(&session.objects[name])
        } else {
            listed
        });
    }
    Ok(sets)
}

fn named_sets(object: &MeshObject, place: Place) -> Vec<(String, Vec<u32>)> {
    object
        .sets(place)
        .entries
        .iter()
        .map(|set| (set.name.to_string(), set.members.clone()))
        .collect()
}

fn numbered<T>(sets: Vec<(String, Vec<T>)>) -> Vec<Set<T>> {
    (1..).zip(sets).map(|(number, (name, members))| Set { number, name, members }).collect()
}

/// For each pset and then each eltset, the outer sides within it.
fn outer_side_sets(object: &MeshObject) -> Vec<(String, Vec<Side>)> {
    let mut all: Vec<_> = outer_sides(&object.mesh, &object.parents()).collect();
    all.sort_unstable();
    let within = |place: Place, members: &[u32]| {
        debug_assert!(members.is_sorted());
        let has = |index: u32| members.binary_search(&index).is_ok();
        let holds = |side: &Side| match place {
            Place::Nodes => object.mesh.side_nodes(*side).all(has),
            Place::Cells => has(side.cell() as u32),
        };
        all.iter().copied().filter(holds).collect()
    };
    let sets = [Place::Nodes, Place::Cells].into_iter().flat_map(|place| {
        named_sets(object, place)
            .into_iter()
            .map(move |(name, members)| (name, within(place, &members)))
    });
    sets.collect()
}
