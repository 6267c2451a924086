//! `cmo/setatt`, `cmo/addatt`, `cmo/copyatt`, `cmo/delatt` and `zq`.

use regionc_diagnostic::{Diagnostic, Result, Rule};

use crate::args::Args;
use crate::attribute::Attribute;
use crate::node_type::{DUD, PARENT};
use crate::object::{MeshObject, STANDARD_FIELDS};
use crate::selection::Place;
use crate::session::Session;

/// LaGriT's switches for its own output and numerics, which have no counterpart here.
const SWITCHES: [&str; 12] = [
    "ipolydat",
    "idebug",
    "ivoronoi",
    "epsilon",
    "epsilonl",
    "epsilona",
    "epsilonv",
    "iopt2to2",
    "monitor",
    "maxiter_sm",
    "vor2d",
    "vor3d",
];

pub(crate) fn set(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.resolve(args.optional())?;
    let name = args.name("an attribute")?;
    if SWITCHES.iter().any(|switch| name.is(switch)) {
        // GMV files never get interface polygons, so turning them off needs no word.
        if !(name.is("ipolydat") && args.take_rest().iter().any(|value| value.is("no"))) {
            args.take_rest();
            session.warn(
                Diagnostic::finding(
                    Rule::Incomplete,
                    format!("`{}` has no effect in regionc", name.text),
                )
                .at(name.span),
            );
        }
        return Ok(());
    }
    let object = session.object(&object);
    let attribute = object.attribute(name)?;
    let rows = if args.rest().len() > 1 {
        object.select(attribute.place(), args)?
    } else {
        object.everything(attribute.place())
    };
    fill(object, attribute, &rows, args)
}

fn fill(
    object: &mut MeshObject,
    attribute: Attribute,
    rows: &[u32],
    args: &mut Args,
) -> Result<()> {
    let node_types = [
        ("int", 0),
        ("ini", 2),
        ("rfl", 10),
        ("fre", 11),
        ("irb", 12),
        ("dud", DUD),
        ("par", PARENT),
    ];
    let value = match args.try_keyword(&node_types) {
        Some(node_type) => node_type.into(),
        None if object.is_whole(attribute) => args.integer("the value")? as f64,
        None => args.real("the value")?,
    };
    object.assign(attribute, rows.iter().map(|&row| (row, value)))
}

pub(crate) fn set_or_print(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let attribute = object.attribute(args.name("an attribute")?)?;
    let rows = object.select(attribute.place(), args)?;
    if !args.is_done() {
        return fill(object, attribute, &rows, args);
    }
    let group = match attribute {
        Attribute::Coordinate(_) => (0..3).map(Attribute::Coordinate).collect(),
        _ => vec![attribute],
    };
    let text = super::print::values(object, &group, &rows);
    session.print(text);
    Ok(())
}

pub(crate) fn add(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.named(args)?;
    if args.rest().len() == 2 && args.eat(&["volume", "area", "length"]) {
        let name = args.name("the attribute's name")?;
        object.attribute_or_new(name, Place::Cells, false);
        let attribute = object.attribute_on(name, Place::Cells)?;
        let sizes: Vec<_> =
            (0..object.mesh.cells.len()).map(|cell| object.mesh.size_of(cell)).collect();
        return object.assign(attribute, (0..).zip(sizes));
    }
    let name = args.name("the attribute's name")?;
    let whole = args.keyword_or(&[("vdouble", false), ("vint", true)], false)?;
    args.keyword_or(&[("scalar", ())], ())?;
    let place =
        args.keyword_or(&[("nnodes", Place::Nodes), ("nelements", Place::Cells)], Place::Nodes)?;
    let _interpolation = args.optional();
    let _persistence = args.optional();
    let _output_flags = args.optional();
    let value = args.real_or("the first value", 0.0)?;
    if object.attribute(name).is_err() {
        let attribute = object.add_attribute(&name.text, place, whole);
        object.assign(attribute, (0..object.len(place) as u32).map(|row| (row, value)))?;
    }
    Ok(())
}

pub(crate) fn copy(session: &mut Session, args: &mut Args) -> Result<()> {
    let sink = session.resolve(args.optional())?;
    let source = session.resolve(args.optional())?;
    let sink_name = args.name("the attribute to copy to")?;
    let source_name = args.optional().unwrap_or(sink_name);
    let source = session.object(&source);
    let from = source.attribute(source_name)?;
    let values: Vec<_> =
        (0..source.len(from.place()) as u32).map(|row| source.value(from, row)).collect();
    let whole = source.is_whole(from);

    let sink = session.object(&sink);
    let to = sink.attribute_or_new(sink_name, from.place(), whole);
    if sink.len(to.place()) == values.len() {
        return sink.assign(to, (0..).zip(values));
    }
    if (from.place(), to.place()) == (Place::Cells, Place::Nodes)
        && sink.mesh.cells.len() == values.len()
    {
        let cells = sink.mesh.cells.iter().zip(values);
        let spread: Vec<_> = cells
            .flat_map(|(cell, value)| cell.nodes.iter().map(move |&node| (node, value)))
            .collect();
        return sink.assign(to, spread);
    }
    let (from, to) = (values.len(), sink.len(to.place()));
    Err(Diagnostic::error(format!(
        "`{}` has {from} values, and `{}` needs {to}",
        source_name.text, sink_name.text
    )))
}

pub(crate) fn delete(session: &mut Session, args: &mut Args) -> Result<()> {
    let forced = &*args.last().text == "DELATT";
    let object = session.named(args)?;
    let name = args.name("an attribute")?;
    let standard = |place| if place == Place::Nodes { STANDARD_FIELDS.len() } else { 1 };
    if name.is("-all-") {
        for place in [Place::Nodes, Place::Cells] {
            object.fields_mut(place).truncate(standard(place));
        }
        return Ok(());
    }
    match object.attribute(name)? {
        Attribute::Field(place, index) if index >= standard(place) => {
            object.fields_mut(place).remove(index);
        }
        Attribute::Field(Place::Nodes, index) if forced => {
            object.hidden.push(STANDARD_FIELDS[index].into());
        }
        _ => return Err(Diagnostic::error(format!("`{}` is permanent", name.text)).at(name.span)),
    }
    Ok(())
}
