//! Stair-step meshes: a lattice over the model, labelled by centroid.

use rayon::prelude::*;
use regionc_csg::{Labelling, Segment, Tape};
use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Bounds, Point, Sign, Vector};
use regionc_mesh::{CellKind, Cells, HEX_TO_SIX, Mesh, Side, Subject, check_fits, lattice_cells};
use regionc_model::Kind;

use crate::Job;
use crate::draft::{Border, Draft};
use crate::job::AtomIndex;
use crate::states::{Labels, States};
use regionc_csg::for_boxes;

const BYTES_PER_CELL: f64 = 130.0;

/// The cells of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GridKind {
    /// Boxes.
    Hex,
    /// Six tetrahedra to a box.
    Tet,
}

/// A grid over the model, without the cells that lie outside it.
pub(crate) fn build(job: &Job, kind: GridKind, size: f64) -> Result<Draft> {
    let stairs = Stairs::new(job, kind, size)?;
    let Stairs { mesh, labels, cubes } = &stairs;
    let borders = borders(job, mesh, labels, &steps(mesh, labels, *cubes));
    Ok(stairs.into_draft(borders))
}

/// A whole lattice of cells, with their labels.
pub(crate) struct Stairs {
    mesh: Mesh,
    labels: Vec<Labels>,
    cubes: [usize; 3],
}

impl Stairs {
    pub(crate) fn new(job: &Job<impl Labelling>, kind: GridKind, size: f64) -> Result<Self> {
        let Job { subject, domain, .. } = *job;
        let cubes =
            domain.bounds.size().map(|length| (length / size * (1.0 - 1e-9)).ceil().max(1.0));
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

        let mesh = Mesh::new(points, cells);
        let centroids = mesh.centroids();
        let [regions, mut materials] =
            [Kind::Region, Kind::Material].map(|kind| subject.labels(kind, &centroids));
        step_off_interfaces(subject, &centroids, &regions, &mut materials);
        drop(centroids);
        let labels: Vec<Labels> = regions.into_iter().zip(materials).map(Into::into).collect();
        if labels.iter().all(|labels| *labels == [0; 2]) {
            return Err(Diagnostic::error("no cell of the grid has its centroid in the model")
                .hint("give a smaller `--size`"));
        }
        Ok(Self { mesh, labels, cubes: counts.map(|count| count - 1) })
    }

    /// Without the cells that lie outside the model.
    pub(crate) fn into_draft(self, mut borders: Vec<Border>) -> Draft {
        let Self { mut mesh, mut labels, .. } = self;
        let inside: Vec<u32> = (0..)
            .zip(&labels)
            .filter(|(_, labels)| **labels != [0; 2])
            .map(|(cell, _)| cell)
            .collect();
        if inside.len() < mesh.cells.len() {
            mesh.keep_cells(&inside);
            labels.retain(|pair| *pair != [0; 2]);
            for Border { side, .. } in &mut borders {
                *side = Side::new(
                    inside.partition_point(|&cell| (cell as usize) < side.cell()),
                    side.index(),
                );
            }
        }
        Draft::new(mesh.points, mesh.cells, labels.iter().copied(), borders)
    }
}

/// The sides at which the labels change, each with the cell across it unless the grid ends there.
fn steps(mesh: &Mesh, labels: &[Labels], cubes: [usize; 3]) -> Vec<(Side, Option<usize>)> {
    let each = mesh.cells.len() / cubes.iter().product::<usize>();
    let strides = [1, cubes[0], cubes[0] * cubes[1]];
    let around = |cube: usize| {
        let beside = (0..3).flat_map(move |axis| {
            let step = cube / strides[axis] % cubes[axis];
            [
                (step > 0).then(|| cube - strides[axis]),
                (step + 1 < cubes[axis]).then(|| cube + strides[axis]),
            ]
        });
        beside.chain([Some(cube)])
    };
    let cells_of = |cube: usize| cube * each..(cube + 1) * each;
    let own_steps = |cell: usize| {
        let is_same = |cube| labels[cells_of(cube)].iter().all(|own| *own == labels[cell]);
        let is_plain =
            labels[cell] == [0; 2] || around(cell / each).all(|cube| cube.is_some_and(is_same));
        let count = if is_plain { 0 } else { mesh.cells.get(cell).kind.sides().len() };
        (0..count).map(move |index| Side::new(cell, index)).filter_map(move |side| {
            let shares = |&other: &usize| {
                other != cell
                    && mesh.side_nodes(side).all(|node| mesh.cells.get(other).nodes.contains(&node))
            };
            let other = around(cell / each).flatten().flat_map(cells_of).find(shares);
            let is_step = |other: usize| labels[other] == [0; 2] || labels[other] > labels[cell];
            other.is_none_or(is_step).then_some((side, other))
        })
    };
    (0..mesh.cells.len()).into_par_iter().flat_map_iter(own_steps).collect()
}

/// A step stands for the first surface that changes the labels, on the way from its cell's centroid
/// to that of the next.
fn borders(
    job: &Job,
    mesh: &Mesh,
    labels: &[Labels],
    steps: &[(Side, Option<usize>)],
) -> Vec<Border> {
    let (geometry, states) = (job.geometry(), States::new(job.subject, &[]));
    let centroid = |cell: usize| mesh.mean(mesh.cells.get(cell).nodes.iter().copied());
    let way = |&(side, other): &(Side, Option<usize>)| {
        let from = centroid(side.cell());
        let mirrored = || from + (mesh.mean(mesh.side_nodes(side)) - from) * 2.0;
        [from, other.map_or_else(mirrored, centroid)]
    };
    let boxes: Vec<_> = steps.iter().map(|step| Bounds::around(way(step))).collect();
    let border = |index: usize, tape: &Tape| {
        let (side, other) = steps[index];
        let [from, to] = way(&steps[index]);
        let (length, direction) = ((to - from).norm(), (to - from).normalize());
        let changes = |segment: &Segment| {
            let sign = |atom| geometry[atom].sign(&segment.middle, geometry.tolerance()).into();
            states.labels(&tape.prune(sign)) != labels[side.cell()]
        };
        let change = geometry.segments(tape, from, direction, length).find(changes);
        let stop = change.map_or(length, |segment| segment.start);
        let place = from + direction * stop;
        let is_on = |atom: &&_| geometry[**atom].sign(&place, 1e-6 * length) == Sign::On;
        let wall = || {
            let walls = job.domain.walls();
            let index = walls.iter().position(|wall| wall.distance(&to) > 0.0)?;
            Some(job.wall(index / 2, index % 2 == 1))
        };
        let atom =
            tape.atoms().iter().find(is_on).map(|atom| atom.index() as AtomIndex).or_else(wall)?;
        Some(Border {
            side,
            atom,
            beyond: other.map(|other| labels[other]).filter(|own| *own != [0; 2]),
        })
    };
    for_boxes(|tape, bounds| geometry.prune(tape, bounds), &states.root, &boxes, border)
        .into_iter()
        .flatten()
        .collect()
}

/// Materials often leave their interfaces out. A centroid on one takes the material beside it, on
/// the side of its own region.
fn step_off_interfaces(
    subject: Subject<impl Labelling>,
    centroids: &[Point],
    regions: &[u32],
    materials: &mut [u32],
) {
    if subject.zones(Kind::Material).is_empty() {
        return;
    }
    for shift in subject.geometry.sidesteps() {
        let bare: Vec<_> = (0..centroids.len())
            .filter(|&cell| regions[cell] != 0 && materials[cell] == 0)
            .collect();
        let beside: Vec<_> = bare.iter().map(|&cell| centroids[cell] + shift).collect();
        let [near_regions, near_materials] =
            [Kind::Region, Kind::Material].map(|kind| subject.labels(kind, &beside));
        for (k, cell) in bare.into_iter().enumerate() {
            if near_regions[k] == regions[cell] {
                materials[cell] = near_materials[k];
            }
        }
    }
}
