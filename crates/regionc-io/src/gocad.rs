//! Reads GOCAD's surfaces and solids, `TSurf` and `TSolid`, with their properties. All the objects
//! of a file make one mesh, each with a separate colour. Depths become heights.

use regionc_diagnostic::plain_text;
use regionc_mesh::{COLOUR, CellKind, Field, Mesh, NodeIndex, Values};

use crate::error::Parsed;
use crate::scan::Scanner;
use rustc_hash::FxHashMap;

const MAX_COMPONENTS: i64 = 1000;

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<Mesh> {
    let text = plain_text(bytes)?;
    let mut file = Scanner::new(text.as_bytes());
    let mut mesh = Mesh::default();
    let mut colour = 0;
    let mut block = 0;
    while let Ok(mut line) = file.line("an object") {
        line.keyword("GOCAD")?;
        let is_known =
            |word: &str| ["TSurf", "TSolid"].iter().any(|kind| kind.eq_ignore_ascii_case(word));
        line.parsed("`TSurf` or `TSolid`", |word| is_known(word).then_some(()))?;
        colour += 1;
        mesh.append(&Object::default().read(&mut file, colour, &mut block)?);
    }
    if mesh.points.is_empty() { Err("the file has no vertices".into()) } else { Ok(mesh) }
}

#[derive(Default)]
struct Object {
    mesh: Mesh,
    nodes: FxHashMap<i64, NodeIndex>,
    on_nodes: Properties,
    on_cells: Properties,
    /// For each cell, how many `TFACE` lines come before it.
    blocks: Vec<i32>,
}

impl Object {
    fn read(mut self, file: &mut Scanner, colour: i32, block: &mut i32) -> Parsed<Mesh> {
        let mut is_depth = false;
        // Published files may lack the last `END`.
        while let Ok(mut line) = file.line("a keyword") {
            match line.word("a keyword")?.to_ascii_uppercase().as_str() {
                "END" => break,
                "ZPOSITIVE" => is_depth = line.eat("depth"),
                "TFACE" => *block += 1,
                "PROPERTIES" => self.on_nodes.read_names(&mut line)?,
                "TRGL_PROPERTIES" | "TETRA_PROPERTIES" => self.on_cells.read_names(&mut line)?,
                "ESIZES" => self.on_nodes.read_sizes(&mut line)?,
                "TRGL_ESIZES" | "TETRA_ESIZES" => self.on_cells.read_sizes(&mut line)?,
                "VRTX" | "PVRTX" => self.vertex(&mut line, |_, line| line.point())?,
                "ATOM" | "PATOM" | "SHAREDVRTX" | "SHAREDPVRTX" => self
                    .vertex(&mut line, |object, line| {
                        Ok(object.mesh.points[object.node(line)? as usize])
                    })?,
                word @ ("TRGL" | "TETRA") => {
                    let kind = if word == "TRGL" { CellKind::Triangle } else { CellKind::Tet };
                    let nodes = (0..kind.node_count()).map(|_| self.node(&mut line));
                    self.mesh.cells.push(kind, nodes.collect::<Parsed<Vec<_>>>()?);
                    self.on_cells.add_row(&mut line)?;
                    self.blocks.push(*block);
                }
                _ => {}
            }
        }
        let Self { mut mesh, on_nodes, on_cells, blocks, .. } = self;
        if is_depth {
            mesh.points.iter_mut().for_each(|point| point.z = 0.0 - point.z);
            mesh.mend_inverted();
        }
        mesh.node_fields = on_nodes.fields();
        mesh.cell_fields.push(Field::scalar(COLOUR, Values::Int(vec![colour; blocks.len()])));
        if mesh.cells.dimension() == 2 {
            mesh.cell_fields.push(Field::scalar("iblock", Values::Int(blocks)));
        }
        mesh.cell_fields.extend(on_cells.fields());
        Ok(mesh)
    }

    fn node(&self, line: &mut Scanner) -> Parsed<NodeIndex> {
        line.int_as("the number of an earlier vertex", |id| self.nodes.get(&id).copied())
    }

    fn vertex(
        &mut self,
        line: &mut Scanner,
        place: fn(&Self, &mut Scanner) -> Parsed<regionc_math::Point>,
    ) -> Parsed<()> {
        let id = line.int("the number of a vertex")?;
        let point = place(self, line)?;
        if self.nodes.insert(id, self.mesh.points.len() as NodeIndex).is_some() {
            return Err(line.error(format!("there are two vertices with the number {id}")));
        }
        self.mesh.points.push(point);
        self.on_nodes.add_row(line)
    }
}

/// The data on the nodes, or on the cells.
#[derive(Default)]
struct Properties {
    columns: Vec<Column>,
    rows: usize,
}

struct Column {
    name: String,
    components: usize,
    values: Vec<f64>,
    /// Whether every value was written as an integer.
    is_whole: bool,
}

impl Properties {
    fn read_names(&mut self, line: &mut Scanner) -> Parsed<()> {
        if self.rows > 0 {
            return Err(line.error("properties are named after some of their rows"));
        }
        while let Ok(name) = line.word("a name") {
            let name = name.trim_matches('"').into();
            self.columns.push(Column { name, components: 1, values: Vec::new(), is_whole: true });
        }
        Ok(())
    }

    fn read_sizes(&mut self, line: &mut Scanner) -> Parsed<()> {
        for column in self.columns.iter_mut().filter(|_| self.rows == 0) {
            if !line.is_done() {
                let size = |size| (1..=MAX_COMPONENTS).contains(&size).then_some(size as usize);
                column.components = line.int_as("a size from 1 to 1000", size)?;
            }
        }
        Ok(())
    }

    /// Reads the values of one node or cell. A row without any, as a plain `ATOM` has, is all
    /// zeros.
    fn add_row(&mut self, line: &mut Scanner) -> Parsed<()> {
        let is_bare = line.is_done();
        self.rows += 1;
        for column in &mut self.columns {
            for _ in 0..column.components {
                column.is_whole &=
                    is_bare || line.clone().int_as("", |number| i32::try_from(number).ok()).is_ok();
                column.values.push(if is_bare { 0.0 } else { line.value()? });
            }
        }
        Ok(())
    }

    fn fields(self) -> Vec<Field> {
        debug_assert!(
            self.columns.iter().all(|column| column.values.len() == self.rows * column.components)
        );
        let field = |Column { name, components, values, is_whole }| {
            let whole = || Values::Int(values.iter().map(|&value: &f64| value as i32).collect());
            Field {
                name,
                components,
                values: if is_whole { whole() } else { Values::Real(values) },
            }
        };
        self.columns.into_iter().map(field).collect()
    }
}
