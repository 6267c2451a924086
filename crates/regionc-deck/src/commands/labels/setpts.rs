//! `setpts`.

use regionc_diagnostic::{Diagnostic, Result, Rule};

use crate::args::Args;
use crate::object::{Labelling, materials};
use crate::session::Session;

pub(crate) fn label_nodes(session: &mut Session, args: &mut Args) -> Result<()> {
    let mode = args.keyword_or(
        &[("no_interface", Labelling::NoInterface), ("closed_surfaces", Labelling::ClosedSurfaces)],
        Labelling::Usual,
    )?;
    args.eat(&["reflect"]);
    let geometry = session.geometry();
    let object = session.active();
    if materials(&geometry).is_empty() {
        return Err(Diagnostic::finding(
            Rule::NoEffect,
            "there are no materials to give the nodes",
        )
        .hint("define one with `mregion`"));
    }
    if object.mesh.points.is_empty() {
        return Err(Diagnostic::error("this mesh object has no nodes to label"));
    }
    object.label(&geometry, mode, 0);
    if object.live_nodes().next().is_none() {
        return Err(Diagnostic::error("this leaves the mesh empty: no node lies in any material"));
    }
    Ok(())
}
