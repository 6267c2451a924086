//! Reads Exodus II files. A cell's block becomes its colour, side sets become facets, and the
//! variables of the last time step become fields. The earlier steps are kept for the writer.

mod extras;

use netcdf_reader::{NcAttrValue, NcFile};
use regionc_math::Point;
use regionc_mesh::{COLOUR, CellKind, Facet, Field, Mesh, NodeIndex, SURFACE, Side, Values};

use super::TITLE;
use crate::error::{Malformed, Parsed, check_room};
use crate::extras::{FileMesh, Set};
use crate::second_order::KINDS;

/// The first three letters of the name of each element type.
const TYPES: [(&str, CellKind); 13] = [
    ("SPH", CellKind::Point),
    ("CIR", CellKind::Point),
    ("BAR", CellKind::Line),
    ("BEA", CellKind::Line),
    ("EDG", CellKind::Line),
    ("TRU", CellKind::Line),
    ("TRI", CellKind::Triangle),
    ("QUA", CellKind::Quad),
    ("SHE", CellKind::Quad),
    ("TET", CellKind::Tet),
    ("PYR", CellKind::Pyramid),
    ("WED", CellKind::Prism),
    ("HEX", CellKind::Hex),
];

/// The parts of a file that are not read, each after the dimension or variable that reveals it.
const UNREAD: [(&str, &str); 8] = [
    ("num_elem_sets", "the element sets"),
    ("num_sset_var", "the variables of side sets"),
    ("num_nset_var", "the variables of node sets"),
    ("num_att_in_nblk", "the attributes of nodes"),
    ("num_elem_maps", "the named maps of elements"),
    ("num_node_maps", "the named maps of nodes"),
    ("num_ed_blk", "the blocks of edges"),
    ("num_fa_blk", "the blocks of faces"),
];

struct File(NcFile);

/// A block or a set, as the file lists it.
struct Entry {
    /// Its position in the list, from 1. The names of its variables end with this.
    place: usize,
    id: i32,
    name: Option<String>,
}

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<FileMesh> {
    let file =
        File(NcFile::from_vec(bytes).map_err(|cause| format!("it is not a netCDF file: {cause}"))?);
    let mut read = FileMesh::from(Mesh { points: file.points()?, ..Mesh::default() });
    let sizes = file.blocks(&mut read)?;
    file.sets(&mut read, &sizes)?;
    file.variables(&mut read, &sizes)?;
    read.extras.unread.extend(file.unread().map(String::from));
    Ok(read)
}

impl File {
    /// The size of a dimension, or 0 if the file lacks it.
    fn length(&self, name: &str) -> usize {
        self.0.dimension(name).map_or(0, |dimension| dimension.size as usize)
    }

    /// Names the parts of the file that the mesh does not hold.
    fn unread(&self) -> impl Iterator<Item = &'static str> {
        let numbers = |name: &str| self.numbers(name).unwrap_or_default().into_iter();
        let is_there = |name: &str| self.length(name) > 0 || self.0.variable(name).is_ok();
        let is_weighted = |(prefix, sets): (&str, &str)| {
            let places = 1..=numbers(sets).len();
            places
                .flat_map(|set| numbers(&format!("dist_fact_{prefix}{set}")))
                .any(|factor| factor != 1.0)
        };
        let others = [
            (
                [("ns", "ns_prop1"), ("ss", "ss_prop1")].into_iter().any(is_weighted),
                "the factors of sets",
            ),
            (
                (1..=numbers("eb_prop1").len())
                    .any(|block| is_there(&format!("num_att_in_blk{block}"))),
                "the attributes of elements",
            ),
            (
                numbers("elem_map")
                    .zip(1_u32..)
                    .any(|(given, expected)| given != f64::from(expected)),
                "the order of the elements",
            ),
        ];
        let all = UNREAD.map(|(name, what)| (is_there(name), what)).into_iter().chain(others);
        all.filter_map(|(is_lost, what)| is_lost.then_some(what))
    }

    /// Fails if a variable is too large to be read.
    fn check_size(&self, name: &str) -> Parsed<()> {
        let variable = self
            .0
            .variable(name)
            .map_err(|_| format!("it lacks the variable `{name}` of Exodus"))?;
        Ok(check_room(
            variable.dimensions.iter().map(|dimension| dimension.size as f64).product::<f64>()
                * 8.0,
            "data",
        )?)
    }

    fn numbers(&self, name: &str) -> Parsed<Vec<f64>> {
        self.check_size(name)?;
        let array =
            self.0.read_variable_as_f64(name).map_err(|cause| format!("in `{name}`: {cause}"))?;
        Ok(array.into_iter().collect())
    }

    /// Reads numbers that must lie between 1 and `count`, and returns them as indices from 0.
    fn indices(&self, name: &str, count: usize) -> Parsed<Vec<u32>> {
        let index = |number: f64| {
            let exists = (1.0..=count as f64).contains(&number);
            exists.then(|| number as u32 - 1).ok_or_else(|| {
                Malformed::new(format!("`{name}` has the number {number}, of {count}"))
            })
        };
        self.numbers(name)?.into_iter().map(index).collect()
    }

    fn names(&self, name: &str) -> Vec<String> {
        let names =
            self.check_size(name).ok().and_then(|()| self.0.read_variable_as_strings(name).ok());
        names
            .into_iter()
            .flatten()
            .map(|padded| padded.split('\0').next().unwrap_or_default().trim().into())
            .collect()
    }

    /// Lists the blocks or sets whose variables start with `prefix`, and which `dimension` counts.
    fn catalogue(&self, prefix: &str, dimension: &str) -> Parsed<Vec<Entry>> {
        let ids = if self.length(dimension) > 0 {
            self.numbers(&format!("{prefix}_prop1"))?
        } else {
            Vec::new()
        };
        let names = self.names(&format!("{prefix}_names"));
        let entry = |(index, id): (usize, f64)| Entry {
            place: index + 1,
            id: id as i32,
            name: names.get(index).filter(|name| !name.is_empty()).cloned(),
        };
        Ok(ids.into_iter().enumerate().map(entry).collect())
    }

    fn points(&self) -> Parsed<Vec<Point>> {
        let count = self.length("num_nodes");
        let axes = self.length("num_dim").min(3);
        let coordinates = match self.0.variable("coord") {
            Ok(_) => self.numbers("coord")?,
            Err(_) => ["coordx", "coordy", "coordz"][..axes.max(1)]
                .iter()
                .map(|name| self.numbers(name))
                .collect::<Parsed<Vec<_>>>()?
                .concat(),
        };
        if count == 0
            || axes == 0
            || count.checked_mul(axes) != Some(coordinates.len())
            || !coordinates.iter().all(|x| x.is_finite())
        {
            return Err("it does not have finite coordinates for each node".into());
        }
        Ok((0..count)
            .map(|node| {
                [0, 1, 2]
                    .map(|axis| coordinates.get(axis * count + node).copied().unwrap_or(0.0))
                    .into()
            })
            .collect())
    }

    /// Reads the cells of all blocks, and returns how many each has.
    fn blocks(&self, read: &mut FileMesh) -> Parsed<Vec<usize>> {
        let mut colours = Vec::new();
        let mut sizes = Vec::new();
        for Entry { place, id, name } in self.catalogue("eb", "num_el_blk")? {
            if self.length(&format!("num_el_in_blk{place}")) > 0 {
                self.block(read, place)?;
            }
            sizes.push(read.mesh.cells.len() - colours.len());
            colours.resize(read.mesh.cells.len(), id);
            read.mesh.legend.entry(COLOUR.into()).or_default().extend(name.map(|name| (id, name)));
        }
        read.mesh.cell_fields.push(Field::scalar(COLOUR, Values::Int(colours)));
        Ok(sizes)
    }

    fn title(&self) -> &str {
        match self.0.global_attribute("title").map(|attribute| &attribute.value) {
            Ok(NcAttrValue::Chars(title)) => title.trim_end_matches('\0'),
            _ => "",
        }
    }

    /// The element type of the block at `place`, in capitals.
    fn type_of(&self, place: usize) -> String {
        let attributes = self
            .0
            .variable(&format!("connect{place}"))
            .into_iter()
            .flat_map(|variable| &variable.attributes);
        match { attributes }
            .find(|attribute| attribute.name == "elem_type")
            .map(|attribute| &attribute.value)
        {
            Some(NcAttrValue::Chars(name)) => name.trim_end_matches('\0').to_uppercase(),
            _ => String::new(),
        }
    }

    fn block(&self, read: &mut FileMesh, place: usize) -> Parsed<()> {
        let variable = format!("connect{place}");
        let width = self.length(&format!("num_nod_per_el{place}"));
        let nodes: Vec<NodeIndex> = self.indices(&variable, read.mesh.points.len())?;
        let name = self.type_of(place);
        let unknown = || {
            Malformed::new(format!(
                "block {place} has the type `{name}` with {width} nodes, which cannot be read"
            ))
        };
        let &(_, kind) =
            TYPES.iter().find(|(prefix, _)| name.starts_with(prefix)).ok_or_else(unknown)?;
        // A shell with 3 or 6 nodes is a triangle.
        let kind = if kind == CellKind::Quad && width.is_multiple_of(3) && width < 9 {
            CellKind::Triangle
        } else {
            kind
        };
        if width == kind.node_count() {
            nodes
                .chunks_exact(width)
                .for_each(|cell| read.mesh.cells.push(kind, cell.iter().copied()));
        } else {
            let curved = KINDS
                .iter()
                .find(|curved| (curved.kind, curved.node_count()) == (kind, width))
                .ok_or_else(unknown)?;
            nodes.chunks_exact(width).for_each(|cell| curved.add_from_exodus(read, cell));
        }
        Ok(())
    }

    fn sets(&self, read: &mut FileMesh, block_sizes: &[usize]) -> Parsed<()> {
        let FileMesh { mesh, extras } = read;
        debug_assert_eq!(block_sizes.iter().sum::<usize>(), mesh.cells.len());
        // regionc's own files may have shells under the name `QUAD4`.
        let is_shell =
            |place: usize| self.type_of(place).starts_with("SHE") || self.title() == TITLE;
        let blocks = (1..).zip(block_sizes);
        let are_shells: Vec<_> =
            blocks.flat_map(|(place, &size)| std::iter::repeat_n(is_shell(place), size)).collect();
        for Entry { place, id: surface, name } in self.catalogue("ss", "num_side_sets")? {
            if self.length(&format!("num_side_ss{place}")) == 0 {
                continue;
            }
            let cells = self.indices(&format!("elem_ss{place}"), mesh.cells.len())?;
            let before = mesh.facets.len();
            for (&cell, side) in cells.iter().zip(self.indices(&format!("side_ss{place}"), 6)?) {
                let kind = mesh.cells.kinds()[cell as usize];
                // In space, the first two sides of a triangle or a shell are its front and its back.
                let has_front = kind == CellKind::Triangle
                    || (kind == CellKind::Quad && are_shells[cell as usize]);
                let skipped = if has_front && self.length("num_dim") == 3 { 2 } else { 0 };
                let side =
                    (side as usize).checked_sub(skipped).filter(|&side| side < kind.sides().len());
                mesh.facets.extend(side.map(|side| Facet {
                    surface,
                    face: None,
                    side: Side::new(cell as usize, side),
                }));
            }
            if mesh.facets.len() - before < cells.len() {
                extras.unread.push(format!("some of the side set {surface}"));
            }
            mesh.legend.entry(SURFACE.into()).or_default().extend(name.map(|name| (surface, name)));
        }
        mesh.facets.sort_unstable();
        for Entry { place, id, name } in self.catalogue("ns", "num_node_sets")? {
            if self.length(&format!("num_nod_ns{place}")) > 0 {
                let members = self.indices(&format!("node_ns{place}"), mesh.points.len())?;
                let name = name.unwrap_or_else(|| format!("nodes_{id}"));
                extras.node_sets.push(Set { number: id, name, members });
            }
        }
        Ok(())
    }
}
