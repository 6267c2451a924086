//! `compute`: how far each node is from another mesh object.

use rayon::prelude::*;
use regionc_csg::Atom;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::NodeFinder;

use crate::args::Args;
use crate::object::Place;
use crate::session::Session;

/// The plain distance is to the nearest node. The signed one is to the surface, and positive above it.
pub(crate) fn compute(session: &mut Session, args: &mut Args) -> Result<()> {
    let is_signed = args.keyword(&[("distance_field", false), ("signed_distance_field", true)])?;
    let (sink, source) = (session.resolve(args.optional())?, session.resolve(args.optional())?);
    let name = args.name("a name for the distance")?;
    let (points, source) = (&session.objects[&sink].mesh.points, &session.objects[&source]);
    let distances: Vec<_> = if is_signed {
        let sheet = Atom::Sheet(session.sheet_of(&source.mesh)?);
        points.par_iter().map(|point| sheet.distance(point)).collect()
    } else if source.live_nodes().next().is_some() {
        let finder = NodeFinder::new(&source.mesh.points, source.everything(Place::Nodes));
        points.par_iter().map(|point| finder.distance(point)).collect()
    } else {
        return Err(Diagnostic::error("there are no nodes to measure to"));
    };
    session.object(&sink).store(name, Place::Nodes, false, distances)
}
