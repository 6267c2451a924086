//! Finding points on surfaces, and measuring to segments.

use regionc_csg::Atom;
use regionc_math::{Bounds, OrthonormalBasis, Point, Vector};

/// A point on all the atoms, within `reach` of `start`, by Newton's method.
pub(crate) fn project<'a>(
    start: Point,
    atoms: impl Iterator<Item = &'a Atom> + Clone,
    tolerance: f64,
    reach: f64,
) -> Option<Point> {
    let mut point = start;
    for _ in 0..24 {
        let mut step = Vector::zeros();
        let mut miss = 0.0f64;
        let mut normals = OrthonormalBasis::default();
        for atom in atoms.clone() {
            let (distance, gradient) = atom.measure(&point);
            miss = miss.max(distance.abs());
            if let Some(new) = normals.add(gradient, 1e-5) {
                step -= new * ((distance + gradient.dot(&step)) / gradient.dot(&new));
            }
        }
        point += step;
        if miss <= tolerance || (point - start).norm() > reach {
            return ((point - start).norm() <= reach).then_some(point);
        }
    }
    None
}

/// The unit normal of an atom near a point, or zero where it has none.
pub(crate) fn normal(atom: &Atom, near: &Point) -> Vector {
    atom.measure(near).1.try_normalize(0.0).unwrap_or_default()
}

/// Two unit vectors that make a right-handed frame with the unit vector `axis`.
pub(crate) fn across(axis: &Vector) -> [Vector; 2] {
    let first = axis.cross(&Vector::ith(axis.iamin(), 1.0)).normalize();
    [first, axis.cross(&first)]
}

/// The point a fraction of the way along a segment.
#[inline]
pub(crate) fn between([from, to]: [Point; 2], fraction: f64) -> Point {
    from + (to - from) * fraction
}

/// How far along a segment its nearest point to `point` lies, as a fraction, and the distance to it.
pub(crate) fn foot(segment @ [from, to]: [Point; 2], point: &Point) -> (f64, f64) {
    let fraction = (point - from).dot(&(to - from)) / (to - from).norm_squared();
    let fraction = if fraction > 0.0 { fraction.min(1.0) } else { 0.0 };
    (fraction, (between(segment, fraction) - point).norm())
}

/// From where to where the line from `origin` along `way` is within a box, as far as `axes` show.
pub(crate) fn passage(
    axes: impl IntoIterator<Item = usize>,
    bounds: &Bounds,
    origin: &Point,
    way: &Vector,
) -> [f64; 2] {
    axes.into_iter().fold([f64::MIN, f64::MAX], |[entry, exit], axis| {
        let [a, b] =
            [bounds.min, bounds.max].map(|corner| (corner[axis] - origin[axis]) / way[axis]);
        [entry.max(a.min(b)), exit.min(a.max(b))]
    })
}

/// The fraction between 0 and 1 at which `is_past` turns true.
pub(crate) fn threshold(is_past: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0.0f64, 1.0);
    for _ in 0..52 {
        let middle = low.midpoint(high);
        *(if is_past(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}
