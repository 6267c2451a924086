//! `hextotet` and `grid2grid`.

use regionc_diagnostic::Result;
use regionc_mesh::{CellKind, Split, neighbours, split};

use crate::args::Args;
use crate::node_type::Contacts;
use crate::object::MeshObject;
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
    if args.eat(&["rmvolume"]) {
        object.retain_cells(|object, cell| object.mesh.size_of(cell) > 0.0);
    }

    // New nodes have no links or constraints, and every node on the boundary says so.
    let parents = object.parents();
    let skin: Vec<_> = neighbours(&object.mesh.cells, |node| parents[node as usize]);
    let skin: Vec<_> = skin
        .into_iter()
        .filter(|pair| pair.1.is_none())
        .flat_map(|(side, _)| object.mesh.side_nodes(side))
        .collect();
    let columns = object.columns();
    for column in [&mut *columns.types, columns.links, columns.constraints] {
        column[old_nodes..].fill(0);
    }
    for node in skin {
        let contacts = Contacts::of(columns.types[node as usize]);
        if !contacts.is_exterior() {
            columns.types[node as usize] = (contacts | Contacts::REFLECT).node_type();
        }
    }
    session.install(sink, object);
    Ok(())
}
