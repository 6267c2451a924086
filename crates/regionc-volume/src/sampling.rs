//! The volumes in a model that is too large to unroll, by stratified sampling: from the counts of
//! random points that fall in each cell.

use rayon::prelude::*;
use regionc_csg::{Hierarchy, Workspace, Zone};
use regionc_math::{Bounds, Vector};
use regionc_model::{Kind, Label, Universe};
use rustc_hash::FxHashMap;

use crate::{DEVIATIONS, Estimate};

/// A draw has one point in each of so many boxes along each axis.
const STRATA: u32 = 32;
/// The first and the greatest number of draws. It doubles until the volumes are close enough.
const DRAWS: [u64; 2] = [32, 4096];

/// The volumes of `regions` and of the materials within `domain`, each to the fraction `accuracy`
/// if 134 million points reach that.
pub fn sampled_volumes(
    hierarchy: &Hierarchy,
    regions: &[Zone],
    domain: &Bounds,
    accuracy: f64,
) -> [Vec<Estimate>; 2] {
    let model = hierarchy.model();
    let per_draw = STRATA.pow(3);
    let descent = hierarchy.descent(&|cell| cell.region.index() as Label + 1);
    let count = |work: &mut Workspace, seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let point = |k: u32| {
            let steps = Vector::from(
                [k, k / STRATA, k / STRATA / STRATA].map(|index| f64::from(index % STRATA)),
            );
            domain.lerp(steps.map(|step| (step + random.f64()) / f64::from(STRATA)))
        };
        let points: Vec<_> = (0..per_draw).map(point).collect();
        let mut labels = vec![0; per_draw as usize];
        descent.label_chunk(&points, &mut labels, work);
        let mut hits = vec![0u64; model.definitions().len() + 1];
        labels.iter().for_each(|&label| hits[label as usize] += 1);
        hits
    };
    let add = |a: Vec<u64>, b: Vec<u64>| a.iter().zip(b).map(|(a, b)| a + b).collect();
    let mut hits = vec![0; model.definitions().len() + 1];
    let mut draws = 0..DRAWS[0];
    loop {
        hits = draws
            .clone()
            .into_par_iter()
            .map_init(Workspace::default, count)
            .chain([hits])
            .reduce_with(add)
            .unwrap_or_default();
        let mut by_material = FxHashMap::<_, u64>::default();
        for cell in model
            .universes
            .iter()
            .flat_map(Universe::cells)
            .filter(|cell| !model[cell.region].is_dead)
        {
            *by_material.entry(cell.material).or_default() += hits[cell.region.index() + 1];
        }
        // The scatter is that of points drawn anywhere, which strata only lessen. Adding to the
        // count allows for a part that few or none have hit.
        let share = domain.content() / (draws.end * u64::from(per_draw)) as f64;
        let estimate = |hits: u64| Estimate {
            volume: hits as f64 * share,
            error: DEVIATIONS * (hits as f64 + DEVIATIONS * DEVIATIONS).sqrt() * share,
            is_sampled: true,
        };
        let of_material =
            |zone: &Zone| estimate(by_material.get(&zone.label).copied().unwrap_or(0));
        let all: [Vec<_>; 2] = [
            regions.iter().map(|zone| estimate(hits[zone.id.index() + 1])).collect(),
            hierarchy.zones(Kind::Material).iter().map(of_material).collect(),
        ];
        let is_close = |estimate: &Estimate| {
            estimate.volume == 0.0 || estimate.error <= accuracy * estimate.volume
        };
        if draws.end >= DRAWS[1] || all.iter().flatten().all(is_close) {
            return all;
        }
        draws = draws.end..2 * draws.end;
    }
}
