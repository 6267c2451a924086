//! Writes AVS UCD files.

use std::io::{self, Write};

use regionc_mesh::{COLOUR, Field, Mesh, Values};
use regionc_model::Kind;

use super::{NAMES, ordered};
use crate::rows::{one_word, write_rows};

/// Whether a section of the file is written, and whether its rows are numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// The section is left out.
    Omitted,
    /// Each row starts with its number, as the format requires.
    Numbered,
    /// The rows lack their numbers. This is for programs other than AVS readers.
    Bare,
}

/// How each section of the file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sections {
    /// The coordinates of the nodes.
    pub nodes: Section,
    /// The material, type and nodes of each cell.
    pub cells: Section,
    /// The fields on the nodes.
    pub node_data: Section,
    /// The fields on the cells.
    pub cell_data: Section,
}

impl Sections {
    /// A valid and complete file.
    pub const ALL: Self = Self {
        nodes: Section::Numbered,
        cells: Section::Numbered,
        node_data: Section::Numbered,
        cell_data: Section::Numbered,
    };
}

/// Writes a mesh. The material column holds materials if there are any, and otherwise regions.
pub fn write(
    out: &mut dyn Write,
    mesh: &Mesh,
    Sections { nodes, cells, node_data, cell_data }: Sections,
) -> io::Result<()> {
    let grouping = mesh.grouping(Kind::Material);
    let shown = |section, count| if section == Section::Omitted { 0 } else { count };
    let flags = mesh.face_flags();
    let node_fields: Vec<_> =
        mesh.node_fields.iter().chain(&flags).take(shown(node_data, usize::MAX)).collect();
    let cell_fields =
        mesh.cell_fields.iter().filter(|field| field.name != COLOUR || grouping.field != COLOUR);
    let cell_fields: Vec<_> = cell_fields
        .take(if mesh.cells.is_empty() { 0 } else { shown(cell_data, usize::MAX) })
        .collect();
    let width = |fields: &[&Field]| fields.iter().map(|field| field.components).sum::<usize>();

    for field in [Kind::Region, Kind::Material].map(Kind::noun) {
        for (number, name) in mesh.legend.get(field).into_iter().flatten() {
            writeln!(out, "# {field} {number} {}", one_word(name))?;
        }
    }
    let node_count = shown(nodes, mesh.points.len());
    let cell_count = shown(cells, mesh.cells.len());
    writeln!(out, "{node_count} {cell_count} {} {} 0", width(&node_fields), width(&cell_fields))?;
    write_rows(out, node_count, |node, row| {
        if nodes == Section::Numbered { row.int(node + 1) } else { row }.point(&mesh.points[node])
    })?;
    write_rows(out, cell_count, |index, row| {
        let cell = mesh.cells.get(index);
        let row = if cells == Section::Numbered { row.int(index + 1) } else { row };
        row.int(grouping.numbers[index]).word(NAMES[cell.kind as usize]).nodes(ordered(cell))
    })?;
    write_fields(out, &node_fields, mesh.points.len(), node_data)?;
    write_fields(out, &cell_fields, mesh.cells.len(), cell_data)
}

fn write_fields(
    out: &mut dyn Write,
    fields: &[&Field],
    rows: usize,
    section: Section,
) -> io::Result<()> {
    if fields.is_empty() {
        return Ok(());
    }
    let sizes: Vec<_> = fields.iter().map(|field| field.components.to_string()).collect();
    writeln!(out, "{} {}", fields.len(), sizes.join(" "))?;
    for field in fields {
        let unit = if matches!(field.values, Values::Real(_)) { "real" } else { "integer" };
        writeln!(out, "{}, {unit}", one_word(&field.name))?;
    }
    write_rows(out, rows, |index, row| {
        let row = if section == Section::Numbered { row.int(index + 1) } else { row };
        fields.iter().fold(row, |row, field| row.tuple(field, index))
    })
}
