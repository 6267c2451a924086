//! Reads AVS UCD files.

use regionc_diagnostic::plain_text;
use regionc_mesh::{COLOUR, CellKind, Field, Mesh, Values};

use super::{NAMES, corner_order};
use crate::error::Parsed;
use crate::numbering::Numbering;
use crate::scan::Scanner;

/// From this magnitude on, `f64` does not hold every whole number.
const INEXACT: f64 = (1u64 << 53) as f64;

/// A field that is being read. Its values are real until all are known to be whole.
struct Column {
    field: Field,
    /// Whether the file says that it holds whole numbers.
    is_integer: bool,
    /// The index and the exact value of each whole number that `f64` may have rounded.
    large: Vec<(usize, i64)>,
}

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<Mesh> {
    let text = plain_text(bytes)?;
    let mut file = Scanner::new(text.as_bytes());
    let mut header = file.line("the counts of nodes and cells")?;
    let mut count = |what| {
        if header.is_done() && what == "values" {
            Ok(0)
        } else {
            file.plausible(header.int(&format!("the number of {what}"))?, what)
        }
    };
    let [nodes, cells, node_values, cell_values] =
        [count("nodes")?, count("cells")?, count("values")?, count("values")?];

    let has_model_data = !header.is_done() && header.int("the number of values")? > 0;

    let mut mesh = Mesh::default();
    let mut node_ids = Numbering::default();
    let mut cell_ids = Numbering::default();
    for _ in 0..nodes {
        let mut line = file.line("a node")?;
        let id = line.int("a node's id")?;
        mesh.points.push(line.point()?);
        line.end()?;
        if !node_ids.add(id) {
            return Err(line.error(format!("there are two nodes with the id {id}")));
        }
    }
    let mut colours = Vec::new();
    for _ in 0..cells {
        let mut line = file.line("a cell")?;
        let id = line.int("a cell's id")?;
        if !cell_ids.add(id) && cell_values > 0 {
            return Err(line.error(format!("there are two cells with the id {id}")));
        }
        colours.push(line.int_as("a material number", |number| number.try_into().ok())?);
        let kind = line.parsed("a cell type such as `tri` or `hex`", |word| {
            NAMES
                .iter()
                .position(|name| word.eq_ignore_ascii_case(name))
                .map(|index| CellKind::ALL[index])
        })?;
        let mut corners = [0; 8];
        for &corner in corner_order(kind) {
            corners[corner] =
                line.int_as("the id of a node of this file", |id| node_ids.get(id))?;
        }
        line.end()?;
        mesh.cells.push(kind, corners.into_iter().take(kind.node_count()));
    }
    mesh.node_fields = parse_fields(&mut file, node_values, nodes, &node_ids)?;
    mesh.cell_fields = parse_fields(&mut file, cell_values, cells, &cell_ids)?;
    // Counts that are too low would cut the mesh short, so rows that are left over are an error. A
    // data section without rows may still list its fields.
    let lists_fields = (nodes == 0 && node_values > 0) || (cells == 0 && cell_values > 0);
    if let Ok(line) = file.line("")
        && line.clone().int("").is_ok()
        && !(has_model_data || lists_fields)
    {
        return Err(line.error("the file has more rows than the counts in its first line say"));
    }
    if mesh.cell_ints(COLOUR).is_none() {
        mesh.cell_fields.retain(|field| field.name != COLOUR);
        mesh.cell_fields.insert(0, Field::scalar(COLOUR, Values::Int(colours)));
    }
    for comment in text.lines().map_while(|line| line.strip_prefix('#')) {
        if let [field @ ("region" | "material"), number, name] =
            comment.split_whitespace().collect::<Vec<_>>()[..]
            && let Ok(number) = number.parse()
        {
            mesh.legend.entry(field.into()).or_default().insert(number, name.into());
        }
    }
    Ok(mesh)
}

/// Reads a data section of `rows` rows, each with an id and `width` values.
fn parse_fields(
    file: &mut Scanner,
    width: usize,
    rows: usize,
    ids: &Numbering,
) -> Parsed<Vec<Field>> {
    if width == 0 || rows == 0 {
        return Ok(Vec::new());
    }
    file.plausible(width.saturating_mul(rows).try_into().unwrap_or(i64::MAX), "values")?;
    let sizes =
        (0..file.count("fields")?).map(|_| file.count("components")).collect::<Parsed<Vec<_>>>()?;
    if sizes.iter().sum::<usize>() != width || sizes.contains(&0) {
        return Err(file.error(format!(
            "the sizes of the fields do not add up to {width}, as the first line says"
        )));
    }
    let mut fields = Vec::new();
    for components in sizes {
        let label = file.line("the name of a field")?.rest_of_line();
        let (name, unit) = label.split_once(',').unwrap_or((&label, ""));
        let field = Field {
            name: name.trim().into(),
            components,
            values: Values::Real(vec![0.0; rows * components]),
        };
        let is_integer = unit.trim().eq_ignore_ascii_case("integer") || name.trim() == COLOUR;
        fields.push(Column { field, is_integer, large: Vec::new() });
    }
    let mut has_values = vec![false; rows];
    for _ in 0..rows {
        let row = file.int_as("the id of a node or cell of this file", |id| ids.get(id))? as usize;
        if std::mem::replace(&mut has_values[row], true) {
            return Err(file.error("this id has values already"));
        }
        for Column { field, is_integer, large } in &mut fields {
            for component in 0..field.components {
                let index = row * field.components + component;
                let mut again = file.clone();
                let value = file.value()?;
                field.values.set(index, value);
                if *is_integer && value.abs() >= INEXACT {
                    large.extend(again.int("").ok().map(|exact| (index, exact)));
                }
            }
        }
        // A long row may be wrapped, but the next one starts a line.
        file.end_line()?;
    }
    let typed = |Column { mut field, is_integer, large }| {
        if let Values::Real(values) = &field.values
            && is_integer
            && values.iter().all(|value| value.fract() == 0.0 && value.abs() < i64::MAX as f64)
        {
            let mut wholes: Vec<_> = values.iter().map(|&value| value as i64).collect();
            large.into_iter().for_each(|(index, exact)| wholes[index] = exact);
            field.values = Values::whole(wholes);
        }
        field
    };
    Ok(fields.into_iter().map(typed).collect())
}
