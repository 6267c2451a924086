//! `hextotet` and `grid2grid`.

use regionc_csg::Bounds;
use regionc_diagnostic::Result;
use regionc_mesh::{CellKind, Chains, Split, outer_sides, split};

use crate::args::Args;
use crate::node_type::Contacts;
use crate::object::{MeshObject, Place};
use crate::session::Session;

const COUNTS: [(&str, Split); 5] = [
    ("2", Split::QuadToTwo),
    ("4", Split::QuadToFour),
    ("5", Split::HexToFive),
    ("6", Split::HexToSix),
    ("24", Split::HexToTwentyFour),
];

const NAMES: [(&str, Split); 5] = [
    ("quadtotri2", Split::QuadToTwo),
    ("quadtotri4", Split::QuadToFour),
    ("hextotet5", Split::HexToFive),
    ("hextotet6", Split::HexToSix),
    ("hextotet24", Split::HexToTwentyFour),
];

pub(crate) fn by_count(session: &mut Session, args: &mut Args) -> Result<()> {
    let how = if args.eat(&[""]) || args.is_done() { None } else { Some(args.keyword(&COUNTS)?) };
    convert(session, args, how)
}

pub(crate) fn by_name(session: &mut Session, args: &mut Args) -> Result<()> {
    let how = args.keyword(&NAMES)?;
    convert(session, args, Some(how))
}

/// Whether a cell is positive, and thicker than `epsilon`.
fn has_size(object: &MeshObject, index: usize, epsilon: f64) -> bool {
    let cell = object.mesh.cells.get(index);
    let width = Bounds::around(object.points_at(cell.nodes)).size().max();
    object.mesh.size_of(index) > epsilon * width.powi(cell.kind.dimension() as i32 - 1)
}

fn convert(session: &mut Session, args: &mut Args, how: Option<Split>) -> Result<()> {
    let sink = session.name_for(args.optional());
    let source = session.named(args)?;
    let how = how.unwrap_or(if source.kind == CellKind::Quad {
        Split::QuadToTwo
    } else {
        Split::HexToSix
    });
    let old_nodes = source.mesh.points.len();
    let mut object = MeshObject::holding(split(&source.mesh, how)?, source.scope);
    object.constraints.clone_from(&source.constraints);
    let removes = args.eat(&["rmvolume"]);

    // New nodes have no links or constraints, and every node on the boundary says so.
    let columns = object.columns();
    columns.types[old_nodes..].fill(0);
    columns.constraints[old_nodes..].fill(0);
    columns.links[old_nodes..].fill(0);
    if removes {
        let (nodes, epsilon) = (object.everything(Place::Nodes), object.epsilon());
        object.merge(nodes, epsilon, Chains::Broken);
        object.retain_cells(|object, cell| has_size(object, cell, epsilon));
        object.compress();
    }
    let outer = outer_sides(&object.mesh, &object.parents());
    let skin: Vec<_> = outer.flat_map(|side| object.mesh.side_nodes(side)).collect();
    let types = object.columns().types;
    for node in skin {
        let contacts = Contacts::of(types[node as usize]);
        if !contacts.is_exterior() {
            types[node as usize] = (contacts | Contacts::REFLECT).node_type();
        }
    }
    session.install(sink, object);
    Ok(())
}
