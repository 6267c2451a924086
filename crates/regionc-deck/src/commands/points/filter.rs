//! `filter`: of points that coincide, all but one are marked for removal.

use regionc_diagnostic::{Diagnostic, Result};

use crate::args::Args;
use crate::object::{MeshObject, Place};
use crate::session::Session;

pub(crate) fn keep_newest(session: &mut Session, args: &mut Args) -> Result<()> {
    filter(session.active(), args, true)
}

pub(crate) fn keep_oldest(session: &mut Session, args: &mut Args) -> Result<()> {
    filter(session.active(), args, false)
}

fn filter(object: &mut MeshObject, args: &mut Args, newest_stays: bool) -> Result<()> {
    let mut nodes = object.select(Place::Nodes, args)?;
    let tolerance = args.real_or("the tolerance", object.epsilon())?;
    if tolerance < 0.0 {
        return Err(Diagnostic::error("the tolerance must not be negative").at(args.last().span));
    }

    // The first in this order stays. Where an attribute decides, a tie goes to the oldest.
    if let Some(factor) = args.try_keyword(&[("min", 1.0), ("max", -1.0)]) {
        let attribute = object.attribute_on(args.name("an attribute")?, Place::Nodes)?;
        nodes.sort_by(|&a, &b| {
            (factor * object.value(attribute, a)).total_cmp(&(factor * object.value(attribute, b)))
        });
    } else if newest_stays {
        nodes.reverse();
    }
    args.eat(&["nocheck"]);
    object.merge(nodes, tolerance);
    Ok(())
}
