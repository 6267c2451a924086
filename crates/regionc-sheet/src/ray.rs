//! Where a ray meets a sheet.

use regionc_math::{Bounds, Plane, Point, Vector};

use crate::Sheet;

impl Sheet {
    /// A superset of the distances up to `length` at which a ray along the unit vector `direction`
    /// meets the sheet, in any order and perhaps repeated.
    pub fn crossings(
        &self,
        origin: &Point,
        direction: &Vector,
        length: f64,
        tolerance: f64,
    ) -> impl Iterator<Item = f64> {
        let meets = move |bounds: &Bounds| {
            let bounds = bounds.padded(tolerance);
            let (entry, exit) = (0..3).fold((0.0, length), |(entry, exit): (f64, f64), axis| {
                let [a, b] = [bounds.min, bounds.max]
                    .map(|corner| (corner[axis] - origin[axis]) / direction[axis]);
                (entry.max(a.min(b)), exit.min(a.max(b)))
            });
            entry <= exit
        };
        self.passing(meets).filter_map(move |triangle| {
            let corners = self.corners(triangle).map(|corner| corner - origin);
            let normal = self.normal(triangle);
            let distance = normal.dot(&corners[0]) / normal.dot(direction);
            let within = |k: usize| {
                let side = corners[(k + 1) % 3] - corners[k];
                normal.cross(&side).dot(&(direction * distance - corners[k]))
                    >= -tolerance * side.norm()
            };
            (normal.dot(direction).abs() > Plane::GRAZING && (0..3).all(within)).then_some(distance)
        })
    }
}
