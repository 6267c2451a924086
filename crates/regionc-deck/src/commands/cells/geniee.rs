//! `geniee`. Neighbours are found whenever a command needs them, so only `2dnormal` has work to do.

use regionc_diagnostic::{Diagnostic, Result, counted};
use regionc_mesh::flips;

use crate::args::Args;
use crate::session::Session;

pub(crate) fn neighbours(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.named(args)?;
    if !args.keyword_or(&[("2dnormal", true)], false)? {
        return Ok(());
    }
    let reference = args.integer_or("the reference cell", 1)?;
    let mesh = &object.mesh;
    let seed = reference.unsigned_abs().max(1) as usize - 1;
    if mesh.cells.kinds().iter().any(|kind| kind.dimension() != 2) || seed >= mesh.cells.len() {
        return Err(Diagnostic::error(
            "`2dnormal` needs a mesh of triangles or quads that has the reference cell",
        ));
    }

    let flips = flips(mesh, seed, reference < 0);
    let flipped: Vec<_> =
        (0..).zip(&flips).filter(|(_, flip)| **flip == Some(true)).map(|(cell, _)| cell).collect();
    if reference != 0 {
        for &cell in &flipped {
            object.mesh.cells.nodes_of_mut(cell as usize)[1..].reverse();
        }
    }
    if args.eat(&["addatt"]) {
        let attribute = object.fresh_cell_attribute("ifflip", true);
        object.assign(attribute, flipped.iter().map(|&cell| (cell, 1.0)))?;
    }
    let verb = if reference == 0 { "face the other way" } else { "were turned" };
    let unreached = flips.iter().filter(|flip| flip.is_none()).count();
    session.print(format!(
        "{} {verb}; {unreached} are not joined to the reference cell\n",
        counted(flipped.len(), "cell")
    ));
    Ok(())
}
