//! Writes Exodus II files, with a block for each region, and a side set and a node set for each
//! surface.

mod extras;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use netcdf_writer::{
    DimensionId, NcAttrValue, NcFileBuilder, NcWriteOptions, NcWriteType, Result, VariableId,
};
use regionc_mesh::{CellKind, Mesh, Side};
use regionc_model::Kind;

use self::extras::components;
use super::TITLE;
use crate::extras::{ExodusExtras, Extras, Owner, Set};
use crate::second_order::SecondOrder;

/// The element type for each [`CellKind`].
const TYPE_NAMES: [&str; 8] =
    ["SPHERE", "BAR2", "TRI3", "QUAD4", "TETRA", "PYRAMID", "WEDGE", "HEX8"];
const NAME_LENGTH: usize = 256;

/// The sets of a file. Those without members are left out.
#[derive(Clone, Debug, Default)]
pub struct Sets {
    /// The node sets, whose members are indices from 0.
    pub nodes: Vec<Set<u32>>,
    /// The element sets, whose members are indices from 0.
    pub cells: Vec<Set<u32>>,
    /// The side sets.
    pub sides: Vec<Set<Side>>,
}

impl Sets {
    /// Makes a side set and a node set of each surface, and adds the node sets that were read with
    /// the mesh.
    pub(crate) fn of_facets(mesh: &Mesh, extras: &Extras) -> Self {
        let mut sets = Self::default();
        for (number, name, facets) in mesh.facet_sets() {
            // In a mesh of second order, the node set would lack the nodes between the corners.
            if extras.nonlinear.iter().all(|cell| SecondOrder::of(cell).is_none()) {
                sets.nodes.push(Set {
                    number,
                    name: name.clone(),
                    members: mesh.nodes_on(&facets),
                });
            }
            let members = facets.iter().map(|facet| facet.side).collect();
            sets.sides.push(Set { number, name, members });
        }
        for set in &extras.node_sets {
            sets.nodes.retain(|other| other.number != set.number);
            sets.nodes.push(set.clone());
        }
        sets
    }
}

/// Writes a mesh with these sets. The node sets among the `extras` are not added to them.
pub fn write(out: &mut dyn Write, mesh: &Mesh, extras: &Extras, sets: &Sets) -> io::Result<()> {
    if mesh.cells.is_empty() {
        return Err(io::Error::other("Exodus needs a mesh with cells"));
    }
    let empty = ExodusExtras::default();
    let written = File::build(mesh, extras, extras.exodus.as_ref().unwrap_or(&empty), sets)
        .and_then(|file| file.builder.write(out, NcWriteOptions::offset64()));
    written.map(drop).map_err(io::Error::other)
}

/// The element type for cells with `width` nodes. In three dimensions, a quad is a shell.
fn type_name(kind: CellKind, width: usize, is_plane: bool) -> String {
    let linear =
        if kind == CellKind::Quad && !is_plane { "SHELL4" } else { TYPE_NAMES[kind as usize] };
    if width == kind.node_count() {
        linear.into()
    } else {
        format!("{}{width}", linear.trim_end_matches(char::is_numeric))
    }
}

/// What the cells of one element block have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct BlockKey {
    region: i32,
    kind: CellKind,
    /// The number of nodes of each cell.
    width: usize,
}

struct File<'a> {
    mesh: &'a Mesh,
    extras: &'a Extras,
    /// The part of `extras` that is from an Exodus file, or else an empty one.
    exodus: &'a ExodusExtras,
    builder: NcFileBuilder,
    name_length: DimensionId,
    time: DimensionId,
}

impl<'a> File<'a> {
    fn build(
        mesh: &'a Mesh,
        extras: &'a Extras,
        exodus: &'a ExodusExtras,
        sets: &Sets,
    ) -> Result<Self> {
        let mut builder = NcFileBuilder::new();
        let title = if exodus.title.is_empty() { TITLE } else { &exodus.title };
        builder.add_attribute("title", NcAttrValue::Chars(title.into()))?;
        for name in ["api_version", "version"] {
            builder.add_attribute(name, NcAttrValue::Floats(vec![8.03]))?;
        }
        for (name, value) in [
            ("floating_point_word_size", 8),
            ("file_size", 1),
            ("maximum_name_length", NAME_LENGTH as i32 - 1),
        ] {
            builder.add_attribute(name, NcAttrValue::Ints(vec![value]))?;
        }
        let name_length = builder.add_dimension("len_name", NAME_LENGTH as u64)?;
        let time = builder.add_unlimited_dimension("time_step")?;
        let mut file = Self { mesh, extras, exodus, builder, name_length, time };
        file.records()?;
        file.globals()?;
        file.nodes()?;
        let numbers = file.blocks()?;
        file.sets(sets, &numbers)?;
        Ok(file)
    }

    fn dimension(&mut self, name: &str, size: usize) -> Result<DimensionId> {
        self.builder.add_dimension(name, size as u64)
    }

    fn variable<T: NcWriteType>(
        &mut self,
        name: &str,
        shape: &[DimensionId],
        values: impl IntoIterator<Item = T>,
    ) -> Result<VariableId> {
        self.variable_from_slice(name, shape, &values.into_iter().collect::<Vec<_>>())
    }

    fn variable_from_slice<T: NcWriteType>(
        &mut self,
        name: &str,
        shape: &[DimensionId],
        values: &[T],
    ) -> Result<VariableId> {
        let variable = self.builder.add_variable::<T>(name, shape)?;
        self.builder.write_variable(variable, values).map(|()| variable)
    }

    /// Writes a list of names, which are cut to length and numbered where they would repeat.
    fn names(&mut self, variable: &str, count: DimensionId, names: Vec<String>) -> Result<()> {
        // Exodus takes no account of letter case.
        let mut taken = BTreeSet::new();
        let padded = |mut name: String| {
            name.truncate(name.floor_char_boundary(NAME_LENGTH - 12));
            let numbered = (2..).map(|number| format!("{name}_{number}"));
            let name = [name.clone()]
                .into_iter()
                .chain(numbered)
                .find(|candidate| taken.insert(candidate.to_lowercase()))
                .unwrap_or_default();
            name.into_bytes().into_iter().chain(std::iter::repeat(0)).take(NAME_LENGTH)
        };
        let variable = self.builder.add_char_variable(variable, &[count, self.name_length])?;
        self.builder
            .write_char_variable(variable, &names.into_iter().flat_map(padded).collect::<Vec<_>>())
    }

    /// Writes the ids and names of the blocks or sets whose variables start with `prefix`.
    fn catalogue(
        &mut self,
        prefix: &str,
        dimension: &str,
        entries: Vec<(i32, String)>,
    ) -> Result<()> {
        let count = self.dimension(dimension, entries.len())?;
        self.variable(&format!("{prefix}_status"), &[count], entries.iter().map(|_| 1i32))?;
        let ids =
            self.variable(&format!("{prefix}_prop1"), &[count], entries.iter().map(|&(id, _)| id))?;
        self.builder.add_variable_attribute(ids, "name", NcAttrValue::Chars("ID".into()))?;
        self.names(
            &format!("{prefix}_names"),
            count,
            entries.into_iter().map(|(_, name)| name).collect(),
        )
    }

    fn is_plane(&self) -> bool {
        self.exodus.is_plane && self.mesh.points.iter().all(|point| point.z == 0.0)
    }

    /// Writes the numbers of the nodes or of the elements, unless they only count from 1.
    fn map(
        &mut self,
        name: &str,
        rows: DimensionId,
        numbers: impl Iterator<Item = i32> + Clone,
    ) -> Result<()> {
        if numbers.clone().zip(1..).any(|(number, expected)| number != expected) {
            self.variable(name, &[rows], numbers)?;
        }
        Ok(())
    }

    fn nodes(&mut self) -> Result<()> {
        let mesh = self.mesh;
        let names = &["x", "y", "z"][..3 - usize::from(self.is_plane())];
        let axes = self.dimension("num_dim", names.len())?;
        let nodes = self.dimension("num_nodes", mesh.points.len())?;
        self.names("coor_names", axes, names.iter().map(|&name| name.into()).collect())?;
        for (axis, name) in names.iter().enumerate() {
            self.variable(
                &format!("coord{name}"),
                &[nodes],
                mesh.points.iter().map(|point| point[axis]),
            )?;
        }
        self.map("node_num_map", nodes, self.exodus.node_numbers.iter().copied())?;
        self.scalars("nod", &mesh.node_fields)?;
        for (number, component) in (1..).zip(components(&mesh.node_fields)) {
            let values = self.series(Owner::Nodes, component, 0..mesh.points.len());
            self.variable(&format!("vals_nod_var{number}"), &[self.time, nodes], values)?;
        }
        Ok(())
    }

    /// Writes the cells block by block, and returns the element number of each.
    fn blocks(&mut self) -> Result<Vec<i32>> {
        let mesh = self.mesh;
        let is_plane = self.is_plane();
        let grouping = mesh.grouping(Kind::Region);
        let curved = self.extras.nonlinear.iter().filter_map(|cell| {
            Some((cell.pieces.start, SecondOrder::of(cell)?.for_exodus(&cell.nodes)))
        });
        let curved: BTreeMap<_, _> = curved.collect();
        let nodes_of =
            |cell: usize| curved.get(&cell).map_or(mesh.cells.get(cell).nodes, Vec::as_slice);
        let mut blocks = BTreeMap::<BlockKey, Vec<usize>>::new();
        for (cell, (&region, &kind)) in grouping.numbers.iter().zip(mesh.cells.kinds()).enumerate()
        {
            blocks
                .entry(BlockKey { region, kind, width: nodes_of(cell).len() })
                .or_default()
                .push(cell);
        }
        // Ids must be positive and distinct, also where a region has several kinds of cell.
        let mut spare = blocks.keys().map(|key| key.region).max().unwrap_or(0).max(0);
        let mut previous = None;
        let entry = |&BlockKey { region, kind, width }: &BlockKey| {
            let is_repeated = previous.replace(region) == Some(region);
            let name = mesh.name_of(grouping.field, region);
            if !is_repeated && region > 0 {
                return (region, name);
            }
            spare = spare.saturating_add(1);
            if is_repeated {
                (spare, format!("{name}_{}", type_name(kind, width, is_plane)))
            } else {
                (spare, name)
            }
        };
        self.catalogue("eb", "num_el_blk", blocks.keys().map(entry).collect())?;

        let elements = self.dimension("num_elem", mesh.cells.len())?;
        let kept_numbers = &self.exodus.cell_numbers;
        self.map(
            "elem_num_map",
            elements,
            blocks.values().flatten().filter_map(|&cell| kept_numbers.get(cell).copied()),
        )?;
        self.scalars("elem", &mesh.cell_fields)?;
        for (block, (&BlockKey { kind, width, .. }, cells)) in (1..).zip(&blocks) {
            let rows = self.dimension(&format!("num_el_in_blk{block}"), cells.len())?;
            let columns = self.dimension(&format!("num_nod_per_el{block}"), width)?;
            let nodes = cells.iter().flat_map(|&cell| nodes_of(cell)).map(|&node| node as i32 + 1);
            let connect = self.variable(&format!("connect{block}"), &[rows, columns], nodes)?;
            self.builder.add_variable_attribute(
                connect,
                "elem_type",
                NcAttrValue::Chars(type_name(kind, width, is_plane)),
            )?;
            for (number, component) in (1..).zip(components(&mesh.cell_fields)) {
                let values = self.series(Owner::Cells, component, cells.iter().copied());
                self.variable(
                    &format!("vals_elem_var{number}eb{block}"),
                    &[self.time, rows],
                    values,
                )?;
            }
        }
        let mut numbers = vec![0; mesh.cells.len()];
        (1..).zip(blocks.values().flatten()).for_each(|(number, &cell)| numbers[cell] = number);
        debug_assert!(!numbers.contains(&0), "each cell is in a block");
        Ok(numbers)
    }

    fn sets(&mut self, sets: &Sets, element_numbers: &[i32]) -> Result<()> {
        // In space, the first two sides of a flat cell are its front and its back.
        let kinds = self.mesh.cells.kinds();
        let is_plane = self.is_plane();
        let first_side =
            |side: &Side| if kinds[side.cell()].dimension() == 2 && !is_plane { 3 } else { 1 };
        for (key, set) in self.listed("ss", "num_side_sets", &sets.sides)? {
            let rows = [self.dimension(&format!("num_side_{key}"), set.len())?];
            self.variable(
                &format!("elem_{key}"),
                &rows,
                set.iter().map(|side| element_numbers[side.cell()]),
            )?;
            self.variable(
                &format!("side_{key}"),
                &rows,
                set.iter().map(|side| side.index() as i32 + first_side(side)),
            )?;
        }
        for (key, set) in self.listed("ns", "num_node_sets", &sets.nodes)? {
            let rows = [self.dimension(&format!("num_nod_{key}"), set.len())?];
            self.variable(&format!("node_{key}"), &rows, set.iter().map(|&node| node as i32 + 1))?;
        }
        for (key, set) in self.listed("els", "num_elem_sets", &sets.cells)? {
            let rows = [self.dimension(&format!("num_ele_{key}"), set.len())?];
            self.variable(
                &format!("elem_{key}"),
                &rows,
                set.iter().map(|&cell| element_numbers[cell as usize]),
            )?;
        }
        Ok(())
    }

    /// Catalogues the sets that have members. Returns, for each of those, the suffix of its
    /// variables' names and its members.
    fn listed<'s, T>(
        &mut self,
        prefix: &str,
        dimension: &str,
        sets: &'s [Set<T>],
    ) -> Result<Vec<(String, &'s [T])>> {
        let filled = || sets.iter().filter(|set| !set.members.is_empty());
        if filled().next().is_some() {
            self.catalogue(
                prefix,
                dimension,
                filled().map(|set| (set.number, set.name.clone())).collect(),
            )?;
        }
        Ok((1..)
            .zip(filled())
            .map(|(number, set)| (format!("{prefix}{number}"), &set.members[..]))
            .collect())
    }
}
