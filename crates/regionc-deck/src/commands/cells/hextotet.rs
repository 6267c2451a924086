//! `hextotet` and `grid2grid`, which split cells into triangles or tetrahedra.

use regionc_diagnostic::Result;
use regionc_math::Bounds;
use regionc_mesh::{CellKind, Split, WeldChaining, skin, split};

use crate::args::Args;
use crate::node_type::{Contacts, DUD, PARENT, is_dud};
use crate::object::{MeshObject, Place};
use crate::session::Session;

/// The first split that is listed for a kind of cell is its default.
const SPLITS: [(&str, Split); 9] = [
    ("quadtotri2", Split::QuadToTwo),
    ("quadtotri4", Split::QuadToFour),
    ("hextotet6", Split::HexToSix),
    ("hextotet5", Split::HexToFive),
    ("hextotet24", Split::HexToTwentyFour),
    ("prismtotet3", Split::PrismToThree),
    ("prismtotet14", Split::PrismToFourteen),
    ("prismtotet18", Split::PrismToEighteen),
    ("pyrtotet4", Split::PyramidToFour),
];

/// `hextotet`, which chooses the split by the number of pieces.
pub(crate) fn by_count(session: &mut Session, args: &mut Args) -> Result<()> {
    let cuts = |how: Split| {
        let (kind, _) = how.shape();
        kind
    };
    let pieces = |how: Split| {
        let (_, count) = how.shape();
        count
    };
    let counts =
        SPLITS.map(|(name, how)| (name.trim_start_matches(char::is_alphabetic), Some(pieces(how))));
    let count = args.keyword_or(&counts, None)?;
    convert(session, args, &|kind| {
        let splits = SPLITS.into_iter().map(|(_, how)| how);
        let fitting = splits.filter(|&how| count.is_none_or(|count| count == pieces(how)));
        fitting.min_by_key(|&how| cuts(how) != kind).unwrap_or(Split::HexToSix)
    })
}

/// `grid2grid`, which chooses the split by its name.
pub(crate) fn by_name(session: &mut Session, args: &mut Args) -> Result<()> {
    let how = args.keyword(&SPLITS)?;
    convert(session, args, &|_| how)
}

/// Whether a cell is positively oriented, and thicker than `epsilon`.
fn has_size(object: &MeshObject, index: usize, epsilon: f64) -> bool {
    let cell = object.mesh.cells.get(index);
    let width = Bounds::around(object.points_at(cell.nodes)).size().max();
    object.mesh.size_of(index) > epsilon * width.powi(cell.kind.dimension() as i32 - 1)
}

fn convert(
    session: &mut Session,
    args: &mut Args,
    split_for: &dyn Fn(CellKind) -> Split,
) -> Result<()> {
    let sink = session.name_for(args.optional());
    let mut source = session.named(args)?.clone();
    let mesh = std::mem::take(&mut source.mesh);
    let how = split_for(source.kind);
    let old_cells = mesh.cells.len();
    let mut object = source.with_mesh(mesh);
    let lineage = split(&mut object.mesh, how)?;
    object.follow_lineage(&lineage, old_cells);
    object.kind = object.mesh.cells.kinds()[0];
    let removes = args.eat(&["rmvolume"]);
    if removes {
        let nodes = object.everything(Place::Nodes);
        let epsilon = object.epsilon();
        object.merge(nodes, epsilon, WeldChaining::Broken);
        object.retain_cells(|object, cell| has_size(object, cell, epsilon));
        object.compress();
    }
    reset_node_types(&mut object);
    session.install(sink, object);
    Ok(())
}

/// Sets the node types as LaGriT does after a split: parents are marked for removal, and nodes on
/// interfaces get the boundary type.
fn reset_node_types(object: &mut MeshObject) {
    let sides = skin(&object.mesh.cells, object.colours());
    let nodes: Vec<_> = sides.into_iter().flat_map(|side| object.mesh.side_nodes(side)).collect();
    let are_on_skin = object.mesh.marks(&nodes);
    for (node_type, is_on_skin) in object.columns().types.iter_mut().zip(are_on_skin) {
        *node_type = match *node_type {
            _ if is_on_skin && !is_dud(*node_type) => Contacts::REFLECT.node_type(),
            old if old == PARENT || is_dud(old) => DUD,
            _ => 0,
        };
    }
}
