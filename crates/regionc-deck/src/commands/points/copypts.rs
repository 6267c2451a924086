//! `copypts`: copies nodes, or one of their attributes, within a mesh object or from one to
//! another.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::Point;

use crate::args::Args;
use crate::object::{Attribute, Place};
use crate::session::Session;

pub(crate) fn copy(session: &mut Session, args: &mut Args) -> Result<()> {
    // The old form copies within the current mesh object, and has the source range first.
    let within = args.next_is_number() || args.next_is(&["pset"]);
    let mut object = |args: &mut Args| session.resolve(if within { None } else { args.optional() });
    let sink = object(args)?;
    let source = object(args)?;
    session.current = sink.clone();
    let early_range =
        within.then(|| session.object(&source).select(Place::Nodes, args)).transpose()?;
    let first = args.integer_or("the first node to overwrite", 0)?;
    let stride = args.integer_or("the stride", 0)?;
    let source = session.object(&source);
    let nodes = early_range.map_or_else(|| source.select(Place::Nodes, args), Ok)?;
    if nodes.is_empty() {
        return Err(Diagnostic::error("there are no points to copy"));
    }

    let column =
        |attribute| nodes.iter().map(|&node| source.value(attribute, node)).collect::<Vec<_>>();
    let mut columns = Vec::new();
    if let Some(to) = args.optional() {
        let from = source.attribute_on(args.optional().unwrap_or(to), Place::Nodes)?;
        columns.push((to.clone(), source.storage(from), column(from)));
    } else {
        // Links name other nodes, so they would be wrong in a copy.
        let is_copied = |(attribute, name): &(Attribute, &str)| {
            attribute.place() == Place::Nodes && *name != "isn1"
        };

        columns.extend(
            source
                .attributes()
                .filter(is_copied)
                .map(|(from, name)| (args.implied(name), source.storage(from), column(from))),
        );
    }

    let sink = session.object(&sink);
    let count = sink.mesh.points.len();
    let (start, stride) =
        if first > 0 && stride > 0 { (first as usize - 1, stride as usize) } else { (count, 1) };
    let end = start as f64 + (nodes.len() - 1) as f64 * stride as f64 + 1.0;
    sink.check_room(end - count as f64, 60.0)?;
    sink.add_points(vec![Point::origin(); (end as usize).saturating_sub(count)])?;
    for (name, storage, values) in columns {
        let to = sink.attribute_or_new(&name, Place::Nodes, storage);
        if to.place() == Place::Nodes {
            sink.assign(to, (start as u32..).step_by(stride).zip(values))?;
        }
    }
    Ok(())
}
