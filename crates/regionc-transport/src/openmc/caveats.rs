//! Warns where OpenMC reads a file otherwise than its manual says, or will not run it.

use regionc_diagnostic::{Diagnostic, Edit, Fix, Span};
use regionc_model::{Boundary, Kind, Layout, Model, Primitive, Shape, Universe};
use regionc_syntax::openmc::{Element, bare_intersections};

use crate::caveat::first_of;

/// The fields that hold real numbers.
const REAL_FIELDS: [&str; 6] =
    ["coeffs", "translation", "rotation", "pitch", "lower_left", "center"];
/// With more skew than this, a direction is too far from a unit vector for OpenMC's distances.
const HARMLESS_SKEW: f64 = 1e-12;

/// The warnings about a geometry. `materials` are those of the model, if they were found.
pub(super) fn of(
    geometry: &Element,
    materials: Option<&Element>,
    model: &Model,
) -> impl Iterator<Item = Diagnostic> {
    let fields = || geometry.children.iter().flat_map(|element| &element.children);
    let cells = |test: &dyn Fn(&Element) -> bool| -> Vec<Span> {
        geometry.all("cell").filter(|cell| test(cell)).map(|cell| cell.span).collect()
    };
    let is_fortran = |field: &&Element| {
        REAL_FIELDS.contains(&&*field.name)
            && field.text.split_whitespace().any(|word| word.parse::<f64>().is_err())
    };
    let is_lattice = |universe: &Universe| matches!(universe.layout, Layout::Lattice(_));
    let holds_lattice = |universe: &&Universe| {
        is_lattice(universe)
            && universe
                .fills()
                .iter()
                .any(|fill| is_lattice(&model.universes[fill.universe.index()]))
    };
    let all_cells = model.universes.iter().flat_map(Universe::cells);
    let skewed = all_cells
        .filter(|cell| cell.fill.is_some_and(|fill| fill.placement.skew() > HARMLESS_SKEW));
    let has_boundary = geometry.all("dagmc_universe").next().is_some()
        || model.surfaces().any(|(_, surface)| surface.boundary.is_exterior());
    [
        missing_brackets(geometry),
        first_of(
            fields().filter_map(|field| field.resumed).collect(),
            "OpenMC drops the text that follows a comment within an element",
            "move the comment out of the element",
        ),
        first_of(
            cells(&|cell| cell.region_field() == "surfaces" && cell.field("surfaces").is_some()),
            "OpenMC ignores `surfaces`, and lets this cell fill all space",
            "call it `region`",
        ),
        first_of(
            cells(&|cell| cell.field("fill").is_none() && cell.field("translation").or(cell.field("rotation")).is_some()),
            "OpenMC will not start: only a cell with a fill can be moved or turned",
            "move its surfaces instead",
        ),
        first_of(
            fields().filter(is_fortran).map(|field| field.span).collect(),
            "OpenMC stops reading a list at a number that is not written as in C",
            "write exponents with `e`, and a minus as `-`",
        ),
        first_of(
            model.universes.iter().filter(holds_lattice).map(|universe| universe.span).collect(),
            "OpenMC will not start: a lattice cannot be a tile of another lattice",
            "put it in a cell of a universe, and make that the tile",
        ),
        first_of(
            skewed.map(|cell| model[cell.region].span).collect(),
            "this matrix is not quite a rotation, and OpenMC uses it as it stands: the fill is stretched",
            "give all its digits, or give three angles",
        ),
        first_of(
            Vec::from_iter((!has_boundary).then_some(geometry.span)),
            "no cell ends at a boundary, and OpenMC needs one",
            "give the outermost surfaces `boundary=\"vacuum\"`, or another condition",
        ),
        first_of(mirror_twins(model), "a fill ends at this plain twin of a mirror, and by rounding OpenMC may not find a particle that the mirror turns back", "let the fill's outermost cell go on beyond the mirror"),
materials.and_then(|materials| undefined_materials(materials, model)),
    ]
    .into_iter()
    .flatten()
}

/// Warns of an intersection that stands beside `|` without brackets. The fix brackets each one.
fn missing_brackets(geometry: &Element) -> Option<Diagnostic> {
    let mut places = Vec::new();
    let mut edits = Vec::new();
    for region in geometry.all("cell").filter_map(|cell| cell.all(cell.region_field()).next()) {
        let bare = bare_intersections(&region.text);
        places.extend((!bare.is_empty()).then_some(region.text_span.unwrap_or(region.span)));
        let Some(text) = region.text_span else { continue };
        let insert = |offset: usize, bracket: &str| {
            let at = text.range().start + offset;
            Edit { span: Span::new(text.file, at..at), replacement: bracket.into() }
        };
        edits.extend(bare.iter().flat_map(|run| [insert(run.start, "("), insert(run.end, ")")]));
    }
    let warning = first_of(
        places,
        "OpenMC may misread an intersection that stands beside `|` without brackets",
        "put brackets round each intersection, as `check --fix` does",
    )?;
    let fix = (!edits.is_empty())
        .then(|| Fix { title: "put brackets round intersections".into(), edits });
    Some(Diagnostic { fixes: Vec::from_iter(fix), ..warning })
}

/// The curved surfaces below the root that only one cell names, and that have the shape of a mirror.
fn mirror_twins(model: &Model) -> Vec<Span> {
    let is_curved = |shape: &Shape| matches!(shape, Shape::Placed(placed) if placed.primitive != Primitive::Plane);
    let mirrors: Vec<_> = model
        .surfaces()
        .filter(|(_, surface)| surface.boundary == Boundary::Reflect && is_curved(&surface.shape))
        .collect();
    let cells = model.universes[1..].iter().flat_map(Universe::cells);
    let mut twins: Vec<_> = cells
        .flat_map(|cell| model.surfaces_under([cell.region]))
        .filter(|&id| {
            !model[id].boundary.is_exterior()
                && mirrors.iter().any(|(_, mirror)| mirror.shape == model[id].shape)
        })
        .collect();
    twins.sort_unstable();
    twins
        .chunk_by(|a, b| a == b)
        .filter(|uses| uses.len() == 1)
        .map(|uses| model[uses[0]].span)
        .collect()
}

/// Warns of the materials that cells use, but `materials` does not define.
fn undefined_materials(materials: &Element, model: &Model) -> Option<Diagnostic> {
    let mut known: Vec<_> =
        materials.all("material").filter_map(|material| material.id().ok()).collect();
    known.sort_unstable();
    let missing: Vec<_> = model
        .definitions()
        .filter(|(_, definition)| definition.kind == Kind::Material)
        .filter_map(|(_, definition)| {
            Some((
                definition.number.filter(|number| known.binary_search(number).is_err())?,
                definition.span,
            ))
        })
        .collect();
    let &(first, _) = missing.first()?;
    first_of(
        missing.into_iter().map(|(_, span)| span).collect(),
        &format!("OpenMC will not start: material {first} is not defined"),
        "define it among the materials, or make the cell `void`",
    )
}
