//! `sort`, which makes a key, and `reorder`, which numbers the nodes or cells by one.

use std::cmp::Ordering;

use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::{CellKind, Chain, chains};
use regionc_syntax::deck::Field;

use crate::args::Args;
use crate::object::{Attribute, LATTICE_INDEX_NAMES, MeshObject, Place, SAME_BIN, Storage};
use crate::session::Session;

/// What the attribute that `sort` makes holds. All numbers count from 1.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    /// For each position in the sorted order, the row that comes there.
    Index,
    /// For each row, its position in the sorted order.
    Rank,
    /// For each row, the position of its value among the distinct values.
    Bins,
}

const KEYS: [(&str, Key); 3] = [("index", Key::Index), ("rank", Key::Rank), ("bins", Key::Bins)];

pub(crate) fn sort(session: &mut Session, args: &mut Args) -> Result<()> {
    if args.rest().len() <= 2 && args.eat(&["xyz"]) {
        let object = session.active();
        let key = args.keyword_or(&KEYS, Key::Bins)?;
        return LATTICE_INDEX_NAMES.into_iter().enumerate().try_for_each(|(axis, name)| {
            let numbers = numbers(object, key, &[Attribute::Coordinate(axis)], false, SAME_BIN);
            object.store(&args.implied(name), Place::Nodes, Storage::Integer, numbers)
        });
    }
    let object = session.named(args)?;
    let key = (!args.eat(&["line_graph"])).then(|| args.keyword(&KEYS)).transpose()?;
    let descends = args.keyword_or(&[("ascending", false), ("descending", true)], false)?;
    let Some(key) = key else { return sort_lines(object, args) };
    let name = args.optional().filter(|name| !name.is("-def-"));
    let first = args.name("an attribute")?;
    let name = name.cloned().unwrap_or_else(|| args.implied(&format!("ikey_{}", first.text)));
    let mut attributes = vec![object.attribute(first)?];
    let place = attributes[0].place();
    while !args.is_done() && key != Key::Bins {
        attributes.push(object.attribute_on(args.name("an attribute")?, place)?);
    }
    let numbers =
        numbers(object, key, &attributes, descends, args.real_or("the width of a bin", SAME_BIN)?);
    store_key(object, &name, place, numbers)
}

/// Stores a key. One of the same name is dropped first if it is at the other place, since a deck
/// may use one name for a key of nodes and then for a key of cells.
fn store_key(object: &mut MeshObject, name: &Field, place: Place, numbers: Vec<f64>) -> Result<()> {
    if matches!(object.find_attribute(name), Some(Attribute::Field(other, index)) if other != place && index >= other.standard_count())
    {
        object.discard(&name.text);
    }
    object.store(name, place, Storage::Integer, numbers)
}

/// The values of the key, for a lexicographic sort by `attributes`. `slack` is the relative width
/// of a bin.
fn numbers(
    object: &MeshObject,
    key: Key,
    attributes: &[Attribute],
    descends: bool,
    slack: f64,
) -> Vec<f64> {
    if key == Key::Bins {
        let bins = object.bins(attributes[0], slack);
        let count = bins.iter().copied().fold(0.0, f64::max);
        return bins
            .into_iter()
            .map(|bin| if descends { count + 1.0 - bin } else { bin })
            .collect();
    }
    let columns: Vec<_> = attributes.iter().map(|&attribute| object.values(attribute)).collect();
    let mut order: Vec<_> = (0..columns[0].len()).collect();
    order.sort_by(|&a, &b| {
        // Adding zero makes -0 and 0 the same.
        let mut each = columns.iter().map(|column| (column[a] + 0.0).total_cmp(&(column[b] + 0.0)));
        let first = each.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal);
        if descends { first.reverse() } else { first }
    });
    let mut numbers = vec![0.0; order.len()];
    for (rank, row) in order.into_iter().enumerate() {
        let (at, number) = if key == Key::Index { (rank, row) } else { (row, rank) };
        numbers[at] = number as f64 + 1.0;
    }
    numbers
}

/// `sort/line_graph`: makes a key that runs along each curve. Cells also get their curve's number
/// in `cid`, its type in `ctype`, and for a ring its number in `loopid`.
fn sort_lines(object: &mut MeshObject, args: &mut Args) -> Result<()> {
    let name = args.name_or("ikey_line_graph");
    let place =
        args.keyword_or(&[("elements", Place::Cells), ("nodes", Place::Nodes)], Place::Cells)?;
    let mesh = &object.mesh;
    if mesh.cells.is_empty() || mesh.cells.kinds().iter().any(|&kind| kind != CellKind::Line) {
        return Err(Diagnostic::error("this needs a mesh of lines"));
    }
    let chains = chains(&mesh.cells, mesh.points.len());
    let used = mesh.used_nodes();
    let order: Vec<_> = if place == Place::Nodes {
        let loose = (0..).zip(used).filter(|&(_, is_used)| !is_used).map(|(node, _)| node);
        chains.iter().flat_map(|chain| chain.nodes.clone()).chain(loose).collect()
    } else {
        let mut rows = vec![[0; 3]; mesh.cells.len()];
        let mut rings = 0;
        for (number, Chain { cells, nodes, branches }) in (1..).zip(&chains) {
            // The types are 1 for a line, 2 for a tree, 3 for a ring and 5 for anything else.
            let kind =
                [[1, 2], [3, 5]][usize::from(cells.len() >= nodes.len())][usize::from(*branches)];
            rings += i32::from(kind == 3);
            cells.iter().for_each(|&cell| {
                rows[cell as usize] = [number, kind, rings * i32::from(kind == 3)]
            });
        }
        for (k, name) in ["cid", "ctype", "loopid"].into_iter().enumerate() {
            object.store(
                &args.implied(name),
                place,
                Storage::Integer,
                rows.iter().map(|row| row[k].into()),
            )?;
        }
        chains.into_iter().flat_map(|chain| chain.cells).collect()
    };
    store_key(object, &name, place, order.into_iter().map(|row| f64::from(row + 1)).collect())
}

pub(crate) fn reorder(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.named(args)?;
    let name = args.name("a key")?;
    let key = object.attribute(name)?;
    let order: Vec<_> =
        object.values(key).into_iter().map(|number| (number as u32).wrapping_sub(1)).collect();
    let mut sorted = order.clone();
    sorted.sort_unstable();
    if !sorted.into_iter().eq(0..order.len() as u32) {
        let message =
            format!("`{}` does not hold each number from 1 to {} once", name.text, order.len());
        return Err(Diagnostic::error(message)
            .at(name.span)
            .hint("make it with `sort` and `index`"));
    }
    match key.place() {
        Place::Nodes => object.keep_nodes(&order),
        Place::Cells => object.keep_cells(&order),
    }
    Ok(())
}
