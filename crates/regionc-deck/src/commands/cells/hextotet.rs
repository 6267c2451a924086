//! `hextotet` and `grid2grid`.

use regionc_csg::Bounds;
use regionc_diagnostic::Result;
use regionc_mesh::{CellKind, Chains, Split, skin, split};

use crate::args::Args;
use crate::node_type::{Contacts, DUD, PARENT, is_dud};
use crate::object::{MeshObject, Place};
use crate::session::Session;

/// Of those for one kind of cell, the first is the usual one.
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

pub(crate) fn by_count(session: &mut Session, args: &mut Args) -> Result<()> {
    let counts = SPLITS
        .map(|(name, how)| (name.trim_start_matches(char::is_alphabetic), Some(how.shape().1)));
    let count = args.keyword_or(&counts, None)?;
    convert(session, args, |kind| {
        let fitting = SPLITS
            .map(|own| own.1)
            .into_iter()
            .filter(|how| count.is_none_or(|own| own == how.shape().1));
        fitting.min_by_key(|how| how.shape().0 != kind).unwrap_or(Split::HexToSix)
    })
}

pub(crate) fn by_name(session: &mut Session, args: &mut Args) -> Result<()> {
    let how = args.keyword(&SPLITS)?;
    convert(session, args, |_| how)
}

/// Whether a cell is positive, and thicker than `epsilon`.
fn has_size(object: &MeshObject, index: usize, epsilon: f64) -> bool {
    let cell = object.mesh.cells.get(index);
    let width = Bounds::around(object.points_at(cell.nodes)).size().max();
    object.mesh.size_of(index) > epsilon * width.powi(cell.kind.dimension() as i32 - 1)
}

fn convert(session: &mut Session, args: &mut Args, how: impl Fn(CellKind) -> Split) -> Result<()> {
    let sink = session.name_for(args.optional());
    let mut source = session.named(args)?.clone();
    let (mesh, how) = (std::mem::take(&mut source.mesh), how(source.kind));
    let (old_cells, mut object) = (mesh.cells.len(), source.offspring(mesh));
    let lineage = split(&mut object.mesh, how)?;
    object.adopt(&lineage, old_cells);
    object.kind = object.mesh.cells.kinds()[0];
    let removes = args.eat(&["rmvolume"]);
    if removes {
        let (nodes, epsilon) = (object.everything(Place::Nodes), object.epsilon());
        object.merge(nodes, epsilon, Chains::Broken);
        object.retain_cells(|object, cell| has_size(object, cell, epsilon));
        object.compress();
    }
    type_anew(&mut object);
    session.install(sink, object);
    Ok(())
}

/// LaGriT drops the parents of split nodes, and takes every interface for a boundary.
fn type_anew(object: &mut MeshObject) {
    let sides = skin(&object.mesh.cells, object.colours());
    let nodes: Vec<_> = sides.into_iter().flat_map(|side| object.mesh.side_nodes(side)).collect();
    let are_on_skin = object.mesh.marks(&nodes);
    for (own, is_on_skin) in object.columns().types.iter_mut().zip(are_on_skin) {
        *own = match *own {
            _ if is_on_skin && !is_dud(*own) => Contacts::REFLECT.node_type(),
            own if own == PARENT || is_dud(own) => DUD,
            _ => 0,
        };
    }
}
