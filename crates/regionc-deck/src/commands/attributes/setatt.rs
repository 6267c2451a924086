//! Commands that set, add, copy and delete attributes: `cmo/setatt`, `cmo/addatt`, `cmo/copyatt`,
//! `cmo/delatt` and `zq`.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_syntax::deck::Field;

use super::derived;
use super::listing::values;
use super::switches::{is_switch, no_effect};
use crate::args::{Args, is_any};
use crate::node_type::{DUD, PARENT};
use crate::object::{Attribute, MeshObject, Place, STANDARD_FIELDS, Scale, Storage};
use crate::session::Session;

pub(crate) fn set(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.resolve(args.optional())?;
    let name = args.name("an attribute")?;
    if is_switch(name) {
        // GMV files never get interface polygons, so turning them off needs no warning.
        let is_off = args.take_rest().iter().any(|value| value.is("no"));
        if !(name.is("ipolydat") && is_off) {
            session.warn(no_effect(name));
        }
        return Ok(());
    }
    let object = session.object(&object);
    if let Some(value) = object.variables.get_mut(&name.text) {
        if args.rest().len() > 3 {
            args.skip_range();
        }
        *value = args.real("the value")?;
        return Ok(());
    }
    let attribute = object.attribute(name)?;
    let rows = if args.rest().len() > 1 {
        object.select(attribute.place(), args)?
    } else {
        object.everything(attribute.place())
    };
    fill(object, attribute, &rows, args)
}

/// Reads a number or the name of a node type, and assigns it to the `rows`.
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
        None => args.real("the value")?,
    };
    object.assign(attribute, rows.iter().map(|&row| (row, value)))
}

/// `zq`: sets an attribute of the current mesh object, or prints it if no value is given.
pub(crate) fn set_or_print(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let name = args.name("an attribute")?;
    let axis = ["x", "y", "z"].iter().position(|axis| name.is(axis)).map(Attribute::Coordinate);
    let attribute =
        object.find_attribute(name).or(axis).map_or_else(|| object.attribute(name), Ok)?;
    let rows = object.select(attribute.place(), args)?;
    if !args.is_done() {
        return fill(object, attribute, &rows, args);
    }
    let group = match attribute {
        Attribute::Coordinate(_) => (0..3).map(Attribute::Coordinate).collect(),
        _ => vec![attribute],
    };
    let text = values(object, &group, &rows);
    session.print(text);
    Ok(())
}

/// Names the unsupported type or rank in a `cmo/addatt`: `character`, `vector` or `tensor`.
pub(crate) fn lacking_form(fields: &[Field]) -> Option<String> {
    let is_lacking = |field: &&Field| is_any(field, &["character", "vector", "tensor"]);
    fields.iter().skip(4).take(2).find(is_lacking).map(|field| format!(".../{}", field.text))
}

pub(crate) fn add(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.select(args.optional())?;
    let object = session.object(&object);
    if derived::add(object, args)? {
        return Ok(());
    }
    let name = args.name("the attribute's name")?;
    let is_variable = args.eat(&["real", "int"]);
    // Text is not stored, so a `vchar` attribute stays 0.
    let types =
        [("vdouble", Storage::Real), ("vint", Storage::Integer), ("vchar", Storage::Integer)];
    let storage = if is_variable { Storage::Real } else { args.keyword_or(&types, Storage::Real)? };
    args.keyword_or(&[("scalar", ())], ())?;
    let places = [("nnodes", Place::Nodes), ("nelements", Place::Cells), ("scalar", Place::Nodes)];
    let place = args.keyword_or(&places[..2 + usize::from(is_variable)], Place::Nodes)?;
    let scale = args
        .optional()
        .and_then(|word| Scale::KEYWORDS.iter().find(|(keyword, _)| word.is(keyword)));
    let _persistence = args.optional();
    let flags = args.optional().filter(|flags| !flags.is("-def-"));
    let value = args.real_or("the first value", 0.0)?;
    if is_variable {
        object.variables.entry(name.text.clone()).or_insert(value);
    } else if object.find_attribute(name).is_none() {
        object.scales.insert(name.text.clone(), scale.map_or(Scale::Linear, |&(_, scale)| scale));
        if let Some(flags) = flags {
            object.output_flags.insert(name.text.clone(), flags.text.to_ascii_lowercase().into());
        }
        let attribute = object.add_attribute(&name.text, place, storage);
        object.assign(attribute, (0..object.len(place) as u32).map(|row| (row, value)))?;
    }
    Ok(())
}

/// `cmo/copyatt`. If a cell attribute is copied to the nodes, each takes the value of the last cell
/// that uses it.
pub(crate) fn copy(session: &mut Session, args: &mut Args) -> Result<()> {
    let sink = session.resolve(args.optional())?;
    let source = session.resolve(args.optional())?;
    let sink_name = args.name("the attribute to copy to")?;
    let source_name = args.optional().unwrap_or(sink_name);
    let source = session.object(&source);
    let from = source.attribute(source_name)?;
    let values = source.values(from);
    let storage = source.storage(from);

    let sink = session.object(&sink);
    let to = sink.attribute_or_new(sink_name, from.place(), storage);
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
    let given = values.len();
    let needed = sink.len(to.place());
    Err(Diagnostic::error(format!(
        "`{}` has {given} values, and `{}` needs {needed}",
        source_name.text, sink_name.text
    )))
}

/// `cmo/delatt`. A standard node attribute cannot be deleted, but `DELATT` in capitals keeps it out
/// of the files that are written.
pub(crate) fn delete(session: &mut Session, args: &mut Args) -> Result<()> {
    let forced = &*args.last().text == "DELATT";
    let object = session.named(args)?;
    let name = args.name("an attribute")?;
    if name.is("-all-") {
        object.output_flags.retain(|name, _| STANDARD_FIELDS.contains(&&**name));
        for place in [Place::Nodes, Place::Cells] {
            object.fields_mut(place).truncate(place.standard_count());
        }
        return Ok(());
    }
    let is_vector = |place| {
        object.fields(place).iter().any(|field| field.components > 1 && field.name == *name.text)
    };
    if is_vector(Place::Nodes)
        || is_vector(Place::Cells)
        || object.variables.remove(&name.text).is_some()
    {
        object.discard(&name.text);
        return Ok(());
    }
    match object.attribute(name)? {
        Attribute::Field(place, index) if index >= place.standard_count() => {
            object.fields_mut(place).remove(index);
            object.output_flags.remove(&name.text);
        }
        Attribute::Field(Place::Nodes, index) if forced => {
            object.output_flags.insert(STANDARD_FIELDS[index].into(), "".into());
        }
        _ => return Err(Diagnostic::error(format!("`{}` is permanent", name.text)).at(name.span)),
    }
    Ok(())
}
