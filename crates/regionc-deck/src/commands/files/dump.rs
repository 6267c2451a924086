//! `dump`: writes a mesh object as a mesh file, or as the input files of a solver.

use std::borrow::Cow;
use std::path::Path;

use regionc_diagnostic::{Diagnostic, Result};
use regionc_io::avs::{Section, Sections};
use regionc_io::gmv::Encoding;
use regionc_io::{Extras, Format, adjacency, avs, fehm, gmv};
use regionc_mesh::{COLOUR, CellKind, Cells, Mesh, Side, Values, opposites};
use regionc_model::Kind;
use regionc_syntax::deck::{Field, Statement};

use super::solvers::{self, Outside, has_option};
use super::{exodus, names, zones};
use crate::args::Args;
use crate::object::{Place, Storage};
use crate::session::Session;

/// What a `dump` writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Output {
    Mesh(Format),
    /// FEHM's grid file.
    Coordinates,
    MaterialZones,
    OutsideZones,
    /// FEHM's material, interface and outside zones.
    Zones,
    /// FEHM's grid, zones and coefficients together.
    Fehm,
    /// FEHM's sparse matrix of Voronoi coefficients.
    Stor,
    /// PFLOTRAN's explicit unstructured grid.
    Pflotran,
    /// Outside zones that hold the ends of the rows of a lattice.
    RowEndZones,
    /// For each cell, the cells across its sides.
    CellNeighbours,
    /// For each node, the cells that use it.
    CellsAtNodes,
}

const OUTPUTS: [(&str, Output); 20] = [
    ("avs", Output::Mesh(Format::Avs)),
    ("avs2", Output::Mesh(Format::Avs)),
    ("avs1", Output::Mesh(Format::Avs)),
    ("gmv", Output::Mesh(Format::Gmv)),
    ("exo", Output::Mesh(Format::Exodus)),
    ("exodusii", Output::Mesh(Format::Exodus)),
    ("stl", Output::Mesh(Format::Stl)),
    ("vtk", Output::Mesh(Format::Vtk)),
    ("vtu", Output::Mesh(Format::Vtu)),
    ("gmsh", Output::Mesh(Format::Gmsh)),
    ("coord", Output::Coordinates),
    ("zone_imt", Output::MaterialZones),
    ("zone_outside", Output::OutsideZones),
    ("zone", Output::Zones),
    ("fehm", Output::Fehm),
    ("stor", Output::Stor),
    ("pflotran", Output::Pflotran),
    ("zone_outside_minmax", Output::RowEndZones),
    ("elem_adj_elem", Output::CellNeighbours),
    ("elem_adj_node", Output::CellsAtNodes),
];

/// The field that names the file, whether or not a format comes before it.
pub(crate) fn file_field(statement: &Statement) -> Option<&Field> {
    statement
        .fields
        .iter()
        .skip(1)
        .take(2)
        .find(|field| field.text.contains('.'))
        .or(statement.fields.get(2))
}

/// Names the file's extension, if it is that of a format which only LaGriT writes.
pub(crate) fn lacking_form(fields: &[Field]) -> Option<String> {
    names::extension_among(fields, &["lg", "lagrit", "ts", "plt", "x3d"])
}

pub(crate) fn dump(session: &mut Session, args: &mut Args) -> Result<()> {
    let output = match args.peek().filter(|field| field.text.contains('.')) {
        Some(file) => Output::Mesh(
            Format::for_writing(Path::new(&*file.text)).map_err(|error| error.at(file.span))?,
        ),
        None => args.keyword(&OUTPUTS)?,
    };
    let file = args.name("a file")?;
    let name = session.select(args.optional())?;
    if session.objects[&name].mesh.points.is_empty() {
        return Err(Diagnostic::error(format!("the mesh object `{name}` has no nodes to write")));
    }
    if let Output::Mesh(format) = output {
        // `Session::write` checks this too, but some formats do not go through it, and this error
        // points at the file's name.
        if session.dumps_in_memory.is_none() {
            session
                .script
                .forbid_overwrite(Path::new(&*file.text))
                .map_err(|error| error.at(file.span))?;
        }
        return write_mesh(session, args, &name, file, format);
    }

    let options = if output == Output::MaterialZones { &[] } else { args.take_rest() };
    match output {
        Output::Stor => return solvers::write_stor(session, &name, &file.text, options),
        Output::Pflotran => return solvers::write_uge(session, &name, &file.text, options),
        Output::CellNeighbours | Output::CellsAtNodes => {
            return write_adjacency(session, args, &name, file, output, options);
        }
        _ => {}
    }

    let object = &session.objects[&name];
    let root = &file.text;
    if matches!(output, Output::Coordinates | Output::Fehm) {
        session.write(format!("{root}.fehmn"), |out| fehm::write_grid(out, &object.mesh))?;
    }
    let loose = fehm::loose_nodes(&object.mesh).filter(|_| output == Output::Fehm);
    if matches!(output, Output::MaterialZones | Output::Zones | Output::Fehm) {
        let only =
            if output == Output::MaterialZones { args.integer_or("the material", 0)? } else { 0 };
        session.write(format!("{root}_material.zone"), |out| {
            fehm::write_zones(out, "zone", &zones::materials(object, only))
        })?;
    }
    if matches!(output, Output::Zones | Output::Fehm) {
        session.write(format!("{root}_interface.zone"), |out| {
            fehm::write_zone_lists(out, &zones::interfaces(object))
        })?;
        session.write(format!("{root}_multi_mat.zone"), |out| {
            fehm::write_connections(out, &zones::connections(object))
        })?;
    }
    if matches!(output, Output::OutsideZones | Output::RowEndZones | Output::Zones | Output::Fehm) {
        let selection =
            if output == Output::RowEndZones { Outside::RowEnds } else { Outside::Facing };
        solvers::write_outside(session, &name, root, options, selection, args.span())?;
    }
    if let Some(warning) = loose {
        session.warn(
            warning.at(args.span()).hint("remove them with `resetpts/parent` and `rmpoint/womesh`"),
        );
    }
    match (output, session.objects[&name].mesh.cells.simplex_kind()) {
        (Output::Fehm, Some(_)) => solvers::write_stor(session, &name, root, options)?,
        (Output::Fehm, None) => session.warn_incomplete(
            args.span(),
            format!("`{root}.stor` is not written, as it needs tetrahedra or triangles"),
        ),
        _ => {}
    }
    Ok(())
}

fn write_adjacency(
    session: &mut Session,
    args: &Args,
    name: &str,
    file: &Field,
    output: Output,
    options: &[Field],
) -> Result<()> {
    let object = session.object(name);
    let cells = &object.mesh.cells;
    let parents = object.parents();
    let mut lists = vec![Vec::new(); object.mesh.points.len()];
    for (index, cell) in cells.iter().enumerate() {
        cell.nodes.iter().for_each(|&node| lists[node as usize].push(Some(index)));
    }
    let counts: Vec<_> = lists.iter().map(|list| list.len() as f64).collect();
    if output == Output::CellNeighbours {
        let list = |(kind, others): (&CellKind, [Option<Side>; 6])| {
            kind.sides_from_base().map(|side| others[side].map(Side::cell)).collect()
        };
        lists = cells
            .kinds()
            .iter()
            .zip(opposites(cells, |node| parents[node as usize]))
            .map(list)
            .collect();
    }

    if has_option(options, "keepatt") || has_option(options, "attonly") {
        object.store(&args.implied("ean_num"), Place::Nodes, Storage::Integer, counts)?;
    }
    if has_option(options, "attonly") {
        Ok(())
    } else {
        session.write(&*file.text, |out| adjacency::write(out, &lists))
    }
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
        .filter(|(_, definition)| definition.kind == Kind::Material && !definition.is_auxiliary);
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
    if session.dumps_in_memory.is_some() {
        let mesh = mesh.into_owned();
        args.take_rest();
        session.dumps_in_memory.get_or_insert_default().insert(file.text.clone(), mesh);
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
            let sections =
                Sections { nodes, cells, node_data: section(args)?, cell_data: section(args)? };
            session.write(path, |out| avs::write(out, &mesh, sections))
        }
        Format::Gmv => {
            let encoding = args.keyword_or(
                &[("ascii", Encoding::Ascii), ("binary", Encoding::Binary)],
                Encoding::Binary,
            )?;
            session.write(path, |out| gmv::write(out, &mesh, encoding))
        }
        Format::Exodus => {
            let mesh = mesh.into_owned();
            let sets = exodus::sets(session, args, name)?;
            session
                .write(path, |out| regionc_io::exodus::write(out, &mesh, &Extras::default(), &sets))
        }
        _ => format.write(&mesh, &Extras::default(), path).map(drop),
    }
}
