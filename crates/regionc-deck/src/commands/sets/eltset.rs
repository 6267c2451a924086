//! `eltset`, short for "element set": defines a named set of cells.

use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_mesh::{Mesh, Touch};

use super::common::{self, KINDS};
use crate::args::Args;
use crate::object::Place;
use crate::session::Session;

pub(crate) fn eltset(session: &mut Session, args: &mut Args) -> Result<()> {
    common::run(session, args, Place::Cells, members)
}

fn members(session: &mut Session, args: &mut Args) -> Result<Vec<u32>> {
    let mut cells = session.active().everything(Place::Cells);
    if let Some(kind) = args.try_keyword(&KINDS) {
        let id = session.scope().names(kind).get(args.name("its name")?)?;
        let geometry = session.geometry();
        return Ok(geometry.within(
            &[geometry.formula(id)],
            cells,
            &session.active().mesh.centroids(),
        ));
    }
    let object = &*session.active();
    let measures: [(_, fn(&Mesh, usize) -> f64); 2] =
        [("volume", Mesh::size_of), ("aspect", Mesh::aspect_ratio)];
    if let Some(touches) = args.try_keyword(&[
        ("inclusive", Touch::AnyNode),
        ("exclusive", Touch::AllNodes),
        ("face", Touch::WholeSide),
    ]) {
        let chosen = object.mesh.marks(&object.select(Place::Nodes, args)?);
        cells.retain(|&cell| touches.holds(object.mesh.cells.get(cell as usize), &chosen));
    } else if let Some(measure) = args.try_keyword(&measures) {
        let passes = args.comparison()?;
        cells.retain(|&cell| passes(measure(&object.mesh, cell as usize)));
    } else {
        if args.eat(&["attribute"]) {
            let fault = Diagnostic::finding(
                Rule::NoEffect,
                "unlike `pset`, `eltset` has no keyword `attribute`",
            );
            return Err(fault.at(args.last().span).hint("leave it out"));
        }
        let name = args.name("an attribute, or a way to choose cells")?;
        let attribute = object.attribute_on(name, Place::Cells)?;
        if args.rest().len() > 2 {
            cells = object.select(Place::Cells, args)?;
        }
        let passes = args.comparison()?;
        cells.retain(|&cell| passes(object.value(attribute, cell)));
    }
    Ok(cells)
}
