//! Reads OpenMC's `geometry.xml` or `model.xml` as a model.

mod boundaries;
mod caveats;
mod lattices;
mod surfaces;

use std::path::PathBuf;

use regionc_diagnostic::{Diagnostic, FileId, MAX_ERRORS, Result, Rule, SourceFile, Sources, Span};
use regionc_math::{Degrees, Placement, Point, Vector};
use regionc_model::{Model, Term};
use regionc_syntax::halfspaces::Operand;
use regionc_syntax::openmc::{Element, parse};

use crate::assembly::{Assembly, UniverseKey};
use crate::bodies::{Bodies, define};

/// Reads the model. Returns `None` if errors have been added to the `diagnostics`.
pub(crate) fn load(
    file: FileId,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Option<Model>> {
    let document = parse(sources[file].text(), file)?;
    let geometry = document.find("geometry").ok_or_else(|| {
        let error = Diagnostic::error("this XML file has no `<geometry>` with cells in it")
            .at(Span::new(file, 0..0));
        error.hint("give OpenMC's `geometry.xml` or `model.xml`")
    })?;
    let mut assembly = Assembly::new();
    let mut bodies = Bodies::default();
    let faults =
        geometry.all("surface").filter_map(|surface| surfaces::add(surface, &mut bodies).err());
    diagnostics.extend(faults.take(MAX_ERRORS));
    if !diagnostics.is_empty() {
        return Ok(None);
    }
    let faults = geometry.children.iter().filter_map(|element| match &*element.name {
        "cell" => add_cell(element, &mut bodies, &mut assembly).unwrap_or_else(Some),
        "lattice" | "hex_lattice" => lattices::add(element, &mut assembly).err(),
        _ => None,
    });
    diagnostics.extend(faults);
    for element in geometry.all("dagmc_universe") {
        diagnostics.push(add_dagmc_placeholder(element, &mut assembly)?);
    }
    if diagnostics.iter().any(Diagnostic::stops_reading) {
        diagnostics.truncate(
            MAX_ERRORS.max(diagnostics.iter().position(Diagnostic::stops_reading).unwrap_or(0) + 1),
        );
        return Ok(None);
    }
    let root = assembly.root(geometry.span)?;
    let materials = materials(&document, &sources[file]);
    let names = materials.iter().flat_map(|all| all.all("material"));
    let names =
        names.filter_map(|material| Some((material.id().ok()?, material.field("name")?.into())));
    let mut model = assembly.finish(root, geometry.span, &names.collect(), diagnostics)?;
    boundaries::add(geometry, &mut bodies, &mut model);
    diagnostics.extend(caveats::of(geometry, materials.as_ref(), &model));
    Ok(Some(model))
}

/// Stands one cell in for a DAGMC universe, and returns the warning that says so.
fn add_dagmc_placeholder(element: &Element, assembly: &mut Assembly) -> Result<Diagnostic> {
    let name = element.field("name").or(element.field("filename")).unwrap_or_default();
    let key = UniverseKey::Numbered(element.id()?);
    if !assembly.is_used(key) {
        let message =
            format!("the DAGMC universe `{name}` is made of triangles, and cannot be read");
        return Err(Diagnostic::error(message).at(element.span));
    }
    let number = assembly.free_number();
    let mut cell =
        assembly.start_cell(number, Some(name).filter(|name| !name.is_empty()), element.span)?;
    cell.push(Term::And(Vec::new()));
    assembly.add_cell(key, cell, 0, None)?;
    let message = format!(
        "the DAGMC universe `{name}` is made of triangles, which are not read: all of it counts as cell {number}"
    );
    Ok(Diagnostic::finding(Rule::Incomplete, message).at(element.span))
}

/// Adds a `<cell>` to its universe, and returns any warning about it.
fn add_cell(
    element: &Element,
    bodies: &mut Bodies,
    assembly: &mut Assembly,
) -> Result<Option<Diagnostic>> {
    let number = element.id()?;
    let span = element.span;
    let mut cell = assembly.start_cell(number, element.field("name"), span)?;
    define(&mut cell, &element.region()?, &mut |operand, cell| match operand {
        Operand::Side(side) => bodies.side(side, &Placement::SAME, &mut assembly.model, cell),
        Operand::Cell(..) => Err(element.fault("region", "cannot name a cell")),
    })?;
    let materials = element.counts("material")?;
    let fill = match (element.count("fill")?, materials.is_empty()) {
        (Some(fill), true) => {
            Some(assembly.fill(UniverseKey::Numbered(fill), placement(element)?, span)?)
        }
        (None, false) => None,
        _ => {
            return Err(Diagnostic::error(format!(
                "cell {number} must have either a material or a fill"
            ))
            .at(span));
        }
    };
    let universe = element.count("universe")?.unwrap_or(0);
    let material = materials.first().copied().unwrap_or(0);
    assembly.add_cell(UniverseKey::Numbered(universe), cell, material, fill)?;
    Ok(materials.iter().any(|&other| other != material).then(|| {
        let message =
            format!("cell {number} has a material for each of its copies, but all get the first");
        Diagnostic::finding(Rule::Incomplete, message).at(span)
    }))
}

/// Where a cell's fill lies.
fn placement(cell: &Element) -> Result<Placement> {
    let origin = match cell.reals("translation")?[..] {
        [] => Point::origin(),
        [x, y, z] => Point::new(x, y, z),
        _ => return Err(cell.fault("translation", "must be three numbers")),
    };
    match cell.reals("rotation")?[..] {
        [] => Ok(Placement::at(origin)),
        // OpenMC turns the point back about x first and about z last, unlike what its manual says.
        [x, y, z] => {
            let about = |axis: usize, angle: f64| {
                let (sin, cos) = Degrees(angle).sin_cos();
                let mut turn = Placement::SAME;
                let [first, second] = [1, 2].map(|step| turn.axes[(axis + step) % 3]);
                turn.axes[(axis + 1) % 3] = first * cos + second * sin;
                turn.axes[(axis + 2) % 3] = second * cos - first * sin;
                turn
            };
            Ok(Placement { origin, ..about(2, z).within(&about(1, y)).within(&about(0, x)) })
        }
        // OpenMC uses a matrix as it is written, rounded or not.
        ref rows if rows.len() == 9 => {
            let placement = Placement {
                origin,
                axes: [0, 3, 6].map(|start| Vector::from_row_slice(&rows[start..start + 3])),
            };
            Some(placement).filter(Placement::is_nearly_rigid).ok_or_else(|| {
                cell.fault(
                    "rotation",
                    "is no rotation: its rows must be unit vectors at right angles",
                )
            })
        }
        _ => Err(cell.fault("rotation", "must be three angles, or nine numbers")),
    }
}

/// The `<materials>` of the same file, or else of a `materials.xml` beside it. Without them, numbers
/// serve as names.
fn materials(document: &Element, source: &SourceFile) -> Option<Element> {
    let beside = || {
        let file = SourceFile::read(&materials_beside(source)?).ok()?;
        parse(file.text(), FileId::default()).ok()?.all("materials").next().cloned()
    };
    let within =
        document.all("model").chain([document]).find_map(|outer| outer.all("materials").next());
    within.cloned().or_else(beside)
}

/// Where the materials are looked for, if the geometry is from a file.
pub fn materials_beside(source: &SourceFile) -> Option<PathBuf> {
    source.encoding.map(|_| source.path.with_file_name("materials.xml"))
}
