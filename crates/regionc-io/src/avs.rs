//! AVS UCD, LaGriT's usual format. Names are kept in comments such as `# region 1 granite`.

use std::io::{self, Write};

use regionc_csg::Kind;
use regionc_diagnostic::plain_text;
use regionc_mesh::{COLOUR, Cell, CellKind, Field, Mesh, NodeIndex, Values};

use crate::error::Parsed;
use crate::rows::{one_word, write_rows};
use crate::scan::{Numbering, Scanner};

const NAMES: [&str; 8] = ["pt", "line", "tri", "quad", "tet", "pyr", "prism", "hex"];

/// Our corner at each place in the file: the top comes first.
fn corner_order(kind: CellKind) -> &'static [usize] {
    match kind {
        CellKind::Tet => &[0, 1, 3, 2],
        CellKind::Pyramid => &[4, 0, 1, 2, 3],
        CellKind::Prism => &[3, 4, 5, 0, 1, 2],
        CellKind::Hex => &[4, 5, 6, 7, 0, 1, 2, 3],
        _ => &[0, 1, 2, 3][..kind.node_count()],
    }
}

/// A cell's nodes in the order of AVS, which GMV and FEHM share.
pub(crate) fn ordered(cell: Cell<'_>) -> impl Iterator<Item = NodeIndex> {
    corner_order(cell.kind).iter().map(move |&corner| cell.nodes[corner])
}

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<Mesh> {
    let text = plain_text(bytes)?;
    let mut file = Scanner::new(text.as_bytes());
    let mut header = file.line("the counts of nodes and cells")?;
    let mut count = |what| match header.is_done() && what == "values" {
        true => Ok(0),
        false => file.plausible(header.int(&format!("the number of {what}"))?, what),
    };
    let [nodes, cells, node_values, cell_values] =
        [count("nodes")?, count("cells")?, count("values")?, count("values")?];

    let has_model_data = !header.is_done() && header.int("the number of values")? > 0;

    let mut mesh = Mesh::default();
    let (mut node_ids, mut cell_ids) = (Numbering::default(), Numbering::default());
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
        colours.push(line.parsed("a material number", |word| word.parse().ok())?);
        let kind = line.parsed("a cell type such as `tri` or `hex`", |word| {
            NAMES
                .iter()
                .position(|name| word.eq_ignore_ascii_case(name))
                .map(|index| CellKind::ALL[index])
        })?;
        let mut corners = [0; 8];
        for &corner in corner_order(kind) {
            corners[corner] = line
                .parsed("the id of a node of this file", |word| node_ids.get(word.parse().ok()?))?;
        }
        line.end()?;
        mesh.cells.push(kind, corners.into_iter().take(kind.node_count()));
    }
    mesh.node_fields = parse_fields(&mut file, node_values, nodes, &node_ids)?;
    mesh.cell_fields = parse_fields(&mut file, cell_values, cells, &cell_ids)?;
    // Counts that are too low would cut the mesh short. Data for no rows may still list its fields.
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
        fields.push((field, unit.trim().eq_ignore_ascii_case("integer") || name.trim() == COLOUR));
    }
    let mut seen = vec![false; rows];
    for _ in 0..rows {
        let row = file
            .parsed("the id of a node or cell of this file", |word| ids.get(word.parse().ok()?))?
            as usize;
        if std::mem::replace(&mut seen[row], true) {
            return Err(file.error("this id has values already"));
        }
        for (field, _) in &mut fields {
            for component in 0..field.components {
                field.values.set(row * field.components + component, file.value()?);
            }
        }
        // A long row may be wrapped, but the next one starts a line.
        file.end_line()?;
    }
    let typed = |(mut field, integer): (Field, bool)| {
        if let Values::Real(values) = &field.values
            && integer
            && values.iter().all(|value| value.fract() == 0.0 && value.abs() < i64::MAX as f64)
        {
            field.values = Values::whole(values.iter().map(|&value| value as i64).collect());
        }
        field
    };
    Ok(fields.into_iter().map(typed).collect())
}

/// Whether a section of the file is written, and whether its rows are numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// Left out.
    Omitted,
    /// As the format has it.
    Numbered,
    /// Without the first column, which is for other programs than AVS readers.
    Bare,
}

/// The sections for nodes, cells, node data and cell data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sections(pub [Section; 4]);

impl Sections {
    /// A valid and complete file.
    pub const ALL: Self = Self([Section::Numbered; 4]);
}

/// Writes a mesh. The material column holds materials if there are any, and otherwise regions.
pub fn write(
    out: &mut dyn Write,
    mesh: &Mesh,
    Sections([nodes, cells, node_data, cell_data]): Sections,
) -> io::Result<()> {
    let grouping = mesh.grouping(Kind::Material);
    let shown = |section, count| if section == Section::Omitted { 0 } else { count };
    let node_fields: Vec<_> = mesh.node_fields.iter().take(shown(node_data, usize::MAX)).collect();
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
    let (node_count, cell_count) =
        (shown(nodes, mesh.points.len()), shown(cells, mesh.cells.len()));
    writeln!(out, "{node_count} {cell_count} {} {} 0", width(&node_fields), width(&cell_fields))?;
    write_rows(out, node_count, |node, row| {
        if nodes == Section::Numbered { row.int(node + 1) } else { row }.point(&mesh.points[node])
    })?;
    write_rows(out, cell_count, |index, row| {
        let cell = mesh.cells.get(index);
        row.int(index + 1)
            .int(grouping.numbers[index])
            .word(NAMES[cell.kind as usize])
            .nodes(ordered(cell))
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
