//! The creases of a sheet: chains of sharp edges, however short each is.

use std::collections::BTreeMap;

use regionc_math::{Point, UnionFind, Vector};
use regionc_sheet::Sheet;
use rustc_hash::FxHashSet;

use crate::folds::{FLAT, Fold, SHARP, angle, area, folds};

/// A gentle fold is a crease too if the flat faces on its sides are this many cells broad, or half
/// of that if the fold itself is so many cells long.
const BROAD_FACE: f64 = 2.3;
const LONG_FOLD: f64 = 2.0;
/// A crease that is shorter than this many cells is rounded off, unless it joins two longer ones.
const SHORT_CREASE: f64 = 0.5;
/// A curved crease gets a node each time that it has turned by this, in radians.
const TURN: f64 = 0.4;

/// A segment that is to become a chain of edges, and a plane through it.
pub(crate) struct Guide {
    pub ends: [Point; 2],
    pub normal: Vector,
}

/// A smooth part of a sheet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Part {
    pub number: u32,
    /// Whether it lies in one plane.
    pub is_flat: bool,
}

/// The segments along those creases of a sheet that are sharp, for cells of one size.
pub(crate) fn sharp_lines(sheet: &Sheet, size: f64) -> Vec<[Point; 2]> {
    let sharp: Vec<_> = folds(sheet).filter(Fold::is_sharp).collect();
    let chains = long_chains(sheet, sharp.iter(), size, |_| None);
    chains.iter().flat_map(|chain| chain.guides(sheet)).map(|guide| guide.ends).collect()
}

/// The guides along a sheet's creases, and the smooth part that each triangle is in. `size_near`
/// gives the size along a segment, if that is in the mesh; it is never under `least_size`.
pub(crate) fn creases(
    sheet: &Sheet,
    least_size: f64,
    size_near: impl Fn([Point; 2]) -> Option<f64>,
) -> (Vec<Guide>, Vec<Part>) {
    let all: Vec<_> = folds(sheet).collect();
    let breadths = breadths(sheet, &all);
    let is_crease = |fold: &&Fold| {
        let [a, b] = fold.triangles.map(|triangle| breadths[triangle.index()]);
        let [from, to] = fold.ends(sheet);
        let is_broad = |size: f64| {
            let share = if (to - from).norm() >= LONG_FOLD * size { 0.5 } else { 1.0 };
            a.min(b) >= share * BROAD_FACE * size
        };
        fold.is_sharp()
            || (is_broad(least_size) && size_near(fold.ends(sheet)).is_none_or(is_broad))
    };
    let chains = long_chains(sheet, all.iter().filter(is_crease), least_size, &size_near);

    let kept: Vec<_> = chains.iter().flat_map(|chain| chain.folds.clone()).collect();
    let groups = groups(sheet, &kept);
    let kept: FxHashSet<_> = kept.iter().map(|fold| fold.triangles).collect();
    let bent: FxHashSet<_> = all
        .iter()
        .filter(|fold| !kept.contains(&fold.triangles))
        .map(|fold| groups[fold.triangles[0].index()])
        .collect();
    let part = |&group: &usize| Part { number: group as u32, is_flat: !bent.contains(&group) };
    (
        chains.iter().flat_map(|chain| chain.guides(sheet)).collect(),
        groups.iter().map(part).collect(),
    )
}

/// For each triangle, one that stands for all that it reaches without crossing the `fences`.
fn groups(sheet: &Sheet, fences: &[Fold]) -> Vec<usize> {
    let fences: FxHashSet<_> = fences.iter().map(|fold| fold.triangles).collect();
    let mut groups = UnionFind::new(sheet.triangles().len());
    for triangle in sheet.triangle_ids() {
        let others = (0..3).filter_map(|side| sheet.neighbour(triangle, side));
        for other in
            others.filter(|&other| other < triangle && !fences.contains(&[triangle, other]))
        {
            groups.join(triangle.index(), other.index());
        }
    }
    sheet.triangle_ids().map(|triangle| groups.root(triangle.index())).collect()
}

/// For each triangle, four times the area of its flat face over the length of the folds round that.
fn breadths(sheet: &Sheet, all: &[Fold]) -> Vec<f64> {
    let faces = groups(sheet, all);
    let mut sums = vec![[0.0; 2]; faces.len()];
    for triangle in sheet.triangle_ids() {
        sums[faces[triangle.index()]][0] += area(sheet, triangle);
    }
    for fold in all {
        let [from, to] = fold.ends(sheet);
        for triangle in fold.triangles {
            sums[faces[triangle.index()]][1] += (to - from).norm();
        }
    }
    faces.iter().map(|&face| 4.0 * sums[face][0] / sums[face][1]).collect()
}

/// Folds in a row, from one corner to another or round a loop.
struct Chain {
    /// One more than the folds.
    nodes: Vec<u32>,
    folds: Vec<Fold>,
    size: f64,
}

/// The chains of the `folds`, less those that are rounded off.
fn long_chains<'a>(
    sheet: &Sheet,
    folds: impl Iterator<Item = &'a Fold>,
    least_size: f64,
    size_near: impl Fn([Point; 2]) -> Option<f64>,
) -> Vec<Chain> {
    let mut chains = chains(sheet, folds);
    for chain in &mut chains {
        let sizes = chain.folds.iter().filter_map(|fold| size_near(fold.ends(sheet)));
        chain.size = sizes.reduce(f64::min).unwrap_or(least_size);
    }
    let is_long = |chain: &&Chain| chain.lengths(sheet).sum::<f64>() >= SHORT_CREASE * chain.size;
    let corners: FxHashSet<_> = chains.iter().filter(is_long).flat_map(Chain::ends).collect();
    chains.retain(|chain| chain.ends().iter().all(|end| corners.contains(end)));
    chains
}

fn chains<'a>(sheet: &Sheet, folds: impl Iterator<Item = &'a Fold>) -> Vec<Chain> {
    let mut links = BTreeMap::<u32, Vec<(u32, &Fold)>>::new();
    for fold in folds {
        let [from, to] = fold.nodes(sheet);
        links.entry(from).or_default().push((to, fold));
        links.entry(to).or_default().push((from, fold));
    }
    let place = |node: u32| sheet.nodes()[node as usize];
    let is_corner = |node: &u32| match links[node][..] {
        [(a, _), (b, _)] => {
            angle(&(place(*node) - place(a)), &(place(b) - place(*node))) > SHARP.0.to_radians()
        }
        _ => true,
    };
    let mut used = FxHashSet::default();
    let mut chains = Vec::new();
    // Loops are left once the corners are done.
    for &start in links.keys().filter(|node| is_corner(node)).chain(links.keys()) {
        for _ in &links[&start] {
            let mut chain = Chain { nodes: vec![start], folds: Vec::new(), size: 0.0 };
            let mut node = start;
            while let Some(&(next, fold)) =
                links[&node].iter().find(|link| !used.contains(&link.1.triangles))
            {
                used.insert(fold.triangles);
                chain.nodes.push(next);
                chain.folds.push(*fold);
                node = next;
                if is_corner(&node) {
                    break;
                }
            }
            chains.extend((!chain.folds.is_empty()).then_some(chain));
        }
    }
    chains
}

impl Chain {
    fn ends(&self) -> [u32; 2] {
        [self.nodes[0], self.nodes[self.folds.len()]]
    }

    fn way(&self, sheet: &Sheet, from: usize, to: usize) -> Vector {
        sheet.nodes()[self.nodes[to] as usize] - sheet.nodes()[self.nodes[from] as usize]
    }

    fn lengths(&self, sheet: &Sheet) -> impl Iterator<Item = f64> {
        (0..self.folds.len()).map(move |k| self.way(sheet, k, k + 1).norm())
    }

    /// Straight runs of a cell or more are kept whole. What lies between them is divided evenly.
    fn guides(&self, sheet: &Sheet) -> Vec<Guide> {
        let count = self.folds.len();
        let mut bends = vec![0];
        for k in 1..count {
            let start = bends[bends.len() - 1];
            if angle(&self.way(sheet, start, k), &self.way(sheet, k, k + 1)) > FLAT {
                bends.push(k);
            }
        }
        bends.push(count);

        let run = |k: usize| self.way(sheet, bends[k], bends[k + 1]);
        let is_long = |k: usize| run(k).norm() >= self.size;
        let runs: Vec<_> = (0..bends.len() - 1).collect();
        let mut stops = vec![0];
        for curve in runs.chunk_by(|&a, &b| !is_long(a) && !is_long(b)) {
            let turn = |k: usize| if k == curve[0] { 0.0 } else { angle(&run(k - 1), &run(k)) };
            let cost = |&k: &usize| (run(k).norm() / self.size).max(turn(k) / TURN);
            let total: f64 = curve.iter().map(cost).sum();
            let (step, mut spent) = (total / total.round().max(1.0), 0.0);
            for pair in curve.windows(2) {
                spent += cost(&pair[0]);
                if spent + cost(&pair[1]) / 2.0 > step {
                    stops.push(bends[pair[1]]);
                    spent -= step;
                }
            }
            stops.extend(curve.last().map(|last| bends[last + 1]));
        }

        let guide = |pair: &[usize]| {
            // Upright planes are the same for horizons on one grid, and so cut only once.
            let fold = self.folds[(pair[0] + pair[1]) / 2];
            let upward = match sheet.terrain() {
                Some(terrain) if !fold.is_sharp() => Vector::ith(terrain.axis, 1.0),
                _ => fold.normal(sheet),
            };
            let normal = self.way(sheet, pair[0], pair[1]).cross(&upward).try_normalize(0.0)?;
            Some(Guide {
                ends: [pair[0], pair[1]].map(|k| sheet.nodes()[self.nodes[k] as usize]),
                normal,
            })
        };
        stops.windows(2).filter_map(guide).collect()
    }
}
