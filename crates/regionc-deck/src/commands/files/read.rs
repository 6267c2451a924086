//! `read`.

use regionc_diagnostic::Result;
use regionc_io::{Format, extension, fehm, read_file};
use regionc_mesh::COLOUR;
use regionc_syntax::deck::{Field, Statement};

use crate::args::Args;
use crate::object::{MeshObject, Place};
use crate::session::Session;

const FORMATS: [(&str, Format); 5] = [
    ("avs", Format::Avs),
    ("avs2", Format::Avs),
    ("stl", Format::Stl),
    ("obj", Format::Obj),
    ("gocad", Format::Gocad),
];
/// Where `read/avs/FILE/OBJECT` has its object. Without the format, it is one field earlier.
pub(crate) const OBJECT_FIELD: usize = 3;

pub(crate) fn file_field(statement: &Statement) -> Option<&Field> {
    let has_format = statement.fields.get(1).is_some_and(|own| !own.text.contains('.'));
    statement.fields.get(1 + usize::from(has_format))
}

pub(crate) fn object_field(statement: &Statement) -> Option<&Field> {
    let by_extension = statement.fields.get(1).is_some_and(|field| field.text.contains('.'));
    statement.fields.get(OBJECT_FIELD - usize::from(by_extension))
}

/// A file whose extension is that of one of LaGriT's other formats.
pub(crate) fn lacked(fields: &[Field]) -> Option<String> {
    let extension = extension(fields.get(1)?.text.as_ref().as_ref());
    ["gmv", "lg", "lagrit"].contains(&&*extension).then(|| format!("*.{extension}"))
}

pub(crate) fn read(session: &mut Session, args: &mut Args) -> Result<()> {
    let format = args.try_keyword(&FORMATS);
    let file = args.name("a file")?;
    let format = format.map_or_else(
        || Format::for_reading(file.text.as_ref().as_ref()).map_err(|error| error.at(file.span)),
        Ok,
    )?;
    let name = session.name_for(args.optional());
    let mut wanted = |what| args.integer_or(what, 1).map(|switch| switch != 0);
    let _nodes = wanted("the node switch")?;
    let cells = wanted("the cell switch")?;
    let attributes = wanted("the attribute switch")?;

    let mut mesh = session.read_mesh(file, format)?;
    if !cells {
        mesh.keep_cells(&[]);
    }
    if !attributes {
        mesh.node_fields.clear();
        mesh.cell_fields.retain(|field| field.name == COLOUR);
    }
    let earlier = session.objects.get(&name);
    let make = if format == Format::Avs { MeshObject::from_avs } else { MeshObject::holding };
    let mut object = make(mesh, earlier.map_or(session.latest_scope, |earlier| earlier.scope));
    if let Some(earlier) = earlier.filter(|_| object.mesh.cells.is_empty()) {
        object.kind = earlier.kind;
    }
    if format == Format::Gocad {
        object.columns().materials.fill(1);
    }
    session.install(name, object);
    Ok(())
}

pub(crate) fn node_zones(session: &mut Session, args: &mut Args) -> Result<()> {
    zones(session, args, Place::Nodes, "imt1")
}

pub(crate) fn cell_zones(session: &mut Session, args: &mut Args) -> Result<()> {
    zones(session, args, Place::Cells, COLOUR)
}

/// Gives each member of a zone the zone's number.
fn zones(session: &mut Session, args: &mut Args, place: Place, usual: &str) -> Result<()> {
    let file = args.name("a file")?;
    let path = session.locate(file)?;
    let (object, name) = (session.named(args)?, args.name_or(usual));
    let count = object.len(place);
    let read = read_file(&path, |bytes| fehm::parse_zones(bytes, count))
        .map_err(|error| error.at(file.span))?;
    object.store(&name, place, true, vec![0.0; if read.clears { count } else { 0 }])?;
    let rows = read
        .zones
        .iter()
        .flat_map(|(number, members)| members.iter().map(|&row| (row, f64::from(*number))));
    object.assign(object.attribute(&name)?, rows)
}
