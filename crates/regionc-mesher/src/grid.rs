//! Stair-step meshes: a lattice over the model, labelled by centroid.

use rayon::prelude::*;
use regionc_csg::{Bounds, Kind, Point, Vector};
use regionc_diagnostic::{Diagnostic, Result};

use crate::Domain;
use regionc_mesh::HEX_TO_SIX;
use regionc_mesh::{CellKind, Cells, Field, Mesh, Subject, check_fits, lattice_cells};

/// Without a size, the grid has at least about this many cubes.
const USUAL_CUBES: f64 = 64_000.0;
const BYTES_PER_CELL: f64 = 130.0;

/// The cells of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GridKind {
    /// Boxes.
    Hex,
    /// Six tetrahedra to a box.
    Tet,
}

/// A grid over the model, without the cells that lie outside it, and the size that was used.
pub fn grid(
    subject: Subject,
    domain: Domain,
    kind: GridKind,
    size: Option<f64>,
) -> Result<(Mesh, f64)> {
    let size = size.unwrap_or_else(|| domain.size_for(USUAL_CUBES));
    let cubes = domain.bounds.size().map(|length| (length / size * (1.0 - 1e-9)).ceil().max(1.0));
    let cells_per_cube = if kind == GridKind::Tet { 6.0 } else { 1.0 };
    check_fits(cubes.product() * cells_per_cube, BYTES_PER_CELL, "cells")
        .map_err(|error| error.hint("give a larger `--size`"))?;

    let counts = [0, 1, 2].map(|axis| cubes[axis] as usize + 1);
    let point = |node: usize| -> Point {
        let steps =
            [node % counts[0], node / counts[0] % counts[1], node / (counts[0] * counts[1])];
        domain.bounds.lerp(Vector::from(steps.map(|step| step as f64)).component_div(&cubes))
    };
    let points = (0..counts.iter().product()).into_par_iter().map(point).collect();
    let mut cells = lattice_cells(counts, 0);
    if kind == GridKind::Tet {
        let tets = cells
            .iter()
            .flat_map(|hex| HEX_TO_SIX.as_flattened().iter().map(|&corner| hex.nodes[corner]));
        cells = Cells::uniform(CellKind::Tet, tets.collect());
    }

    let mut mesh = Mesh::new(points, cells);
    let centroids = mesh.centroids();
    let [regions, mut materials] =
        [Kind::Region, Kind::Material].map(|kind| subject.labels(kind, &centroids));
    step_off_interfaces(subject, &centroids, &regions, &mut materials);
    drop(centroids);
    let inside =
        (0..).zip(regions.iter().zip(&materials)).filter(|(_, labels)| *labels != (&0, &0));
    let inside: Vec<u32> = inside.map(|(cell, _)| cell).collect();
    if inside.is_empty() {
        return Err(Diagnostic::error("no cell of the grid has its centroid in the model")
            .hint("give a smaller `--size`"));
    }
    mesh.cell_fields = vec![
        Field::labels(Kind::Region.noun(), regions),
        Field::labels(Kind::Material.noun(), materials),
    ];
    if inside.len() < mesh.cells.len() {
        mesh.keep_cells(&inside);
        mesh.drop_unused_nodes();
    }
    subject.name_in(&mut mesh);
    Ok((mesh, size))
}

/// Materials often leave their interfaces out. A centroid on one takes the material beside it, on
/// the side of its own region.
fn step_off_interfaces(
    subject: Subject,
    centroids: &[Point],
    regions: &[u32],
    materials: &mut [u32],
) {
    if subject.zones(Kind::Material).is_empty() {
        return;
    }
    let length = 1000.0 * subject.geometry.tolerance();
    for corner in
        Bounds::at(Point::origin()).grown(Vector::new(0.53, 0.71, 0.89) * length).corners()
    {
        let bare: Vec<_> = (0..centroids.len())
            .filter(|&cell| regions[cell] != 0 && materials[cell] == 0)
            .collect();
        let beside: Vec<_> = bare.iter().map(|&cell| centroids[cell] + corner.coords).collect();
        let [near_regions, near_materials] =
            [Kind::Region, Kind::Material].map(|kind| subject.labels(kind, &beside));
        for (k, cell) in bare.into_iter().enumerate() {
            if near_regions[k] == regions[cell] {
                materials[cell] = near_materials[k];
            }
        }
    }
}
