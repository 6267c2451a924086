//! `read`: reads a mesh file into a mesh object, or a zone file into an attribute.

use regionc_diagnostic::Result;
use regionc_io::{Format, fehm, read_file};
use regionc_mesh::COLOUR;
use regionc_syntax::deck::{Field, Statement};

use super::names;
use crate::args::Args;
use crate::object::{MeshObject, Place, Storage};
use crate::session::Session;

const FORMATS: [(&str, Format); 5] = [
    ("avs", Format::Avs),
    ("avs2", Format::Avs),
    ("stl", Format::Stl),
    ("obj", Format::Obj),
    ("gocad", Format::Gocad),
];
/// The field that names the file, whether or not a format comes before it.
pub(crate) fn file_field(statement: &Statement) -> Option<&Field> {
    let has_format = statement.fields.get(1).is_some_and(|field| !field.text.contains('.'));
    statement.fields.get(1 + usize::from(has_format))
}

/// Names the file's extension, if it is that of a format which only LaGriT reads.
pub(crate) fn lacking_form(fields: &[Field]) -> Option<String> {
    names::extension_among(fields, &["gmv", "lg", "lagrit"])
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
    let make = if format == Format::Avs { MeshObject::from_avs } else { MeshObject::from_mesh };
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
fn zones(session: &mut Session, args: &mut Args, place: Place, default_name: &str) -> Result<()> {
    let file = args.name("a file")?;
    let path = session.locate(file)?;
    let object = session.named(args)?;
    let name = args.name_or(default_name);
    let count = object.len(place);
    let read = read_file(&path, |bytes| fehm::parse_zones(bytes, count))
        .map_err(|error| error.at(file.span))?;
    object.store(&name, place, Storage::Integer, vec![0.0; if read.clears { count } else { 0 }])?;
    let rows = read
        .zones
        .iter()
        .flat_map(|zone| zone.members.iter().map(|&row| (row, f64::from(zone.number))));
    object.assign(object.attribute(&name)?, rows)
}
