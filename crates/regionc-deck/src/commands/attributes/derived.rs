//! Attributes that are worked out from the mesh: `cmo/set_id`, and some forms of `cmo/addatt`.

use regionc_diagnostic::Result;
use regionc_mesh::Voronoi;
use regionc_syntax::deck::Field;

use crate::args::Args;
use crate::object::{MeshObject, Place};
use crate::session::Session;

type Measure = fn(&MeshObject) -> Result<Vec<f64>>;

const SIZES: (Place, Measure) = (Place::Cells, |object| {
    Ok((0..object.mesh.cells.len()).map(|cell| object.mesh.size_of(cell)).collect())
});
const VORONOI: (Place, Measure) =
    (Place::Nodes, |object| Ok(Voronoi::of(&object.mesh, &object.parents())?.volumes));
const MEASURES: [(&str, (Place, Measure)); 5] = [
    ("volume", SIZES),
    ("area", SIZES),
    ("length", SIZES),
    ("voronoi_volume", VORONOI),
    ("vor_volume", VORONOI),
];

/// Carries out a `cmo/addatt` that names a measure and an attribute for it. False if it is no such one.
pub(super) fn add(object: &mut MeshObject, args: &mut Args) -> Result<bool> {
    let Some((place, measure)) =
        (args.rest().len() == 2).then(|| args.try_keyword(&MEASURES)).flatten()
    else {
        return Ok(false);
    };
    let values = measure(object)?;
    store(object, args.name("the attribute's name")?, place, false, values).map(|()| true)
}

pub(crate) fn set_ids(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.named(args)?;
    let (nodes, cells) = ((Place::Nodes, "id_node"), (Place::Cells, "id_elem"));
    let both = &[nodes, cells][..];
    let choices = [("both", both), ("node", &both[..1]), ("element", &both[1..])];
    for &(place, usual) in args.keyword_or(&choices, both)? {
        let usual = Field { text: usual.into(), span: args.span() };
        let numbers = (1..=object.len(place)).map(|number| number as f64).collect();
        store(object, args.optional().unwrap_or(&usual), place, true, numbers)?;
    }
    Ok(())
}

fn store(
    object: &mut MeshObject,
    name: &Field,
    place: Place,
    whole: bool,
    values: Vec<f64>,
) -> Result<()> {
    object.attribute_or_new(name, place, whole);
    object.assign(object.attribute_on(name, place)?, (0..).zip(values))
}
