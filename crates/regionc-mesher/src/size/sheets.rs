//! The sizes that a sheet asks for, by its curvature and its thickness.

use rayon::prelude::*;
use regionc_csg::Atom;
use regionc_math::{Bounds, Point, Vector};
use regionc_sheet::Sheet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::spots::{Spot, cube, thin_out};
use crate::folds::{Fold, folds};
use crate::place::between;

/// The size over the radius of curvature: about 13 edges go round a circle.
const SIZE_PER_RADIUS: f64 = 0.5;
/// At that size, the circle is this many sizes off its tangent, one size along it.
const DROP_PER_SIZE: f64 = 0.236;
/// Normals whose cosine is above this face the same way, however rough the sheet is.
const SAME_WAY: f64 = 0.5;
/// The size over the thickness of a wall or the width of a hole.
const SIZE_PER_THICKNESS: f64 = 1.2;
/// Thickness lowers the size to this part of the overall one at most. Thinner walls get flat cells.
const THINNEST: f64 = 0.25;

/// Those that lie in or near `domain`. An atom that is no sheet has none.
pub(super) fn spots(atom: &Atom, overall: f64, domain: &Bounds) -> Vec<Spot> {
    let Atom::Sheet(sheet) = atom else { return Vec::new() };
    let around = domain.padded(overall);
    let mut spots = curved(atom, sheet, overall, &around);
    if sheet.terrain().is_none() {
        spots.extend(thin(atom, sheet, overall, &around));
    }
    thin_out(&mut spots);
    spots
}

/// Each fold asks for a size by its own radius. Noise has small radii too, so the size is halved only
/// for as long as the sheet really curves away over that length.
fn curved(atom: &Atom, sheet: &Sheet, overall: f64, around: &Bounds) -> Vec<Spot> {
    let own_size = |fold: &Fold| SIZE_PER_RADIUS * fold.radius(sheet);
    let mut open: Vec<_> = folds(sheet)
        .filter(|fold| !fold.is_sharp() && Bounds::around(fold.ends(sheet)).meets(around))
        .map(|fold| (own_size(&fold), fold))
        .filter(|entry| entry.0 < overall)
        .collect();
    open.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut spots = Vec::new();
    let mut size = overall;
    while !open.is_empty() {
        // The tightest fold in each cube speaks for it.
        let mut verdicts = FxHashMap::default();
        open.retain(|(own, fold)| {
            let ends = fold.ends(sheet);
            let place = cube(&between(ends, 0.5), size / 2.0);
            let curves =
                *verdicts.entry(place).or_insert_with(|| curves_away(atom, sheet, fold, size));
            let goes_on = curves && *own < size / 2.0;
            let settled = if curves { *own } else { size };
            if !goes_on && settled < overall {
                let count = ((ends[1] - ends[0]).norm() / settled).ceil();
                let centres = (0..count as usize).map(|k| between(ends, (k as f64 + 0.5) / count));
                let centres = centres.filter(|centre| around.contains(centre));
                spots.extend(centres.map(|centre| Spot {
                    centre,
                    reach: settled / 4.0,
                    size: settled,
                }));
            }
            goes_on
        });
        size /= 2.0;
    }
    spots
}

/// Whether the sheet leaves its tangent across a fold by more than cells of `size` can follow.
fn curves_away(atom: &Atom, sheet: &Sheet, fold: &Fold, size: f64) -> bool {
    let ends = fold.ends(sheet);
    let way = (ends[1] - ends[0]).cross(&fold.normal(sheet)).normalize();
    let probes = [size, -size].map(|length| between(ends, 0.5) + way * length);
    let nearest = probes.map(|probe| sheet.nearest(&probe).0.triangle());
    // The sum cancels a tilt of the tangent.
    let drops = probes.iter().map(|probe| atom.distance(probe)).sum::<f64>().abs() / 2.0
        > DROP_PER_SIZE * size;
    if sheet.terrain().is_some() {
        let is_at_rim =
            |&triangle: &_| (0..3).any(|side| sheet.neighbour(triangle, side).is_none());
        return drops && !nearest.iter().any(is_at_rim);
    }
    // A probe from a hole in a plate is near the plate's faces, which face another way.
    drops
        || nearest
            .iter()
            .any(|&triangle| sheet.normal(triangle).dot(&fold.normal(sheet)) < SAME_WAY)
}

/// Looks along the normal, both ways, for the sheet's other side.
fn thin(atom: &Atom, sheet: &Sheet, overall: f64, around: &Bounds) -> Vec<Spot> {
    let mut seen = FxHashSet::default();
    let mut samples: Vec<(Point, Vector, f64)> = Vec::new();
    for triangle in sheet.near(*around) {
        let normal = sheet.normal(triangle);
        let mut pieces = vec![sheet.corners(triangle)];
        while let Some(corners) = pieces.pop() {
            let lengths = Vector::from_fn(|k, _| (corners[(k + 1) % 3] - corners[k]).norm());
            let [a, b, c] = [0, 1, 2].map(|k| corners[(lengths.imax() + k) % 3]);
            let centre = a + ((b - a) + (c - a)) / 3.0;
            if !Bounds::around(corners).meets(around) {
            } else if lengths.max() > overall {
                let middle = between([a, b], 0.5);
                pieces.extend([[a, middle, c], [middle, b, c]]);
            } else if seen.insert((cube(&centre, THINNEST * overall), normal.iamax())) {
                samples.push((centre, normal, lengths.max() / 4.0));
            }
        }
    }
    let spot = |&(centre, normal, reach): &(Point, Vector, f64)| {
        let (step, mut distances) = (1e-6 * overall, Vec::new());
        for way in [normal, -normal] {
            atom.crossings(&(centre + way * step), &way, 0.0, &mut distances);
        }
        let size = SIZE_PER_THICKNESS * distances.into_iter().reduce(f64::min)?;
        (size < overall).then_some(Spot { centre, reach, size: size.max(THINNEST * overall) })
    };
    samples.par_iter().filter_map(spot).collect()
}
