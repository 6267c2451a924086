//! Turns what a file holds into the body that it describes, for work that needs to know which cells
//! touch.

use std::collections::BTreeMap;

use regionc_math::{Bounds, Point, Vector};
use regionc_mesh::{Cell, CellKind, Cells, Mesh, NodeIndex, Polyhedra, WeldChaining, weld_map};

use crate::FileMesh;

/// The node field by which LaGriT chains the copies of a node on an interface.
const COPIES: &str = "isn1";

/// An edge is straight if its middle is within this fraction of the cell's size from its chord's.
const STRAIGHT: f64 = 1e-6;

impl FileMesh {
    /// Whether some cells may be curved, as a node of theirs is neither a corner nor midway between two.
    /// In the mesh they are straight.
    pub fn has_curved_cells(&self) -> bool {
        let mut cells = self.extras.nonlinear.iter().filter(|cell| cell.faces.is_empty());
        cells.any(|cell| {
            let corners: Vec<_> =
                cell.pieces.clone().flat_map(|piece| self.mesh.corners(piece)).collect();
            let near = STRAIGHT * Bounds::around(corners.iter().copied()).size().max();
            let is_midway = |node: Point| {
                corners
                    .iter()
                    .any(|a| corners.iter().any(|b| (a.lerp(b, 0.5) - node).norm() <= near))
            };
            !cell.nodes.iter().all(|&node| is_midway(self.mesh.points[node as usize]))
        })
    }

    /// The cells of the highest dimension, with their fields. If the file has polyhedra or collapsed cells, all its
    /// cells become such. Nodes at one place are joined if the file `is_in_pieces`, or if they are the
    /// copies that LaGriT gives to each material.
    pub fn into_solid(mut self, is_in_pieces: bool) -> Mesh {
        if is_in_pieces || self.mesh.node_fields.iter().any(|field| field.name == COPIES) {
            let all = Vec::from_iter(0..self.mesh.points.len() as NodeIndex);
            let kept = weld_map(&self.mesh.points, &all, 0.0, WeldChaining::Followed);
            let faces =
                self.extras.nonlinear.iter_mut().flat_map(|cell| cell.faces.iter_mut().flatten());
            self.mesh
                .cells
                .nodes_mut()
                .iter_mut()
                .chain(faces)
                .for_each(|node| *node = kept[*node as usize]);
        }
        if self.extras.nonlinear.iter().any(|cell| !cell.faces.is_empty())
            || self.mesh.cells.iter().any(is_collapsed)
        {
            return self.into_polyhedra();
        }
        let top = self.mesh.cells.dimension();
        let kinds = (0..).zip(self.mesh.cells.kinds());
        let kept: Vec<_> =
            kinds.filter(|(_, kind)| kind.dimension() == top).map(|(cell, _)| cell).collect();
        self.mesh.keep_cells(&kept);
        self.mesh
    }

    fn into_polyhedra(self) -> Mesh {
        let Self { mut mesh, extras } = self;
        // Each cell as the first of its linear pieces, and the nodes round each of its faces.
        let mut cells: Vec<(u32, Vec<Vec<NodeIndex>>)> = Vec::new();
        let mut polyhedral = extras
            .nonlinear
            .into_iter()
            .filter(|cell| !cell.faces.is_empty() && !cell.pieces.is_empty())
            .peekable();
        let mut index = 0;
        while index < mesh.cells.len() {
            let cell = mesh.cells.get(index);
            let polyhedron = polyhedral.next_if(|polyhedron| polyhedron.pieces.start == index);
            let end = polyhedron.as_ref().map_or(index + 1, |polyhedron| polyhedron.pieces.end);
            let sides =
                || (0..cell.kind.sides().len()).map(|side| cell.side(side).collect()).collect();
            if cell.kind.dimension() == 3 {
                cells.push((
                    index as u32,
                    polyhedron.map_or_else(sides, |polyhedron| polyhedron.faces),
                ));
            }
            index = end;
        }
        let centres: Vec<_> =
            cells.iter().map(|(_, faces)| mesh.mean(faces.concat().into_iter())).collect();
        let mut faces = BTreeMap::new();
        for (cell, (_, rings)) in (0..).zip(&cells) {
            for ring in rings {
                let mut key = ring.clone();
                key.sort_unstable();
                key.dedup();
                faces
                    .entry(key)
                    .and_modify(|(_, _, other)| *other = Some(cell))
                    .or_insert((ring, cell, None));
            }
        }
        let mut polyhedra = Polyhedra::new(cells.len(), &mesh.bounds());
        let mut patch = polyhedra.patch(&centres);
        for (ring, cell, other) in faces.into_values() {
            let mut corners: Vec<Point> =
                ring.iter().map(|&node| mesh.points[node as usize]).collect();
            let centre = centres[cell as usize];
            let area: Vector = corners[1..]
                .windows(2)
                .map(|edge| (edge[0] - corners[0]).cross(&(edge[1] - corners[0])))
                .sum();
            let normal = area.try_normalize(0.0).unwrap_or_default();
            let height = normal.dot(&(mesh.mean(ring.iter().copied()) - centre));
            if height < 0.0 {
                corners.reverse();
            }
            patch.add(cell, other, &corners, centre + normal * height);
        }
        polyhedra.take(patch);
        mesh.keep_cells(&Vec::from_iter(cells.iter().map(|&(first, _)| first)));
        let points = Cells::uniform(CellKind::Point, (0..cells.len() as NodeIndex).collect());
        Mesh {
            cell_fields: mesh.cell_fields,
            legend: mesh.legend,
            polyhedra: Some(polyhedra),
            ..Mesh::new(centres, points)
        }
    }
}

/// Whether a solid that is no tetrahedron repeats a node, as a wedge does that is written as a hexahedron.
fn is_collapsed(cell: Cell) -> bool {
    cell.kind > CellKind::Tet
        && (1..cell.nodes.len()).any(|k| cell.nodes[..k].contains(&cell.nodes[k]))
}
