//! `compute`: how far each node is from another mesh object.

use rayon::prelude::*;
use regionc_csg::Atom;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::NodeFinder;

use crate::args::Args;
use crate::object::{Place, Storage};
use crate::session::Session;

/// The distance is to the source's nearest node. The signed distance is negative below the source's
/// surface.
pub(crate) fn compute(session: &mut Session, args: &mut Args) -> Result<()> {
    let is_signed = args.keyword(&[("distance_field", false), ("signed_distance_field", true)])?;
    let sink = session.resolve(args.optional())?;
    let source = session.resolve(args.optional())?;
    let name = args.name("a name for the distance")?;
    let points = &session.objects[&sink].mesh.points;
    let source = &session.objects[&source];
    if source.live_nodes().next().is_none() {
        return Err(Diagnostic::error("there are no nodes to measure to"));
    }
    let sheet = is_signed.then(|| session.sheet_of(&source.mesh).map(Atom::Sheet)).transpose()?;
    let finder = NodeFinder::new(&source.mesh.points, source.everything(Place::Nodes));
    let side = |point| sheet.as_ref().map_or(1.0, |sheet| sheet.distance(point));
    let distances: Vec<_> =
        points.par_iter().map(|point| finder.distance(point).copysign(side(point))).collect();
    session.object(&sink).store(name, Place::Nodes, Storage::Real, distances)
}
