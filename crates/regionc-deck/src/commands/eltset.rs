//! `eltset`: named sets of cells.

use regionc_diagnostic::Result;
use regionc_mesh::{Cell, Mesh};

use super::sets::{self, KINDS, comparison, within};
use crate::args::Args;
use crate::object::MeshObject;
use crate::selection::Place;
use crate::session::Session;

/// Whether a cell counts, given which nodes are chosen.
pub(super) type Touch = fn(Cell, &[bool]) -> bool;

pub(super) const ANY_NODE: Touch =
    |cell, chosen| cell.nodes.iter().any(|&node| chosen[node as usize]);
pub(super) const ALL_NODES: Touch =
    |cell, chosen| cell.nodes.iter().all(|&node| chosen[node as usize]);
const WHOLE_SIDE: Touch = |cell, chosen| {
    (0..cell.kind.sides().len()).any(|side| cell.side(side).all(|node| chosen[node as usize]))
};

pub(crate) fn eltset(session: &mut Session, args: &mut Args) -> Result<()> {
    sets::run(session, args, Place::Cells, members)
}

/// Whether each node is among `nodes`.
pub(super) fn marks(object: &MeshObject, nodes: &[u32]) -> Vec<bool> {
    let mut chosen = vec![false; object.mesh.points.len()];
    for &node in nodes {
        chosen[node as usize] = true;
    }
    chosen
}

fn members(session: &mut Session, args: &mut Args) -> Result<Vec<u32>> {
    let mut cells = session.active().everything(Place::Cells);
    if let Some(kind) = args.try_keyword(&KINDS) {
        let id = session.scope().names(kind).get(args.name("its name")?)?;
        let geometry = session.geometry();
        return Ok(within(
            &geometry,
            &[geometry.formula(id)],
            cells,
            &session.active().mesh.centroids(),
        ));
    }
    let object = &*session.active();
    let measures: [(_, fn(&Mesh, usize) -> f64); 2] =
        [("volume", Mesh::size_of), ("aspect", super::quality::aspect_ratio)];
    if let Some(touches) =
        args.try_keyword(&[("inclusive", ANY_NODE), ("exclusive", ALL_NODES), ("face", WHOLE_SIDE)])
    {
        let chosen = marks(object, &object.select(Place::Nodes, args)?);
        cells.retain(|&cell| touches(object.mesh.cells.get(cell as usize), &chosen));
    } else if let Some(measure) = args.try_keyword(&measures) {
        let passes = comparison(args)?;
        cells.retain(|&cell| passes(measure(&object.mesh, cell as usize)));
    } else {
        args.eat(&["attribute"]);
        let name = args.name("an attribute, or a way to choose cells")?;
        let attribute = object.attribute_on(name, Place::Cells)?;
        if args.rest().len() > 2 {
            cells = object.select(Place::Cells, args)?;
        }
        let passes = comparison(args)?;
        cells.retain(|&cell| passes(object.value(attribute, cell)));
    }
    Ok(cells)
}
