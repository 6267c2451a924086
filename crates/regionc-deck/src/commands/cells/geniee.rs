//! `geniee`, which in LaGriT rebuilds the table of neighbouring cells. Here neighbours are found
//! whenever a command needs them, so only the option `2dnormal` has work to do: it orients the
//! cells of a surface consistently.

use regionc_diagnostic::{Diagnostic, Result, counted};
use regionc_mesh::orientation_flips;

use crate::args::Args;
use crate::object::{Place, Storage};
use crate::session::Session;

/// A negative reference cell is itself turned over first. With 0, the cells that disagree with the
/// first are only counted.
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

    let flips = orientation_flips(mesh, seed, reference < 0);
    let flipped: Vec<_> = flips.iter().filter(|&&(_, flip)| flip).map(|&(cell, _)| cell).collect();
    let unreached = mesh.cells.len() - flips.len();
    if reference != 0 {
        flipped.iter().for_each(|&cell| object.mesh.cells.mirror(cell));
    }
    if args.eat(&["addatt"]) {
        let mut path = vec![0.0; flips.len() + unreached];
        let mut turns = vec![0.0; flips.len() + unreached];
        for (step, &(cell, flip)) in (1u32..).zip(&flips) {
            (path[cell], turns[cell]) = (step.into(), flip.into());
        }
        object.store(&args.implied("ipath"), Place::Cells, Storage::Integer, path)?;
        object.store(&args.implied("ifflip"), Place::Cells, Storage::Integer, turns)?;
    }
    let verb = if reference == 0 { "face the other way" } else { "were turned" };
    session.print(format!(
        "{} {verb}; {unreached} are not joined to the reference cell\n",
        counted(flipped.len(), "cell")
    ));
    Ok(())
}
