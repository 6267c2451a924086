//! Attributes that are computed from the mesh: `cmo/set_id`, `createpts/median`, and the variants
//! of `cmo/addatt` that start with a keyword.

use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_math::{Point, Vector};
use regionc_mesh::{CellKind, Field, Mesh, Values, Voronoi, Weighting};

use crate::args::{Args, is_any};
use crate::coordinates::System;
use crate::object::{MeshObject, NORMAL_NAMES, Place, Storage, all_edges};
use crate::session::Session;

/// Reads the arguments after the keyword, computes the attribute and stores it.
type Derivation = fn(&mut MeshObject, &mut Args) -> Result<()>;

#[rustfmt::skip]
const DERIVATIONS: &[(&str, Derivation)] = &[
    ("volume", |object, args| by_cell(object, args, &Mesh::size_of)),
    ("area", |object, args| by_cell(object, args, &Mesh::size_of)),
    ("length", |object, args| by_cell(object, args, &Mesh::size_of)),
    ("ang_mind", |object, args| by_cell(object, args, &|mesh, cell| mesh.angle_range(cell)[0])),
    ("ang_maxd", |object, args| by_cell(object, args, &|mesh, cell| mesh.angle_range(cell)[1])),
    ("ang_minr", |object, args| by_cell(object, args, &|mesh, cell| mesh.angle_range(cell)[0].to_radians())),
    ("ang_maxr", |object, args| by_cell(object, args, &|mesh, cell| mesh.angle_range(cell)[1].to_radians())),
    ("ang_mind_solid", |object, args| solid_angles(object, args, 0, std::convert::identity)),
    ("ang_maxd_solid", |object, args| solid_angles(object, args, 1, std::convert::identity)),
    ("ang_minr_solid", |object, args| solid_angles(object, args, 0, f64::to_radians)),
    ("ang_maxr_solid", |object, args| solid_angles(object, args, 1, f64::to_radians)),
    ("voronoi_volume", |object, args| by_node(object, args, Storage::Real, object.voronoi(Voronoi::of)?.volumes)),
    ("vor_volume", |object, args| by_node(object, args, Storage::Real, object.voronoi(Voronoi::of)?.volumes)),
    ("hybrid_volume", |object, args| by_node(object, args, Storage::Real, object.voronoi(Voronoi::hybrid)?.volumes)),
    ("edge_connections", |object, args| by_edges(object, args, |count, _| count + 1.0)),
    ("node_num_diff", |object, args| by_edges(object, args, f64::max)),
    ("num_node_diff", |object, args| by_edges(object, args, f64::max)),
    ("sumnode", |object, args| from_nodes(object, args, |values| values.iter().sum())),
    ("avgnode", |object, args| from_nodes(object, args, |values| values.iter().sum::<f64>() / values.len() as f64)),
    ("minnode", |object, args| from_nodes(object, args, |values| values.iter().copied().fold(f64::INFINITY, f64::min))),
    ("maxnode", |object, args| from_nodes(object, args, |values| values.iter().copied().fold(f64::NEG_INFINITY, f64::max))),
    ("median", centroids),
    ("voronoi", circumcentres),
    ("xyz_rtp", |object, args| coordinates(object, args, System::Spherical, ["c_r", "c_theta", "c_phi"])),
    ("xyz_rtz", |object, args| coordinates(object, args, System::Cylindrical, ["c_r", "c_theta", "c_z"])),
    ("synth_normal", |object, args| normals(object, args, Weighting::Angle)),
    ("synth_normal_angle", |object, args| normals(object, args, Weighting::Angle)),
    ("synth_normal_area", |object, args| normals(object, args, Weighting::Area)),
    ("area_normal", |object, args| areas(object, args, std::convert::identity)),
    ("unit_area_normal", |object, args| areas(object, args, |area| area.try_normalize(0.0).unwrap_or_default())),
    ("vector", join_vector),
    ("scalar", split_vector),
];

/// Carries out a `cmo/addatt` that starts with a keyword, and returns whether this is one. A
/// keyword that is followed by a type is only the name of an ordinary attribute.
pub(super) fn add(object: &mut MeshObject, args: &mut Args) -> Result<bool> {
    let is_name = args.rest().get(1).is_some_and(|word| is_any(word, &["vint", "vdouble", ""]));
    let Some(derive) = (!is_name).then(|| args.try_keyword(DERIVATIONS)).flatten() else {
        return Ok(false);
    };
    derive(object, args).map(|()| true)
}

/// `cmo/set_id`: stores the number of each node or cell, counted from 1.
pub(crate) fn set_ids(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.named(args)?;
    let nodes = (Place::Nodes, "id_node");
    let cells = (Place::Cells, "id_elem");
    let both = &[nodes, cells][..];
    let choices = [("both", both), ("node", &both[..1]), ("element", &both[1..])];
    for &(place, default) in args.keyword_or(&choices, both)? {
        object.store(
            &args.name_or(default),
            place,
            Storage::Integer,
            (1..=object.len(place)).map(|number| number as f64),
        )?;
    }
    Ok(())
}

/// `createpts/median`: stores each cell's centroid. It creates no points.
pub(crate) fn medians(session: &mut Session, args: &mut Args) -> Result<()> {
    centroids(session.active(), args)
}

/// Takes the new attribute's name, which defaults to the keyword before it.
fn attribute_name(args: &mut Args) -> regionc_syntax::deck::Field {
    args.name_or(&args.last().text)
}

fn by_cell(
    object: &mut MeshObject,
    args: &mut Args,
    measure: &dyn Fn(&Mesh, usize) -> f64,
) -> Result<()> {
    let values: Vec<_> =
        (0..object.mesh.cells.len()).map(|cell| measure(&object.mesh, cell)).collect();
    object.store(&attribute_name(args), Place::Cells, Storage::Real, values)
}

fn by_node(
    object: &mut MeshObject,
    args: &mut Args,
    storage: Storage,
    values: Vec<f64>,
) -> Result<()> {
    object.store(&attribute_name(args), Place::Nodes, storage, values)
}

/// Stores each cell's least solid angle if `end` is 0, and its greatest if `end` is 1. `unit`
/// converts from degrees.
fn solid_angles(
    object: &mut MeshObject,
    args: &mut Args,
    end: usize,
    unit: fn(f64) -> f64,
) -> Result<()> {
    if object.mesh.cells.simplex_kind() != Some(CellKind::Tet) {
        return Err(Diagnostic::finding(Rule::NoEffect, "only tetrahedra have solid angles"));
    }
    by_cell(object, args, &|mesh, cell| unit(mesh.solid_angle_range(cell)[end]))
}

/// For each node, folds `add` over the differences between its number and its neighbours' numbers.
fn by_edges(object: &mut MeshObject, args: &mut Args, add: fn(f64, f64) -> f64) -> Result<()> {
    let mut values = vec![0.0; object.mesh.points.len()];
    for edge @ [low, high] in all_edges(&object.mesh.cells) {
        edge.into_iter().for_each(|node| {
            values[node as usize] = add(values[node as usize], (high - low).into())
        });
    }
    by_node(object, args, Storage::Integer, values)
}

/// Reduces the values of a node attribute at each cell's corners to one value for the cell.
fn from_nodes(object: &mut MeshObject, args: &mut Args, reduce: fn(&[f64]) -> f64) -> Result<()> {
    let name = args.name("the attribute's name")?;
    let source = object.attribute_on(args.name("an attribute of nodes")?, Place::Nodes)?;
    let values_at =
        |nodes: &[u32]| nodes.iter().map(|&node| object.value(source, node)).collect::<Vec<_>>();
    let values: Vec<_> =
        object.mesh.cells.iter().map(|cell| reduce(&values_at(cell.nodes))).collect();
    object.store(name, Place::Cells, Storage::Real, values)
}

/// Stores the components of `values` as three attributes, whose names come from `args` or
/// `default`.
fn store_triples(
    object: &mut MeshObject,
    args: &mut Args,
    place: Place,
    default: [&str; 3],
    values: Vec<Point>,
) -> Result<()> {
    (0..3).try_for_each(|axis| {
        object.store(
            &args.name_or(default[axis]),
            place,
            Storage::Real,
            values.iter().map(|triple| triple[axis]),
        )
    })
}

fn centroids(object: &mut MeshObject, args: &mut Args) -> Result<()> {
    store_triples(object, args, Place::Cells, ["xmed", "ymed", "zmed"], object.mesh.centroids())
}

fn circumcentres(object: &mut MeshObject, args: &mut Args) -> Result<()> {
    object.require_simplices()?;
    let centres = (0..object.mesh.cells.len()).map(|cell| object.mesh.circumcentre(cell)).collect();
    store_triples(object, args, Place::Cells, ["xvor", "yvor", "zvor"], centres)
}

fn coordinates(
    object: &mut MeshObject,
    args: &mut Args,
    system: System,
    default: [&str; 3],
) -> Result<()> {
    // LaGriT gives radians here, and the angle round z first.
    let convert = |point: &Point| match (system, <[f64; 3]>::from(system.coordinates(point.coords)))
    {
        (System::Spherical, [r, polar, azimuth]) => {
            Point::new(r, f64::to_radians(azimuth), f64::to_radians(polar))
        }
        (_, [r, azimuth, z]) => Point::new(r, azimuth.to_radians(), z),
    };
    let values = object.mesh.points.iter().map(convert).collect();
    store_triples(object, args, Place::Nodes, default, values)
}

fn normals(object: &mut MeshObject, args: &mut Args, weighting: Weighting) -> Result<()> {
    object.require_surface()?;
    let normals = object.mesh.node_normals(weighting).into_iter().map(Point::from).collect();
    store_triples(object, args, Place::Nodes, NORMAL_NAMES, normals)
}

fn store_vector(
    object: &mut MeshObject,
    name: &regionc_syntax::deck::Field,
    place: Place,
    values: Vec<f64>,
) -> Result<()> {
    if object.find_attribute(name).is_some() {
        return Err(Diagnostic::error(format!("`{}` is taken", name.text)).at(name.span));
    }
    object.discard(&name.text);
    object.fields_mut(place).push(Field {
        name: name.text.to_string(),
        components: 3,
        values: Values::Real(values),
    });
    Ok(())
}

fn areas(object: &mut MeshObject, args: &mut Args, scale: fn(Vector) -> Vector) -> Result<()> {
    object.require_surface()?;
    args.eat(&["xyz"]);
    let areas = (0..object.mesh.cells.len()).map(|cell| scale(object.mesh.vector_area(cell)));
    let values = areas.flat_map(<[f64; 3]>::from).collect();
    store_vector(object, args.name("the attribute's name")?, Place::Cells, values)
}

/// Makes a vector attribute of three scalar ones.
fn join_vector(object: &mut MeshObject, args: &mut Args) -> Result<()> {
    let name = args.name("the vector's name")?;
    let first = object.attribute(args.name("an attribute")?)?;
    let mut next = || object.attribute_on(args.name("an attribute")?, first.place());
    let parts = [first, next()?, next()?];
    let rows = 0..object.len(first.place()) as u32;
    let values = rows.flat_map(|row| parts.map(|part| object.value(part, row))).collect();
    store_vector(object, name, first.place(), values)
}

/// Makes three scalar attributes of a vector one.
fn split_vector(object: &mut MeshObject, args: &mut Args) -> Result<()> {
    let mut names = args.skip_range();
    let name = args.name("a vector attribute")?;
    let vector = [Place::Nodes, Place::Cells].into_iter().find_map(|place| {
        let field = object
            .fields(place)
            .iter()
            .find(|field| field.name == *name.text && field.components == 3)?;
        let point =
            |row: usize| Point::from([0, 1, 2].map(|axis| field.values.real(3 * row + axis)));
        Some((place, (0..object.len(place)).map(point).collect()))
    });
    let missing =
        || Diagnostic::finding(Rule::NoEffect, format!("there is no vector `{}`", name.text));
    let (place, values) = vector.ok_or_else(|| missing().at(name.span))?;
    store_triples(object, &mut names, place, ["x", "y", "z"], values)
}
