//! Places that want small cells, from which the size grows evenly.

use regionc_math::{Bounds, BoxTree, Point};
use rustc_hash::FxHashSet;

/// A ball with a size of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub centre: Point,
    pub reach: f64,
    pub size: f64,
}

impl Spot {
    /// The power of two that its size is at least.
    fn octave(&self) -> i32 {
        libm::ilogb(self.size)
    }
}

/// Keeps the first spot of each octave in each cube of about its size.
pub(crate) fn thin_out(spots: &mut Vec<Spot>) {
    let mut seen = FxHashSet::default();
    spots.retain(|spot| seen.insert((spot.octave(), cube(&spot.centre, 2f64.powi(spot.octave())))));
}

/// Which cube of a lattice holds a point.
pub(super) fn cube(point: &Point, side: f64) -> [i64; 3] {
    point.map(|x| (x / side).floor() as i64).into()
}

/// The sizes that some spots ask for.
pub(crate) struct Spots {
    /// By rising size. A tree can only skip what is far away, so it is quick only for alike spots.
    octaves: Vec<Octave>,
    /// How much the size grows over a unit of distance.
    grading: f64,
}

struct Octave {
    /// By rising size.
    spots: Vec<Spot>,
    /// How much further away each counts as, for its size and reach, than the one that asks most.
    handicaps: Vec<f64>,
    /// That one's size over the grading, less its reach.
    base: f64,
    /// Of the centres.
    tree: BoxTree,
}

impl Spots {
    pub(crate) fn new(mut list: Vec<Spot>, grading: f64) -> Self {
        list.sort_by(|a, b| a.size.total_cmp(&b.size));
        let octave = |spots: &[Spot]| {
            let own = spots.iter().map(|spot| spot.size / grading - spot.reach);
            let base = own.clone().fold(f64::INFINITY, f64::min);
            let tree = BoxTree::new(spots.iter().map(|spot| Bounds::at(spot.centre)));
            Octave {
                spots: spots.to_vec(),
                handicaps: own.map(|own| own - base).collect(),
                base,
                tree,
            }
        };
        Self {
            octaves: list.chunk_by(|a, b| a.octave() == b.octave()).map(octave).collect(),
            grading,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.octaves.is_empty()
    }

    /// The least size within `radius` of `centre`, or `most` if that is less. Of the spots of one octave
    /// that reach so far, the one that reaches deepest decides.
    pub(crate) fn at(&self, centre: &Point, radius: f64, mut most: f64) -> f64 {
        for Octave { spots, handicaps, base, tree } in &self.octaves {
            if most <= spots[0].size {
                break;
            }
            let squared =
                |index: usize| ((spots[index].centre - centre).norm() + handicaps[index]).powi(2);
            if let Some((index, distance)) =
                tree.nearest(centre, most / self.grading - base + radius, squared)
            {
                most = most.min(spots[index].size.max(self.grading * (distance + base - radius)));
            }
        }
        most
    }
}

#[cfg(test)]
mod tests {
    use regionc_math::Vector;

    use super::*;

    #[test]
    fn the_size_is_the_least_that_any_spot_asks_for() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut vector = || Vector::from_fn(|_, _| random.f64());
        let spot = |_| {
            let (centre, own) = (vector().into(), vector());
            Spot { centre, reach: 0.05 * own.x, size: 0.01 + 0.2 * own.y }
        };
        let list: Vec<_> = (0..100).map(spot).collect();
        let spots = Spots::new(list.clone(), 0.5);
        for _ in 0..500 {
            let (point, radius) = (Point::from(vector() * 1.2), 0.1 * vector().x);
            let gap = |own: &Spot| ((own.centre - point).norm() - own.reach - radius).max(0.0);
            let least = list.iter().map(|own| own.size + 0.5 * gap(own)).fold(0.15, f64::min);
            let slack = if list.iter().any(|own| gap(own) == 0.0) { least } else { 1e-12 };
            assert!((-1e-12..slack).contains(&(spots.at(&point, radius, 0.15) - least)));
        }
    }
}
