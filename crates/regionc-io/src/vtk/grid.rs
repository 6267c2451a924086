//! Lays out a mesh's cells and facets in the arrays of VTK's unstructured grid, for both writers.

use std::borrow::Cow;

use regionc_math::Point;
use regionc_mesh::{CellKind, FACE, Facet, Field, Mesh, NodeIndex, Polyhedra, SURFACE, Values};

use super::{POLYHEDRON, PRISM_ORDER, TYPE_NUMBERS, file_rows};
use crate::extras::{Extras, Owner, Role, Text};

/// VTK's entry in `faceoffsets` for a cell that is not a polyhedron.
pub(super) const NO_FACES: i64 = -1;

#[derive(Default)]
pub(super) struct UnstructuredGrid<'a> {
    pub points: Cow<'a, [Point]>,
    pub types: Vec<u8>,
    pub nodes: Cow<'a, [NodeIndex]>,
    /// For each cell, where its nodes end in `nodes`.
    pub ends: Vec<u32>,
    /// The face stream of each polyhedron: the number of faces, and then for each face the number
    /// of its nodes followed by those nodes.
    pub faces: Vec<u32>,
    /// For each cell up to the last polyhedron, where its stream ends in `faces`, or [`NO_FACES`].
    pub face_ends: Vec<i64>,
    pub fields: Cow<'a, [Field]>,
    pub texts: Vec<Text>,
    roles: &'a [Role],
}

impl<'a> UnstructuredGrid<'a> {
    pub(super) fn of(mesh: &'a Mesh, extras: &'a Extras) -> Self {
        let fields = Cow::Borrowed(&mesh.cell_fields[..]);
        let texts = extras.texts.clone();
        let mut grid = Self { points: Cow::from(&mesh.points), fields, texts, ..Self::default() };
        grid.roles = &extras.roles;
        match &mesh.polyhedra {
            Some(polyhedra) => grid.add_polyhedra(polyhedra),
            None if extras.nonlinear.is_empty()
                && !mesh.cells.kinds().contains(&CellKind::Prism) =>
            {
                let ends = mesh.cells.kinds().iter().scan(0, |end: &mut u32, kind| {
                    *end += kind.node_count() as u32;
                    Some(*end)
                });
                grid.types =
                    mesh.cells.kinds().iter().map(|&kind| TYPE_NUMBERS[kind as usize]).collect();
                grid.nodes = mesh.cells.nodes().into();
                grid.ends = ends.collect();
            }
            None => grid.add_cells(mesh, extras),
        }
        if !mesh.facets.is_empty() {
            grid.add_facets(mesh);
        }
        debug_assert_eq!(grid.ends.len(), grid.types.len());
        debug_assert_eq!(grid.ends.last().map_or(0, |&end| end as usize), grid.nodes.len());
        grid
    }

    pub(super) fn texts(&self, owner: Owner) -> impl Iterator<Item = &Text> + Clone {
        self.texts.iter().filter(move |text| text.owner == owner)
    }

    /// Lists each role that a field has, such as `Vectors`, with that field's name.
    pub(super) fn roles(&self, owner: Owner) -> impl Iterator<Item = (&str, &str)> {
        self.roles
            .iter()
            .filter(move |role| role.owner == owner)
            .map(|role| (role.kind.as_str(), role.field.as_str()))
    }

    fn push(&mut self, kind: u8, nodes: impl IntoIterator<Item = NodeIndex>) {
        self.types.push(kind);
        self.nodes.to_mut().extend(nodes);
        self.ends.push(self.nodes.len() as u32);
    }

    fn push_polyhedron(&mut self, faces: &[Vec<NodeIndex>]) {
        self.faces.push(faces.len() as u32);
        for face in faces {
            self.faces.extend([face.len() as u32].iter().chain(face));
        }
        self.face_ends.resize(self.types.len(), NO_FACES);
        self.face_ends.push(self.faces.len() as i64);
        let mut nodes = faces.concat();
        nodes.sort_unstable();
        nodes.dedup();
        self.push(POLYHEDRON, nodes);
    }

    /// Adds the cells, with each of the nonlinear ones in the place of its pieces.
    fn add_cells(&mut self, mesh: &Mesh, extras: &Extras) {
        let mut nonlinear = extras.nonlinear.iter().peekable();
        let rows = file_rows(mesh, extras);
        let firsts: Vec<_> = (0..rows.len() as u32)
            .filter(|&k| k == 0 || rows[k as usize] > rows[k as usize - 1])
            .collect();
        for index in firsts.iter().map(|&index| index as usize) {
            let cell = mesh.cells.get(index);
            let kind = TYPE_NUMBERS[cell.kind as usize];
            match nonlinear.next_if(|original| original.pieces.start == index) {
                Some(original) if original.kind == POLYHEDRON => {
                    self.push_polyhedron(&original.faces)
                }
                Some(original) => self.push(original.kind, original.nodes.iter().copied()),
                None if cell.kind == CellKind::Prism => {
                    self.push(kind, PRISM_ORDER.map(|k| cell.nodes[k]))
                }
                None => self.push(kind, cell.nodes.iter().copied()),
            }
        }
        if firsts.len() < rows.len() {
            self.fields = mesh.cell_fields.iter().map(|field| field.pick(&firsts)).collect();
        }
    }

    fn add_polyhedra(&mut self, polyhedra: &'a Polyhedra) {
        let (corners, ring_of) = polyhedra.outlines();
        self.points = corners.into();
        let mut faces_of_cell = vec![Vec::new(); polyhedra.volumes.len()];
        for (index, face) in (0u32..).zip(&polyhedra.faces) {
            [face.cell]
                .into_iter()
                .chain(face.other)
                .for_each(|cell| faces_of_cell[cell as usize].push(index));
        }
        for (cell, faces) in (0..).zip(faces_of_cell) {
            let outward = |index: u32| {
                let mut ring = ring_of(index as usize);
                if polyhedra.faces[index as usize].cell != cell {
                    ring.reverse();
                }
                ring
            };
            self.push_polyhedron(&faces.into_iter().map(outward).collect::<Vec<_>>());
        }
    }

    fn add_facets(&mut self, mesh: &Mesh) {
        let count = self.types.len();
        for nodes in mesh.facets.iter().map(|facet| mesh.side_nodes(facet.side)) {
            self.push(TYPE_NUMBERS[CellKind::of_side(nodes.len()) as usize], nodes);
        }
        let fields = self.fields.to_mut();
        fields.iter_mut().for_each(|field| field.resize(self.types.len()));
        let tags = |name, number: fn(&Facet) -> i32| {
            let numbers = std::iter::repeat_n(0, count).chain(mesh.facets.iter().map(number));
            Field::scalar(name, Values::Int(numbers.collect()))
        };
        fields.push(tags(SURFACE, |facet| facet.surface));
        if mesh.legend.contains_key(FACE) {
            fields.push(tags(FACE, |facet| facet.face.unwrap_or(0)));
        }
    }
}
