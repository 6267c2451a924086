//! The mesh object, LaGriT's `cmo`: a mesh with the standard attributes, and with named sets of
//! nodes and cells.

mod attribute;
mod labels;
mod remeshing;
mod removal;
mod rings;
mod scale;
mod selection;
mod sets;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_math::{Bounds, Point, Vector};
use regionc_mesh::{
    COLOUR, CellKind, Cells, Field, Mesh, NodeIndex, Values, Voronoi, check_fits, edges_where,
};
use regionc_model::SurfaceId;

pub(crate) use self::attribute::{Attribute, LATTICE_INDEX_NAMES, NORMAL_NAMES, SAME_BIN, Storage};
pub(crate) use self::labels::{Labelling, materials};
pub(crate) use self::scale::Scale;
use self::sets::Sets;
pub(crate) use self::sets::{NamedSet, Place};
use crate::node_type::is_dud;

/// The mesh object of a deck that creates none.
pub(crate) const DEFAULT_NAME: &str = "-default-";
/// The standard node attributes, which are always the first node fields:
///
/// - `imt1` is the node's material. A cell's material is its colour, `itetclr`.
/// - `itp1` is its [type](crate::node_type), such as interior, interface or boundary.
/// - `icr1` is its constraint: an entry of [`MeshObject::constraints`] counted from 1, or 0.
/// - `isn1` links a split interface node and its children into a ring.
pub(crate) const STANDARD_FIELDS: [&str; 4] = ["imt1", "itp1", "icr1", "isn1"];
/// The cell field of an octree that has the number of a cell's first child, or 0.
pub(crate) const FIRST_CHILD: &str = "itetkid";

/// Whether an argument stands for the current mesh object.
pub(crate) fn names_current(name: &str) -> bool {
    matches!(name, "" | "-def-" | "-cmo-" | "-default-")
}

/// The mesh object that is current after one has been deleted: as in LaGriT, the oldest.
pub(crate) fn successor<'a>(mut by_age: impl Iterator<Item = &'a Arc<str>>) -> Arc<str> {
    by_age.find(|name| &***name != DEFAULT_NAME).cloned().unwrap_or_else(|| DEFAULT_NAME.into())
}

#[derive(Clone, Debug)]
pub(crate) struct MeshObject {
    /// Its first node fields are [`STANDARD_FIELDS`], and its first cell field is [`COLOUR`].
    pub mesh: Mesh,
    /// The kind of cell that it was created for.
    pub kind: CellKind,
    /// The index of its geometry.
    pub scope: usize,
    /// The sets that `pset` defines.
    pub node_sets: Sets,
    /// The sets that `eltset` defines.
    pub cell_sets: Sets,
    /// The nodes that the last command made, which the range `0,0,0` stands for.
    pub newest: Range<usize>,
    /// The surfaces that each value of `icr`, from 1, stands for.
    pub constraints: Vec<Vec<SurfaceId>>,
    /// For attributes that are not written everywhere, LaGriT's letters for the formats that have
    /// them. A standard attribute that has been deleted has none.
    pub output_flags: BTreeMap<Arc<str>, Arc<str>>,
    /// For attributes that are not interpolated linearly.
    pub scales: BTreeMap<Arc<str>, Scale>,
    /// Named numbers that belong to no node or cell.
    pub variables: BTreeMap<Arc<str>, f64>,
    /// The greatest ratio that the magnitude of its coordinates has had to its size. Moving it to
    /// the origin does not bring back the digits that were lost far from it.
    pub remoteness: f64,
    /// How far the last `trans/zero` or `trans/center` moved it.
    pub shift: Vector,
    /// Whether a command that should have built it failed.
    pub failed: bool,
}

/// Mutable views of all the standard attributes at once.
pub(crate) struct Columns<'a> {
    pub materials: &'a mut [i32],
    pub types: &'a mut [i32],
    pub constraints: &'a mut [i32],
    /// The next node of a parent-child ring, counted from 1; 0 for none.
    pub links: &'a mut [i32],
    pub colours: &'a mut [i32],
    pub cells: &'a mut Cells,
    pub points: &'a [Point],
}

fn ints(field: &mut Field) -> &mut [i32] {
    match &mut field.values {
        Values::Int(values) => values,
        _ => unreachable!("standard attributes hold whole numbers"),
    }
}

impl MeshObject {
    pub(crate) fn new(kind: CellKind, scope: usize) -> Self {
        Self { kind, ..Self::from_mesh(Mesh::default(), scope) }
    }

    /// Wraps a mesh, and gives it the standard attributes that it lacks.
    pub(crate) fn from_mesh(mut mesh: Mesh, scope: usize) -> Self {
        fn put_first(fields: &mut Vec<Field>, name: &str, rows: usize) {
            let known = fields.iter().position(|field| {
                field.components == 1 && [name, name.trim_end_matches('1')].contains(&&*field.name)
            });
            let values = match known.map(|index| fields.remove(index).values) {
                Some(values) => (0..rows).map(|row| values.real(row) as i32).collect(),
                None => vec![0; rows],
            };
            fields.insert(0, Field::scalar(name, Values::Int(values)));
        }
        for name in STANDARD_FIELDS.iter().rev() {
            put_first(&mut mesh.node_fields, name, mesh.points.len());
        }
        put_first(&mut mesh.cell_fields, COLOUR, mesh.cells.len());
        mesh.legend.clear();
        mesh.facets = Vec::new();
        Self {
            kind: mesh.cells.kinds().iter().max().copied().unwrap_or(CellKind::Tet),
            newest: 0..mesh.points.len(),
            mesh,
            scope,
            node_sets: Sets::new("pset"),
            cell_sets: Sets::new("eltset"),
            constraints: Vec::new(),
            output_flags: BTreeMap::new(),
            scales: BTreeMap::new(),
            variables: BTreeMap::new(),
            remoteness: 0.0,
            shift: Vector::zeros(),
            failed: false,
        }
    }

    /// Wraps a mesh that was made from this one's. It keeps the geometry, the constraint table and
    /// the attributes' settings, but no sets, variables or parent-child links.
    pub(crate) fn with_mesh(&self, mesh: Mesh) -> Self {
        let mut new = Self::from_mesh(mesh, self.scope);
        new.constraints = self.constraints.clone();
        new.scales = self.scales.clone();
        new.output_flags = self.output_flags.clone();
        new.remoteness = self.remoteness;
        new.failed = self.failed;
        new.columns().links.fill(0);
        new
    }

    pub(crate) fn columns(&mut self) -> Columns<'_> {
        let Mesh { points, cells, node_fields, cell_fields, .. } = &mut self.mesh;
        let [materials, types, constraints, links] =
            node_fields.first_chunk_mut().expect("there are four").each_mut().map(ints);
        Columns {
            materials,
            types,
            constraints,
            links,
            colours: ints(&mut cell_fields[0]),
            cells,
            points,
        }
    }

    pub(crate) fn materials(&self) -> &[i32] {
        self.mesh.node_fields[0].ints().unwrap_or_default()
    }

    pub(crate) fn types(&self) -> &[i32] {
        self.mesh.node_fields[1].ints().unwrap_or_default()
    }

    pub(crate) fn colours(&self) -> &[i32] {
        self.mesh.cell_fields[0].ints().unwrap_or_default()
    }

    /// The nodes that are not marked for removal.
    pub(crate) fn live_nodes(&self) -> impl Iterator<Item = NodeIndex> {
        (0..).zip(self.types()).filter(|(_, node_type)| !is_dud(**node_type)).map(|(node, _)| node)
    }

    pub(crate) fn live_bounds(&self) -> Bounds {
        Bounds::around(self.live_nodes().map(|node| self.mesh.points[node as usize]))
    }

    /// The mean of a cell's nodes.
    pub(crate) fn centroid(&self, cell: usize) -> Point {
        self.mesh.mean(self.mesh.cells.get(cell).nodes.iter().copied())
    }

    /// Whether every field has one row for each node or cell.
    pub(crate) fn fields_fit_mesh(&self) -> bool {
        [Place::Nodes, Place::Cells].into_iter().all(|place| {
            self.fields(place)
                .iter()
                .all(|field| field.values.len() == field.components * self.len(place))
        })
    }

    /// The distance below which two of its points count as one.
    pub(crate) fn epsilon(&self) -> f64 {
        let bounds = self.mesh.bounds();
        if bounds.is_empty() {
            0.0
        } else {
            f64::EPSILON * (1000.0 * bounds.size().norm() + 4.0 * bounds.magnitude())
        }
    }

    /// Its control volumes, made by `how`, without the faces that have no area.
    pub(crate) fn voronoi(
        &self,
        how: fn(&Mesh, &[NodeIndex]) -> Result<Voronoi>,
    ) -> Result<Voronoi> {
        self.require_simplices()?;
        let mut voronoi = how(&self.mesh, &self.parents())?;
        voronoi.drop_empty_faces();
        Ok(voronoi)
    }

    /// Fails under [`Rule::NoEffect`] unless the cells are all triangles or all tetrahedra. LaGriT
    /// skips a command in that case.
    pub(crate) fn require_simplices(&self) -> Result<CellKind> {
        self.mesh.cells.simplex_kind().ok_or_else(|| {
            Diagnostic::finding(Rule::NoEffect, "this needs a mesh of triangles or of tetrahedra")
                .hint("use `connect` or `hextotet` first")
        })
    }

    pub(crate) fn require_surface(&self) -> Result<()> {
        let kinds = self.mesh.cells.kinds();
        if kinds.is_empty() || kinds.iter().any(|kind| kind.dimension() != 2) {
            return Err(Diagnostic::error("this needs a mesh of triangles or quads"));
        }
        Ok(())
    }

    /// Fails if `count` more nodes would not fit in memory.
    pub(crate) fn check_room(&self, count: f64, bytes_each: f64) -> Result<()> {
        let before = self.mesh.points.len() as f64;
        // Asking the system is slow, so it is done once for each million.
        if before % 1e6 + count < 1e6 {
            Ok(())
        } else {
            check_fits(before + count, bytes_each, "nodes")
        }
    }

    /// Adds nodes whose attributes are zero.
    pub(crate) fn add_points(&mut self, points: Vec<Point>) -> Result<()> {
        check_finite(&points)?;
        self.newest = self.mesh.points.len()..self.mesh.points.len() + points.len();
        if self.mesh.points.is_empty() {
            self.mesh.points = points
        } else {
            self.mesh.points.extend(points)
        }
        for field in &mut self.mesh.node_fields {
            field.resize(self.newest.end);
        }
        Ok(())
    }

    /// Gives a node the place and the attributes of another.
    pub(crate) fn copy_node(&mut self, from: NodeIndex, to: NodeIndex) {
        self.mesh.points[to as usize] = self.mesh.points[from as usize];
        for field in &mut self.mesh.node_fields {
            field.copy_row(from as usize, to as usize);
        }
    }

    /// Adds cells of one colour.
    pub(crate) fn add_cells(&mut self, cells: Cells, colour: i32) {
        let first = self.mesh.cells.len();
        if first == 0 {
            self.mesh.cells = cells
        } else {
            self.mesh.cells.extend(cells.iter())
        }
        for field in &mut self.mesh.cell_fields {
            field.resize(self.mesh.cells.len());
        }
        self.columns().colours[first..].fill(colour);
    }

    /// Keeps only the cells that pass `keep`, and renumbers the sets.
    pub(crate) fn retain_cells(&mut self, keep: impl Fn(&Self, usize) -> bool) {
        let kept: Vec<_> =
            (0..self.mesh.cells.len() as u32).filter(|&cell| keep(self, cell as usize)).collect();
        if kept.len() < self.mesh.cells.len() {
            self.keep_cells(&kept);
        }
    }

    /// Keeps the cells at `kept`, in that order.
    pub(crate) fn keep_cells(&mut self, kept: &[u32]) {
        self.cell_sets.inherit(kept, self.mesh.cells.len());
        self.mesh.keep_cells(kept);
    }

    /// Keeps the nodes at `kept`, in that order. They must include every node that a cell uses.
    pub(crate) fn keep_nodes(&mut self, kept: &[NodeIndex]) {
        self.node_sets.inherit(kept, self.mesh.points.len());
        let renumbered = self.mesh.keep_nodes(kept);
        for link in self.columns().links.iter_mut().filter(|link| **link != 0) {
            let new = renumbered.get((*link as usize).wrapping_sub(1)).copied().flatten();
            *link = new.map_or(0, |node| node as i32 + 1);
        }
    }
}

/// Every edge once, with its lower node first, in order.
pub(crate) fn all_edges(cells: &Cells) -> Vec<[NodeIndex; 2]> {
    edges_where(cells, |_| true)
}

/// Whether a value can be a coordinate. A greater one would overflow in volumes and predicates.
#[inline]
pub(crate) fn is_coordinate(value: f64) -> bool {
    value.abs() <= 1e30
}

pub(crate) fn not_a_coordinate() -> Diagnostic {
    Diagnostic::error(
        "this gives a point a coordinate that is not a number, or is beyond the limit of 1e30",
    )
}

/// Fails if a coordinate is not a number, or is beyond the limit.
pub(crate) fn check_finite(points: &[Point]) -> Result<()> {
    // Without an early exit, the loop is vectorised.
    let are_sound = |values: &[f64]| values.iter().fold(true, |all, &x| all & is_coordinate(x));
    let values: &[f64] = bytemuck::cast_slice(points);
    if values.par_chunks(1 << 16).all(are_sound) { Ok(()) } else { Err(not_a_coordinate()) }
}
