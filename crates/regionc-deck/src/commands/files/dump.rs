//! `dump`.

use std::borrow::Cow;
use std::path::Path;

use regionc_csg::Kind;
use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_io::avs::{Section, Sections};
use regionc_io::gmv::Encoding;
use regionc_io::{Format, avs, extension, fehm, gmv};
use regionc_mesh::{COLOUR, CellKind, Cells, Mesh, Values};
use regionc_syntax::deck::{Field, Statement};

use super::zones;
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
}

const FORMS: [(&str, Form); 15] = [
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

/// A file whose extension is that of one of LaGriT's other formats, or sets in Exodus.
pub(crate) fn lacked(fields: &[Field]) -> Option<String> {
    let extension = extension(fields.get(1)?.text.as_ref().as_ref());
    if ["lg", "lagrit", "ts", "plt", "x3d"].contains(&&*extension) {
        return Some(format!("*.{extension}"));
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
    let name = session.resolve(args.optional())?;
    if session.objects[&name].mesh.points.is_empty() {
        return Err(Diagnostic::error(format!("the mesh object `{name}` has no nodes to write")));
    }
    if let Form::Mesh(format) = form {
        return write_mesh(session, args, &name, file, format);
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
        let outside = zones::outside(object);
        session.write(format!("{root}_outside.zone"), |out| {
            fehm::write_zones(out, "zone", outside.as_deref().unwrap_or_default())
        })?;
        let span = args.span();
        let incomplete = |message: String| Diagnostic::finding(Rule::Incomplete, message).at(span);
        if let Err(reason) = &outside {
            session.warn(
                incomplete(format!("`{root}_outside.zone` lists no nodes, as in LaGriT"))
                    .hint(*reason),
            );
        }
        let stor = if form == Form::Fehm {
            format!("the coefficients `{root}.stor` and ")
        } else {
            String::new()
        };
        session
            .warn(incomplete(format!("{stor}the areas `{root}_outside_vor.area` are not written")));
        let options = args.take_rest();
        let keeps_areas = options
            .iter()
            .any(|option| option.is("keepatt_voronoi") || option.is("keepatt_median"));
        if keeps_areas {
            session.warn(incomplete("the areas are not kept as attributes".into()));
        }
        if keeps_areas || options.iter().any(|option| option.is("keepatt")) {
            zones::keep_as_attributes(session.object(&name), &outside.unwrap_or_default());
        }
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
            let nodes = section(args)?;
            let as_points = args.eat(&["3"]);
            if as_points && mesh.cells.is_empty() {
                let cells =
                    Cells::uniform(CellKind::Point, (0..mesh.points.len() as u32).collect());
                let colours =
                    regionc_mesh::Field::scalar(COLOUR, Values::Int(object.materials().to_vec()));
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
