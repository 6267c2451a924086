//! Reading versions 4.1 and 2.2. An element's physical group becomes its colour.
//! All its groups, and the periodic links, are kept for the writer.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use regionc_csg::Point;
use regionc_diagnostic::plain_text;
use regionc_mesh::{
    COLOUR, CellKind, Field, GmshModel, Key, Mesh, NodeIndex, Periodic, SURFACE, Values,
};
use rustc_hash::FxHashMap;

use super::TYPE_NUMBERS;
use crate::error::{Parsed, check_room};
use crate::numbering::{Numbering, labels_or_reals};
use crate::scan::Scanner;
use crate::second_order::KINDS;

struct Reader<'a> {
    file: Scanner<'a>,
    binary: bool,
    /// Version 2.2.
    old: bool,
    mesh: Mesh,
    nodes: Numbering,
    elements: Numbering,
    /// The cell of each of `elements`.
    cells: Vec<u32>,
    colours: Vec<i32>,
    /// The physical groups of each entity, by its dimension and tag.
    groups: FxHashMap<(i64, i64), Vec<i32>>,
    model: GmshModel,
    /// The places in the model's list of entities.
    entities: FxHashMap<(Key, Vec<i32>), u32>,
    /// The nodes of the element that was read last.
    last: Vec<NodeIndex>,
    /// How many values the fields have.
    values: usize,
}

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<Mesh> {
    let is_binary = bytes.starts_with(b"$") && bytes.iter().take(64).any(|&byte| byte == 1);
    let bytes = if is_binary { bytes } else { plain_text(bytes)?.into_bytes() };
    let mut file = Scanner::new(&bytes);
    file.keyword("$MeshFormat")?;
    let old = file.parsed("the version 4.1 or 2.2", |version| match version {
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
        old,
        mesh: Mesh::default(),
        nodes: Numbering::default(),
        elements: Numbering::default(),
        cells: Vec::new(),
        colours: Vec::new(),
        groups: FxHashMap::default(),
        model: GmshModel::default(),
        entities: FxHashMap::default(),
        last: Vec::new(),
        values: 0,
    };
    while !reader.file.is_done() {
        let name =
            reader.file.parsed("a section", |word| word.strip_prefix('$').map(String::from))?;
        reader.file.rest_of_line();
        reader.section(&name)?;
        reader.file.keyword(&format!("$End{name}"))?;
    }
    let Reader { mut mesh, colours, mut model, groups, entities, .. } = reader;
    let all =
        groups.into_iter().map(|((dimension, tag), own)| ((dimension as usize, tag as i32), own));
    model.entities.extend(all.filter(|own| !entities.contains_key(own)).collect::<BTreeSet<_>>());
    mesh.extras.model = Some(model);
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
    name_labels(&mut mesh);
    if mesh.cell_fields.iter().all(|field| field.name != COLOUR) {
        mesh.cell_fields.insert(0, Field::scalar(COLOUR, Values::Int(colours)));
    }
    Ok(mesh)
}

/// In a file that regionc has labelled, the groups of the highest dimension name the regions.
fn name_labels(mesh: &mut Mesh) {
    let (Some(regions), Some(model)) = (mesh.cell_ints("region"), &mesh.extras.model) else {
        return;
    };
    let (top, first) =
        (mesh.cells.dimension(), |cell: usize| &model.entities[model.of_cell[cell] as usize]);
    let agrees = |cell: usize| {
        first(cell).0.0 < top || regions[cell] <= 0 || first(cell).1.first() == Some(&regions[cell])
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
        let has_data = !(self.mesh.node_fields.is_empty() && self.mesh.cell_fields.is_empty());
        match name {
            "PhysicalNames" => self.names(),
            "Entities" => self.entities(false),
            "PartitionedEntities" => self.partitions().and_then(|()| self.entities(true)),
            "Periodic" => self.periodic(),
            "Nodes" | "ParametricNodes" | "Elements" if has_data => {
                Err(self.file.error("the file holds a second mesh after the data of the first"))
            }
            "Nodes" if self.old => (0..self.text_count("nodes")?).try_for_each(|_| {
                self.node_tag().and_then(|()| self.coordinates()).and_then(|()| self.end_row())
            }),
            "ParametricNodes" => {
                (0..self.text_count("nodes")?).try_for_each(|_| self.parametric_node())
            }
            "Nodes" => self.blocks("nodes", Self::node_block),
            "Elements" if self.old => self.old_elements(),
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

    fn pass_over(&mut self, what: &str) {
        if self.mesh.extras.unread.iter().all(|known| known != what) {
            self.mesh.extras.unread.push(what.into());
        }
    }

    fn node(&mut self) -> Parsed<NodeIndex> {
        let tag = self.size()?;
        self.nodes.get(tag).ok_or_else(|| self.file.error(format!("there is no node {tag}")))
    }

    /// In version 2.2, it is text even in a binary file.
    fn periodic(&mut self) -> Parsed<()> {
        let was_binary = self.binary;
        self.binary &= !self.old;
        for _ in 0..self.count("links")? {
            let (entity, master) =
                ((self.int()?.clamp(0, 3) as usize, self.int()? as i32), self.int()? as i32);
            let count = if self.old {
                16 * usize::from(self.file.eat("Affine"))
            } else {
                self.count("numbers")?
            };
            let affine = (0..count).map(|_| self.real()).collect::<Parsed<_>>()?;
            let pairs = (0..self.count("nodes")?)
                .map(|_| Ok([self.node()?, self.node()?]))
                .collect::<Parsed<_>>()?;
            self.model.periodic.push(Periodic { entity, master, affine, pairs });
        }
        self.binary = was_binary;
        Ok(())
    }

    fn parametric_node(&mut self) -> Parsed<()> {
        self.node_tag().and_then(|()| self.coordinates())?;
        let (dimension, _entity) = (self.int()?, self.int()?);
        self.parameters(if dimension < 3 { dimension } else { 0 })?;
        self.end_row()
    }

    fn parameters(&mut self, count: i64) -> Parsed<()> {
        if count > 0 {
            self.pass_over("the nodes' parameters");
        }
        (0..count).try_for_each(|_| self.real().map(drop))
    }

    fn int(&mut self) -> Parsed<i64> {
        if self.binary {
            Ok(i32::from_le_bytes(self.file.array()?).into())
        } else {
            self.file.int_as("a whole number", |number| i32::try_from(number).ok().map(i64::from))
        }
    }

    fn end_row(&mut self) -> Parsed<()> {
        if self.binary { Ok(()) } else { self.file.end_line() }
    }

    /// A count or tag, which version 4.1 stores in eight bytes.
    fn size(&mut self) -> Parsed<i64> {
        match (self.binary, self.old) {
            (true, false) => Ok(i64::from_le_bytes(self.file.array()?)),
            (true, true) => self.int(),
            (false, _) => self.file.int("a whole number"),
        }
    }

    fn real(&mut self) -> Parsed<f64> {
        if self.binary { Ok(f64::from_le_bytes(self.file.array()?)) } else { self.file.value() }
    }

    fn count(&mut self, what: &str) -> Parsed<usize> {
        self.size().and_then(|count| self.file.plausible(count, what))
    }

    /// A count on a line of its own, which is text even in a binary file.
    fn text_count(&mut self, what: &str) -> Parsed<usize> {
        let count = self.file.count(what)?;
        self.file.rest_of_line();
        Ok(count)
    }

    fn names(&mut self) -> Parsed<()> {
        let mut names = Vec::new();
        for _ in 0..self.text_count("names")? {
            let dimension = self.file.int("a dimension")?;
            let number: i32 = self.file.parsed("a group's number", |word| word.parse().ok())?;
            names.push((dimension, number, self.file.rest_of_line().trim_matches('"').to_owned()));
        }
        self.model.names.extend(names.iter().map(|own| ((own.0 as usize, own.1), own.2.clone())));
        // Where groups of several dimensions share a number, the highest names it.
        names.sort();
        let surfaces = names.iter().filter(|entry| entry.0 == 2).cloned();
        let surfaces = surfaces.map(|(_, number, name)| (number, name)).collect();
        self.mesh.legend.insert(SURFACE.into(), surfaces);
        self.mesh
            .legend
            .entry(COLOUR.into())
            .or_default()
            .extend(names.into_iter().map(|(_, number, name)| (number, name)));
        Ok(())
    }

    /// Passes over the count of partitions, and the ghost entities.
    fn partitions(&mut self) -> Parsed<()> {
        self.pass_over("the partitions");
        self.size()?;
        (0..2 * self.count("ghost entities")?).try_for_each(|_| self.int().map(drop))
    }

    fn entities(&mut self, partitioned: bool) -> Parsed<()> {
        let counts = (0..4).map(|_| self.count("entities")).collect::<Parsed<Vec<_>>>()?;
        for dimension in
            (0..).zip(counts).flat_map(|(dimension, count)| std::iter::repeat_n(dimension, count))
        {
            let tag = self.int()?;
            if partitioned {
                let _parent = (self.int()?, self.int()?);
                for _ in 0..self.count("partitions")? {
                    self.int()?;
                }
            }
            for _ in 0..if dimension == 0 { 3 } else { 6 } {
                self.real()?;
            }
            for _ in 0..self.count("groups")? {
                let group = self.int()?;
                self.groups
                    .entry((dimension, tag))
                    .or_default()
                    .push((group as i32).saturating_abs());
            }
            if dimension > 0 {
                for _ in 0..self.count("bounding entities")? {
                    self.int()?;
                }
            }
        }
        Ok(())
    }

    /// Reads a section of version 4.1. `block` reads one block, and says how many items it had.
    fn blocks(&mut self, what: &str, block: fn(&mut Self) -> Parsed<usize>) -> Parsed<()> {
        let blocks = self.count("blocks")?;
        let claimed = self.count(what)?;
        let _range_of_tags = (self.size()?, self.size()?);
        let start = self.file.clone();
        match (0..blocks).map(|_| block(self)).sum::<Parsed<usize>>()? {
            found if found == claimed => Ok(()),
            found => Err(start.error(format!("the file claims {claimed} {what}, but has {found}"))),
        }
    }

    fn node_block(&mut self) -> Parsed<usize> {
        let dimension = self.int()?;
        let _entity = self.int()?;
        let parametric = self.int()?;
        let count = self.count("nodes")?;
        for _ in 0..count {
            self.node_tag()?;
        }
        for _ in 0..count {
            self.coordinates()?;
            self.parameters(if parametric == 1 { dimension } else { 0 })?;
        }
        Ok(count)
    }

    fn node_tag(&mut self) -> Parsed<()> {
        let tag = self.size()?;
        self.model.node_tags.push(tag);
        if self.nodes.add(tag) {
            Ok(())
        } else {
            Err(self.file.error(format!("there are two nodes with the tag {tag}")))
        }
    }

    fn coordinates(&mut self) -> Parsed<()> {
        let point = Point::new(self.real()?, self.real()?, self.real()?);
        self.mesh.points.push(point);
        if point.iter().all(|x| x.is_finite()) {
            Ok(())
        } else {
            Err(self.file.error("a coordinate is not a finite number"))
        }
    }

    fn element_block(&mut self) -> Parsed<usize> {
        let entity = (self.int()?, self.int()?);
        let number = self.int()?;
        let count = self.count("elements")?;
        let groups = self.groups.get(&entity).cloned().unwrap_or_default();
        for _ in 0..count {
            self.size().and_then(|tag| self.element(tag, number, entity.1 as i32, &groups))?;
        }
        Ok(count)
    }

    fn old_elements(&mut self) -> Parsed<()> {
        let total = self.cells.len() + self.text_count("elements")?;
        while self.cells.len() < total {
            // In a binary file, a run of elements shares its type and its count of tags.
            let run =
                if self.binary { Some((self.int()?, self.int()?, self.int()?)) } else { None };
            for _ in 0..run.map_or(1, |run| run.1) {
                let tag = self.size()?;
                let (number, tags) = match run {
                    Some((number, _, tags)) => (number, tags),
                    None => (self.int()?, self.int()?),
                };
                let tags = (0..tags).map(|_| self.int()).collect::<Parsed<Vec<_>>>()?;
                let group = tags.first().map(|&own| own as i32).filter(|&own| own != 0);
                self.element(
                    tag,
                    number,
                    tags.get(1).map_or(0, |&own| own as i32),
                    group.as_slice(),
                )?;
                self.end_row()?;
            }
        }
        Ok(())
    }

    fn element(&mut self, tag: i64, number: i64, entity: i32, groups: &[i32]) -> Parsed<()> {
        let curved = KINDS.iter().find(|own| own.gmsh == number);
        let linear =
            TYPE_NUMBERS.iter().position(|&known| known == number).map(|own| CellKind::ALL[own]);
        let kind = linear.or(curved.map(|own| own.kind)).ok_or_else(|| {
            self.file
                .error(format!("element type {number} cannot be read; save a mesh of order 1 or 2"))
        })?;
        let count = curved.map_or(kind.node_count(), |own| own.node_count());
        let mut nodes = [0; 27];
        for node in &mut nodes[..count] {
            *node = self.node()?;
        }
        if !self.elements.add(tag) {
            return Err(self.file.error(format!("there are two elements with the tag {tag}")));
        }
        // Version 2.2 repeats an element for each further group that it is in.
        let (nodes, colour) = (&nodes[..count], groups.first().copied().unwrap_or(0));
        let mut groups = Cow::Borrowed(groups);
        if self.old && self.colours.last() != Some(&colour) && self.last == nodes {
            let earlier =
                self.model.of_cell.pop().map(|own| &self.model.entities[own as usize].1[..]);
            groups = [earlier.unwrap_or_default(), &groups].concat().into();
        } else {
            match curved {
                Some(own) => own.add_from_gmsh(&mut self.mesh, nodes),
                None => self.mesh.cells.push(kind, nodes.iter().copied()),
            }
            self.colours.push(colour);
            self.model.cell_tags.push(tag);
            nodes.clone_into(&mut self.last);
        }
        self.join_entity((kind.dimension(), entity), &groups);
        self.cells.push(self.mesh.cells.len() as u32 - 1);
        Ok(())
    }

    fn join_entity(&mut self, key: Key, groups: &[i32]) {
        let GmshModel { entities, of_cell, .. } = &mut self.model;
        let is_same =
            |&last: &u32| entities[last as usize].0 == key && entities[last as usize].1 == groups;
        let place = of_cell.last().copied().filter(is_same).unwrap_or_else(|| {
            *self.entities.entry((key, groups.to_vec())).or_insert_with_key(|entity| {
                entities.push(entity.clone());
                entities.len() as u32 - 1
            })
        });
        of_cell.push(place);
    }

    fn data(&mut self, on_nodes: bool) -> Parsed<()> {
        let mut lines = |what| {
            Parsed::Ok(
                (0..self.text_count(what)?).map(|_| self.file.rest_of_line()).collect::<Vec<_>>(),
            )
        };
        let strings = lines("strings")?;
        let time = lines("real tags")?.first().and_then(|own| own.parse().ok()).unwrap_or(0.0);
        let integers = lines("integer tags")?;
        let integer =
            |index: usize| integers.get(index).and_then(|text| text.parse::<usize>().ok());
        let (Some(components @ 1..=9), Some(count)) = (integer(1), integer(2)) else {
            return Err(self.file.error("the data has no valid count of components and values"));
        };
        let rows = if on_nodes { self.mesh.points.len() } else { self.mesh.cells.len() };
        // A field takes a row for each node or cell, however few the file gives.
        self.values += rows * components;
        check_room(8.0 * self.values as f64, "data").map_err(|cause| self.file.error(cause))?;
        let mut values = vec![0.0; rows * components];
        for _ in 0..count {
            let tag = if self.binary { self.int()? } else { self.size()? };
            let row = if on_nodes {
                self.nodes.get(tag)
            } else {
                self.elements.get(tag).map(|place| self.cells[place as usize])
            };
            let row = row.ok_or_else(|| {
                self.file.error(format!("there is data for {tag}, which does not exist"))
            })?;
            for value in &mut values[row as usize * components..][..components] {
                *value = self.real()?;
            }
        }
        let name = strings.first().map_or("data", |name| name.trim_matches('"'));
        let values = labels_or_reals(name, values);
        let fields = if on_nodes { &mut self.mesh.node_fields } else { &mut self.mesh.cell_fields };
        // Later time steps have the same name.
        let repeated = fields.iter().any(|field| field.name == name);
        let own = if repeated { format!("{name}_{}", fields.len()) } else { name.into() };
        self.model.steps.insert(own.clone(), (name.into(), time, integer(0).unwrap_or(0)));
        fields.push(Field { name: own, components, values });
        Ok(())
    }
}
