//! Places that want small cells, from which the size grows evenly.

use regionc_csg::{Bounds, BoxTree, Point};

/// A ball with a size of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub centre: Point,
    pub reach: f64,
    pub size: f64,
}

/// The sizes that some spots ask for.
pub(crate) struct Spots {
    list: Vec<Spot>,
    tree: BoxTree,
    least: f64,
    /// How much the size grows over a unit of distance.
    grading: f64,
}

impl Spots {
    pub(crate) fn new(list: Vec<Spot>, grading: f64) -> Self {
        let tree = BoxTree::new(list.iter().map(|spot| Bounds::at(spot.centre).padded(spot.reach)));
        let least = list.iter().map(|spot| spot.size).fold(f64::INFINITY, f64::min);
        Self { list, tree, least, grading }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The least size within `radius` of `centre`, or `most` if that is less.
    pub(crate) fn at(&self, centre: &Point, radius: f64, most: f64) -> f64 {
        if most <= self.least {
            return most;
        }
        // A spot with a larger size counts as that much further away.
        let remoteness = |size: f64| (size - self.least) / self.grading;
        let squared = |index: usize| {
            let spot = &self.list[index];
            let distance = ((spot.centre - centre).norm() - spot.reach).max(radius);
            (distance + remoteness(spot.size)).powi(2)
        };
        let nearest = self.tree.nearest(centre, radius + remoteness(most), squared);
        nearest.map_or(most, |(_, distance)| {
            (self.least + self.grading * (distance - radius)).min(most)
        })
    }
}

#[cfg(test)]
mod tests {
    use regionc_csg::Vector;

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
            assert!((spots.at(&point, radius, 0.15) - least).abs() < 1e-12);
        }
    }
}
