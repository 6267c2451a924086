//! Legacy `.vtk` files. Versions up to 5.1 are read; 4.2 is written, in binary.

use std::io::{self, Write};

use regionc_mesh::{Field, Mesh, Values};

use super::number::NumberType;
use super::{Listing, add_cells, add_to_legend, check_lengths, legend_fields};
use crate::error::Parsed;
use crate::rows::one_word;
use crate::scan::{Scanner, points_from};

const INT: NumberType = NumberType::Signed(4);

struct Reader<'a> {
    file: Scanner<'a>,
    binary: bool,
}

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<Mesh> {
    let mut file = Scanner::new(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes));
    if !file.rest_of_line().to_lowercase().starts_with("# vtk datafile") {
        return Err("it does not start with `# vtk DataFile`".into());
    }
    file.rest_of_line();
    let binary = file.word("`ASCII` or `BINARY`")?.eq_ignore_ascii_case("binary");
    file.keyword("DATASET").and_then(|()| file.keyword("UNSTRUCTURED_GRID"))?;

    let mut reader = Reader { file, binary };
    let mut mesh = Mesh::default();
    let (mut connectivity, mut ranges) = (Values::Int(Vec::new()), Vec::new());
    // Whether data is for the nodes, and how many rows it has.
    let mut section = None;
    while !reader.file.is_done() {
        let mut fields = Vec::new();
        match reader.file.word("a section")?.to_ascii_uppercase().as_str() {
            "POINTS" => {
                let count = reader.file.count("points")?;
                mesh.points.extend(points_from(&reader.typed(3 * count)?)?);
            }
            "CELLS" => (connectivity, ranges) = reader.cells()?,
            "CELL_TYPES" => {
                let count = reader.file.count("cells")?;
                add_cells(&mut mesh, &reader.values(INT, count)?, &connectivity, ranges.drain(..))?;
            }
            "POINT_DATA" => section = Some((true, reader.file.int("a count")?)),
            "CELL_DATA" => section = Some((false, reader.file.int("a count")?)),
            "FIELD" => fields = reader.field_arrays()?,
            "METADATA" => reader.skip_metadata(),
            keyword => {
                let rows = reader.file.plausible(section.map_or(0, |(_, rows)| rows), "values")?;
                fields.push(reader.attribute(keyword, rows)?);
            }
        }
        match section {
            Some((true, _)) => mesh.node_fields.extend(fields),
            Some((false, _)) => mesh.cell_fields.extend(fields),
            None => fields.iter().for_each(|field| add_to_legend(&mut mesh, field)),
        }
    }
    if !ranges.is_empty() {
        return Err("the cells have no `CELL_TYPES`".into());
    }
    check_lengths(&mesh).map(|()| mesh)
}

impl Reader<'_> {
    fn values(&mut self, kind: NumberType, count: usize) -> Parsed<Values> {
        if !self.binary {
            return kind.parse(&mut self.file, Some(count));
        }
        self.file.rest_of_line();
        Ok(kind.decode(self.file.bytes(count.saturating_mul(kind.size()))?, true))
    }

    fn typed(&mut self, count: usize) -> Parsed<Values> {
        let kind = self.file.parsed("a number type", NumberType::named)?;
        self.values(kind, count)
    }

    fn cells(&mut self) -> Parsed<(Values, Vec<std::ops::Range<f64>>)> {
        let (count, size) = (self.file.count("cells")?, self.file.count("numbers")?);
        if self.file.clone().keyword("OFFSETS").is_ok() {
            let offsets = self.file.keyword("OFFSETS").and_then(|()| self.typed(count))?;
            let connectivity = self.file.keyword("CONNECTIVITY").and_then(|()| self.typed(size))?;
            return Ok((
                connectivity,
                (1..count).map(|k| offsets.real(k - 1)..offsets.real(k)).collect(),
            ));
        }
        let (list, mut ranges, mut next) = (self.values(INT, size)?, Vec::new(), 0.0);
        while (next as usize) < size {
            let nodes = next + 1.0..next + 1.0 + list.real(next as usize).max(0.0);
            next = nodes.end;
            ranges.push(nodes);
        }
        Ok((list, ranges))
    }

    fn field_arrays(&mut self) -> Parsed<Vec<Field>> {
        self.file.word("a name")?;
        let count = self.file.count("arrays")?;
        let array = |_| {
            if self.file.clone().keyword("METADATA").is_ok() {
                self.file.keyword("METADATA")?;
                self.skip_metadata();
            }
            let name = self.file.word("an array's name")?.replace("%20", " ");
            let (components, rows) = (self.file.count("components")?, self.file.count("tuples")?);
            Ok(Field { name, components, values: self.typed(components.saturating_mul(rows))? })
        };
        (0..count).map(array).collect()
    }

    fn attribute(&mut self, keyword: &str, rows: usize) -> Parsed<Field> {
        let mut components = match keyword {
            "SCALARS" => 1,
            "VECTORS" | "NORMALS" => 3,
            "TENSORS" => 9,
            _ => {
                return Err(self
                    .file
                    .error("this section cannot be read; save the mesh as `.vtu`"));
            }
        };
        let name = self.file.word("a name")?.replace("%20", " ");
        let kind = self.file.parsed("a number type", NumberType::named)?;
        if keyword == "SCALARS" {
            if self.file.clone().keyword("LOOKUP_TABLE").is_err() {
                components = self.file.count("components")?;
            }
            self.file.keyword("LOOKUP_TABLE").and_then(|()| self.file.word("the table's name"))?;
        }
        Ok(Field { name, components, values: self.values(kind, components.saturating_mul(rows))? })
    }

    /// It ends at a blank line.
    fn skip_metadata(&mut self) {
        self.file.rest_of_line();
        while !self.file.rest_of_line().is_empty() {}
    }
}

pub(crate) fn write(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let listing = Listing::of(mesh);
    let count = listing.cells.len();
    writeln!(out, "# vtk DataFile Version 4.2\nregionc\nBINARY\nDATASET UNSTRUCTURED_GRID")?;
    write_fields(out, "", &legend_fields(mesh))?;
    writeln!(out, "POINTS {} double", mesh.points.len())?;
    write_block(out, mesh.points.iter().flat_map(|point| point.iter()).map(|x| x.to_be_bytes()))?;
    writeln!(out, "CELLS {count} {}", count + listing.cells.nodes().len())?;
    let lists = listing
        .cells
        .iter()
        .flat_map(|cell| [cell.nodes.len() as u32].into_iter().chain(cell.nodes.iter().copied()));
    write_block(out, lists.map(u32::to_be_bytes))?;
    writeln!(out, "CELL_TYPES {count}")?;
    write_block(out, listing.types().map(|number| u32::from(number).to_be_bytes()))?;
    write_fields(out, &format!("POINT_DATA {}\n", mesh.points.len()), &mesh.node_fields)?;
    write_fields(out, &format!("CELL_DATA {count}\n"), &listing.fields)
}

fn write_fields(out: &mut dyn Write, heading: &str, fields: &[Field]) -> io::Result<()> {
    if !fields.is_empty() {
        writeln!(out, "{heading}FIELD FieldData {}", fields.len())?;
    }
    for field in fields {
        write!(
            out,
            "{} {} {} ",
            one_word(&field.name),
            field.components,
            field.values.len() / field.components
        )?;
        match &field.values {
            Values::Int(list) => writeln!(out, "int")
                .and_then(|()| write_block(out, list.iter().map(|x| x.to_be_bytes()))),
            Values::Long(list) => writeln!(out, "vtktypeint64")
                .and_then(|()| write_block(out, list.iter().map(|x| x.to_be_bytes()))),
            Values::Real(list) => writeln!(out, "double")
                .and_then(|()| write_block(out, list.iter().map(|x| x.to_be_bytes()))),
        }?;
    }
    Ok(())
}

fn write_block<const N: usize>(
    out: &mut dyn Write,
    words: impl Iterator<Item = [u8; N]>,
) -> io::Result<()> {
    out.write_all(words.collect::<Vec<_>>().as_flattened())?;
    writeln!(out)
}
