//! Reads Gmsh's versions 4.1 and 2.2. An element's first physical group becomes its colour. All its
//! groups, and the periodic links, are kept for the writer.

mod data;
mod elements;
mod model;
mod nodes;
mod numbers;

use std::collections::{BTreeMap, BTreeSet};

use regionc_diagnostic::plain_text;
use regionc_mesh::{COLOUR, Field, Mesh, NodeIndex, SURFACE, Values};
use rustc_hash::FxHashMap;

use crate::error::Parsed;
use crate::extras::{FileMesh, GmshEntity, GmshModel};
use crate::numbering::Numbering;
use crate::scan::Scanner;

struct Reader<'a> {
    file: Scanner<'a>,
    binary: bool,

    is_version_2: bool,
    /// What has been read so far, but for `model`.
    read: FileMesh,
    nodes: Numbering,
    elements: Numbering,
    /// The cell of each of `elements`.
    cells: Vec<u32>,
    colours: Vec<i32>,
    /// The physical groups of each entity, by its dimension and tag.
    groups: FxHashMap<(i64, i64), Vec<i32>>,
    model: GmshModel,
    /// The index in the model's list of each entity with its groups.
    entities: FxHashMap<GmshEntity, u32>,
    /// The nodes of the element that was read last.
    last_nodes: Vec<NodeIndex>,
    /// The number of values in all fields so far, for the check on memory.
    value_count: usize,
}

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<FileMesh> {
    let is_binary = bytes.starts_with(b"$") && bytes.iter().take(64).any(|&byte| byte == 1);
    let bytes = if is_binary { bytes } else { plain_text(bytes)?.into_bytes() };
    let mut file = Scanner::new(&bytes);
    file.keyword("$MeshFormat")?;
    let is_version_2 = file.parsed("the version 4.1 or 2.2", |version| match version {
        "4.1" => Some(false),
        _ => version.starts_with('2').then_some(true),
    })?;
    let binary = file.int("0 for text or 1 for binary")? == 1;
    file.keyword("8")?;
    file.rest_of_line();
    if binary && file.array()? != 1i32.to_le_bytes() {
        return Err("it is big-endian; save it as text".into());
    }
    file.keyword("$EndMeshFormat")?;

    let mut reader = Reader {
        file,
        binary,
        is_version_2,
        read: FileMesh::default(),
        nodes: Numbering::default(),
        elements: Numbering::default(),
        cells: Vec::new(),
        colours: Vec::new(),
        groups: FxHashMap::default(),
        model: GmshModel::default(),
        entities: FxHashMap::default(),
        last_nodes: Vec::new(),
        value_count: 0,
    };
    while !reader.file.is_done() {
        let name =
            reader.file.parsed("a section", |word| word.strip_prefix('$').map(String::from))?;
        reader.file.rest_of_line();
        reader.section(&name)?;
        reader.file.keyword(&format!("$End{name}"))?;
    }
    let Reader {
        read: FileMesh { mut mesh, mut extras },
        colours,
        mut model,
        groups,
        entities,
        ..
    } = reader;
    let declared = groups.into_iter().map(|((dimension, tag), groups)| GmshEntity {
        key: (dimension as usize, tag as i32),
        groups,
    });
    model
        .entities
        .extend(declared.filter(|entity| !entities.contains_key(entity)).collect::<BTreeSet<_>>());
    debug_assert_eq!(colours.len(), mesh.cells.len());
    debug_assert_eq!(model.of_cell.len(), mesh.cells.len());

    if mesh.points.is_empty() {
        return Err("the file has no nodes".into());
    }
    for field in &mut mesh.node_fields {
        field.resize(mesh.points.len());
    }
    for field in &mut mesh.cell_fields {
        field.resize(mesh.cells.len());
    }
    keep_surface_groups(&mut mesh, &colours);
    name_labels(&mut mesh, &model);
    if mesh.cell_fields.iter().all(|field| field.name != COLOUR) {
        mesh.cell_fields.insert(0, Field::scalar(COLOUR, Values::Int(colours)));
    }
    extras.gmsh = Some(model);
    Ok(FileMesh { mesh, extras })
}

/// In a file that regionc has labelled, the groups of the highest dimension name the regions.
fn name_labels(mesh: &mut Mesh, model: &GmshModel) {
    let Some(regions) = mesh.cell_ints("region") else { return };
    let top = mesh.cells.dimension();
    let agrees = |cell: usize| {
        let entity = model.entity_of(cell);
        entity.dimension() < top
            || regions[cell] <= 0
            || entity.groups.first() == Some(&regions[cell])
    };
    if (0..regions.len()).all(agrees) {
        let names =
            regions.iter().filter_map(|&number| Some((number, model.names.get(&(top, number))?)));
        let names: BTreeMap<_, _> = names.collect();
        let names = names.into_iter().map(|(number, name)| (number, name.clone())).collect();
        mesh.legend.insert("region".into(), names);
    }
}

/// In a solid mesh, the groups of triangles and quads stand for surfaces.
fn keep_surface_groups(mesh: &mut Mesh, groups: &[i32]) {
    let dimensions = || mesh.cells.iter().map(|cell| cell.kind.dimension());
    let surfaces: Vec<_> = dimensions()
        .zip(groups)
        .map(|(dimension, &group)| if dimension == 2 { group } else { 0 })
        .collect();
    if !dimensions().any(|dimension| dimension == 3) || surfaces.iter().all(|&group| group == 0) {
        mesh.legend.remove(SURFACE);
    } else if mesh.cell_fields.iter().all(|field| field.name != SURFACE) {
        mesh.cell_fields.push(Field::scalar(SURFACE, Values::Int(surfaces)));
    }
}

impl Reader<'_> {
    fn section(&mut self, name: &str) -> Parsed<()> {
        let has_data =
            !(self.read.mesh.node_fields.is_empty() && self.read.mesh.cell_fields.is_empty());
        match name {
            "PhysicalNames" => self.names(),
            "Entities" => self.entities(false),
            "PartitionedEntities" => self.partitions().and_then(|()| self.entities(true)),
            "Periodic" => self.periodic(),
            "Nodes" | "ParametricNodes" | "Elements" if has_data => {
                Err(self.file.error("the file holds a second mesh after the data of the first"))
            }
            "Nodes" if self.is_version_2 => (0..self.text_count("nodes")?).try_for_each(|_| {
                self.node_tag().and_then(|()| self.coordinates()).and_then(|()| self.end_row())
            }),
            "ParametricNodes" => {
                (0..self.text_count("nodes")?).try_for_each(|_| self.parametric_node())
            }
            "Nodes" => self.blocks("nodes", Self::node_block),
            "Elements" if self.is_version_2 => self.elements_of_version_2(),
            "Elements" => self.blocks("elements", Self::element_block),
            "NodeData" | "ElementData" => self.data(name == "NodeData"),
            _ => {
                self.pass_over(&format!("`${name}`"));
                let end = format!("$End{name}");
                while !self.file.is_done() && !self.file.clone().eat(&end) {
                    self.file.rest_of_line();
                }
                Ok(())
            }
        }
    }

    /// Records, once, that a part of the file was not read.
    fn pass_over(&mut self, what: &str) {
        if self.read.extras.unread.iter().all(|known| known != what) {
            self.read.extras.unread.push(what.into());
        }
    }

    /// Reads a section of version 4.1. `block` reads one block, and says how many items it had.
    fn blocks(&mut self, what: &str, block: fn(&mut Self) -> Parsed<usize>) -> Parsed<()> {
        let blocks = self.count("blocks")?;
        let claimed = self.count(what)?;
        let _range_of_tags = (self.size()?, self.size()?);
        let start = self.file.clone();
        match (0..blocks).map(|_| block(self)).sum::<Parsed<usize>>()? {
            actual if actual == claimed => Ok(()),
            actual => {
                Err(start.error(format!("the file claims {claimed} {what}, but has {actual}")))
            }
        }
    }
}
