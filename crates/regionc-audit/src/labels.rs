//! Finds which region or material each cell of a mesh from a file stands for.

use std::collections::{BTreeMap, BTreeSet};

use regionc_csg::Csg;
use regionc_diagnostic::{Diagnostic, Result, listed};
use regionc_mesh::{COLOUR, Field, Mesh, Subject};
use regionc_model::Kind;

/// Where numbers fit both the regions and the materials, about so many cells decide.
const DECIDING_CELLS: usize = 1000;

/// Leaves the mesh with no cell fields but `region` and `material`, or one of them, in the subject's
/// numbers. They come from `field`, or else from the fields of those names, or else from the file's
/// blocks or physical groups.
pub fn adopt_labels(mesh: &mut Mesh, subject: Subject<Csg>, field: Option<&str>) -> Result<()> {
    let kinds =
        [Kind::Region, Kind::Material].into_iter().filter(|&kind| !subject.zones(kind).is_empty());
    let has = |name: &str| mesh.cell_fields.iter().any(|field| field.name == name);
    let named: Vec<_> = kinds
        .clone()
        .filter(|kind| field.map_or(has(kind.noun()), |field| field == kind.noun()))
        .collect();
    let mut fields = Vec::new();
    for &kind in &named {
        fields.push(translated(mesh, subject, kind.noun(), kind)?);
    }
    if named.is_empty() {
        let name = field.unwrap_or(COLOUR);
        let readings = kinds.map(|kind| Ok((kind, translated(mesh, subject, name, kind)?)));
        let (fitting, errors): (Vec<Result<_>>, Vec<_>) = readings.partition(Result::is_ok);
        // The last of equals wins, and that is to be the regions.
        let best = fitting
            .into_iter()
            .flatten()
            .rev()
            .max_by_key(|(kind, field)| agreement(mesh, subject, *kind, field));
        match (best, errors.into_iter().next()) {
            (Some((_, field)), _) => fields.push(field),
            (None, error) => return error.map_or(Ok(()), |error| error.map(drop)),
        }
    }
    mesh.cell_fields = fields;
    mesh.legend.clear();
    subject.name_in(mesh);
    Ok(())
}

/// The field `name`, in the numbers of the zones of a kind. A number goes by its name in the file if
/// that is a zone's, and otherwise stands for itself. A cell with 0 is in no zone, unless that is
/// the number of its block or group.
fn translated(mesh: &Mesh, subject: Subject<Csg>, name: &str, kind: Kind) -> Result<Field> {
    let numbers = whole_numbers(mesh, name)?;
    let zones = subject.zones(kind);
    // Files name their blocks and groups, and not the fields that repeat those.
    let of_groups = || mesh.legend.get(COLOUR).filter(|_| mesh.cell_ints(COLOUR) == Some(&numbers));
    let names = mesh.legend.get(name).or_else(of_groups);
    let mut labels = BTreeMap::from([(0, 0)]);
    for number in numbers.chunk_by(|a, b| a == b).map(|same| same[0]).collect::<BTreeSet<_>>() {
        let given = names.and_then(|names| names.get(&number));
        let has_number = |zone: &&regionc_csg::Zone| i64::from(zone.label) == i64::from(number);
        let namesakes = zones.iter().filter(|zone| {
            given.is_some_and(|given| given.eq_ignore_ascii_case(subject.geometry.name(zone)))
        });
        let zone = namesakes
            .clone()
            .find(has_number)
            .or(namesakes.clone().next())
            .or_else(|| zones.iter().find(has_number));
        match zone {
            Some(zone) => _ = labels.insert(number, zone.label),
            None if number == 0 && name != COLOUR => {}
            None => {
                let group = given.map_or(number.to_string(), |given| format!("{number} `{given}`"));
                let known = zones
                    .iter()
                    .map(|zone| format!("{} {}", zone.label, subject.geometry.name(zone)));
                return Err(Diagnostic::error(format!("the mesh has cells in group {group}, which is no {} of the model", kind.noun()))
                    .note(format!("the model has {}", listed(known, "and")))
                    .hint("give each group the name or the number of one, or choose a field with `--field`"));
            }
        }
    }
    if labels.values().all(|&label| label == 0) {
        return Err(no_labels(mesh, format!("no cell of the mesh is in a {}", kind.noun())));
    }
    Ok(Field::labels(kind.noun(), numbers.iter().map(|number| labels[number]).collect()))
}

fn whole_numbers(mesh: &Mesh, name: &str) -> Result<Vec<i32>> {
    let Some(field) = mesh.cell_fields.iter().find(|field| field.name == name) else {
        let what = if name == COLOUR {
            "field `region`, and no blocks or physical groups".into()
        } else {
            format!("field `{name}` on its cells")
        };
        return Err(no_labels(mesh, format!("the mesh has no {what}")));
    };
    let whole = |cell: usize| {
        Some(field.values.real(cell))
            .filter(|&value| f64::from(value as i32) == value)
            .map(|value| value as i32)
    };
    let numbers: Option<Vec<_>> = (0..mesh.cells.len()).map(whole).collect();
    numbers.filter(|_| field.components == 1).ok_or_else(|| {
        no_labels(mesh, format!("the field `{name}` does not hold one whole number for each cell"))
    })
}

fn no_labels(mesh: &Mesh, message: String) -> Diagnostic {
    let others = mesh.cell_fields.iter().map(|field| &field.name).filter(|name| *name != COLOUR);
    Diagnostic::error(message).hint(match listed(others, "or") {
        names if names.is_empty() => {
            "without `--field`, the regions come from blocks or physical groups, if it has any"
                .into()
        }
        names => format!("choose the field with `--field`: {names}"),
    })
}

/// How many of some cells have the label that the geometry has at their centres.
fn agreement(mesh: &Mesh, subject: Subject<Csg>, kind: Kind, field: &Field) -> usize {
    let cells = (0..mesh.cells.len()).step_by(mesh.cells.len().div_ceil(DECIDING_CELLS));
    let centres: Vec<_> = cells.clone().map(|cell| mesh.centroid(cell)).collect();
    cells
        .zip(subject.labels(kind, &centres))
        .filter(|&(cell, label)| field.values.real(cell) == f64::from(label))
        .count()
}
