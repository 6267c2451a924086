//! Voronoi cells whose faces make up the surfaces.
//!
//! A mesh that follows the surfaces gives the `outline`, and its inner nodes are the first `seeds`.
//! Each facet adds a pair that mirror each other across it, so that the face between them lies in
//! it. Any other seed whose cell still reaches across a facet is removed, or gets a mirror image too.
//! `clip` then cuts each cell out of space. The same is done in the plan of a swept mesh.

mod clip;
mod outline;
mod seeds;

use rayon::prelude::*;
use regionc_diagnostic::Result;
use regionc_math::Point;
use regionc_mesh::{CellKind, Cells, Field, Mesh, NodeIndex, Patch, Polyhedra, Tallies};
use regionc_model::Kind;

use self::clip::{Beyond, Diagram};
use self::outline::Outline;
use crate::Job;
use crate::draft::Draft;
use crate::job::AtomIndex;
use crate::plan::Plan;
use crate::states::Labels;
use crate::tags::Tagger;

/// A patch has the faces of so many cells, and so many patches are made at a time. They are few, so
/// that their memory is used again.
const PATCH: usize = 1 << 10;
const BATCH: usize = 32;
/// So many blocks span the model.
const BLOCKS: f64 = 24.0;

/// Gives a draft of tetrahedra the Voronoi cells of the same sizes.
pub(crate) fn build(job: &Job, draft: Draft) -> Result<Draft> {
    (job.progress)("placing the seeds");
    let outline = Outline::of_draft(job, &draft);
    let mut seeds = seeds::place(&outline, seeds::within(&draft, &outline))?;
    // Those of cells come first, block by block so that neighbours are near in memory. The rest lie
    // outside, and only bound those.
    let width = outline.bounds.size().max() / BLOCKS;
    seeds.par_sort_by_cached_key(|seed| {
        let block = (seed.point - outline.bounds.min).map(|own| (own / width) as u8);
        (seed.labels.is_none(), [block.z, block.y, block.x])
    });
    let count = seeds.partition_point(|seed| seed.labels.is_some());

    (job.progress)("cutting the cells");
    let diagram = Diagram::new(&outline, seeds.iter().map(|seed| seed.point).collect())?;
    let (centres, tagger) = (&diagram.points[..count], Tagger::new(job));
    let mut polyhedra = Polyhedra::new(count, &outline.bounds);
    let add_faces = |patch: &mut Patch, cell: usize| {
        let is_own = |beyond: Beyond| !matches!(beyond, Beyond::Seed(other) if other < cell);
        diagram.for_each_face(cell, is_own, |beyond, place, ring| {
            let (other, atom) = match beyond {
                Beyond::Seed(other) => (
                    Some(other).filter(|&own| own < count),
                    seeds::atom_between(&seeds, [cell, other]),
                ),
                Beyond::Wall(atom) => (None, atom),
            };
            let labels = other.and_then(|other| seeds[other].labels);
            let face = patch.add(cell as NodeIndex, other.map(|own| own as NodeIndex), ring, place);
            if let Some((face, atom)) = face.zip(atom.filter(|_| labels != seeds[cell].labels)) {
                face.tags = tagger.numbers(atom, other.is_some(), ring);
            }
        });
    };
    for starts in (0..count).step_by(PATCH).collect::<Vec<_>>().chunks(BATCH) {
        let patch = |&start: &usize| {
            let mut patch = polyhedra.patch(centres);
            (start..count.min(start + PATCH)).for_each(|cell| add_faces(&mut patch, cell));
            patch
        };
        let patches: Vec<_> = starts.par_iter().map(patch).collect();
        patches.into_iter().for_each(|patch| polyhedra.take(patch));
    }
    let labels = seeds.iter().filter_map(|seed| seed.labels);
    Ok(with_cells(draft, centres.to_vec(), labels, polyhedra))
}

/// The draft stays, to show where the errors of the new cells arise.
pub(crate) fn with_cells(
    draft: Draft,
    centres: Vec<Point>,
    labels: impl Iterator<Item = Labels> + Clone,
    polyhedra: Polyhedra,
) -> Draft {
    let cells = Cells::uniform(CellKind::Point, (0..centres.len() as NodeIndex).collect());
    let field = |kind: Kind| {
        Field::labels(kind.noun(), labels.clone().map(|own| own[kind as usize]).collect())
    };
    let cell_fields = vec![field(Kind::Region), field(Kind::Material)];
    let mesh = Mesh { cell_fields, polyhedra: Some(polyhedra), ..Mesh::new(centres, cells) };
    Draft { tallies: Tallies::of(&mesh), voronoi: Some(mesh), ..draft }
}

/// A Voronoi polygon of a plan.
pub(crate) struct Tile {
    pub seed: Point,
    /// Anticlockwise about the axis.
    pub edges: Vec<TileEdge>,
}

pub(crate) struct TileEdge {
    pub start: Point,
    /// The tile across it.
    pub other: Option<usize>,
    /// What it lies on, if it parts anything.
    pub atom: Option<AtomIndex>,
}

pub(crate) fn tiles(job: &Job, plan: &Plan, axis: usize) -> Result<Vec<Tile>> {
    let outline = Outline::of_plan(job, plan, axis);
    let mut seeds = seeds::place(&outline, seeds::within_plan(plan, &outline))?;
    seeds.sort_by_key(|seed| seed.labels.is_none());
    let count = seeds.partition_point(|seed| seed.labels.is_some());
    let diagram = Diagram::new(&outline, seeds.iter().map(|seed| seed.point).collect())?;
    let tile = |index: usize| {
        let edge = |(start, beyond): (Point, Beyond)| match beyond {
            Beyond::Seed(other) => {
                let atom = seeds::atom_between(&seeds, [index, other]);
                TileEdge { start, other: Some(other).filter(|&own| own < count), atom }
            }
            Beyond::Wall(atom) => TileEdge { start, other: None, atom },
        };
        Tile {
            seed: seeds[index].point,
            edges: diagram.polygon(index, axis).into_iter().map(edge).collect(),
        }
    };
    Ok((0..count).into_par_iter().map(tile).collect())
}
