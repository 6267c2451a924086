//! `setpts`: gives each node its material (`imt`), type (`itp`) and constraint (`icr`) from the
//! geometry.

use regionc_diagnostic::{Diagnostic, Result, Rule};

use crate::args::Args;
use crate::node_type::Contacts;
use crate::object::{Labelling, MeshObject, Place, materials};
use crate::session::Session;

pub(crate) fn label_nodes(session: &mut Session, args: &mut Args) -> Result<()> {
    let mode = args.keyword_or(
        &[("no_interface", Labelling::NoInterface), ("closed_surfaces", Labelling::ClosedSurfaces)],
        Labelling::Usual,
    )?;
    args.eat(&["reflect"]);
    let geometry = session.geometry();
    let object = session.active();
    if object.mesh.points.is_empty() {
        return Err(Diagnostic::error("this mesh object has no nodes to label"));
    }
    if materials(&geometry).is_empty() {
        label_as_box(object);
        let message =
            "there are no materials, so the box round the nodes is material 1, as in LaGriT";
        session.warn(
            Diagnostic::finding(Rule::Nonstandard, message)
                .at(args.span())
                .hint("define one with `mregion`"),
        );
        return Ok(());
    }
    object.label(&geometry, mode, 0);
    if object.live_nodes().next().is_none() {
        return Err(Diagnostic::error("this leaves the mesh empty: no node lies in any material"));
    }
    Ok(())
}

/// Puts every node in material 1, and gives the boundary type to those on the bounding box.
fn label_as_box(object: &mut MeshObject) {
    let nodes = object.everything(Place::Nodes);
    let inner = object.live_bounds().padded(-object.epsilon());
    let columns = object.columns();
    for node in nodes.into_iter().map(|node| node as usize) {
        columns.materials[node] = 1;
        if !inner.contains(&columns.points[node]) {
            columns.types[node] = Contacts::REFLECT.node_type();
        }
    }
}
