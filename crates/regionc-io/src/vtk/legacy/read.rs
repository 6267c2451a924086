//! Reads legacy `.vtk` files.

use regionc_diagnostic::plain_text;
use regionc_math::Point;
use regionc_mesh::{Field, Values};

use super::ROLES;
use crate::error::{Malformed, Parsed};
use crate::extras::{FileMesh, Owner, Role, Text};
use crate::scan::{Scanner, points_from};
use crate::vtk::cells::add_cells;
use crate::vtk::number::NumberType;
use crate::vtk::{POLYGON_TYPES, add_field, file_cell_count, finish, structured};

const INT: NumberType = NumberType::Signed(4);

/// The sections of polygon data, as in [`POLYGON_TYPES`].
const POLYGON_SECTIONS: [&str; 4] = ["VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS"];
const DATASETS: [&str; 5] =
    ["UNSTRUCTURED_GRID", "POLYDATA", "STRUCTURED_GRID", "RECTILINEAR_GRID", "STRUCTURED_POINTS"];

/// What the file has said of a structured grid.
struct Lattice {
    counts: Option<[usize; 3]>,
    axes: Vec<Values>,
    origin: Point,
    spacing: Point,
}

impl Lattice {
    /// Adds the grid's cells, and perhaps its nodes. It must be called before the data is read;
    /// further calls do nothing.
    fn build(&mut self, read: &mut FileMesh, dataset: &str) -> Parsed<()> {
        let Some(counts) = self.counts.take() else { return Ok(()) };
        let place = |at: [usize; 3]| {
            self.origin
                + self.spacing.coords.component_mul(&Point::from(at.map(|k| k as f64)).coords)
        };
        match dataset {
            "RECTILINEAR_GRID" => structured::fill_rectilinear(read, &self.axes),
            "STRUCTURED_POINTS" => structured::fill(read, counts, Some(&place)),
            "STRUCTURED_GRID" => structured::fill(read, counts, None),
            _ => Err("only a grid has `DIMENSIONS`".into()),
        }
    }
}

/// Whether a section lists nodes or cells that this kind of dataset derives from its `DIMENSIONS`.
fn is_implied(dataset: &str, section: &str) -> bool {
    let lists_cells =
        matches!(section, "CELLS" | "CELL_TYPES") || POLYGON_SECTIONS.contains(&section);
    match dataset {
        "STRUCTURED_GRID" => lists_cells,
        "STRUCTURED_POINTS" | "RECTILINEAR_GRID" => lists_cells || section == "POINTS",
        _ => false,
    }
}

struct Reader<'a> {
    file: Scanner<'a>,
    binary: bool,
}

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<FileMesh> {
    let third_line = bytes.split(|&byte| byte == b'\n').nth(2).unwrap_or_default();
    let binary = third_line.trim_ascii().eq_ignore_ascii_case(b"binary");
    let bytes = if binary { bytes } else { plain_text(bytes)?.into_bytes() };
    let mut file = Scanner::new(&bytes);
    if !file.rest_of_line().to_lowercase().starts_with("# vtk datafile") {
        return Err(Malformed::at(1, "it does not start with `# vtk DataFile`"));
    }
    let _title = file.rest_of_line();
    file.keyword(if binary { "BINARY" } else { "ASCII" })?;
    file.keyword("DATASET")?;
    let dataset = file.parsed("a kind of grid, or `POLYDATA`", |word| {
        DATASETS.into_iter().find(|dataset| dataset.eq_ignore_ascii_case(word))
    })?;
    let mut lattice = Lattice {
        counts: None,
        axes: Vec::new(),
        origin: Point::origin(),
        spacing: Point::new(1.0, 1.0, 1.0),
    };

    let mut reader = Reader { file, binary };
    let mut read = FileMesh::default();
    let mut connectivity = Values::Int(Vec::new());
    let mut ranges = Vec::new();
    // These say what the arrays of the current section belong to, and how many rows they have.
    let mut owner = Owner::File;
    let mut rows = 0;
    while !reader.file.is_done() {
        let mut fields = Vec::new();
        let keyword = reader.file.word("a section")?.to_ascii_uppercase();
        let line = reader.file.line_number();
        let in_section = |fault: Malformed| fault.about(&format!("`{keyword}`"), line);
        if is_implied(dataset, &keyword) {
            return Err(Malformed::at(line, format!("a `{dataset}` cannot have `{keyword}`")));
        }
        if keyword.ends_with("_DATA") {
            lattice.build(&mut read, dataset)?;
        }
        match keyword.as_str() {
            "DIMENSIONS" if owner == Owner::File && read.mesh.cells.is_empty() => {
                lattice.counts =
                    Some(structured::counts(reader.file.point()?.into()).map_err(in_section)?);
            }
            "ORIGIN" => lattice.origin = reader.file.point()?,
            "SPACING" | "ASPECT_RATIO" => lattice.spacing = reader.file.point()?,
            "X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES" => {
                let count = reader.file.count("coordinates")?;
                lattice.axes.push(reader.typed(1, count)?);
            }
            "POINTS" => {
                let count = reader.file.count("points")?;
                read.mesh.points.extend(points_from(&reader.typed(3, count)?).map_err(in_section)?);
            }
            "CELLS" => (connectivity, ranges) = reader.cells()?,
            "CELL_TYPES" => {
                let count = reader.file.count("cells")?;
                let types = reader.values(INT, 1, count)?;
                add_cells(&mut read, &types, &connectivity, &mut ranges.drain(..), None)
                    .map_err(in_section)?;
            }
            word if let Some(place) = POLYGON_SECTIONS.iter().position(|&name| name == word) => {
                let (connectivity, ranges) = reader.cells()?;
                let types = Values::Int(vec![POLYGON_TYPES[place]; ranges.len()]);
                add_cells(&mut read, &types, &connectivity, &mut ranges.into_iter(), None)
                    .map_err(in_section)?;
            }
            "POINT_DATA" => {
                (owner, rows) = (Owner::Nodes, reader.rows(read.mesh.points.len(), "points")?)
            }
            "CELL_DATA" => {
                (owner, rows) = (Owner::Cells, reader.rows(file_cell_count(&read), "cells")?)
            }
            "FIELD" => fields = reader.field_arrays(owner, &mut read.extras.texts)?,
            "LOOKUP_TABLE" => {
                let colours = reader.name().and_then(|_| reader.file.count("colours"))?;
                reader.colours(4, colours)?;
                read.extras.unread.push("a table of colours".into());
            }
            word => {
                let field = reader.attribute(word, rows)?;
                let roles = &mut read.extras.roles;
                let role = ROLES
                    .iter()
                    .map(|&(role, _)| role)
                    .find(|role| role.eq_ignore_ascii_case(word));
                let is_free = |kind: &&str| {
                    roles.iter().all(|other| other.owner != owner || other.kind != *kind)
                };
                roles.extend(role.filter(is_free).map(|kind| Role {
                    owner,
                    kind: kind.into(),
                    field: field.name.clone(),
                }));
                fields.push(field);
            }
        }
        fields.into_iter().for_each(|field| add_field(&mut read, owner, field));
    }
    lattice.build(&mut read, dataset)?;
    if read.mesh.points.is_empty() {
        return Err("the file has no points".into());
    }
    if !ranges.is_empty() {
        return Err("the cells have no `CELL_TYPES`".into());
    }
    finish(read)
}

impl Reader<'_> {
    /// Reads the count that starts the data on points or cells, which must equal `actual`.
    fn rows(&mut self, actual: usize, what: &str) -> Parsed<usize> {
        let expected = format!("{actual}, the number of {what}");
        self.file.parsed(&expected, |word| word.parse().ok().filter(|&rows| rows == actual))
    }

    fn name(&mut self) -> Parsed<String> {
        self.file.word("a name").map(unescaped)
    }

    fn values(&mut self, kind: NumberType, components: usize, rows: usize) -> Parsed<Values> {
        let count = components.saturating_mul(rows);
        let values = if self.binary {
            self.file.rest_of_line();
            kind.decode(self.file.bytes(count.saturating_mul(kind.size()))?, true)?
        } else {
            kind.parse(&mut self.file, Some(count))?
        };
        self.skip_metadata(components);
        Ok(values)
    }

    /// Reads the name of a number type, and then values of that type.
    fn typed(&mut self, components: usize, rows: usize) -> Parsed<Values> {
        let kind = self.file.parsed("a number type", NumberType::named)?;
        self.values(kind, components, rows)
    }

    /// Reads colours as bytes. A text file gives them as fractions of 255.
    fn colours(&mut self, components: usize, rows: usize) -> Parsed<Values> {
        let kind = if self.binary { NumberType::Unsigned(1) } else { NumberType::Float(4) };
        Ok(match self.values(kind, components, rows)? {
            Values::Real(list) => {
                Values::Int(list.iter().map(|part| (part * 255.0).round() as i32).collect())
            }
            bytes => bytes,
        })
    }

    /// Reads a list of cells, and returns the connectivity and the range of each cell in it.
    fn cells(&mut self) -> Parsed<(Values, Vec<std::ops::Range<f64>>)> {
        let count = self.file.count("cells")?;
        let size = self.file.count("numbers")?;
        if self.file.eat("OFFSETS") {
            let offsets = self.typed(1, count)?;
            let connectivity =
                self.file.keyword("CONNECTIVITY").and_then(|()| self.typed(1, size))?;
            return Ok((
                connectivity,
                (1..count).map(|k| offsets.real(k - 1)..offsets.real(k)).collect(),
            ));
        }
        let line = self.file.line_number();
        let list = self.values(INT, 1, size)?;
        let mut ranges = Vec::new();
        let mut next = 0.0;
        while (next as usize) < size {
            let nodes = next + 1.0..next + 1.0 + list.real(next as usize).max(0.0);
            next = nodes.end;
            ranges.push(nodes);
        }
        if ranges.len() != count {
            let cause = format!("the file claims {count} cells, but lists {}", ranges.len());
            return Err(Malformed::at(line, cause));
        }
        Ok((list, ranges))
    }

    /// Reads a `FIELD` section. It returns the arrays of numbers, and adds those of strings to
    /// `texts`.
    fn field_arrays(&mut self, owner: Owner, texts: &mut Vec<Text>) -> Parsed<Vec<Field>> {
        self.name()?;
        let mut fields = Vec::new();
        for _ in 0..self.file.count("arrays")? {
            if self.file.eat("NULL_ARRAY") {
                continue;
            }
            let name = self.name()?;
            let components = self.file.count("components")?;
            let rows = self.file.count("tuples")?;
            if self.file.eat("string") {
                texts.push(Text {
                    name,
                    owner,
                    components,
                    values: self.strings(components, rows)?,
                });
            } else {
                fields.push(Field { name, components, values: self.typed(components, rows)? });
            }
        }
        Ok(fields)
    }

    fn attribute(&mut self, keyword: &str, rows: usize) -> Parsed<Field> {
        let fixed = match keyword {
            "SCALARS" | "GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS" => Some(1),
            "VECTORS" | "NORMALS" => Some(3),
            "TENSORS6" => Some(6),
            "TENSORS" => Some(9),
            "TEXTURE_COORDINATES" | "COLOR_SCALARS" => None,
            _ => {
                return Err(self.file.error(format!(
                    "expected a section, found `{keyword:.40}`; the count before it may be wrong"
                )));
            }
        };
        let name = self.name()?;
        let mut components = fixed.map_or_else(|| self.file.count("components"), Ok)?;
        if keyword == "COLOR_SCALARS" {
            return Ok(Field { name, components, values: self.colours(components, rows)? });
        }
        let kind = self.file.parsed("a number type", NumberType::named)?;
        if keyword == "SCALARS" {
            if !self.file.eat("LOOKUP_TABLE") {
                components = self.file.count("components")?;
                self.file.keyword("LOOKUP_TABLE")?;
            }
            self.name()?;
        }
        Ok(Field { name, components, values: self.values(kind, components, rows)? })
    }

    /// Reads strings. In text, each has a line. In binary, each follows its length, whose first two
    /// bits tell whether the length takes 8, 4, 2 or 1 bytes.
    fn strings(&mut self, components: usize, rows: usize) -> Parsed<Vec<String>> {
        let mut strings = Vec::new();
        let count = components.saturating_mul(rows).try_into().unwrap_or(i64::MAX);
        self.file.rest_of_line();
        for _ in 0..self.file.plausible(count, "strings")? {
            if self.binary {
                let [first] = self.file.array()?;
                let later = self.file.bytes((8 >> (first >> 6)) - 1)?.iter();
                let length = later.fold(usize::from(first & 0x3f), |length, &byte| {
                    length << 8 | usize::from(byte)
                });
                strings.push(String::from_utf8_lossy(self.file.bytes(length)?).into());
            } else {
                strings.push(unescaped(&self.file.rest_of_line()));
            }
        }
        self.skip_metadata(components);
        Ok(strings)
    }

    /// Skips a `METADATA` block. It ends at a blank line, except that names of components may be
    /// blank.
    fn skip_metadata(&mut self, components: usize) {
        if !self.file.eat("METADATA") {
            return;
        }
        self.file.rest_of_line();
        loop {
            match &*self.file.rest_of_line() {
                "" => return,
                "COMPONENT_NAMES" => (0..components).for_each(|_| drop(self.file.rest_of_line())),
                _ => {}
            }
        }
    }
}

/// Decodes percent-encoding, in which `%20` and the like stand for bytes.
fn unescaped(word: &str) -> String {
    let mut pieces = word.split('%');
    let mut name = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => name.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => name.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&name).into()
}
