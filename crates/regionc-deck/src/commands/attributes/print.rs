//! Commands that print about mesh objects: `cmo/printatt`, `cmo/status` and `setsize`.

use regionc_diagnostic::{Exact, Result, counted};
use regionc_syntax::deck::Field;

use super::listing::{name, values};
use super::switches::{is_switch, no_effect};
use crate::args::Args;
use crate::object::{Attribute, MeshObject, Place};
use crate::session::Session;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Values,
    Extremes,
    Lengths,
}

pub(crate) fn attributes(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = session.resolve(args.optional())?;
    let object = &session.objects[&name];
    if let Some(name) = args.peek().filter(|name| object.find_attribute(name).is_none()) {
        if let Some(value) = scalar(object, name) {
            args.take_rest();
            session.print(format!("{} = {}\n", name.text, Exact(value)));
            return Ok(());
        }
        if is_switch(name) {
            args.take_rest();
            session.warn(no_effect(name));
            return Ok(());
        }
    }
    let all: fn(&Attribute) -> bool = |_| true;
    let groups = [
        ("-all-", all),
        ("", all),
        ("-xyz-", |attribute| matches!(attribute, Attribute::Coordinate(_))),
        ("node", |attribute| attribute.place() == Place::Nodes),
        ("element", |attribute| attribute.place() == Place::Cells),
    ];
    let chosen: Vec<_> = match args.try_keyword(&groups).or(args.is_done().then_some(all)) {
        Some(is_chosen) => {
            object.attributes().map(|(attribute, _)| attribute).filter(is_chosen).collect()
        }
        None => vec![object.attribute(args.name("an attribute")?)?],
    };
    let styles = [("value", Style::Values), ("minmax", Style::Extremes), ("list", Style::Lengths)];
    let style = args.try_keyword(&styles);
    let place = chosen[0].place();
    let rows = object.select(place, args)?;
    let style = style.or_else(|| args.try_keyword(&styles)).unwrap_or(Style::Values);

    let mut text = String::new();
    for group in chosen.chunk_by(|a, b| a.place() == b.place()) {
        let rows = if group[0].place() == place { &rows } else { &object.everything(Place::Cells) };
        text += &match style {
            Style::Values => values(object, group, rows),
            _ => group.iter().map(|&attribute| summary(object, attribute, rows, style)).collect(),
        };
    }
    session.print(text);
    Ok(())
}

/// The value of a variable, or of a built-in number such as `nnodes` or `xmin`.
fn scalar(object: &MeshObject, name: &Field) -> Option<f64> {
    let axis = |names: [&str; 3]| names.iter().position(|bound| name.is(bound));
    if let Some(&value) = object.variables.get(&name.text) {
        Some(value)
    } else if name.is("nnodes") {
        Some(object.len(Place::Nodes) as f64)
    } else if name.is("nelements") {
        Some(object.len(Place::Cells) as f64)
    } else if name.is("epsilonl") {
        Some(object.epsilon())
    } else if let Some(axis) = axis(["xmin", "ymin", "zmin"]) {
        Some(object.live_bounds().min[axis])
    } else {
        axis(["xmax", "ymax", "zmax"]).map(|axis| object.live_bounds().max[axis])
    }
}

fn summary(object: &MeshObject, attribute: Attribute, rows: &[u32], style: Style) -> String {
    let values = || rows.iter().map(|&row| object.value(attribute, row));
    let start = format!("{:<12} {:>10} values", name(object, attribute), rows.len());
    match values()
        .reduce(f64::min)
        .zip(values().reduce(f64::max))
        .filter(|_| style == Style::Extremes)
    {
        Some((least, most)) => format!("{start} from {} to {}\n", Exact(least), Exact(most)),
        None => start + "\n",
    }
}

pub(crate) fn status(session: &mut Session, args: &mut Args) -> Result<()> {
    let only = if args.is_done() || args.eat(&["-all-", "brief"]) {
        None
    } else {
        Some(session.resolve(args.optional())?)
    };
    let brief = args.eat(&["brief"]) || args.last().is("brief");
    let mut text = String::new();
    for (name, object) in
        session.objects.iter().filter(|(name, _)| only.as_ref().is_none_or(|only| only == *name))
    {
        let nodes = counted(object.mesh.points.len(), "node");
        let cells = counted(object.mesh.cells.len(), "cell");
        let kind = format!("{:?}", object.kind).to_lowercase();
        let mark = if *name == session.current { " (current)" } else { "" };
        text += &format!("mesh object {name}{mark}: {kind}, {nodes}, {cells}\n");
        if !brief {
            text += &format!(
                "  attributes: {}\n",
                object.attributes().map(|(_, name)| name).collect::<Vec<_>>().join(" ")
            );
        }
    }
    session.print(text);
    Ok(())
}

/// `setsize`. LaGriT recomputes its tolerances here. regionc's are always up to date, so it only
/// prints.
pub(crate) fn size(session: &mut Session, _: &mut Args) -> Result<()> {
    let epsilon = session.active().epsilon();
    session.print(format!("points closer than {epsilon:.1e} count as one\n"));
    Ok(())
}
