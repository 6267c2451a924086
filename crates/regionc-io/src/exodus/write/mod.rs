//! Writing a block for each region, and a side set and a node set for each surface.

mod history;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use netcdf_writer::{
    DimensionId, NcAttrValue, NcFileBuilder, NcWriteOptions, NcWriteType, Result, VariableId,
};
use regionc_csg::Kind;
use regionc_mesh::{CellKind, History, Mesh, Owner, Side};

use self::history::components;
use super::TITLE;
use crate::second_order::SecondOrder;

const TYPE_NAMES: [&str; 8] =
    ["SPHERE", "BAR2", "TRI3", "QUAD4", "TETRA", "PYRAMID", "WEDGE", "HEX8"];
const NAME_LENGTH: usize = 256;

/// A set's number, name and members.
pub type Set<T> = (i32, String, Vec<T>);

/// The sets of a file. Those without members are left out.
#[derive(Clone, Debug, Default)]
pub struct Sets {
    /// Indices from 0.
    pub nodes: Vec<Set<u32>>,
    /// Likewise.
    pub cells: Vec<Set<u32>>,
    /// The side sets.
    pub sides: Vec<Set<Side>>,
}

impl Sets {
    pub(crate) fn of_facets(mesh: &Mesh) -> Self {
        let mut sets = Self::default();
        for (number, name, facets) in mesh.facet_sets() {
            // Such a set would lack the nodes of second order.
            if mesh.extras.wholes.iter().all(|own| SecondOrder::of(own).is_none()) {
                sets.nodes.push((number, name.clone(), mesh.nodes_on(&facets)));
            }
            sets.sides.push((number, name, facets.iter().map(|facet| facet.side).collect()));
        }
        for (number, name, nodes) in &mesh.extras.node_sets {
            sets.nodes.retain(|own| own.0 != *number);
            sets.nodes.push((*number, name.clone(), nodes.clone()));
        }
        sets
    }
}

/// Writes a mesh with these sets.
pub fn write(out: &mut dyn Write, mesh: &Mesh, sets: &Sets) -> io::Result<()> {
    if mesh.cells.is_empty() {
        return Err(io::Error::other("Exodus needs a mesh with cells"));
    }
    let none = History::default();
    let written = File::build(mesh, mesh.extras.history.as_ref().unwrap_or(&none), sets)
        .and_then(|file| file.builder.write(out, NcWriteOptions::offset64()));
    written.map(drop).map_err(io::Error::other)
}

/// In space, a quad is a shell.
fn type_name(kind: CellKind, width: usize, is_plane: bool) -> String {
    let linear =
        if kind == CellKind::Quad && !is_plane { "SHELL4" } else { TYPE_NAMES[kind as usize] };
    if width == kind.node_count() {
        linear.into()
    } else {
        format!("{}{width}", linear.trim_end_matches(char::is_numeric))
    }
}

struct File<'a> {
    mesh: &'a Mesh,
    history: &'a History,
    builder: NcFileBuilder,
    name_length: DimensionId,
    time: DimensionId,
}

impl<'a> File<'a> {
    fn build(mesh: &'a Mesh, history: &'a History, sets: &Sets) -> Result<Self> {
        let mut builder = NcFileBuilder::new();
        let title = if history.title.is_empty() { TITLE } else { &history.title };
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
        let mut file = Self { mesh, history, builder, name_length, time };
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
        let variable = self.builder.add_variable::<T>(name, shape)?;
        self.builder
            .write_variable(variable, &values.into_iter().collect::<Vec<_>>())
            .map(|()| variable)
    }

    fn names(
        &mut self,
        variable: &str,
        count: DimensionId,
        names: impl IntoIterator<Item = String>,
    ) -> Result<()> {
        // Exodus takes no account of letter case.
        let mut taken = BTreeSet::new();
        let padded = |mut name: String| {
            name.truncate(name.floor_char_boundary(NAME_LENGTH - 12));
            let numbered = (2..).map(|number| format!("{name}_{number}"));
            let name = [name.clone()]
                .into_iter()
                .chain(numbered)
                .find(|own| taken.insert(own.to_lowercase()))
                .unwrap_or_default();
            name.into_bytes().into_iter().chain(std::iter::repeat(0)).take(NAME_LENGTH)
        };
        let variable = self.builder.add_char_variable(variable, &[count, self.name_length])?;
        self.builder
            .write_char_variable(variable, &names.into_iter().flat_map(padded).collect::<Vec<_>>())
    }

    /// The ids and names of the blocks or sets whose variables start with `prefix`.
    fn catalogue(
        &mut self,
        prefix: &str,
        dimension: &str,
        entries: Vec<(i32, String)>,
    ) -> Result<()> {
        let count = self.dimension(dimension, entries.len())?;
        self.variable(&format!("{prefix}_status"), &[count], entries.iter().map(|_| 1i32))?;
        let ids = self.variable(
            &format!("{prefix}_prop1"),
            &[count],
            entries.iter().map(|entry| entry.0),
        )?;
        self.builder.add_variable_attribute(ids, "name", NcAttrValue::Chars("ID".into()))?;
        self.names(&format!("{prefix}_names"), count, entries.into_iter().map(|entry| entry.1))
    }

    fn is_plane(&self) -> bool {
        self.history.is_plane && self.mesh.points.iter().all(|point| point.z == 0.0)
    }

    /// Writes the numbers of the nodes or of the elements, unless they only count from 1.
    fn map(
        &mut self,
        name: &str,
        rows: DimensionId,
        numbers: impl Iterator<Item = i32> + Clone,
    ) -> Result<()> {
        if numbers.clone().zip(1..).any(|own| own.0 != own.1) {
            self.variable(name, &[rows], numbers)?;
        }
        Ok(())
    }

    fn nodes(&mut self) -> Result<()> {
        let (mesh, names) = (self.mesh, &["x", "y", "z"][..3 - usize::from(self.is_plane())]);
        let axes = self.dimension("num_dim", names.len())?;
        let nodes = self.dimension("num_nodes", mesh.points.len())?;
        self.names("coor_names", axes, names.iter().map(|&own| own.into()))?;
        for (axis, name) in names.iter().enumerate() {
            self.variable(
                &format!("coord{name}"),
                &[nodes],
                mesh.points.iter().map(|point| point[axis]),
            )?;
        }
        self.map("node_num_map", nodes, self.history.node_numbers.iter().copied())?;
        self.scalars("nod", &mesh.node_fields)?;
        for (number, own) in (1..).zip(components(&mesh.node_fields)) {
            let values = self.series(Owner::Nodes, own, 0..mesh.points.len());
            self.variable(&format!("vals_nod_var{number}"), &[self.time, nodes], values)?;
        }
        Ok(())
    }

    /// Writes the cells block by block, and returns the element number of each.
    fn blocks(&mut self) -> Result<Vec<i32>> {
        let (mesh, is_plane) = (self.mesh, self.is_plane());
        let grouping = mesh.grouping(Kind::Region);
        let curved = mesh.extras.wholes.iter().filter_map(|own| {
            Some((own.pieces.start, SecondOrder::of(own)?.for_exodus(&own.nodes)))
        });
        let curved: BTreeMap<_, _> = curved.collect();
        let nodes_of =
            |cell: usize| curved.get(&cell).map_or(mesh.cells.get(cell).nodes, Vec::as_slice);
        // By region, kind and count of nodes.
        let mut blocks = BTreeMap::<(i32, CellKind, usize), Vec<usize>>::new();
        for (cell, (&number, &kind)) in grouping.numbers.iter().zip(mesh.cells.kinds()).enumerate()
        {
            blocks.entry((number, kind, nodes_of(cell).len())).or_default().push(cell);
        }
        // Ids must be positive and distinct, also where a region has several kinds of cell.
        let mut spare = blocks.keys().map(|key| key.0).max().unwrap_or(0).max(0);
        let mut previous = None;
        let entry = |&(number, kind, width): &(i32, CellKind, usize)| match (
            previous.replace(number) == Some(number),
            mesh.name_of(grouping.field, number),
        ) {
            (false, name) if number > 0 => (number, name),
            (repeated, name) => {
                spare = spare.saturating_add(1);
                (
                    spare,
                    if repeated {
                        format!("{name}_{}", type_name(kind, width, is_plane))
                    } else {
                        name
                    },
                )
            }
        };
        self.catalogue("eb", "num_el_blk", blocks.keys().map(entry).collect())?;

        let (all, own_numbers) =
            (self.dimension("num_elem", mesh.cells.len())?, &self.history.cell_numbers);
        self.map(
            "elem_num_map",
            all,
            blocks.values().flatten().filter_map(|&cell| own_numbers.get(cell).copied()),
        )?;
        self.scalars("elem", &mesh.cell_fields)?;
        for (block, (&(_, kind, width), cells)) in (1..).zip(&blocks) {
            let rows = self.dimension(&format!("num_el_in_blk{block}"), cells.len())?;
            let columns = self.dimension(&format!("num_nod_per_el{block}"), width)?;
            let nodes = cells.iter().flat_map(|&cell| nodes_of(cell)).map(|&node| node as i32 + 1);
            let connect = self.variable(&format!("connect{block}"), &[rows, columns], nodes)?;
            self.builder.add_variable_attribute(
                connect,
                "elem_type",
                NcAttrValue::Chars(type_name(kind, width, is_plane)),
            )?;
            for (number, own) in (1..).zip(components(&mesh.cell_fields)) {
                let values = self.series(Owner::Cells, own, cells.iter().copied());
                self.variable(
                    &format!("vals_elem_var{number}eb{block}"),
                    &[self.time, rows],
                    values,
                )?;
            }
        }
        let mut numbers = vec![0; mesh.cells.len()];
        (1..).zip(blocks.values().flatten()).for_each(|(number, &cell)| numbers[cell] = number);
        Ok(numbers)
    }

    fn sets(&mut self, sets: &Sets, element_numbers: &[i32]) -> Result<()> {
        // In space, the first two sides of a flat cell are its front and its back.
        let (kinds, is_plane) = (self.mesh.cells.kinds(), self.is_plane());
        let first_side =
            |side: &Side| if kinds[side.cell()].dimension() == 2 && !is_plane { 3 } else { 1 };
        for (key, set) in self.listed("ss", "num_side_sets", &sets.sides)? {
            let rows = [self.dimension(&format!("num_side_{key}"), set.len())?];
            self.variable(
                &format!("elem_{key}"),
                &rows,
                set.iter().map(|own| element_numbers[own.cell()]),
            )?;
            self.variable(
                &format!("side_{key}"),
                &rows,
                set.iter().map(|own| own.index() as i32 + first_side(own)),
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
                set.iter().map(|&own| element_numbers[own as usize]),
            )?;
        }
        Ok(())
    }

    /// Catalogues the sets that have members, and gives those with the ends of their variables' names.
    fn listed<'s, T>(
        &mut self,
        prefix: &str,
        dimension: &str,
        sets: &'s [Set<T>],
    ) -> Result<Vec<(String, &'s [T])>> {
        let filled = || sets.iter().filter(|set| !set.2.is_empty());
        if filled().next().is_some() {
            self.catalogue(
                prefix,
                dimension,
                filled().map(|set| (set.0, set.1.clone())).collect(),
            )?;
        }
        Ok((1..)
            .zip(filled())
            .map(|(number, set)| (format!("{prefix}{number}"), &set.2[..]))
            .collect())
    }
}
