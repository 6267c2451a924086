//! Atoms that lie one within another throughout the domain: parallel beds, the rings of a fuel pin,
//! concentric shells. A point's side of one of them tells its side of many others.

use regionc_csg::{Atom, AtomId, Geometry};
use regionc_math::{Bounds, Interval, IntervalVector, Point, Sign, Signs, Vector};
use rustc_hash::FxHashMap;

/// Neighbours in a nest are at least this many tolerances apart, so that no point is on both.
const LEAST_GAP: f64 = 4.0;
/// An atom is tried against so many of the latest nests of its family.
const ATTEMPTS: usize = 8;

/// An atom's place in a nest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NestPosition {
    pub nest: u32,
    /// From the innermost.
    pub rank: u32,
    /// The side of the atom that faces out.
    pub outside: Sign,
}

impl NestPosition {
    /// The sign that another shell has where this one has one of `signs`, if that follows.
    pub(crate) fn implies(self, signs: Signs, other: Self) -> Option<Sign> {
        if other.nest != self.nest {
            None
        } else if other.rank < self.rank && !signs.has(-self.outside) {
            Some(other.outside)
        } else if other.rank > self.rank && !signs.has(self.outside) {
            Some(-other.outside)
        } else {
            None
        }
    }
}

/// By atom: its place, if it is in a nest with others.
pub(crate) fn nests(geometry: &Geometry, domain: &Bounds) -> Vec<Option<NestPosition>> {
    let probe = domain.lerp(Vector::new(0.327_419_53, 0.581_736_29, 0.409_263_71));
    let mut forms: Vec<_> =
        geometry.atoms().filter_map(|(id, atom)| LevelFunction::of(id, atom, &probe)).collect();
    // The innermost atom is the one that the probe is furthest outside of.
    forms.sort_by(|a, b| b.at_probe.total_cmp(&a.at_probe));

    let least = LEAST_GAP * geometry.tolerance();
    let mut families = FxHashMap::<_, Vec<usize>>::default();
    let mut nests: Vec<Vec<&LevelFunction>> = Vec::new();
    for form in &forms {
        let family = families.entry(form.family).or_default();
        let fits = |&&nest: &&usize| {
            nests[nest].last().is_some_and(|inner| inner.least_gap(form, domain) > least)
        };
        match family.iter().rev().take(ATTEMPTS).find(fits) {
            Some(&nest) => nests[nest].push(form),
            None => {
                family.push(nests.len());
                nests.push(vec![form]);
            }
        }
    }

    let mut nest_positions = vec![None; geometry.atoms().count()];
    for (nest, members) in (0..).zip(&nests).filter(|(_, members)| members.len() > 1) {
        for (rank, form) in (0..).zip(members) {
            nest_positions[form.atom.index()] =
                Some(NestPosition { nest, rank, outside: form.outside });
        }
    }
    nest_positions
}

/// An atom as the function `|rows (p - centre)| + slope · (p - centre) + offset`, which rises outward.
struct LevelFunction {
    atom: AtomId,
    outside: Sign,
    centre: Point,
    rows: [Vector; 3],
    slope: Vector,
    offset: f64,
    at_probe: f64,
    /// Atoms that may nest share this. It only saves trying the others.
    family: [i64; 4],
}

impl LevelFunction {
    fn of(id: AtomId, atom: &Atom, probe: &Point) -> Option<Self> {
        let (outside, centre, rows, slope, offset, family) = match atom {
            Atom::Plane(plane) => {
                let axis = plane.normal.iamax();
                let outside = Sign::of(plane.normal[axis], 0.0);
                let slope = plane.normal * outside.factor();
                (
                    outside,
                    plane.origin,
                    [Vector::zeros(); 3],
                    slope,
                    0.0,
                    [axis as i64 + 1, 0, 0, 0],
                )
            }
            Atom::Quadric(quadric) => {
                // Single precision rounds away the noise between equal ones, at any scale.
                let [a, b, c] =
                    quadric.radial(probe).map(|x| i64::from((x as f32).to_bits())).into();
                (
                    Sign::Above,
                    quadric.centre,
                    quadric.rows,
                    quadric.slope,
                    quadric.offset,
                    [0, a, b, c],
                )
            }
            Atom::Polynomial(_) | Atom::Torus(_) | Atom::Sheet(_) => return None,
        };
        let at_probe = atom.distance(probe) * outside.factor();
        Some(Self { atom: id, outside, centre, rows, slope, offset, at_probe, family })
    }

    /// At most this function less that of `outer`, anywhere in the box.
    ///
    /// The two lengths differ by no more than the length of the difference of their vectors. With
    /// that in their place the bound is concave, so it is least at a corner.
    fn least_gap(&self, outer: &Self, bounds: &Bounds) -> f64 {
        let parts = |form: &Self, corner: &Point| {
            let relative = IntervalVector::between(&form.centre, corner);
            (
                IntervalVector(form.rows.map(|row| relative.dot(row))),
                relative.dot(form.slope) + form.offset,
            )
        };
        let gap = |corner: &Point| -> Interval {
            let ((own_radial, own_rest), (radial, rest)) =
                (parts(self, corner), parts(outer, corner));
            own_rest - rest - (own_radial - radial).norm()
        };
        bounds.corners().iter().map(|corner| gap(corner).low).fold(f64::INFINITY, f64::min)
    }
}
