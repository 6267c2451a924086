//! `dump`.

use std::borrow::Cow;
use std::path::Path;

use regionc_csg::Kind;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_io::avs::{Section, Sections};
use regionc_io::gmv::Encoding;
use regionc_io::{Format, avs, extension, fehm, gmv};
use regionc_mesh::{COLOUR, CellKind, Cells, Mesh, Values};
use regionc_syntax::deck::{Field, Statement};

use super::{solvers, zones};
use crate::args::Args;
use crate::session::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Mesh(Format),
    Coordinates,
    MaterialZones,
    OutsideZones,
    Zones,
    Fehm,
    Stor,
    Pflotran,
}

const FORMS: [(&str, Form); 17] = [
    ("avs", Form::Mesh(Format::Avs)),
    ("avs2", Form::Mesh(Format::Avs)),
    ("avs1", Form::Mesh(Format::Avs)),
    ("gmv", Form::Mesh(Format::Gmv)),
    ("exo", Form::Mesh(Format::Exodus)),
    ("exodusii", Form::Mesh(Format::Exodus)),
    ("stl", Form::Mesh(Format::Stl)),
    ("vtk", Form::Mesh(Format::Vtk)),
    ("vtu", Form::Mesh(Format::Vtu)),
    ("gmsh", Form::Mesh(Format::Gmsh)),
    ("coord", Form::Coordinates),
    ("zone_imt", Form::MaterialZones),
    ("zone_outside", Form::OutsideZones),
    ("zone", Form::Zones),
    ("fehm", Form::Fehm),
    ("stor", Form::Stor),
    ("pflotran", Form::Pflotran),
];

pub(crate) fn file_field(statement: &Statement) -> Option<&Field> {
    statement
        .fields
        .iter()
        .skip(1)
        .take(2)
        .find(|field| field.text.contains('.'))
        .or(statement.fields.get(2))
}

pub(crate) fn object_field(statement: &Statement) -> Option<&Field> {
    let by_extension = statement.fields.get(1).is_some_and(|field| field.text.contains('.'));
    statement.fields.get(3 - usize::from(by_extension))
}

/// A file whose extension is that of one of LaGriT's other formats, sets in Exodus, or a form of `.stor`.
pub(crate) fn lacked(fields: &[Field]) -> Option<String> {
    let extension = extension(fields.get(1)?.text.as_ref().as_ref());
    if ["lg", "lagrit", "ts", "plt", "x3d"].contains(&&*extension) {
        return Some(format!("*.{extension}"));
    }
    if let Some(option) =
        solvers::lacked(fields.get(4..).unwrap_or_default()).filter(|_| fields[1].is("stor"))
    {
        return Some(format!("stor/.../{}", option.text));
    }
    let is_sets =
        |field: &&Field| ["psets", "eltsets", "facesets"].iter().any(|word| field.is(word));
    fields.iter().skip(4).find(is_sets).map(|sets| format!("{}/.../{}", fields[1].text, sets.text))
}

pub(crate) fn dump(session: &mut Session, args: &mut Args) -> Result<()> {
    let form = match args.peek().filter(|field| field.text.contains('.')) {
        Some(file) => Form::Mesh(
            Format::for_writing(Path::new(&*file.text)).map_err(|error| error.at(file.span))?,
        ),
        None => args.keyword(&FORMS)?,
    };
    let file = args.name("a file")?;
    let name = session.select(args.optional())?;
    if session.objects[&name].mesh.points.is_empty() {
        return Err(Diagnostic::error(format!("the mesh object `{name}` has no nodes to write")));
    }
    if let Form::Mesh(format) = form {
        return write_mesh(session, args, &name, file, format);
    }

    let options = if form == Form::MaterialZones { &[] } else { args.take_rest() };
    match form {
        Form::Stor => return solvers::write_stor(session, &name, &file.text, options),
        Form::Pflotran => return solvers::write_uge(session, &name, &file.text, options),
        _ => {}
    }

    let (object, root) = (&session.objects[&name], &file.text);
    if matches!(form, Form::Coordinates | Form::Fehm) {
        session.write(format!("{root}.fehmn"), |out| fehm::write_grid(out, &object.mesh))?;
    }
    if matches!(form, Form::MaterialZones | Form::Zones | Form::Fehm) {
        let only =
            if form == Form::MaterialZones { args.integer_or("the material", 0)? } else { 0 };
        session.write(format!("{root}_material.zone"), |out| {
            fehm::write_zones(out, "zone", &zones::materials(object, only))
        })?;
    }
    if matches!(form, Form::Zones | Form::Fehm) {
        session.write(format!("{root}_interface.zone"), |out| {
            fehm::write_zone_lists(out, &zones::interfaces(object))
        })?;
        session.write(format!("{root}_multi_mat.zone"), |out| {
            fehm::write_connections(out, &zones::connections(object))
        })?;
    }
    if matches!(form, Form::OutsideZones | Form::Zones | Form::Fehm) {
        solvers::write_outside(session, &name, root, options, args.span())?;
    }
    if form == Form::Fehm {
        solvers::write_stor_if_possible(session, &name, root, options, args.span())?;
    }
    Ok(())
}

fn write_mesh(
    session: &mut Session,
    args: &mut Args,
    name: &str,
    file: &Field,
    format: Format,
) -> Result<()> {
    let object = session.objects.get_mut(name).expect("the name was resolved");
    let model = &session.scopes[object.scope].model;
    let materials = model
        .definitions()
        .filter(|(_, definition)| definition.kind == Kind::Material && !definition.released);
    object.mesh.legend.insert(
        COLOUR.into(),
        (1..).zip(materials.map(|(_, definition)| definition.name.clone())).collect(),
    );

    let object = &session.objects[name];
    let mut mesh: Cow<Mesh> = Cow::Borrowed(&object.mesh);
    let letter = match format {
        Format::Avs => "a",
        Format::Gmv => "g",
        _ => "",
    };
    for (name, flags) in &object.output_flags {
        if flags.is_empty() || !flags.contains(letter) {
            mesh.to_mut().node_fields.retain(|field| field.name != **name);
            mesh.to_mut().cell_fields.retain(|field| field.name != **name);
        }
    }
    if session.files.is_some() {
        let mesh = mesh.into_owned();
        args.take_rest();
        session.files.get_or_insert_default().insert(file.text.clone(), mesh);
        return Ok(());
    }
    let path = Path::new(&*file.text);
    match format {
        Format::Avs => {
            let sections =
                [("1", Section::Numbered), ("0", Section::Omitted), ("2", Section::Bare)];
            let section = |args: &mut Args| args.keyword_or(&sections, Section::Numbered);
            args.eat(&["ascii"]);
            let nodes = section(args)?;
            let as_points = args.eat(&["3"]);
            if as_points && mesh.cells.is_empty() {
                let cells =
                    Cells::uniform(CellKind::Point, (0..mesh.points.len() as u32).collect());
                let colours =
                    regionc_mesh::Field::scalar(COLOUR, Values::Int(vec![1; mesh.points.len()]));
                (mesh.to_mut().cells, mesh.to_mut().cell_fields) = (cells, vec![colours]);
            }
            let cells = if as_points { Section::Numbered } else { section(args)? };
            let sections = Sections([nodes, cells, section(args)?, section(args)?]);
            session.write(path, |out| avs::write(out, &mesh, sections))
        }
        Format::Gmv => {
            let encoding = args.keyword_or(
                &[("ascii", Encoding::Ascii), ("binary", Encoding::Binary)],
                Encoding::Binary,
            )?;
            session.write(path, |out| gmv::write(out, &mesh, encoding))
        }
        Format::Exodus if !args.is_done() => Err(args
            .expected("nothing more")
            .hint("regionc does not write psets, eltsets or face sets to Exodus")),
        _ => format.write(&mesh, path).map(drop),
    }
}
