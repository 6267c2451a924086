//! Places that need a node or a chain of edges, though no two atoms cross in them.

use regionc_csg::{Atom, Geometry, Quadric, Tape};
use regionc_math::{Point, Vector};

use crate::creases::Guide;
use crate::place::normal;

/// Two planes through a cone's axis, as far as it is narrower than a cell, put nodes inside it.
pub(super) fn along_axis(
    cone: &Quadric,
    size_near: impl Fn([Point; 2]) -> Option<f64>,
) -> (Vec<Guide>, Vec<Point>) {
    let Some((tip, size)) = cone.tip().and_then(|tip| Some((tip, size_near([tip; 2])?))) else {
        return Default::default();
    };
    let ends = [tip, tip - cone.slope * (size / cone.slope.norm_squared())];
    (cone.rows[..2].iter().map(|row| Guide { ends, normal: row.normalize() }).collect(), vec![tip])
}

/// The points at which the spheres of `tape` touch its other atoms.
pub(super) fn contacts(geometry: &Geometry, tape: &Tape) -> Vec<Point> {
    let atoms = || tape.atoms().iter().map(|&atom| &geometry[atom]);
    let spheres = atoms().filter_map(|atom| match atom {
        Atom::Quadric(own) if own.axis().is_none() => Some((own.centre, own.radius()?)),
        _ => None,
    });
    let with_others = |(centre, radius): (Point, f64)| {
        atoms().filter_map(move |other| {
            let distance = other.distance(&centre);
            let point = centre - normal(other, &centre) * distance;
            let is_own = matches!(other, Atom::Quadric(own) if own.centre == centre);
            let misses = [distance.abs() - radius, other.distance(&point)];
            (!is_own && misses.iter().all(|miss| miss.abs() <= 2.0 * geometry.tolerance()))
                .then_some(point)
        })
    };
    spheres.flat_map(with_others).collect()
}

/// The places where creases end, bend or meet.
pub(super) fn corners_of(guides: &[Guide]) -> Vec<Point> {
    let mut ends: Vec<_> = guides
        .iter()
        .flat_map(|Guide { ends: [a, b], .. }| {
            [(*a, (b - a).normalize()), (*b, (a - b).normalize())]
        })
        .collect();
    ends.sort_by_key(|(place, _)| place.map(f64::to_bits).coords.data.0);
    let is_corner =
        |meeting: &&[(Point, Vector)]| !matches!(meeting, [a, b] if (a.1 + b.1).norm() < 1e-9);
    ends.chunk_by(|a, b| a.0 == b.0).filter(is_corner).map(|meeting| meeting[0].0).collect()
}
