//! The centres of the cells.

use rayon::prelude::*;
use regionc_diagnostic::Result;
use regionc_math::{Bounds, BoxTree, Point};
use regionc_mesh::{NodeFinder, NodeIndex, WeldChaining, weld_map};

use super::clip::Diagram;
use super::outline::{Facet, Outline};
use crate::draft::Draft;
use crate::job::AtomIndex;
use crate::plan::Plan;
use crate::states::Labels;

/// A pair lies this part of its facet's width from it, or this part of the way to the next facet.
const HEIGHT: f64 = 0.3;
const SHARE_OF_GAP: f64 = 0.25;
/// A cell may reach across a curved surface's facet, or a plane's, by this part of its width.
/// In a thin layer it may do so by less, as its seed is nearer.
const CURVED_SLACK: f64 = 0.15;
const EXACT_SLACK: f64 = 1e-7;
/// A mirror image is left out if a seed is this near, for its height.
const CROWDED: f64 = 0.02;
/// One mirror image serves for facets whose normals have this cosine.
const ALIKE: f64 = 0.999;
/// Where surfaces meet at a sharp angle, one mirror image calls for the next.
const MIRROR_ROUNDS: usize = 5;
/// Round a narrow body with long facets, each ring of seeds that is removed lets the next reach in.
const ROUNDS: usize = 24;

#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub point: Point,
    /// `None` if it lies outside.
    pub labels: Option<Labels>,
    mirror: Option<Mirror>,
}

/// How a seed was made as a mirror image.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mirror {
    round: usize,
    atom: AtomIndex,
    is_outer: bool,
}

impl Mirror {
    fn new(round: usize, facet: &Facet) -> Self {
        Self { round, atom: facet.atom, is_outer: facet.sides.contains(&None) }
    }
}

impl Seed {
    fn inner(point: Point, labels: Labels) -> Self {
        Self { point, labels: Some(labels), mirror: None }
    }
}

/// What the face between two seeds lies on, if it lies on anything.
pub(super) fn atom_between(seeds: &[Seed], pair: [usize; 2]) -> Option<AtomIndex> {
    let pair = pair.into_iter().filter_map(|own| seeds.get(own));
    let is_outer = pair.clone().any(|seed| seed.labels.is_none());
    let mirrors = pair.filter_map(|seed| seed.mirror);
    mirrors.max_by_key(|&own| (own.is_outer == is_outer, own)).map(|own| own.atom)
}

/// The nodes on no border, and the middles of the cells that have none of those and touch only walls.
fn inner<const N: usize>(
    points: &[Point],
    cells: impl Iterator<Item = ([NodeIndex; N], Labels)>,
    borders: impl Iterator<Item = (NodeIndex, AtomIndex)>,
    outline: &Outline,
) -> Vec<Seed> {
    let (mut on_border, mut on_mirror) = (vec![false; points.len()], vec![false; points.len()]);
    for (node, atom) in borders {
        on_border[node as usize] = true;
        on_mirror[node as usize] |= !outline.walls.contains_key(&atom);
    }
    let (mut labels, mut middles) = (vec![None; points.len()], Vec::new());
    for (nodes, own) in cells {
        let nodes = nodes.map(|node| node as usize);
        nodes.iter().for_each(|&node| labels[node] = Some(own));
        if nodes.iter().all(|&node| on_border[node] && !on_mirror[node]) {
            let sum: regionc_math::Vector =
                nodes.iter().map(|&node| points[node] - points[nodes[0]]).sum();
            middles.push(Seed::inner(points[nodes[0]] + sum / N as f64, own));
        }
    }
    let nodes = (0..points.len()).filter(|&node| !on_border[node]);
    nodes.filter_map(|node| Some(Seed::inner(points[node], labels[node]?))).chain(middles).collect()
}

pub(super) fn within(draft: &Draft, outline: &Outline) -> Vec<Seed> {
    let cells = draft.mesh.cells.nodes().as_chunks::<4>().0.iter().enumerate();
    let borders = draft
        .borders
        .iter()
        .flat_map(|own| draft.mesh.side_nodes(own.side).map(|node| (node, own.atom)));
    inner(
        &draft.mesh.points,
        cells.map(|(cell, nodes)| (*nodes, draft.labels_of(cell))),
        borders,
        outline,
    )
}

pub(super) fn within_plan(plan: &Plan, outline: &Outline) -> Vec<Seed> {
    let borders = plan.curves.iter().flat_map(|(edge, &atom)| edge.map(|node| (node, atom)));
    inner(
        &plan.points,
        plan.triangles.iter().map(|own| (own.nodes, [own.state, 0])),
        borders,
        outline,
    )
}

/// All the seeds, given those `within` the facets.
pub(super) fn place(outline: &Outline, within: Vec<Seed>) -> Result<Vec<Seed>> {
    let mirrors: Vec<_> =
        outline.facets.iter().filter(|facet| !outline.is_on_wall(facet)).collect();
    let mut near: Vec<_> = mirrors.par_iter().flat_map_iter(|facet| pair(outline, facet)).collect();
    // Each point of a facet is within its length of its pair, so no further seed can be nearer.
    let zones = BoxTree::new(
        mirrors.iter().map(|own| Bounds::at(own.plane.origin).padded(1.4 * own.length)),
    );
    let (close, mut seeds): (Vec<_>, Vec<_>) = within
        .into_par_iter()
        .partition(|seed| zones.meeting(Bounds::at(seed.point)).next().is_some());
    near.extend(close);
    for round in 1..=ROUNDS {
        near = distinct(near, outline);
        if near.is_empty() || !mend(&mut near, outline, round)? {
            break;
        }
    }
    seeds.extend(distinct(near, outline));
    Ok(seeds)
}

fn pair(outline: &Outline, facet: &Facet) -> [Seed; 2] {
    let (middle, step) = (facet.plane.origin, facet.plane.normal * facet.width * HEIGHT);
    let room = |sign: f64| {
        outline.first_between(middle, middle + step * sign / SHARE_OF_GAP).map_or(1.0, |own| own.0)
    };
    let step = step * room(-1.0).min(room(1.0));
    let seed = |point, labels| Seed { point, labels, mirror: Some(Mirror::new(0, facet)) };
    [seed(middle - step, facet.sides[0]), seed(middle + step, facet.sides[1])]
}

/// Without those that lie on others or beyond a wall.
fn distinct(mut seeds: Vec<Seed>, outline: &Outline) -> Vec<Seed> {
    seeds.retain(|seed| {
        seed.labels.is_none() || outline.walls.values().all(|wall| wall.distance(&seed.point) < 0.0)
    });
    let points: Vec<_> = seeds.iter().map(|seed| seed.point).collect();
    let all: Vec<_> = (0..points.len() as NodeIndex).collect();
    let kept = weld_map(&points, &all, 100.0 * outline.bounds.resolution(), WeldChaining::Broken);
    seeds
        .into_iter()
        .zip(all)
        .zip(kept)
        .filter(|((_, own), keeper)| own == keeper)
        .map(|own| own.0.0)
        .collect()
}

/// Deals with each seed whose cell reaches across a facet. False if there is none to deal with.
fn mend(seeds: &mut Vec<Seed>, outline: &Outline, round: usize) -> Result<bool> {
    let diagram = Diagram::new(outline, seeds.iter().map(|seed| seed.point).collect())?;
    let finder = NodeFinder::new(&diagram.points, (0..seeds.len() as NodeIndex).collect());
    let crossed = |index: usize| {
        let depth = |corner: Point| {
            let facet = outline.first_between(seeds[index].point, corner)?.1;
            let height = facet.plane.distance(&seeds[index].point).abs();
            let slack = match facet.is_exact {
                true => EXACT_SLACK * facet.width,
                false => CURVED_SLACK * facet.width.min(height / HEIGHT),
            };
            let depth = facet.plane.distance(&corner).abs();
            (depth > slack && !outline.is_on_wall(facet)).then_some((depth, facet))
        };
        let mut found: Vec<_> = diagram.corners(index).into_iter().filter_map(depth).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        // A cell that leaks out of a narrow body crosses facets on all sides, far beyond their widths.
        let mut facets = Vec::<&Facet>::new();
        for (depth, facet) in found {
            let is_new =
                facets.iter().all(|known| known.plane.normal.dot(&facet.plane.normal) < ALIKE);
            if facets.is_empty() || (is_new && depth > facet.width) {
                facets.push(facet);
            }
        }
        facets
    };
    let facets: Vec<_> = (0..seeds.len()).into_par_iter().map(crossed).collect();
    let image = |seed: &Seed, facet: &Facet| {
        let height = facet.plane.distance(&seed.point);
        let point = seed.point - facet.plane.normal * height * 2.0;
        let last = outline.first_between(point, seed.point)?.1;
        let labels = last.sides[usize::from(last.plane.distance(&point) > 0.0)];
        let is_beyond = last.atom == facet.atom && labels == facet.sides[usize::from(height < 0.0)];
        (is_beyond && finder.distance(&point) > CROWDED * height.abs()).then_some(Seed {
            point,
            labels,
            mirror: Some(Mirror::new(round, facet)),
        })
    };
    let gets_images = |seed: &Seed| seed.mirror.is_some() && round <= MIRROR_ROUNDS;
    let mirrored = seeds.par_iter().zip(&facets).filter(|own| gets_images(own.0));
    let images: Vec<_> = mirrored
        .flat_map_iter(|(seed, own)| own.iter().filter_map(|facet| image(seed, facet)))
        .collect();
    let (count, mut facets) = (seeds.len(), facets.into_iter());
    seeds.retain(|seed| facets.next().is_none_or(|own| own.is_empty()) || seed.mirror.is_some());
    let has_changed = seeds.len() < count || !images.is_empty();
    seeds.extend(images);
    Ok(has_changed)
}
